#include "core/world/phenomena.h"

#include "core/scene/presets.h"
#include "core/schema/json_reader.h"

namespace lithogen::world {

absl::StatusOr<Scene> Grow(const Phenomenon& phenomenon, const std::string& preset,
                           const std::string& changes, const Inputs& inputs, uint64_t seed,
                           const Context& context) {
  const google::protobuf::Message& request = *phenomenon.request_prototype;
  const std::unique_ptr<google::protobuf::Message> parameters(
      request.GetReflection()
          ->GetMessage(request, request.GetDescriptor()->FindFieldByName("parameters"))
          .New());
  LITHOGEN_RETURN_IF_ERROR(ApplyPreset(phenomenon, preset, *parameters));
  LITHOGEN_RETURN_IF_ERROR(MergeJson(changes, *parameters));
  LITHOGEN_RETURN_IF_ERROR(phenomenon.check(*parameters, inputs));
  Context own = Context::Within(context);
  return phenomenon.Generate(*parameters, inputs, seed, own);
}

std::shared_ptr<const v1::TerrainInput> AsInput(const Heightfield& field) {
  const auto input = std::make_shared<v1::TerrainInput>();
  input->set_columns(field.columns);
  input->set_rows(field.rows);
  input->set_cell_size(field.spacing);
  input->mutable_heights()->Assign(field.values.begin(), field.values.end());
  return input;
}

}  // namespace lithogen::world
