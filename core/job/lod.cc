#include "core/job/lod.h"

#include <absl/strings/str_cat.h>

#include <bit>

#include "core/assets/engine_layout.h"
#include "core/bake/baker.h"
#include "core/bake/fit_to_source.h"
#include "core/bake/tiling.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/triangle_budget.h"
#include "core/sample/relief.h"

namespace lithogen {
namespace {

using Options = v1::OutputOptions;

constexpr size_t kMaxCollisionTriangles = 8000;
constexpr int kMinAtlasSide = 64;

int AtlasSide(const Options& options) {
  return options.texture_size() != 0 ? static_cast<int>(options.texture_size()) : kDefaultAtlasSide;
}

// The source of baked maps needs no edge much under a texel, since its normals hold the rest.
Asset::Part SampleForBaking(const Sampler& sampler, int atlas_side, Context& context) {
  constexpr double kAtlasUse = 0.5;
  constexpr float kEdgeTexels = 1.3F;
  const float edge =
      kEdgeTexels *
      static_cast<float>(std::sqrt(sampler.sampling().surface_area / kAtlasUse) / atlas_side);
  SizeField size = sampler.sampling().size;
  if (size.refines()) size.detail = std::max(size.detail, edge / size.scale);
  return sampler.Coarser(edge).ForRays(size, context);
}

}  // namespace

Lod::Lod(const Scene& scene, const Options& options)
    : scene_(scene),
      options_(options),
      full_(*this),
      materials_(std::make_shared<const MaterialSampler>(
          scene.surface,
          [&](const Material& material) {
            return options.texture_size() != 0 ? static_cast<int>(options.texture_size())
                                               : material.side;
          })),
      atlas_side_(AtlasSide(options)),
      baked_(options.textures() == Options::TEXTURES_BAKED),
      rock_(scene.mesh),
      details_(scene.details),
      sdf_(scene.voxels.field) {
  source_ = Lazy<Source>::From([this](Context& job) {
    return Source(scene_.sampler ? SampleForBaking(*scene_.sampler, atlas_side_, job) : Whole(job),
                  job);
  });
  InitLazyParts();
}

Lod::Lod(const Lod& finer, size_t budget, int shrink, const Context& context)
    : scene_(finer.scene_),
      options_(finer.options_),
      full_(finer.full_),
      materials_(finer.materials_),
      atlas_side_(std::max(AtlasSide(options_) / shrink, kMinAtlasSide)),
      suffix_(shrink > 1 ? absl::StrCat("_lod", std::countr_zero(static_cast<unsigned>(shrink)))
                         : ""),
      baked_(finer.baked_),
      is_whole_(finer.is_whole_),
      rock_(finer.rock_),
      details_(finer.details_),
      sdf_(finer.sdf_),
      source_(finer.source_) {
  constexpr int kMaxTrials = 6;
  Resample(budget, context);
  Reduce(budget, context);
  InitLazyParts();
  // Puddles are a part of their own in a tiled file, and count too.
  for (int trial = 0; trial < kMaxTrials && !baked_ && has_maps(); ++trial) {
    const size_t water = CountWaterTriangles(Parts(context)[0], scene_.surface, context);
    if (CountTriangles(context) + water <= budget) break;
    Reduce(std::max(budget - std::min(water + water / 8, budget), budget / 2), context);
    InitLazyParts();
  }
}

Lod::Lod(const Lod& finer, size_t budget, const Context& context)
    : scene_(finer.scene_),
      options_(finer.options_),
      full_(finer.full_),
      atlas_side_(0),
      baked_(false),
      is_whole_(finer.is_whole_),
      rock_(finer.rock_),
      sdf_(finer.sdf_) {
  Resample(budget, context);
}

void Lod::ForEachCoarser(const Context& context,
                         const std::function<void(const Lod&)>& visit) const {
  std::unique_ptr<const Lod> lod;
  for (uint32_t number = 1; number <= options_.lods(); ++number) {
    const Lod& finer = lod ? *lod : *this;
    lod = std::make_unique<const Lod>(
        finer, std::max(finer.CountTriangles(context) / 4, kMinTriangleBudget), 1 << number,
        context);
    visit(*lod);
  }
}

void Lod::Resample(size_t budget, const Context& context) {
  const std::optional<Sampler> sampler =
      is_whole_ && scene_.sampler ? scene_.sampler->ForBudget(budget, context) : std::nullopt;
  if (!sampler) return;
  rock_ = Lazy<Mesh>::From([=](Context& job) { return sampler->MakeMesh(job); });
  details_ = sampler->details();
  sdf_ = sampler->SdfFunction();
  is_whole_ = false;
}

void Lod::Reduce(size_t budget, const Context& context) {
  if (CountTriangles(context) <= budget) return;
  // A mesh's own UVs do not survive, so its maps go into an atlas.
  baked_ = baked_ || scene_.surface.has_own_uvs();
  is_whole_ = false;
  details_ = ReduceDetails(details_.Get(context), Rock(context), budget, context);
  for (const Mesh& detail : details_.Get(context)) budget -= detail.triangles.size();
  if (Rock(context).triangles.size() <= budget) return;
  Mesh rock = Simplified(
      budget, {.preserve_colors = !baked_, .avoid_intersections = options_.print_size() > 0},
      context);
  if (baked_) {
    const Source& source = source_.Get(context);
    FitToSource(*source.part.mesh, source.caster, rock, context);
  }
  rock_ = std::move(rock);
}

void Lod::InitLazyParts() {
  joined_details_ = Lazy<Mesh>::From([this](Context& job) {
    std::vector<const Mesh*> parts;
    for (const Mesh& detail : details_.Get(job)) parts.push_back(&detail);
    Mesh joined = Merged(parts, job);
    FixDegeneracies(joined, job);
    return joined;
  });
  whole_ = Lazy<Asset::Part>::From([this](Context& job) {
    return MakeShadedPart(
        "rock", {},
        details_.Get(job).empty()
            ? rock_.Share(job)
            : std::make_shared<const Mesh>(Merged({&Rock(job), &joined_details_.Get(job)}, job)),
        job);
  });
  textured_ = Lazy<Asset>::From([this](Context& job) {
    if (!baked_) {
      return ApplyTiledMaterials(Parts(job), *materials_,
                                 {.ponds = true, .displaced = DisplacedFootprint(job)}, job);
    }
    const Source& full = source_.Get(job);
    const BakeSource source = {
        .shape = ViewOfPart(full.part),
        .caster = full.caster,
        .hides_slab = scene_.sampler && options_.purpose() == Options::PURPOSE_GAME};
    return Bake(Parts(job), scene_.surface, &source, atlas_side_, job);
  });
}

float Lod::DisplacedFootprint(const Context& context) const {
  if (!scene_.sampler || scene_.sampler->is_parametric()) return 0;
  return kReliefFootprint * MedianSpacing(Rock(context));
}

Mesh Lod::Simplified(size_t budget, SimplifyOptions care, const Context& context) const {
  return scene_.surface.has_own_uvs()
             ? ReduceToBudgetWithoutSdf(Rock(context), budget, context, care)
             : ReduceToBudget(Rock(context), sdf_, scene_.voxels.shift, budget, context, care);
}

size_t Lod::CountTriangles(const Context& context) const {
  size_t count = Rock(context).triangles.size();
  for (const Mesh& detail : details_.Get(context)) count += detail.triangles.size();
  return count;
}

bool Lod::has_maps() const {
  return baked_ || options_.textures() == Options::TEXTURES_TILED || scene_.surface.has_own_uvs();
}

std::vector<Asset::Part> Lod::Parts(const Context& context) const {
  if (details_.Get(context).empty()) return {Whole(context)};
  return {MakeShadedPart("rock", {}, rock_.Share(context), context),
          MakeShadedPart("details", {}, joined_details_.Share(context), context)};
}

Asset Lod::VertexColored(const Context& context) const {
  return {Parts(context), {{.roughness = scene_.surface.roughness}}};
}

Asset Lod::Pieces(const Context& context) const {
  const std::shared_ptr<const std::vector<Piece>> pieces = scene_.pieces.Share(context);
  std::vector<Asset::Part> parts(pieces->size());
  context.ParallelFor(parts.size(), 64, [&](size_t i) {
    const Piece& piece = (*pieces)[i];
    parts[i] = MakeShadedPart(piece.name, piece.pivot, {pieces, &piece.mesh}, context);
  });
  if (baked_) return Bake(parts, scene_.surface, nullptr, atlas_side_, context);
  if (has_maps()) return ApplyTiledMaterials(std::move(parts), *materials_, {}, context);
  return {std::move(parts), {{.roughness = scene_.surface.roughness}}};
}

Asset Lod::Collision(const Context& context) const {
  size_t triangles = 0;
  if (is_whole_ && scene_.sampler) {
    const Sampling& sampling = scene_.sampler->sampling();
    triangles =
        static_cast<size_t>(kTrianglesPerVoxel * sampling.surface_area / Square(sampling.voxel));
    if (options_.max_triangles() != 0)
      triangles = std::min<size_t>(triangles, options_.max_triangles());
  } else {
    triangles = Rock(context).triangles.size();
  }
  const size_t budget = std::clamp(triangles / 4, kMinTriangleBudget, kMaxCollisionTriangles);
  return CollisionAsset(
      "collision", {},
      Lod(*this, budget, context)
          .Simplified(budget, {.preserve_colors = false, .avoid_intersections = true}, context),
      context);
}

Mesh Lod::Printable(const Context& context) const {
  return Simplified(Rock(context).triangles.size(),
                    {.preserve_colors = false, .avoid_intersections = true}, context);
}

}  // namespace lithogen
