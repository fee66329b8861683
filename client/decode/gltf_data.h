#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "client/decode/file.h"

namespace lithogen::decode {

// The JSON document of a glTF or GLB file, and access to its buffers. A malformed file throws
// std::runtime_error, or an exception of the JSON library.
class GltfData {
 public:
  using Json = nlohmann::json;

  // `open` gets the relative path of a buffer, which never leads out of the folder.
  GltfData(const std::string& bytes, File::Opener open);

  const Json& json() const { return json_; }
  // Returns the item at `index` of the top-level array `kind`.
  const Json& Item(const char* kind, const Json& index) const;
  // Returns a buffer view's bytes, decompressed.
  std::string_view ReadBufferView(const Json& index);
  // Returns an accessor's values, with `width` components per element.
  std::vector<double> ReadAccessor(const Json& index, size_t width);

 private:
  std::string_view Slice(const Json& place);
  std::string Load(const std::string& uri) const;

  Json json_;
  File::Opener open_;
  std::string binary_;
  std::map<size_t, std::string> buffers_, unpacked_;
};

// The value that a normalised integer of this component type stands for.
double Normalized(double value, int component_type);

}  // namespace lithogen::decode
