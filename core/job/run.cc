#include "core/job/run.h"

#include <absl/strings/str_format.h>

#include "core/geometry/budget.h"
#include "core/job/registry.h"
#include "core/output/engines.h"
#include "core/schema/checksum.h"
#include "core/schema/json_writer.h"

namespace lithogen {
namespace {

// Seven digits: the figures come from floats.
double Rounded(double value) {
  return value == std::floor(value) ? value : std::stod(absl::StrFormat("%.7g", value));
}

size_t CountTriangles(const Scene& scene, const Context& context) {
  size_t count = scene.mesh.Get(context).triangles.size();
  for (const Mesh& detail : scene.details) count += detail.triangles.size();
  return count;
}

// The details keep what the mesh leaves of the budget, or up to half of it.
void Simplify(Scene& scene, size_t budget, const Context& context) {
  const Mesh& mesh = scene.mesh.Get(context);
  const size_t least = std::min(mesh.triangles.size(), std::max(budget / 2, kLeastTriangleBudget));
  size_t kept = 0;
  for (; kept < scene.details.size() && least + scene.details[kept].triangles.size() <= budget;
       ++kept) {
    budget -= scene.details[kept].triangles.size();
  }
  scene.details.resize(kept);
  if (mesh.triangles.size() > budget)
    scene.mesh = MeetBudget(mesh, scene.voxels.field, budget, context);
}

void CopyStatistics(const Scene& scene, google::protobuf::Struct& out) {
  auto& fields = *out.mutable_fields();
  const auto copy = [](const Table& table, google::protobuf::Value& value) {
    auto& entries = *value.mutable_struct_value()->mutable_fields();
    for (const auto& [key, number] : table) entries[key].set_number_value(Rounded(number));
  };
  for (const auto& [name, statistic] : scene.statistics) {
    if (const auto* number = std::get_if<double>(&statistic))
      fields[name].set_number_value(Rounded(*number));
    if (const auto* table = std::get_if<Table>(&statistic)) copy(*table, fields[name]);
    if (const auto* tables = std::get_if<std::vector<Table>>(&statistic)) {
      auto& list = *fields[name].mutable_list_value();
      for (const Table& table : *tables) copy(table, *list.add_values());
    }
  }
}

// Makes the mesh and the field if the files need them, and meets the budget.
absl::Status Complete(const Plan& plan, Scene& scene, Context& context) {
  const size_t budget = plan.output_options.max_triangles();
  const bool meshed = std::ranges::any_of(plan.outputs, NeedsMesh);
  if (!scene.voxels.field.is_given() && std::ranges::count(plan.outputs, "volume.vdb") > 0) {
    context.BeginStage("volume", kSceneShare);
    scene.voxels.field.Get(context);
  }
  if (!scene.mesh.is_given() && meshed) {
    context.BeginStage("meshing", kSceneShare);
    scene.mesh.Get(context);
  }
  if (scene.textured && plan.output_options.lods() != 0)
    return Invalid(
        "output_options.lods: a textured mesh keeps its triangles, to fit its UVs; use 0");
  if (!meshed || budget == 0 || CountTriangles(scene, context) <= budget) return absl::OkStatus();
  if (scene.textured) {
    return Invalid("output_options.max_triangles: a textured mesh keeps its ",
                   CountTriangles(scene, context),
                   " triangles, to fit its UVs; use that many or more");
  }
  context.BeginStage("simplifying", (kSceneShare + 1) / 2);
  Simplify(scene, budget, context);
  return absl::OkStatus();
}

// Each level is simplified from the one before, so this wears the scene down.
void AddLods(const Plan& plan, Scene& scene, Context& context, std::vector<OutputFile>& files) {
  std::vector<std::string> names;
  std::ranges::copy_if(plan.outputs, std::back_inserter(names), HasLods);
  context.BeginStage("coarsening", 1);
  for (uint32_t level = 1; level <= plan.output_options.lods(); ++level) {
    Simplify(scene, std::max(CountTriangles(scene, context) / 4, kLeastTriangleBudget), context);
    for (OutputFile& file : EncodeOutputs(scene, names, plan.output_options, context)) {
      file.name.insert(file.name.find('.'), absl::StrCat("_lod", level));
      files.push_back(std::move(file));
    }
  }
}

absl::StatusOr<Product> RunOrThrow(const Plan& plan, Context& context) {
  LITHOGEN_ASSIGN_OR_RETURN(
      Scene scene, plan.phenomenon->generate(*plan.parameters, plan.inputs, plan.seed, context));
  LITHOGEN_RETURN_IF_ERROR(Complete(plan, scene, context));
  if (scene.maps.rasters.contains("height"))
    scene.statistics.merge(EngineScales(scene.maps.rasters.at("height")()));
  if (scene.mesh.is_given() || std::ranges::any_of(plan.outputs, NeedsMesh))
    scene.statistics["triangles"] = static_cast<double>(CountTriangles(scene, context));
  Product product;
  CopyStatistics(scene, *product.report.mutable_statistics());
  const bool lods = plan.output_options.lods() != 0;
  context.BeginStage("encoding", lods ? 0.9 : 1);
  product.files = EncodeOutputs(scene, plan.outputs, plan.output_options, context);
  if (lods) AddLods(plan, scene, context, product.files);

  v1::Report& report = product.report;
  *report.mutable_request() = ToStruct(*plan.request);
  report.set_phenomenon(plan.phenomenon->name);
  report.set_version(Version());
  report.set_model_version(plan.phenomenon->model_version);

  for (const OutputFile& file : product.files) {
    v1::Artifact& artifact = *report.add_artifacts();
    artifact.set_name(file.name);
    artifact.set_size(file.bytes.size());
    artifact.set_sha256(file.sha256);
  }
  for (const Context::Timing& timing : context.Finish()) {
    v1::Stage& stage = *report.add_stages();
    stage.set_name(timing.stage);
    stage.set_seconds(std::round(timing.seconds * 1e4) / 1e4);
  }
  const std::string json = ToJson(report) + "\n";
  product.files.push_back({kReportName, json, Sha256(json)});
  return product;
}

}  // namespace

absl::StatusOr<Product> Run(const Plan& plan, Context& context) {
  try {
    return RunOrThrow(plan, context);
  } catch (const Cancelled&) {
    return absl::CancelledError("the job was cancelled");
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError(
        "the server ran out of memory; try a larger voxel_size or a lower resolution");
  } catch (const std::length_error& error) {
    return Invalid("the result is too large: ", error.what());
  } catch (const std::exception& error) {
    return absl::InternalError(error.what());
  }
}

}  // namespace lithogen
