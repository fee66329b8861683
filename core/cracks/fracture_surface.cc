#include "core/cracks/fracture_surface.h"

#include "core/base/noise.h"

namespace lithogen::cracks {
namespace {

constexpr float kMaxRings = 160;
// Lengths are in widths of the piece.
constexpr float kBendLength = 0.6F;      // The direction of the stress varies over this length.
constexpr float kRecoveryLength = 1.2F;  // The front returns to its plane over this length.
constexpr float kFaceReach = 0.3F;       // A free face attracts the front from this far away.
// The next constants are slopes.
constexpr float kBend = 1.1F;            // The varying stress adds this over `kBendLength`.
constexpr float kDeflection = 0.42F;     // A grain deflects the front by this.
constexpr float kFaceAttraction = 1.3F;  // A free face adds this over `kFaceReach`.
constexpr float kMaxSlope = 0.9F;
// Line tension keeps the front from kinking. At each step, a point takes these fractions of each
// neighbour's height and slope.
constexpr float kHeightTension = 0.06F, kSlopeTension = 0.33F;

// Returns node `i` of the 8 * `ring` nodes on a square ring around the origin.
std::array<int, 2> NodeOnRing(int ring, int i) {
  const int run = i % (2 * ring) - ring;
  const std::array<std::array<int, 2>, 4> sides = {
      {{run, -ring}, {ring, run}, {-run, ring}, {-ring, -run}}};
  return sides[i / (2 * ring)];
}

}  // namespace

// The front advances by one square ring of the grid at a time. Each of its points continues from
// the point of the previous ring that lies toward the flaw.
FractureSurface::FractureSurface(const Params& params, const InsideTest& is_inside,
                                 const Context& context)
    : flaw_(params.flaw),
      normal_(params.normal),
      across_(Perpendicular(normal_)),
      along_(Cross(normal_, across_)),
      spacing_(std::max(params.spacing, params.radius / kMaxRings)),
      rings_(Floor(params.radius / spacing_) + 2),
      nodes_(Index(rings_, rings_) + 1) {
  std::vector<FrontPoint> front(1), moved;
  for (int ring = 1; ring <= rings_; ++ring) {
    context.StopIfCancelled();
    const int count = 8 * ring;
    moved.resize(count);
    context.ParallelFor(count, 256, [&](int i) {
      const auto [column, row] = NodeOnRing(ring, i);
      const size_t before = i * (ring - 1) / ring;
      const float fraction = static_cast<float>(i * (ring - 1) % ring) / static_cast<float>(ring);
      const FrontPoint &a = front[before], &b = front[(before + 1) % front.size()];
      const Vec3 offset =
          (across_ * static_cast<float>(column) + along_ * static_cast<float>(row)) * spacing_;
      moved[i] = Step({Lerp(a.height, b.height, fraction), Lerp(a.slope, b.slope, fraction)},
                      offset, Length(offset) / static_cast<float>(ring), params, is_inside);
    });
    front.resize(count);
    for (int i = 0; i < count; ++i) {
      const FrontPoint &left = moved[(i + count - 1) % count], &right = moved[(i + 1) % count];
      front[i] = {Lerp(moved[i].height, (left.height + right.height) / 2, 2 * kHeightTension),
                  Lerp(moved[i].slope, (left.slope + right.slope) / 2, 2 * kSlopeTension)};
      const auto [column, row] = NodeOnRing(ring, i);
      nodes_[Index(column, row)].height = front[i].height;
    }
  }
  MeasureTilts();
}

// Advances a point of the front by `length`, to `offset` from the flaw.
FractureSurface::FrontPoint FractureSurface::Step(FrontPoint point, Vec3 offset, float length,
                                                  const Params& params,
                                                  const InsideTest& is_inside) const {
  const Vec3 at = flaw_ + offset + normal_ * point.height;
  const float run = std::min(length / params.width, kFaceReach);
  float turn =
      params.bending * kBend / kBendLength * Noise(at / (kBendLength * params.width), params.seed) -
      point.slope / kRecoveryLength;
  if (params.perpendicular > 0 && is_inside(at)) {
    // The front turns to the side where the piece ends sooner, until it heads straight for the free
    // face.
    const Vec3 ahead = Normalize(Normalize(offset) + normal_ * point.slope);
    const Vec3 aside = Normalize(normal_ - ahead * Dot(normal_, ahead));
    constexpr float kInnerProbe = 0.4F;  // The tangent of the inner probes' angle from `ahead`.
    for (const float side : {-1.0F, -kInnerProbe, kInnerProbe, 1.0F}) {
      if (!is_inside(at + Normalize(ahead + aside * side) * (kFaceReach * params.width)))
        turn += std::copysign(params.perpendicular * kFaceAttraction / (2 * kFaceReach), side);
    }
  }
  point.slope = std::clamp(point.slope + turn * run, -kMaxSlope, kMaxSlope);
  point.height += length * (point.slope + params.roughness * kDeflection *
                                              FractalNoise(at / params.grain, 3, params.seed + 1));
  return point;
}

void FractureSurface::MeasureTilts() {
  const auto height = [&](int column, int row) {
    return nodes_[Index(std::clamp(column, -rings_, rings_), std::clamp(row, -rings_, rings_))]
        .height;
  };
  for (int row = -rings_; row <= rings_; ++row) {
    for (int column = -rings_; column <= rings_; ++column) {
      const Vec3 normal = {height(column + 1, row) - height(column - 1, row), 2 * spacing_,
                           height(column, row + 1) - height(column, row - 1)};
      nodes_[Index(column, row)].cosine = Normalize(normal).y;
    }
  }
}

FractureSurface::Node FractureSurface::Interpolate(Vec3 p) const {
  const auto last = static_cast<float>(rings_);
  const Vec3 q = (p - flaw_) / spacing_;
  const float u = std::clamp(Dot(q, across_), -last, last),
              v = std::clamp(Dot(q, along_), -last, last);
  const int column = std::min(Floor(u), rings_ - 1), row = std::min(Floor(v), rings_ - 1);
  const Node *near = &nodes_[Index(column, row)], *far = &nodes_[Index(column, row + 1)];
  const float s = u - static_cast<float>(column), t = v - static_cast<float>(row);
  const auto mix = [&](float Node::*part) {
    return Lerp(Lerp(near[0].*part, near[1].*part, s), Lerp(far[0].*part, far[1].*part, s), t);
  };
  return {mix(&Node::height), mix(&Node::cosine)};
}

}  // namespace lithogen::cracks
