#include "core/job/levels.h"

#include <absl/strings/str_cat.h>

#include <bit>

#include "core/bake/baker.h"
#include "core/bake/hug.h"
#include "core/bake/tiling.h"
#include "core/geometry/budget.h"
#include "core/geometry/soundness.h"

namespace lithogen {
namespace {

using Options = v1::OutputOptions;

constexpr size_t kMostCollisionTriangles = 8000;
constexpr int kLeastAtlasSide = 64;

int AtlasSide(const Options& options) {
  return options.texture_size() != 0 ? static_cast<int>(options.texture_size()) : kUsualAtlasSide;
}

}  // namespace

Level::Level(const Scene& scene, const Options& options)
    : scene_(scene),
      options_(options),
      full_(*this),
      skin_(std::make_shared<const Skin>(scene.surface,
                                         [&](const Material& material) {
                                           return options.texture_size() != 0
                                                      ? static_cast<int>(options.texture_size())
                                                      : material.side;
                                         })),
      atlas_side_(AtlasSide(options)),
      baked_(options.textures() == Options::TEXTURES_BAKED),
      rock_(scene.mesh),
      details_(std::shared_ptr<void>(), &scene.details) {
  Defer();
}

Level::Level(const Level& finer, size_t budget, int shrink, const Context& context)
    : scene_(finer.scene_),
      options_(finer.options_),
      full_(finer.full_),
      skin_(finer.skin_),
      atlas_side_(std::max(AtlasSide(options_) / shrink, kLeastAtlasSide)),
      suffix_(shrink > 1 ? absl::StrCat("_lod", std::countr_zero(static_cast<unsigned>(shrink)))
                         : ""),
      baked_(finer.baked_),
      is_whole_(finer.is_whole_),
      rock_(finer.rock_),
      details_(finer.details_) {
  if (finer.CountTriangles(context) > budget) {
    // A mesh's own UVs do not survive, so its maps go into an atlas.
    baked_ = baked_ || scene_.surface.has_own_uvs();
    if (baked_ && is_whole_ && scene_.hull) rock_ = *scene_.hull;
    is_whole_ = false;
    details_ = std::make_shared<const std::vector<Mesh>>(
        LightenDetails(*details_, Rock(context), budget, context));
    for (const Mesh& detail : *details_) budget -= detail.triangles.size();
    if (Rock(context).triangles.size() > budget) {
      Mesh rock = Lightened(Rock(context), budget,
                            {.colors = !baked_, .apart = options_.print_size() > 0}, context);
      if (baked_) Hug(*full_.Whole(context).mesh, full_.Caster(context), rock, context);
      rock_ = std::move(rock);
    }
  }
  Defer();
}

void Level::Defer() {
  joined_details_ = Lazy<Mesh>::From([this](Context& job) {
    std::vector<const Mesh*> parts;
    for (const Mesh& detail : *details_) parts.push_back(&detail);
    Mesh joined = Merged(parts, job);
    MendMesh(joined, job);
    return joined;
  });
  whole_ = Lazy<Model::Part>::From([this](Context& job) {
    return ShadedPart("rock", {},
                      details_->empty() ? rock_.Share(job)
                                        : std::make_shared<const Mesh>(
                                              Merged({&Rock(job), &joined_details_.Get(job)}, job)),
                      job);
  });
  caster_ =
      Lazy<RayCaster>::From([this](Context& job) { return RayCaster(*Whole(job).mesh, job); });
  dressed_ = Lazy<Model>::From([this](Context& job) {
    if (!baked_) return Tile(Parts(job), *skin_, /*ponds=*/true, job);
    const Original original = {ShapeOf(full_.Whole(job)), full_.Caster(job)};
    return Bake(Parts(job), scene_.surface, &original, atlas_side_, job);
  });
}

Mesh Level::Lightened(const Mesh& mesh, size_t budget, Care care, const Context& context) const {
  return scene_.surface.has_own_uvs()
             ? MeetBudgetWithoutField(mesh, budget, context, care)
             : MeetBudget(mesh, scene_.voxels.field, budget, context, care);
}

size_t Level::CountTriangles(const Context& context) const {
  size_t count = Rock(context).triangles.size();
  for (const Mesh& detail : *details_) count += detail.triangles.size();
  return count;
}

bool Level::has_maps() const {
  return baked_ || options_.textures() == Options::TEXTURES_TILED || scene_.surface.has_own_uvs();
}

std::vector<Model::Part> Level::Parts(const Context& context) const {
  if (details_->empty()) return {Whole(context)};
  return {ShadedPart("rock", {}, rock_.Share(context), context),
          ShadedPart("details", {}, joined_details_.Share(context), context)};
}

Model Level::Plain(const Context& context) const {
  return {Parts(context), {{.roughness = scene_.surface.roughness}}};
}

Model Level::Pieces(const Context& context) const {
  const std::shared_ptr<const std::vector<Piece>> pieces = scene_.pieces.Share(context);
  std::vector<Model::Part> parts(pieces->size());
  context.ParallelFor(parts.size(), 64, [&](size_t i) {
    const Piece& piece = (*pieces)[i];
    parts[i] = ShadedPart(piece.name, piece.pivot, {pieces, &piece.mesh}, context);
  });
  if (baked_) return Bake(parts, scene_.surface, nullptr, atlas_side_, context);
  if (has_maps()) return Tile(std::move(parts), *skin_, /*ponds=*/false, context);
  return {std::move(parts), {{.roughness = scene_.surface.roughness}}};
}

Model Level::Collision(const Context& context) const {
  const Mesh& rock =
      scene_.hull && (is_whole_ || !baked_) ? scene_.hull->Get(context) : Rock(context);
  const size_t budget =
      std::clamp(Rock(context).triangles.size() / 4, kLeastTriangleBudget, kMostCollisionTriangles);
  Mesh mesh = Lightened(rock, budget, {.colors = false, .apart = true}, context);
  mesh.crease_degrees = 180;
  return {{ShadedPart("collision", {}, std::make_shared<const Mesh>(std::move(mesh)), context)},
          {{.name = "collision", .gain = std::nullopt}}};
}

Mesh Level::Printable(const Context& context) const {
  return Lightened(Rock(context), Rock(context).triangles.size(), {.colors = false, .apart = true},
                   context);
}

}  // namespace lithogen
