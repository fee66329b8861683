#include "core/cracks/sheet.h"

#include "core/base/noise.h"

namespace lithogen::cracks {
namespace {

constexpr float kMostRings = 160;
// Lengths in widths of the piece.
constexpr float kBendLength = 0.6F;  // The stress turns from place to place on this scale,
constexpr float kRecovery = 1.2F;    // but over this one it brings a tip back to its plane.
constexpr float kFaceReach = 0.3F;   // A tip feels a free face this far away.
// Slopes.
constexpr float kBend = 1.1F;         // What the first adds on its length.
constexpr float kDeflection = 0.42F;  // Around a grain.
constexpr float kSquaring = 1.3F;     // What a free face adds on its reach.
constexpr float kSteepest = 0.9F;
// A front resists kinks. Each tip takes this share of each neighbour's height and slope at a step.
constexpr float kHeightTension = 0.06F, kSlopeTension = 0.33F;

// Place `i` of the 8 `ring` on a square around the origin.
std::array<int, 2> OnRing(int ring, int i) {
  const int run = i % (2 * ring) - ring;
  const std::array<std::array<int, 2>, 4> sides = {
      {{run, -ring}, {ring, run}, {-run, ring}, {-ring, -run}}};
  return sides[i / (2 * ring)];
}

}  // namespace

// The front is one square ring of the lattice after another. Each of its tips comes from the point
// of the last ring that lies toward the flaw.
Sheet::Sheet(const Recipe& recipe, const Piece& piece, const Context& context)
    : flaw_(recipe.flaw),
      normal_(recipe.normal),
      across_(Perpendicular(normal_)),
      along_(Cross(normal_, across_)),
      spacing_(std::max(recipe.spacing, recipe.radius / kMostRings)),
      rings_(Floor(recipe.radius / spacing_) + 2),
      nodes_(Index(rings_, rings_) + 1) {
  std::vector<Tip> front(1), moved;
  for (int ring = 1; ring <= rings_; ++ring) {
    context.StopIfCancelled();
    const int count = 8 * ring;
    moved.resize(count);
    context.ParallelFor(count, 256, [&](int i) {
      const auto [column, row] = OnRing(ring, i);
      const size_t before = i * (ring - 1) / ring;
      const float share = static_cast<float>(i * (ring - 1) % ring) / static_cast<float>(ring);
      const Tip &a = front[before], &b = front[(before + 1) % front.size()];
      const Vec3 offset =
          (across_ * static_cast<float>(column) + along_ * static_cast<float>(row)) * spacing_;
      moved[i] = Step({Lerp(a.height, b.height, share), Lerp(a.slope, b.slope, share)}, offset,
                      Length(offset) / static_cast<float>(ring), recipe, piece);
    });
    front.resize(count);
    for (int i = 0; i < count; ++i) {
      const Tip &left = moved[(i + count - 1) % count], &right = moved[(i + 1) % count];
      front[i] = {Lerp(moved[i].height, (left.height + right.height) / 2, 2 * kHeightTension),
                  Lerp(moved[i].slope, (left.slope + right.slope) / 2, 2 * kSlopeTension)};
      const auto [column, row] = OnRing(ring, i);
      nodes_[Index(column, row)].height = front[i].height;
    }
  }
  MeasureTilts();
}

// Moves a tip by `length`, to `offset` from the flaw.
Sheet::Tip Sheet::Step(Tip tip, Vec3 offset, float length, const Recipe& recipe,
                       const Piece& piece) const {
  const Vec3 at = flaw_ + offset + normal_ * tip.height;
  const float run = std::min(length / recipe.width, kFaceReach);
  float turn =
      recipe.bending * kBend / kBendLength * Noise(at / (kBendLength * recipe.width), recipe.seed) -
      tip.slope / kRecovery;
  if (recipe.perpendicular > 0 && piece(at)) {
    // It turns to the side where the piece ends sooner, until it heads straight for the face.
    const Vec3 ahead = Normalize(Normalize(offset) + normal_ * tip.slope);
    const Vec3 aside = Normalize(normal_ - ahead * Dot(normal_, ahead));
    for (const float side : {-1.0F, -0.4F, 0.4F, 1.0F}) {
      if (!piece(at + Normalize(ahead + aside * side) * (kFaceReach * recipe.width)))
        turn += std::copysign(recipe.perpendicular * kSquaring / (2 * kFaceReach), side);
    }
  }
  tip.slope = std::clamp(tip.slope + turn * run, -kSteepest, kSteepest);
  tip.height += length * (tip.slope + recipe.roughness * kDeflection *
                                          FractalNoise(at / recipe.grain, 3, recipe.seed + 1));
  return tip;
}

void Sheet::MeasureTilts() {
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

Sheet::Node Sheet::Under(Vec3 p) const {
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
