#include "core/assets/tileable.h"

#include "core/assets/patch_search.h"
#include "core/assets/seamless.h"
#include "core/geometry/ray_caster.h"
#include "core/material/material_sampler.h"
#include "core/material/relief_maps.h"
#include "core/output/material_files.h"
#include "core/sample/widened.h"

namespace lithogen {
namespace {

// What the rays of a patch can hit.
struct PatchScene {
  OrthoView frame;
  Asset::Part surface;
  Scatter stones = {};
  std::optional<Box> period = std::nullopt;  // Of a mesh that tiles.
};

// Stones that lie on a terrain are not in its mesh.
Scatter StonesIn(const Landscape& landscape, const Box& window, float detail,
                 const Context& context) {
  Scatter scatter = ListInstances(
      landscape, {.spacing = GroundSpacing(landscape, 1), .window = window, .detail = detail},
      context);
  std::erase_if(scatter.instances, [&](const Instance& instance) {
    const Asset& all = scatter.prototypes;
    return all.materials[all.parts[instance.prototype].primitives[0].material].double_sided;
  });
  return scatter;
}

PatchScene SamplePatch(const Scene& scene, bool is_wall, float size, int texels, Context& context) {
  constexpr int kMaxEdgesAcross = 560, kTexelsPerEdge = 3;
  const float side = kPatchSurplus * size;
  PatchScene stage;
  if (scene.tileable.wraps || !scene.sampler) {
    const Box box = scene.sampler ? scene.model->traits().bounds : Bounds(scene.mesh.Get(context));
    if (is_wall) throw EmptyRegion("output_options.material_face: these cracks have only a top");
    stage.frame = {box.Center() + Vec3{1, 0, 1} * ((side - size) / 2), kUp, side,
                   box.Size().y + size};
  } else {
    stage.frame = FindFlatPatch(scene, is_wall, side, context);
  }
  if (!scene.sampler) {
    stage.period = Bounds(scene.mesh.Get(context));
    stage.surface = MakeShadedPart("", {}, scene.mesh.Share(context), context);
    return stage;
  }
  const OrthoView& frame = stage.frame;
  const float edge = side / static_cast<float>(std::min(kMaxEdgesAcross, texels / kTexelsPerEdge));
  const VoxelRange range = scene.sampler->sampling().range;
  Sampling sampling = {.voxel = std::clamp(edge, range.finest, range.coarsest), .range = range};
  if (edge < sampling.voxel) sampling.size.detail = edge;
  const Vec3 half = Vec3{side / 2, side / 2, frame.reach} + Splat(2 * sampling.voxel);
  const Vec3 extent =
      Abs(frame.Right()) * half.x + Abs(frame.Upward()) * half.y + Abs(frame.front) * half.z;
  sampling.window = {frame.center - extent, frame.center + extent};
  sampling.is_buried = [&](Vec3 p) {
    p = p - frame.center;
    return MaxComponent(Abs({Dot(p, frame.Right()), Dot(p, frame.Upward()), Dot(p, frame.front)}) -
                        half) > 0;
  };
  const Sampler sampler(scene.tileable.wraps ? Widened(scene.model, side) : scene.model, sampling);
  stage.surface = sampler.ForRays(sampling.size, context);
  // Straws would repeat too plainly.
  const auto mesh = std::make_shared<Mesh>(*stage.surface.mesh);
  for (const Mesh& detail : sampler.details().Get(context))
    mesh->triangles.resize(mesh->triangles.size() - detail.triangles.size());
  stage.surface.mesh = mesh;
  if (!sampler.needs_sdf() && scene.landscape)
    stage.stones = StonesIn(*scene.landscape, sampler.region().box, edge / 2, context);
  return stage;
}

class PatchBaker {
 public:
  PatchBaker(const PatchScene& stage, const MaterialSet& materials, float texel,
             const Context& context)
      : stage_(stage),
        texel_(texel),
        context_(context),
        caster_({stage.surface.mesh.get()}, PrototypeMeshes(stage), stage.stones.instances,
                RayCaster::Tree::kMorton, context),
        materials_(materials,
                   [&](const Material& material) { return TextureSizeFor(material, texel); }) {
    materials_.Prepare(*stage.surface.mesh, context);
  }

  // Nothing where the ray meets no surface from its front.
  std::optional<MaterialSample> At(float u, float v) const {
    const OrthoView& frame = stage_.frame;
    const Vec3 start = frame.RayStart(u, v), wrapped = Wrapped(start);
    const std::optional<RayCaster::Hit> hit = caster_.Cast(wrapped, -frame.front);
    if (!hit) return std::nullopt;
    const bool is_stone = hit->instance != nullptr;
    const Asset::Part& part = is_stone ? stage_.stones.prototypes.parts[hit->mesh] : stage_.surface;
    const Mesh& mesh = *part.mesh;
    const MeshView shape = {mesh, *part.primitives[0].shading,
                            is_stone ? hit->instance->position : start - wrapped};
    const float footprint = is_stone ? texel_ / hit->instance->scale : texel_;
    MaterialSample sample = materials_.At(shape, hit->triangle, hit->weights, footprint, context_);
    const Vec3 normal = is_stone ? hit->instance->rotation(sample.normal) : sample.normal;
    sample.normal = Normalize({Dot(normal, frame.Right()), Dot(normal, frame.Upward()),
                               Larger(Dot(normal, frame.front), kMinRise)});
    sample.height = frame.reach - hit->distance;
    if (is_stone) return sample;
    // The material's height at the texel's own size replaces what the mesh has of it.
    const Triangle& t = mesh.triangles[hit->triangle];
    for (int i = 0; i < 3 && !mesh.rest_positions.empty(); ++i)
      sample.height -=
          hit->weights[i] * Dot(mesh.positions[t[i]] - mesh.rest_positions[t[i]], frame.front);
    sample.height += materials_.HeightAt(shape, hit->triangle, hit->weights, texel_, context_);
    return sample;
  }

 private:
  static constexpr float kMinRise = 0.1F;  // Engines that rebuild z cannot show a normal that dips.

  static std::vector<const Mesh*> PrototypeMeshes(const PatchScene& stage) {
    std::vector<const Mesh*> meshes;
    for (const Asset::Part& part : stage.stones.prototypes.parts) meshes.push_back(part.mesh.get());
    return meshes;
  }

  Vec3 Wrapped(Vec3 p) const {
    if (!stage_.period) return p;
    const Box& box = *stage_.period;
    const Vec3 repeats = ToVec3(Floor((p - box.low) / Vec3{box.Size().x, 1, box.Size().z}));
    return p - repeats * box.Plan().Size();
  }

  const PatchScene& stage_;
  const float texel_;
  const Context& context_;
  const RayCaster caster_;
  const MaterialSampler materials_;
};

// A texel that sees nothing repeats the one before it.
SampleImage BakePatch(const PatchScene& stage, const MaterialSet& materials, int texels,
                      const Context& context) {
  SampleImage image = {texels, texels, stage.frame.side / static_cast<float>(texels)};
  const PatchBaker baker(stage, materials, image.texel, context);
  context.ParallelFor(texels, 4, [&](int y) {
    MaterialSample last = {stage.surface.mesh->colors[0], {0, 0, 1}};
    for (int x = 0; x < texels; ++x) {
      const Vec3 place = (ToVec3({x, y, 0}) + Splat(0.5F)) / static_cast<float>(texels);
      image.At(x, y) = last = baker.At(place.x, place.y).value_or(last);
    }
  });
  return image;
}

TextureSet ToMaps(const SampleImage& image, const Context& context) {
  const int side = image.width;
  TextureSet maps = {Image::Square(side, 3), Image::Square(side, 3), Image::Square(side, 1),
                     Image::Square(side, 1)};
  const std::vector<float> heights = image.Heights(), open = EvenOcclusion(image, context);
  SetHeightMap(heights, side, maps);
  context.ParallelFor(heights.size(), 16384, [&](size_t i) {
    const MaterialSample& sample = image.samples[i];
    for (int c = 0; c < 3; ++c) {
      maps.color.bytes[3 * i + c] = SrgbByte(sample.color[c]);
      maps.normal.bytes[3 * i + c] = UnitByte(0.5F + sample.normal[c] / 2);
    }
    maps.roughness.bytes[i] = UnitByte(sample.roughness);
    maps.occlusion.bytes[i] = UnitByte(open[i]);
  });
  return maps;
}

}  // namespace

AssetFiles MakeTileableMaterial(const Scene& scene, const v1::OutputOptions& options,
                                Context& context) {
  constexpr double kStagedProgress = 0.4, kBakedProgress = 0.7;
  const bool is_wall = options.has_material_face()
                           ? options.material_face() == v1::OutputOptions::FACE_WALL
                           : scene.tileable.is_wall;
  const float size = options.material_size() > 0 ? static_cast<float>(options.material_size())
                                                 : scene.tileable.size;
  const int side =
      options.texture_size() != 0 ? static_cast<int>(options.texture_size()) : kDefaultTileableSide;
  const int texels = Floor(kPatchSurplus * static_cast<float>(side));
  Context quiet = Context::Within(context);
  SampleImage image;
  {
    const PatchScene stage = SamplePatch(scene, is_wall, size, texels, quiet);
    context.Advance(kStagedProgress);
    image =
        BakePatch(stage, scene.model ? scene.model->materials() : scene.surface, texels, context);
  }
  context.Advance(kBakedProgress);
  const PbrMaterial material = {
      .name = "material",
      .repeat = size,
      .maps = std::make_shared<const TextureSet>(
          ToMaps(MakeSeamless(std::move(image), side, is_wall, context), context))};
  AssetFiles built = {
      EncodeMaps({&material, 1}, context),
      {{"material", Table{{"size", size}, {"height_range", material.maps->height_range}}},
       {"texels_per_metre", std::round(side / double{size})}}};
  built.files.insert(built.files.begin(), {"material.mtlx", EncodeMaterialX(material)});
  return built;
}

}  // namespace lithogen
