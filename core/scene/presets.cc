#include "core/scene/presets.h"

#include "core/base/embedded.h"
#include "core/schema/json_reader.h"

namespace lithogen {

absl::Status ApplyPreset(const Phenomenon& phenomenon, const std::string& preset,
                         google::protobuf::Message& parameters) {
  for (const std::string& layer : {std::string("defaults"), preset}) {
    const std::string json(EmbeddedContents(phenomenon.name + "/presets/" + layer + ".json"));
    LITHOGEN_RETURN_IF_ERROR(MergeJson(json, parameters));
  }
  return absl::OkStatus();
}

}  // namespace lithogen
