#include "core/job/asset_options.h"

#include "core/assets/level_chunk.h"

namespace lithogen {

absl::Status CheckAssetOptions(const std::vector<std::string>& outputs,
                               const v1::OutputOptions& options) {
  const auto asks = [&](const char* name) { return std::ranges::count(outputs, name) > 0; };
  const bool is_baked = options.textures() == v1::OutputOptions::TEXTURES_BAKED;
  if (asks("masks.png") && !is_baked)
    return Invalid("outputs: masks.png lies on the atlas; set textures to baked");
  if (asks("masks.png") && options.wetness() + options.moss() + options.dust() == 0)
    return Invalid("outputs: masks.png would be black; set wetness, moss or dust");
  if (is_baked && (asks("level.json") || asks("kit.glb")))
    return Invalid("output_options.textures: a level and a kit share repeating maps; leave it out");
  if (asks("level.json") && (asks("materials.json") || asks("mesh.obj"))) {
    return Invalid(
        "outputs: the maps of level.json have the same names as those of materials.json and "
        "mesh.obj; ask for those in another job");
  }
  return absl::OkStatus();
}

absl::Status CheckAssetSizes(const Plan& plan) {
  // A report lists every file, and must fit in a gRPC message.
  constexpr double kMaxFiles = 40000;
  constexpr float kMinChunkVoxels = 16, kMinTileable = 0.02F;  // The second is in metres.
  const v1::OutputOptions& options = plan.output_options;
  if (options.material_size() > 0 && options.material_size() < kMinTileable) {
    return Invalid("output_options.material_size: ", options.material_size(),
                   " m is too small; use ", kMinTileable, " or more, or 0 to have it chosen");
  }
  if (std::ranges::count(plan.outputs, "level.json") == 0) return absl::OkStatus();
  Vec3 size = plan.phenomenon->estimate(*plan.parameters, plan.inputs).size;
  if (plan.sampling.window) size = Min(size, plan.sampling.window->Size());
  const double side =
      options.chunk_size() > 0 ? options.chunk_size() : DefaultChunkSize(plan.sampling);
  const double least =
      std::max<double>(options.chunk_size() > 0 ? kMinChunkVoxels * plan.sampling.voxel : 0,
                       std::sqrt(size.x * size.z * (options.lods() + 2.0) / kMaxFiles));
  if (side >= least) return absl::OkStatus();
  return Invalid("output_options.chunk_size: ", side, " m is too small for this level; use ",
                 std::ceil(least), " or more");
}

}  // namespace lithogen
