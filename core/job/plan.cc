#include "core/job/plan.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>
#include <google/protobuf/reflection.h>

#include <bit>

#include "core/geometry/triangle_budget.h"
#include "core/job/asset_options.h"
#include "core/job/draft.h"
#include "core/job/memory.h"
#include "core/job/named_inputs.h"
#include "core/job/output_formats.h"
#include "core/job/purpose.h"
#include "core/job/reduction.h"
#include "core/job/registry.h"
#include "core/job/sampling_options.h"
#include "core/scene/presets.h"
#include "core/schema/json_reader.h"
#include "core/schema/json_writer.h"
#include "core/schema/names.h"
#include "core/schema/validate.h"

namespace lithogen {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

constexpr int kMaxOutputs = 64;
constexpr uint32_t kMinTextureSize = 64;
constexpr double kMinPreviewDistance = 0.01;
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
  const std::vector<std::string> unavailable_outputs =
      plan.phenomenon->unavailable_outputs
          ? plan.phenomenon->unavailable_outputs(*plan.parameters, plan.inputs)
          : std::vector<std::string>();
  std::vector<std::string> defaults = plan.phenomenon->default_outputs;
  std::erase_if(defaults, [&](const std::string& name) {
    return std::ranges::count(unavailable_outputs, name) > 0;
  });
  if (names.empty()) names.CopyFrom(defaults);
  if (names.size() > kMaxOutputs)
    return Invalid("outputs: ", names.size(), " names is over the limit, ", kMaxOutputs);
  std::vector<std::string> known = plan.phenomenon->outputs;
  known.emplace_back(kReportName);
  for (int i = 0; i < names.size(); ++i) {
    const std::string name = names.Get(i);
    if (std::ranges::count(known, name) == 0) {
      return stated ? UnknownName("outputs", "file", name, known)
                    : Invalid("output_options.purpose: a ", plan.phenomenon->name, " has no ", name,
                              "; leave out the purpose, or state the outputs");
    }
    if (std::ranges::count(unavailable_outputs, name) > 0) {
      return Invalid("outputs: this subject has no ", name, "; leave out ",
                     absl::StrJoin(unavailable_outputs, ", "));
    }
    if (name != kReportName && std::ranges::count(plan.outputs, name) == 0) {
      plan.outputs.push_back(name);
    }
  }
  // A level brings its own.
  if (std::ranges::count(plan.outputs, "level.json") > 0) std::erase(plan.outputs, "scatter.csv");
  return absl::OkStatus();
}

absl::Status CheckOptions(const Plan& plan) {
  const v1::OutputOptions& options = plan.output_options;
  if (options.max_triangles() != 0 && options.max_triangles() < kMinTriangleBudget) {
    return Invalid("output_options.max_triangles: ", options.max_triangles(), " is too few; use ",
                   kMinTriangleBudget, " or more, or 0 for no limit");
  }
  if (options.tile_size() != 0 && options.tile_size() < 33) {
    return Invalid("output_options.tile_size: ", options.tile_size(),
                   " is too small; use 33 or more, or 0 for no tiles");
  }
  if (const uint32_t side = options.texture_size();
      side != 0 && (side < kMinTextureSize || !std::has_single_bit(side))) {
    return Invalid("output_options.texture_size: ", side, " is not a power of two from ",
                   kMinTextureSize, " up; use ", std::bit_ceil(std::max(side, kMinTextureSize)),
                   ", or 0 to have it chosen");
  }
  if (options.print_size() > 0 && options.print_size() < 1) {
    return Invalid("output_options.print_size: ", options.print_size(),
                   " is in millimetres; use 1 or more, or 0 for the scene's own frame");
  }
  if (options.preview_distance() > 0 && options.preview_distance() < kMinPreviewDistance) {
    return Invalid("output_options.preview_distance: ", options.preview_distance(),
                   " m is too near; use ", kMinPreviewDistance,
                   " or more, or 0 for the whole scene");
  }
  LITHOGEN_RETURN_IF_ERROR(CheckSamplingOptions(options));
  LITHOGEN_RETURN_IF_ERROR(CheckAssetOptions(plan.outputs, options));
  if (options.lods() != 0 && std::ranges::none_of(plan.outputs, HasLods))
    return Invalid("output_options.lods: ask for mesh.glb or web.glb too, or use 0");
  return absl::OkStatus();
}

// A report lists every file, and must fit in the 4 MiB that a gRPC client takes by default.
absl::Status CheckTileCount(const Plan& plan) {
  constexpr int64_t kMaxTiles = 42000;
  const int64_t step = int64_t{plan.output_options.tile_size()} - 1;
  if (step < 0) return absl::OkStatus();
  const Int3 nodes = plan.phenomenon->estimate(*plan.parameters, plan.inputs).raster;
  const int64_t tiles = (nodes.x + step - 2) / step * ((nodes.z + step - 2) / step) *
                        std::ranges::count_if(plan.outputs, HasTiles);
  if (tiles <= kMaxTiles) return absl::OkStatus();
  return Invalid("output_options.tile_size: ", step + 1, " makes ", tiles,
                 " files, over the limit of ", kMaxTiles,
                 "; use larger tiles, or ask for fewer rasters");
}

// Sets all that follows from the resolved request's parameters and options.
void Derive(const Message& parameters, v1::OutputOptions options, Plan& plan) {
  std::shared_ptr<Message> used(parameters.New());
  used->CopyFrom(parameters);
  plan.draft_values =
      options.draft() ? MakeDraft(*plan.phenomenon, plan.inputs, *used, options) : Table();
  const Workload work = plan.phenomenon->estimate(*used, plan.inputs);
  plan.origin = {};
  if (plan.inputs.surface) std::ranges::copy(plan.inputs.surface->origin(), plan.origin.begin());
  plan.sampling = ChooseSampling(
      work, options, /*follows_detail=*/Field(*used, "voxel_size") == nullptr, plan.origin);
  // A site's mesh must meet the user's terrain, and its neighbours.
  if (plan.inputs.site) plan.sampling.is_adaptive = false;
  plan.memory_bytes = EstimateMemory(work, plan.sampling, plan.outputs, options);
  plan.parameters = std::move(used);
  plan.output_options = std::move(options);
}

std::string DescribeBytes(double bytes) {
  if (bytes < 0x1p30) return absl::StrFormat("%.0f MiB", bytes / 0x1p20);
  return absl::StrFormat("%.*f GiB", bytes < 10 * 0x1p30 ? 1 : 0, bytes / 0x1p30);
}

// The next number of two digits.
double StepUp(double value) {
  const double digit = std::pow(10, std::floor(std::log10(value)) - 1);
  return std::ceil(value * 1.02 / digit) * digit;
}

// The least voxel_size at which the job fits; 0 if there is none.
double VoxelWithin(const Message& parameters, const v1::OutputOptions& options, Plan plan,
                   double limit) {
  const std::unique_ptr<Message> trial(parameters.New());
  trial->CopyFrom(parameters);
  const FieldDescriptor* field = Field(*trial, "voxel_size");
  for (double voxel = trial->GetReflection()->GetDouble(*trial, field);
       Validate(*trial).ok() && plan.phenomenon->check(*trial, plan.inputs).ok();) {
    Derive(*trial, options, plan);
    if (plan.memory_bytes <= limit) return voxel;
    voxel = StepUp(voxel);
    trial->GetReflection()->SetDouble(trial.get(), field, voxel);
  }
  return 0;
}

// For a job that no voxel size makes fit. `needs` says by how much it is over the limit.
absl::Status TooLarge(const Message& usual, const Message& parameters,
                      const v1::OutputOptions& options, Plan plan, double limit,
                      const std::string& needs) {
  const auto reduction = FindReduction(usual, parameters, [&](const Message& trial) {
    if (!Validate(trial).ok() || !plan.phenomenon->check(trial, plan.inputs).ok()) return false;
    Derive(trial, options, plan);
    return plan.memory_bytes <= limit;
  });
  if (reduction) {
    return Invalid("parameters.", reduction->parameter, ": ", reduction->value, " ", needs,
                   "; try ", reduction->fitting_value, " or less");
  }
  return Invalid(
      "parameters: the job ", needs, "; ask for fewer outputs, or ",
      Field(parameters, "voxel_size") != nullptr ? "a smaller scene" : "lower resolution",
      Field(parameters, "cells") != nullptr ? ", cells or voxels" : "");
}

// Refuses a job that is over the limit, or coarsens a `voxel_size` that was left to the server.
absl::Status FitMemory(const Message& usual, Message& parameters, bool voxel_is_stated,
                       const v1::OutputOptions& options, double limit, Plan& plan) {
  const std::string needs = absl::StrCat("needs about ", DescribeBytes(plan.memory_bytes),
                                         ", over this server's ", DescribeBytes(limit));
  if (options.screen_error() > 0 && MemoryOfRefinement(plan.sampling) > plan.memory_bytes / 2) {
    return Invalid("output_options.screen_error: ", options.screen_error(), " px ", needs,
                   "; use a larger one, or a smaller picture");
  }
  if (options.detail() > 0 && options.screen_error() == 0 &&
      (!voxel_is_stated || MemoryOfRefinement(plan.sampling) > plan.memory_bytes / 2)) {
    const double fits = options.detail() * std::sqrt(1.2 * plan.memory_bytes / limit);
    return Invalid("output_options.detail: ", options.detail(), " m ", needs, "; try about ",
                   StepUp(fits), options.window().empty() ? ", a window" : ", a smaller window",
                   ", or screen_error");
  }
  const FieldDescriptor* field = Field(parameters, "voxel_size");
  const double voxel = field == nullptr ? 0 : VoxelWithin(parameters, options, plan, limit);
  if (voxel == 0) return TooLarge(usual, parameters, options, plan, limit, needs);
  if (voxel_is_stated) {
    return Invalid(
        "parameters.voxel_size: ", parameters.GetReflection()->GetDouble(parameters, field), " m ",
        needs, "; try ", voxel, " or more");
  }
  parameters.GetReflection()->SetDouble(&parameters, field, voxel);
  Derive(parameters, options, plan);
  return absl::OkStatus();
}

// Completes a plan whose parameters have passed their check.
absl::Status ResolveDetail(const Message& stated, const Message& usual, Message& parameters,
                           double memory_limit, Plan& plan) {
  const v1::OutputOptions options = plan.output_options;
  const FieldDescriptor* voxel = Field(parameters, "voxel_size");
  const bool voxel_is_stated = voxel != nullptr && stated.GetReflection()->HasField(stated, voxel);
  if (!options.window().empty() || options.detail() > 0 || options.screen_error() > 0) {
    const Workload work = plan.phenomenon->estimate(parameters, plan.inputs);
    if (work.voxel == 0) return CannotSample(options);
    // The report's request holds the result, so it gives the same files again.
    if (voxel != nullptr && !voxel_is_stated) {
      if (const double followed = VoxelFor(work, options);
          static_cast<float>(followed) != work.voxel)
        parameters.GetReflection()->SetDouble(&parameters, voxel, followed);
    }
  }
  Derive(parameters, options, plan);
  LITHOGEN_RETURN_IF_ERROR(CheckTileCount(plan));
  LITHOGEN_RETURN_IF_ERROR(CheckAssetSizes(plan));
  if (plan.memory_bytes <= memory_limit) return absl::OkStatus();
  return FitMemory(usual, parameters, voxel_is_stated, options, memory_limit, plan);
}

// One for each parameter that was changed from its `usual` value to no effect.
std::vector<std::string> IdleWarnings(const Plan& plan, const Message& usual) {
  if (!plan.phenomenon->idle_parameters) return {};
  const google::protobuf::Struct before = ToStruct(usual), after = ToStruct(*plan.parameters);
  std::map<std::string, std::string> reasons;
  for (const auto& [names, reason] :
       plan.phenomenon->idle_parameters(*plan.parameters, plan.inputs)) {
    for (const std::string& name : names) {
      if (ToJson(before.fields().at(name)) != ToJson(after.fields().at(name)))
        reasons.emplace(name, reason);
    }
  }
  std::vector<std::string> warnings;
  warnings.reserve(reasons.size());
  for (const auto& [name, reason] : reasons)
    warnings.push_back(absl::StrCat("parameters.", name, " has no effect: ", reason));
  return warnings;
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
  LITHOGEN_RETURN_IF_ERROR(ApplyPreset(phenomenon, chosen, Part(*request, "parameters")));
  return request;
}

google::protobuf::Struct ResolvedRequest(const Plan& plan) {
  google::protobuf::Struct request = ToStruct(*plan.request);
  auto& fields = *request.mutable_fields();
  if (plan.inputs.masks.empty()) fields.erase("masks");
  if (plan.output_options.palette().empty())
    fields["output_options"].mutable_struct_value()->mutable_fields()->erase("palette");
  // Those that take a site did not take a mesh at first.
  if (Field(*plan.request, "site") != nullptr && !plan.inputs.surface) fields.erase("surface");
  const auto preset = PresetRequest(*plan.phenomenon, plan.preset).value();
  const google::protobuf::Struct usual = ToStruct(Part(*preset, "parameters"));
  auto& parameters = *fields["parameters"].mutable_struct_value()->mutable_fields();
  for (const auto& [name, value] : usual.fields()) {
    if (Field(*plan.parameters, name)->number() >
            plan.phenomenon->last_parameter_of_first_release &&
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
  LITHOGEN_RETURN_IF_ERROR(ApplyPurpose(*phenomenon, stated.purpose(), *resolved));
  const std::unique_ptr<Message> for_purpose(usual->New());
  for_purpose->CopyFrom(Part(*resolved, "parameters"));
  Override(request, *resolved);

  Plan plan;
  plan.phenomenon = &*phenomenon;
  plan.request = resolved;
  plan.parameters = {resolved, &Part(*resolved, "parameters")};
  plan.seed = reflection.GetUInt64(*resolved, Field(request, "seed"));
  plan.output_options.CopyFrom(Part(*resolved, "output_options"));
  plan.job.CopyFrom(Part(*resolved, "job"));
  reflection.ClearField(resolved.get(), Field(request, "job"));
  plan.preset = reflection.GetString(*resolved, Field(request, "preset"));
  const auto find_and_list = [&](const std::string& name) {
    plan.input_names.push_back(name);
    std::shared_ptr<const v1::Input> input = find_input(name);
    if (input) plan.input_bytes += input->SpaceUsedLong();
    return input;
  };
  LITHOGEN_ASSIGN_OR_RETURN(plan.inputs, ResolveInputs(*phenomenon, request, find_and_list));
  const Message& own = reflection.GetMessage(request, Field(request, "parameters"));
  if (phenomenon->adapt_defaults)
    phenomenon->adapt_defaults(own, *usual, plan.inputs, Part(*resolved, "parameters"));
  LITHOGEN_RETURN_IF_ERROR(ResolveOutputs(
      *resolved, reflection.FieldSize(request, Field(request, "outputs")) > 0, plan));
  if (!stated.has_lods() && std::ranges::none_of(plan.outputs, HasLods))
    plan.output_options.set_lods(0);
  LITHOGEN_RETURN_IF_ERROR(CheckOptions(plan));
  LITHOGEN_RETURN_IF_ERROR(phenomenon->check(*plan.parameters, plan.inputs));
  plan.warnings = IdleWarnings(plan, *for_purpose);
  Part(*resolved, "output_options").CopyFrom(plan.output_options);
  // A purpose's size of texture gives way to a draft's.
  if (plan.output_options.draft() && stated.texture_size() == 0) {
    plan.output_options.clear_texture_size();
    Part(*resolved, "output_options").CopyFrom(plan.output_options);
  }
  LITHOGEN_RETURN_IF_ERROR(
      ResolveDetail(own, *for_purpose, Part(*resolved, "parameters"), memory_limit, plan));
  return plan;
}

}  // namespace lithogen
