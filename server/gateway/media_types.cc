#include "server/gateway/media_types.h"

#include <map>

#include "core/job/output_formats.h"

namespace lithogen::server {

std::string MediaTypeOf(const std::string& name) {
  if (std::string type = OutputMediaType(name); !type.empty()) return type;
  // The studio's files, and map tiles.
  static const std::map<std::string, std::string> types = {{"css", "text/css; charset=utf-8"},
                                                           {"html", "text/html; charset=utf-8"},
                                                           {"jpg", "image/jpeg"},
                                                           {"js", "text/javascript; charset=utf-8"},
                                                           {"txt", "text/plain; charset=utf-8"}};
  const auto type = types.find(name.substr(name.rfind('.') + 1));
  return type != types.end() ? type->second : "application/octet-stream";
}

}  // namespace lithogen::server
