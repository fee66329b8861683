#pragma once

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace lithogen::decode {

// The document of a glTF or GLB file, and the numbers in its buffers. A fault in the file throws
// std::runtime_error, or one of the JSON library's.
class GltfData {
 public:
  using Json = nlohmann::json;

  // Buffers are read only from within `folder`.
  GltfData(const std::string& bytes, std::filesystem::path folder);

  const Json& json() const { return json_; }
  // The item of the top-level list `kind` that `index` names.
  const Json& Item(const char* kind, const Json& index) const;
  // A buffer view's bytes, unpacked.
  std::string_view View(const Json& index);
  // An accessor's numbers, `width` to each element.
  std::vector<double> Numbers(const Json& index, size_t width);

 private:
  std::string_view Slice(const Json& place);
  std::string Load(const std::string& uri) const;

  Json json_;
  std::filesystem::path folder_;
  std::string binary_;
  std::map<size_t, std::string> buffers_, unpacked_;
};

// The value that a normalised integer of this component type stands for.
double Normalized(double value, int component_type);

}  // namespace lithogen::decode
