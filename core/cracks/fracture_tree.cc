#include "core/cracks/fracture_tree.h"

#include <map>
#include <span>

namespace lithogen::cracks {
namespace {

// The number of random points in the bounding box with which the solid is sampled.
constexpr size_t kPointsPerPiece = 60, kMinPoints = 20000;
constexpr float kGrain = 0.11F;  // The wavelength of the roughness, in widths of a piece.
// The grid spacing of a fracture surface, as a fraction of the solid's size, and at most of a
// piece's.
constexpr float kSpacing = 1.0F / 150, kMaxSpacing = 0.15F;
constexpr float kJointFlatness = 0.7F;  // A fracture along a joint is this much flatter.
constexpr float kMargin = 1.3F;         // A piece extends this many times further than its samples.
// Within this fraction of the solid's size from an impact, the strain is about uniform.
constexpr float kImpactCoreRadius = 0.03F;

// The centroid, the longest axis and the width of a piece, estimated from the points in it.
struct PieceShape {
  Vec3 middle, longest;
  float width;
};

// Finds the longest axis by power iteration on the covariance of the points.
PieceShape MeasurePiece(std::span<const Vec3> points, Random& random) {
  PieceShape shape = {{}, random.InBall(), 0};
  const auto count = static_cast<float>(points.size());
  for (const Vec3 point : points) shape.middle += point / count;
  for (int pass = 0; pass < 3; ++pass) {
    Vec3 sum;
    for (const Vec3 point : points)
      sum += (point - shape.middle) * Dot(point - shape.middle, shape.longest);
    shape.longest = Normalize(sum);
  }
  for (const Vec3 point : points) shape.width += LengthSquared(point - shape.middle) / count;
  shape.width = 2 * std::sqrt(shape.width);  // This is exact for a cube.
  return shape;
}

// Returns the direction in which a piece is pulled apart. An impact first makes radial fractures,
// and then also concentric ones, in pieces whose longest axis points at it.
Vec3 TensionDirection(const PieceShape& piece, const Parameters& p, Vec3 impact, bool is_ray,
                      Random& random) {
  // The random deflection of the direction at a stickiness of 0 and of 1, relative to a unit
  // vector.
  constexpr float kBrittleJitter = 0.9F, kStickyJitter = 0.3F;
  // A piece points at the impact if the cosine of the angle is above this.
  constexpr float kRadialCosine = 0.8F;
  const Vec3 pull =
      Normalize(FromMessage(p.stress_direction()), {}) * static_cast<float>(3 * p.stress());
  const Vec3 normal =
      piece.longest + (Dot(pull, piece.longest) < 0 ? -pull : pull) +
      random.InBall() * Lerp(kBrittleJitter, kStickyJitter, static_cast<float>(p.stickiness()));
  if (p.impact_rays() == 0) return Normalize(normal);
  const Vec3 ray = Normalize(piece.middle - impact);
  if (!is_ray && std::abs(Dot(ray, piece.longest)) > kRadialCosine) return ray;
  return Normalize(normal - ray * Dot(ray, normal), Perpendicular(ray));
}

// Returns the starting conditions of a fracture with this `normal`, in the piece that holds
// `points`.
FractureSurface::Params StartFracture(std::span<const Vec3> points, const PieceShape& piece,
                                      Vec3 normal, const Parameters& p, Random& random) {
  // The flaw is moved this fraction of the way to the piece's middle plane.
  constexpr float kCentering = 0.7F;
  // The roughness at a stickiness of 0 and of 1, relative to the random force.
  constexpr float kBrittleRoughness = 1.3F, kStickyRoughness = 0.3F;
  // The flaw lies anywhere in the piece, but the tension is greatest near its middle plane.
  const Vec3 any = points[random.Below(points.size())];
  const auto force = static_cast<float>(p.random_force());
  return {.flaw = any - normal * (kCentering * Dot(any - piece.middle, normal)),
          .normal = normal,
          .width = piece.width,
          .bending = force,
          .roughness =
              force * Lerp(kBrittleRoughness, kStickyRoughness, static_cast<float>(p.stickiness())),
          .perpendicular = static_cast<float>(p.perpendicular_force()),
          .seed = random.Seed()};
}

}  // namespace

FractureTree::FractureTree(const SparseSdf& solid, const Box& box, float width, const Parameters& p,
                           const Fabric& fabric, Random random, const Context& context)
    : nodes_(1) {
  // A piece's priority is multiplied by a random factor from this to 1, so that sizes vary.
  constexpr float kMinPriorityFactor = 0.4F;
  const auto pieces = static_cast<size_t>(FinalCells(p));
  std::vector<Vec3> points(kPointsPerPiece * pieces + kMinPoints);
  for (Vec3& point : points) point = random.InBox(solid.bounds());
  std::erase_if(points, [&](Vec3 point) { return !solid.IsRock(point); });
  const Vec3 impact = box.low + FromMessage(p.impact_point()) * box.Size();
  // A priority queue of the unbroken pieces, with the next to break first.
  std::multimap<float, std::pair<uint32_t, std::span<Vec3>>, std::greater<>> unbroken = {
      {0, {0, points}}};
  while (unbroken.size() < pieces && unbroken.begin()->second.second.size() >= 4) {
    const bool is_ray = unbroken.size() < p.impact_rays();
    const auto [node, part] = unbroken.extract(unbroken.begin()).mapped();
    const PieceShape shape = MeasurePiece(part, random);
    // An impact is too fast to follow the fabric.
    const Vec3 pull = TensionDirection(shape, p, impact, is_ray, random);
    const float jointing = is_ray ? 0 : static_cast<float>(p.jointing());
    FractureSurface::Params params = StartFracture(
        part, shape, Normalize(Lerp(pull, fabric.WeakestAcross(pull), jointing)), p, random);
    params.bending *= 1 - kJointFlatness * jointing;
    params.roughness *= 1 - kJointFlatness * jointing;
    if (is_ray) params.flaw = impact;
    for (const Vec3 point : part)
      params.radius = std::max(params.radius, kMargin * Length(point - params.flaw));
    params.spacing = std::min(kSpacing * MaxComponent(box.Size()), kMaxSpacing * width);
    params.grain = std::max(kGrain * width, 3 * params.spacing);
    const auto holds = [&, own = node](Vec3 at) {
      return solid.IsRock(at) && ForEachWall(at, [](const FractureSurface&, float) {}) == own;
    };
    FractureSurface surface(params, holds, context);
    const auto is_behind = [&](Vec3 point) { return surface.Distance(point) < 0; };
    const size_t behind = std::stable_partition(part.begin(), part.end(), is_behind) - part.begin();
    nodes_[node] = {std::move(surface), static_cast<uint32_t>(nodes_.size())};
    const float strain =
        p.impact_rays() > 0
            ? 1 / Square(kImpactCoreRadius + Length(shape.middle - impact) / Length(box.Size()))
            : 1;
    for (const std::span<Vec3> half : {part.first(behind), part.subspan(behind)}) {
      const float priority =
          static_cast<float>(half.size()) * strain * random.Uniform(kMinPriorityFactor, 1);
      if (!half.empty()) unbroken.insert({priority, {nodes_.size(), half}});
      nodes_.emplace_back();
    }
  }
  piece_count_ = unbroken.size();
}

}  // namespace lithogen::cracks
