#include "core/job/named_inputs.h"

#include <absl/strings/str_replace.h>
#include <google/protobuf/reflection.h>

#include "core/schema/names.h"
#include "lithogen/v1/geometry.pb.h"

namespace lithogen {
namespace {

using google::protobuf::Message;

void AddMaskable(const google::protobuf::Descriptor& type, std::vector<std::string>& names) {
  for (int i = 0; i < type.field_count(); ++i) {
    const google::protobuf::FieldDescriptor& field = *type.field(i);
    if (field.options().GetExtension(v1::maskable) && std::ranges::count(names, field.name()) == 0)
      names.emplace_back(field.name());
    if (field.message_type() != nullptr) AddMaskable(*field.message_type(), names);
  }
}

// `flag` is how the command line gives the file.
absl::StatusOr<std::shared_ptr<const v1::Input>> Find(const std::string& sha256,
                                                      const std::string& path,
                                                      const std::string& flag,
                                                      v1::Input::KindCase kind,
                                                      const InputFinder& find_input) {
  const std::shared_ptr<const v1::Input> input = find_input(sha256);
  if (!input) {
    return absl::NotFoundError(absl::StrCat(path, ": no upload has the SHA-256 ", Quoted(sha256),
                                            "; upload it, or give its file with --", flag));
  }
  if (input->kind_case() == kind) return input;
  return Invalid(path, input->has_mesh() ? ": the upload is a mesh, not a terrain"
                                         : ": the upload is a terrain, not a mesh");
}

absl::Status ResolveFiles(const Message& request, const InputFinder& find_input, Inputs& inputs) {
  for (const std::string name : {"surface", "terrain", "weathering_map"}) {
    const auto* field = request.GetDescriptor()->FindFieldByName(name);
    const std::string sha256 =
        field != nullptr ? request.GetReflection()->GetString(request, field) : "";
    if (sha256.empty()) continue;
    LITHOGEN_ASSIGN_OR_RETURN(
        const auto input,
        Find(sha256, name, absl::StrReplaceAll(name, {{"_", "-"}}),
             name == "surface" ? v1::Input::kMesh : v1::Input::kTerrain, find_input));
    if (name == "surface") inputs.surface = {input, &input->mesh()};
    if (name == "terrain") inputs.terrain = {input, &input->terrain()};
    if (name == "weathering_map") inputs.weathering_map = {input, &input->terrain()};
  }
  return absl::OkStatus();
}

absl::Status ResolveMasks(const Phenomenon& phenomenon, const Message& request,
                          const InputFinder& find_input, Inputs& inputs) {
  const std::vector<std::string> known = MaskNames(phenomenon);
  const auto* field = request.GetDescriptor()->FindFieldByName("masks");
  for (const v1::Mask& mask :
       request.GetReflection()->GetRepeatedFieldRef<v1::Mask>(request, field)) {
    const std::string path = absl::StrCat("masks[", inputs.masks.size(), "]");
    if (std::ranges::count(known, mask.name()) == 0)
      return UnknownName(path + ".name", "mask", mask.name(), known);
    if (inputs.masks.contains(mask.name()))
      return Invalid(path, ".name: there are two masks of ", mask.name(), "; give one");
    LITHOGEN_ASSIGN_OR_RETURN(const auto input, Find(mask.input(), path + ".input", "mask",
                                                     v1::Input::kTerrain, find_input));
    const float brightest = std::ranges::max(input->terrain().heights());
    if ((mask.name() == "rock" || phenomenon.name == "world") && brightest <= 0.5F) {
      return Invalid(path, ": the mask of ", mask.name(), " has no white; its brightest is ",
                     brightest, ", and rock grows where it is over 0.5");
    }
    if (brightest <= 0)
      return Invalid(path, ": the mask of ", mask.name(),
                     " has no white; set the parameter instead");
    inputs.masks.emplace(mask.name(), Mask({input, &input->terrain()}));
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<std::string> MaskNames(const Phenomenon& phenomenon) {
  std::vector<std::string> names;
  if (phenomenon.takes_rock_mask) names.emplace_back("rock");
  AddMaskable(*phenomenon.request_prototype->GetDescriptor(), names);
  return names;
}

absl::StatusOr<Inputs> ResolveInputs(const Phenomenon& phenomenon, const Message& request,
                                     const InputFinder& find_input) {
  Inputs inputs;
  LITHOGEN_RETURN_IF_ERROR(ResolveFiles(request, find_input, inputs));
  LITHOGEN_RETURN_IF_ERROR(ResolveMasks(phenomenon, request, find_input, inputs));
  if (inputs.surface && inputs.terrain)
    return Invalid("surface: a mesh and a terrain cannot both shape the rock; give one");
  const auto* field = request.GetDescriptor()->FindFieldByName("site");
  if (field == nullptr || !request.GetReflection()->HasField(request, field)) return inputs;
  if (!inputs.terrain) return Invalid("site: it is a place on a terrain; give one with --terrain");
  const auto& site =
      dynamic_cast<const v1::Site&>(request.GetReflection()->GetMessage(request, field));
  inputs.site = {site.x(), site.z()};
  return inputs;
}

}  // namespace lithogen
