#include "core/cracks/breakage.h"

#include <map>
#include <span>

namespace lithogen::cracks {
namespace {

constexpr size_t kPointsPerPiece = 60, kLeastPoints = 20000;  // In the box, to sample the solid.
constexpr float kGrain = 0.11F;                               // In widths of a piece.
constexpr float kSpacing = 1.5F;                              // In voxels.
constexpr float kMargin = 1.3F;      // A piece reaches further than its samples.
constexpr float kBlowWidth = 0.03F;  // Of the solid's: nearer than this, all is strained alike.

// What is known of a piece from the points in it.
struct Extent {
  Vec3 middle, longest;
  float width;
};

Extent Measure(std::span<const Vec3> points, Random& random) {
  Extent extent = {{}, random.InBall(), 0};
  const auto count = static_cast<float>(points.size());
  for (const Vec3 point : points) extent.middle += point / count;
  for (int pass = 0; pass < 3; ++pass) {
    Vec3 sum;
    for (const Vec3 point : points)
      sum += (point - extent.middle) * Dot(point - extent.middle, extent.longest);
    extent.longest = Normalize(sum);
  }
  for (const Vec3 point : points) extent.width += LengthSquared(point - extent.middle) / count;
  extent.width = 2 * std::sqrt(extent.width);  // That of a cube.
  return extent;
}

// The direction in which a piece is pulled apart. A blow at `blow` first sends out rays, and then
// also shells off what lies along its way.
Vec3 Tension(const Extent& piece, const Parameters& p, Vec3 blow, bool is_ray, Random& random) {
  const Vec3 pull =
      Normalize(FromMessage(p.stress_direction()), {}) * static_cast<float>(3 * p.stress());
  const Vec3 normal = piece.longest + (Dot(pull, piece.longest) < 0 ? -pull : pull) +
                      random.InBall() * Lerp(0.9F, 0.3F, static_cast<float>(p.stickiness()));
  if (p.impact_rays() == 0) return Normalize(normal);
  const Vec3 ray = Normalize(piece.middle - blow);
  if (!is_ray && std::abs(Dot(ray, piece.longest)) > 0.8F) return ray;
  return Normalize(normal - ray * Dot(ray, normal), Perpendicular(ray));
}

// How a fracture across `normal` starts in the piece that holds `points`.
Sheet::Recipe Start(std::span<const Vec3> points, const Extent& piece, Vec3 normal,
                    const Parameters& p, Random& random) {
  // The flaw lies anywhere in the piece, but the tension is greatest near its middle plane.
  const Vec3 any = points[random.Below(points.size())];
  const auto force = static_cast<float>(p.random_force());
  return {.flaw = any - normal * (0.7F * Dot(any - piece.middle, normal)),
          .normal = normal,
          .width = piece.width,
          .bending = force,
          .roughness = force * Lerp(1.3F, 0.3F, static_cast<float>(p.stickiness())),
          .perpendicular = static_cast<float>(p.perpendicular_force()),
          .seed = random.Seed()};
}

}  // namespace

Breakage::Breakage(const SparseField& solid, const Box& box, float width, const Parameters& p,
                   Random random, const Context& context)
    : nodes_(1) {
  const auto pieces = static_cast<size_t>(FinalCells(p));
  std::vector<Vec3> points(kPointsPerPiece * pieces + kLeastPoints);
  for (Vec3& point : points) point = random.InBox(solid.bounds());
  std::erase_if(points, [&](Vec3 point) { return !solid.IsRock(point); });
  const Vec3 blow = box.low + FromMessage(p.impact_point()) * box.Size();
  // By their urge to break.
  std::multimap<float, std::pair<uint32_t, std::span<Vec3>>, std::greater<>> whole = {
      {0, {0, points}}};
  while (whole.size() < pieces && whole.begin()->second.second.size() >= 4) {
    const bool is_ray = whole.size() < p.impact_rays();
    const auto [node, part] = whole.extract(whole.begin()).mapped();
    const Extent extent = Measure(part, random);
    Sheet::Recipe recipe = Start(part, extent, Tension(extent, p, blow, is_ray, random), p, random);
    if (is_ray) recipe.flaw = blow;
    for (const Vec3 point : part)
      recipe.radius = std::max(recipe.radius, kMargin * Length(point - recipe.flaw));
    recipe.spacing = kSpacing * solid.voxel_size();
    recipe.grain = std::max(kGrain * width, 3 * recipe.spacing);
    const auto holds = [&, own = node](Vec3 at) {
      return solid.IsRock(at) && ForEachWall(at, [](const Sheet&, float) {}) == own;
    };
    Sheet sheet(recipe, holds, context);
    const auto is_behind = [&](Vec3 point) { return sheet.Distance(point) < 0; };
    const size_t behind = std::stable_partition(part.begin(), part.end(), is_behind) - part.begin();
    nodes_[node] = {std::move(sheet), static_cast<uint32_t>(nodes_.size())};
    const float strain =
        p.impact_rays() > 0
            ? 1 / Square(kBlowWidth + Length(extent.middle - blow) / Length(box.Size()))
            : 1;
    for (const std::span<Vec3> half : {part.first(behind), part.subspan(behind)}) {
      const float urge = static_cast<float>(half.size()) * strain * random.Uniform(0.4F, 1);
      if (!half.empty()) whole.insert({urge, {nodes_.size(), half}});
      nodes_.emplace_back();
    }
  }
}

}  // namespace lithogen::cracks
