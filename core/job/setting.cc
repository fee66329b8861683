#include "core/job/setting.h"

#include "core/bake/tiling.h"
#include "core/job/view_options.h"

namespace lithogen {
namespace {

// A landscape is in the model's frame, and this leads from there to that of the results.
Vec3 ShiftOf(const Scene& scene) { return scene.sampler->sampling().shift; }

GroundSpacing SpacingOf(const Scene& scene, std::optional<Camera> camera) {
  if (camera) camera->eye += -ShiftOf(scene);
  return {*scene.landscape, scene.sampler->sampling().size.scale, camera};
}

Asset::Part Moved(Asset::Part part, Vec3 shift) {
  if (shift == Vec3{}) return part;
  const auto mesh = std::make_shared<Mesh>(*part.mesh);
  for (Vec3& p : mesh->positions) p += shift;
  part.mesh = mesh;
  return part;
}

Asset::Part GroundOf(const Scene& scene, std::optional<Camera> camera, const Context& context) {
  return Moved(MeshSurroundings(*scene.landscape, SpacingOf(scene, camera), context),
               ShiftOf(scene));
}

Scatter InstancesOf(const Scene& scene, std::optional<Camera> camera, const Context& context) {
  const Sampling& sampling = scene.sampler->sampling();
  ScatterQuery query = {.spacing = SpacingOf(scene, camera),
                        .detail = sampling.size.detail,
                        .sightline = scene.sightline};
  if (dynamic_cast<const TerrainModel*>(scene.model.get()) != nullptr)
    query.mesh_spacing = sampling.size.detail > 0 ? sampling.size.detail : sampling.voxel;
  if (sampling.window) query.window = sampling.window->Moved(-ShiftOf(scene));
  Scatter scatter = ListInstances(*scene.landscape, query, context);
  for (Instance& instance : scatter.instances) instance.position += ShiftOf(scene);
  return scatter;
}

}  // namespace

Asset SurroundingsOf(const Scene& scene, const v1::OutputOptions& options, const Context& context) {
  constexpr float kSeaRoughness = 0.15F, kSeaOpacity = 0.85F;
  constexpr int kMaxTextureSide = 1024;
  const Landscape& landscape = *scene.landscape;
  Asset asset = {{GroundOf(scene, std::nullopt, context)}, {{.name = "ground"}}};
  if (options.textures() > v1::OutputOptions::TEXTURES_NONE) {
    const MaterialSet materials = landscape.model().materials().Moved(ShiftOf(scene));
    const MaterialSampler sampler(materials, [&](const Material& material) {
      const auto stated = static_cast<int>(options.texture_size());
      return std::min(stated != 0 ? stated : material.side, kMaxTextureSide);
    });
    asset = ApplyTiledMaterials(std::move(asset.parts), sampler, {}, context);
  }
  if (landscape.traits().sea_level) {
    asset.parts.push_back(Moved(MeshSea(landscape, context), ShiftOf(scene)));
    asset.parts.back().primitives[0].material = asset.materials.size();
    asset.materials.push_back({.name = "sea", .roughness = kSeaRoughness, .opacity = kSeaOpacity});
  }
  return asset;
}

Scatter ScatterOf(const Scene& scene, const Context& context) {
  return InstancesOf(scene, std::nullopt, context);
}

RenderScene StagePicture(const Scene& scene, const Lod& full, const v1::OutputOptions& options,
                         const Context& job) {
  // The size of the triangles. The normal map has what is finer.
  constexpr float kEdgePixels = 3;
  if (!scene.sampler) return {{full.Whole(job)}, {}, scene.surface, scene.view};
  Context context = Context::Within(job);
  const Camera camera = CameraOf(scene.view, options);
  const SizeField size = {
      .camera = camera, .pixels = kEdgePixels, .scale = scene.sampler->sampling().size.scale};
  RenderScene staged = {
      {},
      {},
      scene.landscape ? scene.landscape->model().materials().Moved(ShiftOf(scene)) : scene.surface,
      scene.view};
  for (Asset::Part& part : scene.sampler->ForPicture(size, context)) {
    if (!part.mesh->triangles.empty()) staged.meshes.push_back(std::move(part));
  }
  if (!scene.landscape) return staged;
  staged.scatter = InstancesOf(scene, camera, context);
  staged.has_surroundings =
      scene.landscape->traits().is_outdoors && !scene.sampler->region().is_window;
  if (staged.has_surroundings) staged.meshes.push_back(GroundOf(scene, camera, context));
  return staged;
}

}  // namespace lithogen
