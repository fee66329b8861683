#include "core/world/stand_ins.h"

#include <absl/container/flat_hash_map.h>

#include "core/geometry/decimate.h"
#include "core/world/cave_mouth.h"

namespace lithogen::world {
namespace {

// A parcel gets this many triangles for each square of its error. At 16 pixels of error, that is
// about one for each pixel that its plan covers.
constexpr float kTrianglesInError = 200;
constexpr float kCreaseDegrees = 75;

// Lays rock on the ground of a parcel, or takes it off. Off the ground, x runs along the edge of
// the lava, z inland from it, and y up from the foot in thicknesses of the lava. For hoodoos they
// are the parcel's own frame, with y in metres over the ground.
class Drape {
 public:
  Drape(const Parcel& parcel, const Ground& ground)
      : parcel_(parcel), ground_(ground), middle_(MiddleOf(parcel)) {
    const float reach = TraitsOf(parcel).spacing / 3;
    const auto rise = [&](Vec3 step) {
      return ground.DistanceIntoLava(middle_ + step * reach) -
             ground.DistanceIntoLava(middle_ - step * reach);
    };
    inland_ = Normalize({rise({1, 0, 0}), 0, rise({0, 0, 1})}, {0, 0, 1});
    along_ = Cross(kUp, inland_);
    if (follows_lava()) scale_ = ground.LavaThickness(middle_) + 1;
  }

  Vec3 Off(Vec3 p) const {
    const float over = (p.y - Foot(p)) / scale_;
    if (follows_lava()) return {Dot(p - middle_, along_), over, ground_.DistanceIntoLava(p)};
    return InParcel(parcel_, p) + kUp * (over - p.y);
  }

  Vec3 On(Vec3 own) const {
    constexpr float kMaxBend = 6;  // In metres, where the edge turns sharply.
    Vec3 p = InWorld(parcel_, own * Vec3{1, 0, 1});
    if (follows_lava()) {
      p = middle_ + along_ * own.x + inland_ * own.z;
      float bend = 0;
      for (int i = 0; i < 3; ++i) {
        bend = std::clamp(bend + 0.7F * (own.z - ground_.DistanceIntoLava(p + inland_ * bend)),
                          -kMaxBend, kMaxBend);
      }
      p += inland_ * bend;
    }
    return p + kUp * (Foot(p) + own.y * scale_);
  }

  // How far the place is from a plain with a straight edge of thick lava.
  float Oddness() const {
    const float reach = TraitsOf(parcel_).width / 2.5F;
    float oddness = -0.3F * scale_;
    for (int i = 0; i < 9; ++i) {
      const Vec3 step = ToVec3({i % 3 - 1, 0, i / 3 - 1}) * reach;
      const Vec3 p = middle_ + along_ * step.x + inland_ * (step.z / 2);
      oddness += follows_lava() ? std::abs(ground_.DistanceIntoLava(p) - step.z / 2)
                                : std::abs(std::abs(Foot(p) - Foot(middle_)) - 0.1F * reach);
    }
    return oddness;
  }

 private:
  bool follows_lava() const { return parcel_.kind() != Parcel::KIND_HOODOOS; }
  float Foot(Vec3 p) const { return ground_.FoundationHeight(p, 1); }

  const Parcel& parcel_;
  const Ground& ground_;
  const Vec3 middle_;
  Vec3 inland_, along_;
  float scale_ = 1;
};

// Each vertex that stays takes the mean colour around it. Dark crevices do not show, so they count
// for less.
Mesh Reduced(Mesh mesh, size_t triangles, float cell) {
  if (mesh.triangles.size() <= triangles) return mesh;
  absl::flat_hash_map<std::tuple<int, int, int>, std::pair<Vec3, float>> cells;
  const auto sum_at = [&](size_t v) -> auto& {
    const Int3 at = Floor(mesh.positions[v] / cell);
    return cells[{at.x, at.y, at.z}];
  };
  for (size_t v = 0; v < mesh.positions.size(); ++v) {
    const float weight = std::sqrt(mesh.colors[v].x) + 1e-6F;
    sum_at(v).first += mesh.colors[v] * weight;
    sum_at(v).second += weight;
  }
  Decimate(mesh, triangles, Decimation::kCareful);
  Compact(mesh);
  for (size_t v = 0; v < mesh.positions.size(); ++v)
    mesh.colors[v] = sum_at(v).first / sum_at(v).second;
  mesh.triangles.shrink_to_fit();
  return mesh;
}

// The most usual parcel of the kind of `like`, off its ground, for each level.
std::vector<Mesh> GrowStandIn(const World& world, const Parcel& like, const Context& context) {
  const Parcel* usual = &like;
  float least = kInfinity;
  for (const Parcel& parcel : world.parcels) {
    const float oddness =
        parcel.kind() == like.kind() ? Drape(parcel, world.ground).Oddness() : kInfinity;
    if (oddness < least) usual = &parcel;
    least = std::min(least, oddness);
  }
  const ParcelTraits& traits = TraitsOf(like);
  const Mesh whole =
      GrowOutcrop(*usual, world.ground, world.seed, traits.coarse, Keep::kMesh, context).mesh;
  const Drape drape(*usual, world.ground);
  std::vector<Mesh> levels(traits.groups);
  context.ParallelFor(levels.size(), 1, [&](size_t level) {
    const float error = StandInError(like, static_cast<int>(level));
    levels[level] =
        Reduced(whole, Floor(kTrianglesInError * Square(traits.spacing / error)), error / 8);
    for (Vec3& p : levels[level].positions) p = drape.Off(p + MiddleOf(*usual));
  });
  return levels;
}

Mesh StandInFor(const Workshop& workshop, const Parcel& parcel, int level, const Context& context) {
  const World& world = workshop.world();
  if (parcel.kind() == Parcel::KIND_CAVE) {
    Context own = Context::Within(context);
    Mesh crag = BlindCrag(parcel, world.ground, std::min(StandInError(parcel, level) / 8, 1.0F),
                          SeedOf(parcel, world.seed), own);
    for (Vec3& p : crag.positions) p = InWorld(parcel, p) + kUp * CaveLevel(parcel, world.ground);
    return crag;
  }
  const auto make = [&](Context& job) {
    constexpr size_t kBytes = 1 << 20;
    return std::pair(GrowStandIn(world, parcel, job), kBytes);
  };
  Mesh mesh =
      workshop
          .GetOrCreate<std::vector<Mesh>>(absl::StrCat("stand-in ", parcel.kind()), context, make)
          ->at(level);
  const Drape drape(parcel, world.ground);
  const Box box = BoundsOf(parcel, world.ground);
  for (Vec3& p : mesh.positions) p = Min(Max(drape.On(p), box.low), box.high);
  return mesh;
}

}  // namespace

float StandInError(const Parcel& parcel, int level) {
  const ParcelTraits& traits = TraitsOf(parcel);
  return traits.unseen * static_cast<float>(1 << (traits.groups - 1 - level));
}

Asset MakeStandIns(const Workshop& workshop, const Address& group, const Context& context) {
  Mesh mesh;
  for (const Parcel& parcel : workshop.world().parcels) {
    if (GroupOf(workshop.world(), parcel, group.level) == group)
      Append(StandInFor(workshop, parcel, group.level, context), mesh);
  }
  std::erase_if(mesh.triangles,
                [&](const Triangle& t) { return LengthSquared(mesh.AreaNormal(t)) == 0; });
  if (mesh.triangles.empty()) return {};
  Compact(mesh);
  mesh.crease_degrees = kCreaseDegrees;
  return {{MakeShadedPart("rock", {}, std::make_shared<const Mesh>(std::move(mesh)), context)},
          {PbrMaterial()}};
}

}  // namespace lithogen::world
