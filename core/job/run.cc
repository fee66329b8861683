#include "core/job/run.h"

#include <absl/strings/str_format.h>

#include "core/assets/asset_files.h"
#include "core/geometry/triangle_budget.h"
#include "core/job/encoder.h"
#include "core/job/output_formats.h"
#include "core/job/registry.h"
#include "core/job/view_options.h"
#include "core/output/engines.h"
#include "core/output/rasters.h"
#include "core/schema/checksum.h"
#include "core/schema/json_writer.h"

namespace lithogen {
namespace {

// Seven digits: the figures come from floats.
double Rounded(double value) {
  return value == std::floor(value) ? value : std::stod(absl::StrFormat("%.7g", value));
}

using Statistics = std::map<std::string, Statistic>;

void CopyStatistics(const Statistics& statistics, google::protobuf::Struct& out) {
  auto& fields = *out.mutable_fields();
  const auto copy = [](const Table& table, google::protobuf::Value& value) {
    auto& entries = *value.mutable_struct_value()->mutable_fields();
    for (const auto& [key, number] : table) entries[key].set_number_value(Rounded(number));
  };
  for (const auto& [name, statistic] : statistics) {
    if (const auto* number = std::get_if<double>(&statistic))
      fields[name].set_number_value(Rounded(*number));
    if (const auto* table = std::get_if<Table>(&statistic)) copy(*table, fields[name]);
    if (const auto* tables = std::get_if<std::vector<Table>>(&statistic)) {
      auto& list = *fields[name].mutable_list_value();
      for (const Table& table : *tables) copy(table, *list.add_values());
    }
  }
}

void BuildAssets(const Plan& plan, const Scene& scene, Statistics& statistics, FileQueue& queue,
                 Context& context) {
  constexpr double kBuiltProgress = 0.9;
  for (size_t i = 0; i < plan.outputs.size(); ++i) {
    if (!IsBuilt(plan.outputs[i])) continue;
    context.BeginStage("building", kBuiltProgress);
    AssetFiles built = FormatOf(plan.outputs[i]).build(scene, plan.output_options, context);
    statistics.merge(built.statistics);
    Seal(built.files, context);
    queue.Set(i, std::move(built.files));
  }
}

// Adds the texel density of a baked mesh, if it has been baked.
void ReportAtlas(const Plan& plan, const Lod& lod, Statistics& statistics,
                 std::vector<std::string>& warnings, const Context& context) {
  constexpr double kLeastUsable = 32;  // Texels a metre, for a mesh that a player walks up to.
  const auto has_atlas = [](const std::string& name) {
    return name == "mesh.glb" || name == "web.glb";
  };
  if (plan.output_options.textures() != v1::OutputOptions::TEXTURES_BAKED ||
      std::ranges::none_of(plan.outputs, has_atlas) || lod.Textured(context).materials.empty())
    return;
  const double density = lod.Textured(context).materials[0].texels_per_metre;
  statistics["texels_per_metre"] = density;
  if (density >= kLeastUsable || plan.output_options.draft() ||
      plan.output_options.purpose() != v1::OutputOptions::PURPOSE_GAME)
    return;
  warnings.push_back(absl::StrFormat(
      "the atlas has %.3g texels a metre, which is blurred from near; raise texture_size, take a "
      "window, or use the purpose level or kit, whose maps repeat",
      density));
}

// Computes the SDF and the base mesh as stages of their own, if the files need them in full.
void SampleInFull(const Plan& plan, const Scene& scene, Context& context) {
  const auto asks = [&](const char* name) { return std::ranges::count(plan.outputs, name) > 0; };
  const bool needs_base = asks("preview.png") || (plan.output_options.max_triangles() == 0 &&
                                                  std::ranges::any_of(plan.outputs, NeedsMesh));
  if (asks("volume.vdb") || (needs_base && scene.sampler && scene.sampler->needs_sdf())) {
    context.BeginStage("volume", kSceneProgress - 0.2);
    if (scene.sampler) scene.sampler->sdf().Compute(context);
    const SparseSdf& sdf = scene.voxels.field(context);
    if (scene.preview_color)
      context.Preview([&] { return PreviewMesh(sdf, *scene.preview_color, context); });
  }
  if (std::ranges::any_of(plan.outputs, NeedsSurface))
    context.BeginStage("meshing", kSceneProgress);
  if (needs_base && scene.sampler) scene.sampler->base().Compute(context);
}

// Samples the scene as far as the files need it, meets the budget, and encodes the files.
std::vector<OutputFile> MakeFiles(const Plan& plan, Scene& scene, Statistics& statistics,
                                  std::vector<std::string>& warnings, const FileSink& sink,
                                  Context& context) {
  const v1::OutputOptions& options = plan.output_options;
  SampleInFull(plan, scene, context);
  if (std::ranges::any_of(plan.outputs, NeedsSurface)) ApplyViewOptions(options, scene, context);
  const bool meshed = std::ranges::any_of(plan.outputs, NeedsMesh);
  const Lod full(scene, options);
  std::optional<Lod> reduced;
  if (meshed && options.max_triangles() != 0) {
    context.BeginStage("simplifying", kSceneProgress + 0.1);
    reduced.emplace(full, options.max_triangles(), 1, context);
  }
  const Lod& lod = reduced ? *reduced : full;
  const bool pictured = std::ranges::count(plan.outputs, "preview.png") > 0;
  statistics["triangles"] =
      static_cast<double>(meshed || (pictured && !scene.sampler) ? lod.CountTriangles(context)
                          : pictured ? scene.sampler->base().Get(context).mesh.triangles.size()
                                     : 0);
  std::vector<std::string> with_lods;
  std::ranges::copy_if(plan.outputs, std::back_inserter(with_lods),
                       [](const std::string& name) { return HasLods(name) && !IsBuilt(name); });
  FileQueue queue(plan.outputs.size() + options.lods() * with_lods.size(), sink);
  BuildAssets(plan, scene, statistics, queue, context);
  const bool has_lods = options.lods() != 0 && !with_lods.empty();
  context.BeginStage("encoding", has_lods ? 0.93 : 1);
  EncodeOutputs(scene, lod, plan.outputs, options, 0, queue, context);
  ReportAtlas(plan, lod, statistics, warnings, context);
  if (has_lods) {
    context.BeginStage("coarsening", 1);
    size_t first_group = plan.outputs.size();
    lod.ForEachCoarser(context, [&](const Lod& coarser) {
      EncodeOutputs(scene, coarser, with_lods, options, first_group, queue, context);
      first_group += with_lods.size();
    });
  }
  return std::move(queue).Finish();
}

// It leaves the scene fit for the next job.
JobResult BuildResult(const Plan& plan, Scene& scene, const FileSink& sink, Context& context) {
  Statistics statistics = scene.statistics;
  if (scene.maps.rasters.contains("height"))
    statistics.merge(EngineScales(scene.maps.rasters.at("height")(),
                                  static_cast<int>(plan.output_options.tile_size())));
  if (plan.output_options.draft()) statistics["draft"] = plan.draft_values;
  if (scene.origin != Origin{} || (plan.inputs.surface && !plan.inputs.surface->origin().empty())) {
    statistics["stl_origin"] =
        Table{{"x", scene.origin[0]}, {"y", scene.origin[1]}, {"z", scene.origin[2]}};
  }
  std::vector<std::string> warnings = plan.warnings;
  warnings.insert(warnings.end(), scene.warnings.begin(), scene.warnings.end());
  JobResult product;
  product.files = MakeFiles(plan, scene, statistics, warnings, sink, context);
  if (scene.maps.gaps) product.files.push_back(EncodeGaps(*scene.maps.gaps, context));
  if (scene.documents.contains(kWorldFile)) {
    const std::string& bytes = scene.documents.at(kWorldFile);
    const std::string sha256 = Sha256(bytes);
    product.report.set_world_id(sha256.substr(0, kWorldIdDigits));
    product.files.push_back({kWorldFile, bytes, sha256});
  }
  CopyStatistics(statistics, *product.report.mutable_statistics());

  v1::Report& report = product.report;
  if (std::ranges::any_of(plan.outputs, NeedsSurface)) {
    *(*report.mutable_statistics()->mutable_fields())["view"].mutable_struct_value() =
        DescribeView(scene.view, scene.origin);
  }
  for (const std::string& warning : warnings) {
    (*report.mutable_statistics()->mutable_fields())["warnings"]
        .mutable_list_value()
        ->add_values()
        ->set_string_value(warning);
  }
  *report.mutable_request() = ResolvedRequest(plan);
  report.set_phenomenon(plan.phenomenon->name);
  report.set_version(Version());
  report.set_model_version(plan.phenomenon->model_version);

  for (const OutputFile& file : product.files) {
    v1::Artifact& artifact = *report.add_artifacts();
    artifact.set_name(file.name);
    artifact.set_size(file.size);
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

absl::StatusOr<JobResult> Run(const Plan& plan, Context& context) {
  SceneCache none(0);
  return Run(plan, none, "", context);
}

absl::StatusOr<JobResult> Run(const Plan& plan, SceneCache& scenes, const std::string& tenant,
                              Context& context, const FileSink& sink) {
  try {
    LITHOGEN_ASSIGN_OR_RETURN(auto entry, scenes.Acquire(tenant, plan, context));
    JobResult product = BuildResult(plan, entry->scene, sink, context);
    scenes.Release(entry);
    return product;
  } catch (const Cancelled&) {
    return absl::CancelledError("the job was cancelled");
  } catch (const EmptyRegion& error) {
    return Invalid(error.what());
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
