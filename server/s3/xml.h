#pragma once

#include <boost/property_tree/ptree.hpp>
#include <string>

namespace lithogen::server::s3 {

using Xml = boost::property_tree::ptree;

// Returns an empty tree if the text is not XML.
Xml ParseXml(const std::string& text);
std::string ToText(const Xml& xml);

}  // namespace lithogen::server::s3
