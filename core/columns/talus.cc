#include "core/columns/talus.h"

#include <bit>

#include "core/columns/scree.h"
#include "core/geology/clast.h"

namespace lithogen::columns {
namespace {

constexpr int kMaxBounces = 400;
constexpr int kMaxPieces = 4;
constexpr float kBounding = 0.13F;
constexpr float kMinPiece = 0.1F, kMaxPiece = 0.62F;  // Radii, in diameters.

// The top of all that stands or has come to rest.
class Pile {
 public:
  Pile(const Landform& land, const Config& config, const Context& context)
      : top_(config.box, std::max(config.LeastDiameter() / 5, config.Grain())) {
    top_.Fill(context, [&](Vec3 p) { return land.ground.Sample(p); });
  }

  void Add(const Polyhedron& shape) {
    ForEachPlumbLine(shape, [&](float& top, float, float high) { top = std::max(top, high); });
  }

  // How far the shape must rise to touch the pile from above, at a good share of its underside.
  float Clearance(const Polyhedron& shape) {
    std::vector<float> gaps;
    ForEachPlumbLine(shape, [&](float& top, float low, float) { gaps.push_back(top - low); });
    if (gaps.empty()) return kInfinity;
    std::ranges::sort(gaps);
    return gaps[gaps.size() * 4 / 5];
  }

  // The height of the pile, averaged over `reach` so that a stone does not feel each joint.
  float Height(Vec3 p, float reach) const {
    float sum = 0;
    for (const Vec3 side : {Vec3{1, 0, 0}, Vec3{-1, 0, 0}, Vec3{0, 0, 1}, Vec3{0, 0, -1}}) {
      sum += top_.Sample(p + side * reach);
    }
    return sum / 4;
  }
  Vec3 Normal(Vec3 p, float reach) const { return Normalize(kUp - top_.Slope(p, reach)); }

 private:
  template <typename Visit>
  void ForEachPlumbLine(const Polyhedron& shape, const Visit& visit) {
    const Box box = shape.Bounds();
    const Int3 first = top_.Node(box.low), last = top_.Node(box.high);
    for (int row = first.z; row <= last.z; ++row) {
      for (int column = first.x; column <= last.x; ++column) {
        float low = box.low.y, high = box.high.y;
        for (const Polyhedron::Face& face : shape.faces()) {
          const float room = -face.plane.Distance(top_.Position(column, row)),
                      up = face.plane.normal.y;
          if (up * high > room) high = up > 0 ? room / up : -kInfinity;
          if (up * low > room) low = up < 0 ? room / up : kInfinity;
          if (low >= high) break;
        }
        if (low < high) visit(top_.At(column, row), low, high);
      }
    }
  }

  Heightfield top_;
};

// Where a stone of width `d` that leaves `from` toward `outward` stops.
Vec3 Roll(const Pile& pile, Vec3 from, Vec3 outward, float d, Random& random) {
  constexpr float kMaxRebound = 0.3F;  // Outward, as a share of the drop.
  Vec3 p = from;
  for (int i = 0; i < 8 && pile.Height(p, d / 3) > from.y; ++i) p += outward * (d / 2);
  // The further it falls, the further out it bounces.
  const float drop = std::max(from.y - pile.Height(p, d / 3), 0.0F);
  p += outward * (kMaxRebound * drop * Square(random.Uniform()));
  for (int bounce = 0; bounce < kMaxBounces; ++bounce) {
    const float turn = random.Uniform(0, 360);
    float lowest = pile.Height(p, d / 3) - kRepose * d;
    const Vec3 here = p;
    for (int way = 0; way < 8; ++way) {
      const Vec3 next = here + Compass(turn + 45 * static_cast<float>(way)) * d;
      const float height = pile.Height(next, d / 3);
      if (height >= lowest) continue;
      lowest = height;
      p = next;
    }
    if (p == here) break;
  }
  return p;
}

// Lays the stone down at `site`, on its side unless it is a short drum.
void Lay(Stone& stone, Vec3 axis, Vec3 site, const Pile& pile, float d, Random& random) {
  constexpr float kMaxDrumLength = 0.75F;  // In diameters.
  const Vec3 rest = Normalize(pile.Normal(site, d) + kUp + random.InBall() * 0.5F);
  Vec3 down = axis;
  if (stone.segment.Length() > kMaxDrumLength * d) {
    const auto faces = stone.shape.faces();
    const auto side = std::ranges::find_if(faces, [](const auto& face) { return face.tag >= 0; });
    down = side != faces.end() ? side->plane.normal : Perpendicular(axis);
  }
  const Vec3 along = Perpendicular(down);
  const Vec3 heading = Normalize(Cross(rest, Compass(random.Uniform(0, 360))));
  stone.shape.Move({down, along, Cross(down, along)}, {-rest, heading, Cross(-rest, heading)},
                   site - stone.shape.Center());
}

// A piece of `radius` from somewhere along a stone. It keeps some of the column's own faces.
void Break(Stone& stone, Vec3 axis, float radius, float d, Random& random) {
  // In diameters: a small piece reaches this far from the axis.
  constexpr float kCoreRadius = 0.4F;
  // The piece's half sizes, in units of `radius`.
  constexpr float kMinHalfLength = 1.2F, kMaxHalfLength = 2.2F;
  constexpr float kMinHalfHeight = 0.5F, kMaxHalfHeight = 0.9F, kMinHalfWidth = 0.75F;
  const float along = std::max(stone.segment.Length() / 2 - radius, 0.0F) * random.Signed();
  const Vec3 center =
      stone.shape.Center() + axis * along +
      Cross(axis, Compass(random.Uniform(0, 360))) * std::max(kCoreRadius * d - radius, 0.0F);
  const Vec3 side = Perpendicular(axis), turn = Compass(random.Uniform(0, 360));
  const Clast clast({.center = center,
                     .up = side * turn.x + Cross(axis, side) * turn.z,
                     .along = axis,
                     .half_size = Vec3{random.Uniform(kMinHalfLength, kMaxHalfLength),
                                       random.Uniform(kMinHalfHeight, kMaxHalfHeight),
                                       random.Uniform(kMinHalfWidth, 1)} *
                                  radius,
                     .chips = 2},
                    random);
  for (const Plane& face : clast.faces)
    stone.shape.Cut(Plane::Through(center + face.normal * face.offset, face.normal), kChip);
}

// Down the scree. A large piece rolls over what stops a small one, so the apron is coarsest at its
// toe.
Vec3 RunOut(Vec3 from, float bulk, const Landform& land, float d, Random& random) {
  constexpr float kHeadingJitter = 0.45F;  // In radians, roughly.
  constexpr float kToeThickness = 0.05F;   // In diameters: the scree ends where it is thinner.
  constexpr float kMaxOvershoot = 1.5F;    // Beyond the toe, in lengths of the run.
  // For the smallest piece and the largest: the power of the uniform draw that places it along the
  // run, and its longest travel in lengths of the run.
  constexpr float kFineExponent = 1.3F, kCoarseExponent = 0.35F;
  constexpr float kFineRunOut = 0.95F, kCoarseRunOut = 1.15F;
  const Vec3 away = Normalize(
      -land.inland.Slope(from, d) + Compass(random.Uniform(0, 360)) * kHeadingJitter, {1, 0, 0});
  float run = 0;
  for (int step = 0; step < kMaxBounces && land.scree.Sample(from + away * run) > kToeThickness * d;
       ++step)
    run += d / 2;
  // A few bound on, over the ground beyond.
  if (random.Chance(kBounding))
    return from + away * (run + kMaxOvershoot * (run + d) * Square(random.Uniform()));
  return from +
         away * (run * std::pow(random.Uniform(), Lerp(kFineExponent, kCoarseExponent, bulk)) *
                 Lerp(kFineRunOut, kCoarseRunOut, bulk));
}

class TalusSettler {
 public:
  TalusSettler(const CentreLines& lines, const Landform& land, const Config& config,
               const Context& context)
      : pile(land, config, context),
        lines_(lines),
        land_(land),
        config_(config),
        grain_(config.Grain()) {}

  void Drop(const Stone& fallen) {
    constexpr float kBulkExponent = 3.2F;  // Of a uniform draw, so that most fragments are small.
    // Of a lone piece, from 0 at kMinPiece to 1 at kMaxPiece.
    constexpr float kMinSingleBulk = 0.4F;
    constexpr float kMinPieceGrains = 1.5F;  // The least radius, in grains.
    constexpr float kHeadingJitter = 0.4F;   // In radians, roughly.
    const CentreLine& line = lines_.lines[fallen.segment.line];
    const float d = line.diameter;
    const Vec3 center = fallen.shape.Center(), axis = line.Tangent(fallen.segment.Middle());
    Random random = config_.Stream(Config::kTalus)
                        .Fork(line.key)
                        .Fork(std::bit_cast<uint32_t>(fallen.segment.cold.place));
    if (!random.Chance(config_.parameters.talus())) return;
    const std::optional<Vec3> landing = Landing(center, land_, config_);
    const bool on_scree = landing && land_.scree.Sample(*landing) > 0;
    // The further it falls, the more pieces it makes.
    const int pieces =
        on_scree
            ? std::clamp(Floor((center.y - land_.foot.Sample(center)) / (2 * d)), 2, kMaxPieces)
            : 1;
    for (int i = 0; i < pieces; ++i) {
      Stone stone = fallen;
      const float bulk = pieces > 1 ? std::pow(random.Uniform(), kBulkExponent)
                                    : random.Uniform(kMinSingleBulk, 1);
      Break(stone, axis, std::max(d * Lerp(kMinPiece, kMaxPiece, bulk), kMinPieceGrains * grain_),
            d, random);
      const Vec3 outward = Normalize(land_.Outward(center, d) * Vec3{1, 0, 1} +
                                     Compass(random.Uniform(0, 360)) * kHeadingJitter);
      const Vec3 site = on_scree ? RunOut(*landing, bulk, land_, d, random)
                                 : Roll(pile, center, outward, d, random);
      if (!stone.shape.empty()) Rest(std::move(stone), axis, site, d, random);
    }
  }

  Pile pile;
  std::vector<Stone> rested;

 private:
  void Rest(Stone stone, Vec3 axis, Vec3 site, float d, Random& random) {
    constexpr std::array<Vec3, 3> kAxes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    constexpr float kMinEmbedding = 1.5F;    // In grains.
    constexpr float kScreeEmbedding = 0.4F;  // Of the stone's height.
    constexpr float kMaxScreeLift = 0.3F;    // In diameters.
    Polyhedron& shape = stone.shape;
    const bool on_scree = land_.scree.Sample(site) > 0;
    if (on_scree) site.y = land_.ground.Sample(site);
    Lay(stone, axis, site, pile, d, random);
    // It sinks in a little, so that the voxels of the two join.
    const float sunk =
        std::max(kMinEmbedding * grain_, on_scree ? kScreeEmbedding * shape.Bounds().Size().y : 0);
    const float lift = pile.Clearance(shape) - sunk;
    const bool within = std::ranges::all_of(shape.corners(), [&](Vec3 p) {
      return PlanDistance(config_.box.Grown(-grain_), p) == 0 && land_.room.Sample(p) > 0 &&
             (!config_.frame.carves() || p.y + lift < config_.frame.Footing(p));
    });
    // On scree, one that would perch on others has found no hold.
    if (!within || lift > (on_scree ? kMaxScreeLift * d : d)) return;
    shape.Move(kAxes, kAxes, kUp * lift);
    pile.Add(shape);
    rested.push_back(std::move(stone));
  }

  const CentreLines& lines_;
  const Landform& land_;
  const Config& config_;
  const float grain_;
};

}  // namespace

void SettleTalus(std::vector<Stone>& stones, const CentreLines& lines, const Landform& land,
                 const Config& config, const Context& context) {
  TalusSettler settler(lines, land, config, context);
  std::vector<std::pair<float, size_t>> falling;
  for (size_t i = 0; i < stones.size() && !land.has_body(); ++i) {
    context.StopIfCancelled();
    if (stones[i].state == Stone::State::kExposed) settler.pile.Add(stones[i].shape);
    if (stones[i].state == Stone::State::kFallen)
      falling.emplace_back(stones[i].shape.Center().y, i);
  }
  std::ranges::sort(falling);
  for (const auto& [height, index] : falling) {
    context.StopIfCancelled();
    settler.Drop(stones[index]);
  }
  std::erase_if(stones, [](const Stone& stone) { return stone.state == Stone::State::kFallen; });
  std::ranges::move(settler.rested, std::back_inserter(stones));
}

}  // namespace lithogen::columns
