#include "server/s3/xml.h"

#include <boost/property_tree/xml_parser.hpp>
#include <sstream>

namespace lithogen::server::s3 {

Xml ParseXml(const std::string& text) try {
  Xml xml;
  std::istringstream stream(text);
  boost::property_tree::read_xml(stream, xml);
  return xml;
} catch (const boost::property_tree::xml_parser_error&) {
  return {};
}

std::string ToText(const Xml& xml) {
  std::ostringstream stream;
  boost::property_tree::write_xml(stream, xml);
  return stream.str();
}

}  // namespace lithogen::server::s3
