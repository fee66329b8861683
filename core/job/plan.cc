#include "core/job/plan.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>
#include <google/protobuf/reflection.h>

#include <bit>

#include "core/geometry/budget.h"
#include "core/job/draft.h"
#include "core/job/memory.h"
#include "core/job/named_inputs.h"
#include "core/job/purpose.h"
#include "core/job/registry.h"
#include "core/scene/presets.h"
#include "core/schema/json_reader.h"
#include "core/schema/json_writer.h"
#include "core/schema/names.h"
#include "core/schema/validate.h"

namespace lithogen {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

constexpr int kMostOutputs = 64;
constexpr uint32_t kLeastTextureSize = 64, kDraftTextureSize = 512;
constexpr double kLeastPreviewDistance = 0.01;
// Options that came later stay unset, so that an older client can send a resolved request again.
constexpr const char* kSharedDefaults = R"({"seed": 1, "output_options":
    {"max_triangles": 0, "preview_width": 1200, "preview_height": 750, "tile_size": 0,
     "lods": 0, "draft": false}})";

const FieldDescriptor* Field(const Message& message, const std::string& name) {
  return message.GetDescriptor()->FindFieldByName(name);
}

Message& Part(Message& request, const std::string& name) {
  return *request.GetReflection()->MutableMessage(&request, Field(request, name));
}

// Outputs that were not `stated` are those of the purpose, or the usual ones.
absl::Status ResolveOutputs(Message& request, bool stated, Plan& plan) {
  const FieldDescriptor* field = Field(request, "outputs");
  auto names = request.GetReflection()->GetMutableRepeatedFieldRef<std::string>(&request, field);
  const std::vector<std::string> withheld =
      plan.phenomenon->withheld ? plan.phenomenon->withheld(*plan.parameters, plan.inputs)
                                : std::vector<std::string>();
  std::vector<std::string> defaults = plan.phenomenon->default_outputs;
  std::erase_if(defaults,
                [&](const std::string& name) { return std::ranges::count(withheld, name) > 0; });
  if (names.empty()) names.CopyFrom(defaults);
  if (names.size() > kMostOutputs)
    return Invalid("outputs: ", names.size(), " names is over the limit, ", kMostOutputs);
  std::vector<std::string> known = plan.phenomenon->outputs;
  known.emplace_back(kReportName);
  for (int i = 0; i < names.size(); ++i) {
    const std::string name = names.Get(i);
    if (std::ranges::count(known, name) == 0) {
      return stated ? UnknownName("outputs", "file", name, known)
                    : Invalid("output_options.purpose: a ", plan.phenomenon->name, " has no ", name,
                              "; leave out the purpose, or state the outputs");
    }
    if (std::ranges::count(withheld, name) > 0) {
      return Invalid("outputs: this material and shape give no ", name, "; leave out ",
                     absl::StrJoin(withheld, ", "));
    }
    if (name != kReportName && std::ranges::count(plan.outputs, name) == 0) {
      plan.outputs.push_back(name);
    }
  }
  return absl::OkStatus();
}

absl::Status CheckOptions(const Plan& plan) {
  const v1::OutputOptions& options = plan.output_options;
  if (options.max_triangles() != 0 && options.max_triangles() < kLeastTriangleBudget) {
    return Invalid("output_options.max_triangles: ", options.max_triangles(), " is too few; use ",
                   kLeastTriangleBudget, " or more, or 0 for no limit");
  }
  if (options.tile_size() != 0 && options.tile_size() < 33) {
    return Invalid("output_options.tile_size: ", options.tile_size(),
                   " is too small; use 33 or more, or 0 for no tiles");
  }
  if (const uint32_t side = options.texture_size();
      side != 0 && (side < kLeastTextureSize || !std::has_single_bit(side))) {
    return Invalid("output_options.texture_size: ", side, " is not a power of two from ",
                   kLeastTextureSize, " up; use ", std::bit_ceil(std::max(side, kLeastTextureSize)),
                   ", or 0 to have it chosen");
  }
  if (options.print_size() > 0 && options.print_size() < 1) {
    return Invalid("output_options.print_size: ", options.print_size(),
                   " is in millimetres; use 1 or more, or 0 for the scene's own frame");
  }
  if (options.preview_distance() > 0 && options.preview_distance() < kLeastPreviewDistance) {
    return Invalid("output_options.preview_distance: ", options.preview_distance(),
                   " m is too near; use ", kLeastPreviewDistance,
                   " or more, or 0 for the whole scene");
  }
  if (options.lods() != 0 && std::ranges::none_of(plan.outputs, HasLods))
    return Invalid("output_options.lods: ask for mesh.glb or web.glb too, or use 0");
  return absl::OkStatus();
}

// A report lists every file, and must fit in the 4 MiB that a gRPC client takes by default.
absl::Status CheckTileCount(const Plan& plan) {
  constexpr int64_t kMostTiles = 42000;
  const int64_t step = int64_t{plan.output_options.tile_size()} - 1;
  if (step < 0) return absl::OkStatus();
  const Int3 nodes = plan.phenomenon->estimate(*plan.parameters, plan.inputs).raster;
  const int64_t tiles = (nodes.x + step - 2) / step * ((nodes.z + step - 2) / step) *
                        std::ranges::count_if(plan.outputs, HasTiles);
  if (tiles <= kMostTiles) return absl::OkStatus();
  return Invalid("output_options.tile_size: ", step + 1, " makes ", tiles,
                 " files, over the limit of ", kMostTiles,
                 "; use larger tiles, or ask for fewer rasters");
}

// The peak bytes of the plan's job, were it to have these parameters.
double MemoryWith(const Plan& plan, const Message& parameters) {
  return EstimateMemory(plan.phenomenon->estimate(parameters, plan.inputs), plan.outputs,
                        plan.output_options);
}

std::string DescribeBytes(double bytes) {
  if (bytes < 0x1p30) return absl::StrFormat("%.0f MiB", bytes / 0x1p20);
  return absl::StrFormat("%.*f GiB", bytes < 10 * 0x1p30 ? 1 : 0, bytes / 0x1p30);
}

// The least voxel_size, to two digits, at which the job fits; 0 if there is none.
double VoxelWithin(const Plan& plan, double limit) {
  const std::unique_ptr<Message> trial(plan.parameters->New());
  trial->CopyFrom(*plan.parameters);
  const FieldDescriptor* field = Field(*trial, "voxel_size");
  for (double voxel = trial->GetReflection()->GetDouble(*trial, field);
       Validate(*trial).ok() && plan.phenomenon->check(*trial, plan.inputs).ok();) {
    if (MemoryWith(plan, *trial) <= limit) return voxel;
    const double digit = std::pow(10, std::floor(std::log10(voxel)) - 1);
    voxel = std::ceil(voxel * 1.02 / digit) * digit;
    trial->GetReflection()->SetDouble(trial.get(), field, voxel);
  }
  return 0;
}

absl::Status TooLarge(const Plan& plan, double limit, double voxel) {
  const std::string needs = absl::StrCat("needs about ", DescribeBytes(plan.memory_bytes),
                                         ", over this server's ", DescribeBytes(limit));
  const Message& parameters = *plan.parameters;
  const FieldDescriptor* field = Field(parameters, "voxel_size");
  if (field == nullptr)
    return Invalid("parameters: the job ", needs, "; ask for fewer outputs, or lower resolution",
                   Field(parameters, "cells") != nullptr ? ", cells or voxels" : "");
  return Invalid(
      "parameters.voxel_size: ", parameters.GetReflection()->GetDouble(parameters, field), " m ",
      needs, "; ", voxel > 0 ? absl::StrCat("try ", voxel, " or more") : "make the scene smaller");
}

}  // namespace

absl::StatusOr<std::unique_ptr<Message>> PresetRequest(const Phenomenon& phenomenon,
                                                       const std::string& name) {
  std::vector<std::string> known;
  for (const auto& preset : phenomenon.presets) known.push_back(preset.name);
  const std::string& chosen = name.empty() ? known.front() : name;
  if (std::ranges::count(known, chosen) == 0) return UnknownName("preset", "preset", name, known);

  std::unique_ptr<Message> request(phenomenon.request_prototype->New());
  request->GetReflection()->SetString(request.get(), Field(*request, "preset"), chosen);
  LITHOGEN_RETURN_IF_ERROR(MergeJson(kSharedDefaults, *request));
  LITHOGEN_RETURN_IF_ERROR(LayPreset(phenomenon, chosen, Part(*request, "parameters")));
  return request;
}

google::protobuf::Struct ResolvedRequest(const Plan& plan) {
  google::protobuf::Struct request = ToStruct(*plan.request);
  auto& fields = *request.mutable_fields();
  if (plan.inputs.masks.empty()) fields.erase("masks");
  // Those that take a site did not take a mesh at first.
  if (Field(*plan.request, "site") != nullptr && !plan.inputs.surface) fields.erase("surface");
  const auto preset = PresetRequest(*plan.phenomenon, plan.preset).value();
  const google::protobuf::Struct usual = ToStruct(Part(*preset, "parameters"));
  auto& parameters = *fields["parameters"].mutable_struct_value()->mutable_fields();
  for (const auto& [name, value] : usual.fields()) {
    if (Field(*plan.parameters, name)->number() > plan.phenomenon->last_first_parameter &&
        ToJson(value) == ToJson(parameters[name]))
      parameters.erase(name);
  }
  return request;
}

absl::StatusOr<Plan> MakePlan(const Message& request, double memory_limit,
                              const InputFinder& find_input) {
  const auto phenomenon =
      std::ranges::find(Generators(), request.GetDescriptor(),
                        [](const auto& p) { return p.request_prototype->GetDescriptor(); });
  if (phenomenon == Generators().end()) return Invalid(request.GetTypeName(), " is not a request");
  LITHOGEN_RETURN_IF_ERROR(Validate(request));
  const auto& reflection = *request.GetReflection();
  auto preset = PresetRequest(*phenomenon, reflection.GetString(request, Field(request, "preset")));
  LITHOGEN_RETURN_IF_ERROR(preset.status());
  const std::shared_ptr<Message> resolved = *std::move(preset);
  const std::unique_ptr<Message> usual(Part(*resolved, "parameters").New());
  usual->CopyFrom(Part(*resolved, "parameters"));
  v1::OutputOptions stated;
  stated.CopyFrom(reflection.GetMessage(request, Field(request, "output_options")));
  LITHOGEN_RETURN_IF_ERROR(SuitPurpose(*phenomenon, stated.purpose(), *resolved));
  Override(request, *resolved);

  Plan plan;
  plan.phenomenon = &*phenomenon;
  plan.request = resolved;
  plan.parameters = &Part(*resolved, "parameters");
  plan.seed = reflection.GetUInt64(*resolved, Field(request, "seed"));
  plan.output_options.CopyFrom(Part(*resolved, "output_options"));
  plan.job.CopyFrom(Part(*resolved, "job"));
  reflection.ClearField(resolved.get(), Field(request, "job"));
  plan.preset = reflection.GetString(*resolved, Field(request, "preset"));
  const auto find_and_list = [&](const std::string& name) {
    plan.input_names.push_back(name);
    return find_input(name);
  };
  LITHOGEN_ASSIGN_OR_RETURN(plan.inputs, ResolveInputs(*phenomenon, request, find_and_list));
  const Message& own = reflection.GetMessage(request, Field(request, "parameters"));
  if (phenomenon->suit) phenomenon->suit(own, *usual, plan.inputs, Part(*resolved, "parameters"));
  LITHOGEN_RETURN_IF_ERROR(ResolveOutputs(
      *resolved, reflection.FieldSize(request, Field(request, "outputs")) > 0, plan));
  if (!stated.has_lods() && std::ranges::none_of(plan.outputs, HasLods))
    plan.output_options.set_lods(0);
  LITHOGEN_RETURN_IF_ERROR(CheckOptions(plan));
  LITHOGEN_RETURN_IF_ERROR(phenomenon->check(*plan.parameters, plan.inputs));
  if (plan.output_options.draft()) {
    MakeDraft(*phenomenon, plan.inputs, Part(*resolved, "parameters"));
    plan.output_options.set_draft(false);  // The resolved request is not coarsened again.
    if (plan.output_options.textures() > v1::OutputOptions::TEXTURES_NONE &&
        stated.texture_size() == 0)
      plan.output_options.set_texture_size(kDraftTextureSize);
  }
  Part(*resolved, "output_options").CopyFrom(plan.output_options);
  LITHOGEN_RETURN_IF_ERROR(CheckTileCount(plan));
  plan.memory_bytes = MemoryWith(plan, *plan.parameters);
  if (plan.memory_bytes <= memory_limit) return plan;
  const FieldDescriptor* detail = Field(own, "voxel_size");
  const double voxel = detail != nullptr ? VoxelWithin(plan, memory_limit) : 0;
  if (voxel == 0 || own.GetReflection()->HasField(own, detail))
    return TooLarge(plan, memory_limit, voxel);
  own.GetReflection()->SetDouble(&Part(*resolved, "parameters"), detail, voxel);
  plan.memory_bytes = MemoryWith(plan, *plan.parameters);
  return plan;
}

}  // namespace lithogen
