#include "core/speleothems/film.h"

#include "core/speleothems/fusion.h"
#include "core/speleothems/resolution.h"

namespace lithogen::speleothems {
namespace {

constexpr int kLayers = 3;
constexpr int kMaxSteps = 400, kStepsPerCapsule = 5;
// In metres: the radius of a rib on a wall, and of a lobe on the floor.
constexpr float kRib = 0.055F, kLobe = 0.22F;
// In grains.
constexpr float kStep = 1.5F, kThinnest = 0.35F, kMinRadius = 1.5F, kRoot = 2;
constexpr float kLingering = 4.5F;
constexpr float kInertia = 0.62F;
constexpr float kOverhang = -0.3F;  // Water leaves a face whose normal points further down.
constexpr float kFlatStart = 0.45F, kFlatEnd = 0.95F;  // Cosines of the slope, from wall to floor.

struct Trail {
  std::vector<Capsule> capsules;
  std::vector<Drip> lips;
};

class Trickle {
 public:
  Trickle(const Seep& seep, int layer, const SparseSdf& field, float grain, Random random)
      : seep_(seep),
        field_(field),
        grain_(grain),
        random_(random),
        last_layer_(layer == kLayers - 1) {
    // As multiples of the seep's reach: at random, for the oldest layer, and less for the youngest.
    constexpr float kMinReach = 0.6F, kMaxReach = 1.3F, kOldestReach = 1.15F, kReachLoss = 0.55F;
    constexpr float kMinGirth = 0.7F, kMaxGirth = 1.5F;  // As multiples of kRib and kLobe.
    constexpr float kDriedChance = 0.16F;
    constexpr float kStainSpread = 0.22F;         // Stain runs from about 0 to 1.
    constexpr Vec3 kBeddingBias = {1, 0.25F, 1};  // Scales a direction toward the level.
    // Each layer covers less than the one under it, and the youngest is still wet.
    const float youth = static_cast<float>(layer) / (kLayers - 1);
    reach_ =
        seep.reach * random_.Uniform(kMinReach, kMaxReach) * (kOldestReach - kReachLoss * youth);
    girth_ = random_.Uniform(kMinGirth, kMaxGirth);
    const bool dried = random_.Chance(kDriedChance);
    label_ = Film{seep.stain + kStainSpread * random_.Signed(), dried ? 0.0F : 0.5F + 0.5F * youth}
                 .Label();
    place_ = seep.place;
    const Vec3 normal = NearestSurface(field, place_).normal, drift = random_.InBall();
    way_ = Normalize(drift - normal * Dot(drift, normal));
    // It comes out along a bed, and splashes all round.
    const Vec3 sideways = Normalize(way_ * kBeddingBias);
    for (int step = Floor(seep.spread * random_.Uniform() / (kStep * grain_)); step > 0 && Settle();
         --step)
      place_ += sideways * (kStep * grain_);
  }

  Trail Run() && {
    constexpr float kMinLeaveChance = 0.15F;  // At each step under an overhang.
    constexpr float kFirstThickness = 0.3F;   // Of the first knot, as a share of the film's.
    constexpr float kWander = 0.1F;           // In radians for each step.
    bool begun = false;
    Knot last = {};
    for (int step = 0; step < kMaxSteps && Settle() && Thickness() > kThinnest * grain_; ++step) {
      const bool leaves =
          normal_.y < kOverhang && random_.Chance(kOverhang - normal_.y + kMinLeaveChance);
      if (!begun || leaves || step % kStepsPerCapsule == 0) {
        const Knot knot = KnotHere(begun ? 1 : kFirstThickness);
        if (begun) Lay(last, knot);
        last = knot;
        begun = true;
      }
      if (leaves) {
        if (!Fall()) break;
        begun = false;
        continue;
      }
      const Vec3 pull = normal_ * normal_.y - kUp;
      way_ = way_ * kInertia + pull * (1 - kInertia) + random_.InBall() * kWander;
      way_ = Normalize(way_ - normal_ * Dot(way_, normal_), pull);
      place_ += way_ * (kStep * grain_);
      // Slow water on a floor gives up its calcite sooner.
      run_ += kStep * grain_ * Lerp(1.0F, kLingering, Flatness());
    }
    return std::move(trail_);
  }

 private:
  struct Knot {
    Vec3 place, normal;
    float radius, thickness;
  };

  float Flatness() const { return SmoothStep(kFlatStart, kFlatEnd, normal_.y); }
  float Thickness() const { return seep_.thickness / kLayers * std::exp(-2 * run_ / reach_); }

  // Moves onto the rock, if that is near.
  bool Settle() {
    if (!field_.bounds().Grown(-2 * grain_).Contains(place_)) return false;
    const SurfaceContact touch = NearestSurface(field_, place_);
    place_ += touch.normal * -touch.distance;
    normal_ = touch.normal;
    return normal_ != Vec3{} && field_.Label(field_.VoxelAt(place_)) != kBackOfRock;
  }

  Knot KnotHere(float share) const {
    constexpr float kMaxThickness = 1.5F;  // In radii.
    const float radius =
        std::max(Lerp(kRib, kLobe, Square(Flatness())) * girth_, kMinRadius * grain_);
    // Spread over a floor, it lies thinner, and fades out at its edge.
    share *= Lerp(1.0F, SmoothStep(0, 3 * grain_, Thickness()), Flatness());
    return {place_, normal_, radius, std::min(share * Thickness(), kMaxThickness * radius)};
  }

  void Lay(const Knot& a, const Knot& b) {
    constexpr float kBoxMargin = 0.3F;  // In thicknesses.
    const Vec3 normal = Normalize(a.normal + b.normal);
    Capsule capsule = {
        {a.place + a.normal * (a.thickness - a.radius),
         b.place + b.normal * (b.thickness - b.radius)},
        {a.radius, b.radius},
        {-normal, kRoot * grain_ - std::min(Dot(normal, a.place), Dot(normal, b.place))},
        label_,
        {}};
    // Only a cap of it stands out of the rock.
    for (const Knot* knot : {&a, &b}) {
      const float cap = std::min(knot->thickness + kRoot * grain_, knot->radius);
      const float wide = std::sqrt(cap * (2 * knot->radius - cap));
      const Vec3 n = Abs(knot->normal);
      const Vec3 extent = Min(Splat(wide), Vec3{n.y + n.z, n.x + n.z, n.x + n.y} * wide +
                                               n * (knot->thickness + grain_)) +
                          Splat(kBoxMargin * knot->thickness);
      capsule.box.Add(knot->place - extent);
      capsule.box.Add(knot->place + extent);
    }
    trail_.capsules.push_back(capsule);
  }

  // Hangs a rib from the lip, and goes on from the rock below it.
  bool Fall() {
    constexpr float kTipRadius = 1.1F;    // In grains.
    constexpr float kMinDripRoom = 0.4F;  // Under a lip, in metres.
    constexpr float kDripPlace = 0.7F;    // As a share of the way down the rib.
    constexpr float kRunPerFall = 0.1F;   // As a share of the trickle's reach.
    const Vec3 air = place_ + (normal_ - kUp) * field_.voxel_size();
    const std::optional<float> floor =
        RockFrom(field_, air, -1, MaxComponent(field_.bounds().Size()));
    const float room = floor ? place_.y - *floor : 0;
    const float radius = std::max(kRib * girth_, kMinRadius * grain_);
    const float length = std::min(Thickness() * random_.Uniform(2, 9), room);
    if (length > 2 * radius) {
      const Vec3 top = place_ + kUp * radius, tip = place_ - kUp * length;
      const Box box = Box{tip, top}.Grown(radius);
      trail_.capsules.push_back(
          {{top, tip}, {radius, kTipRadius * grain_}, {kUp, top.y + radius}, label_, box});
    }
    if (last_layer_ && room > kMinDripRoom)
      trail_.lips.push_back({{place_ - kUp * (kDripPlace * length), floor},
                             Thickness() * random_.Uniform(3, 9),
                             kInfinity,
                             random_.Fork(1)});
    if (!floor) return false;
    place_ = {air.x, *floor, air.z};
    way_ = random_.InBall();
    run_ += kRunPerFall * reach_;
    return true;
  }

  const Seep& seep_;
  const SparseSdf& field_;
  const float grain_;
  Random random_;
  const bool last_layer_;
  float reach_ = 0, girth_ = 1, run_ = 0;
  uint32_t label_ = 0;
  Vec3 place_, normal_, way_;
  Trail trail_;
};

}  // namespace

Film Film::Of(uint32_t label) {
  constexpr float kLevelsPerStain = 127.5F;  // A byte spans a range of 2.
  return {static_cast<float>(label >> 8 & 255) / kLevelsPerStain - 0.5F,
          static_cast<float>(label & 255) / 255};
}

uint32_t Film::Label() const {
  return kFirstFilm | Floor(255 * Saturate((stain + 0.5F) / 2)) << 8 | Floor(255 * Saturate(flow));
}

Films RunFilms(const std::vector<Seep>& seeps, float grain, SparseSdf& field,
               const Context& context) {
  // Enough trickles to lie side by side where the water comes out.
  constexpr float kTricklesPerRib = 1.5F;  // For each radius of a rib in the seep's spread.
  const float rib = std::max(kRib, kMinRadius * field.voxel_size());
  std::vector<std::pair<const Seep*, int>> trickles;
  for (const Seep& seep : seeps) {
    for (int i = Floor(2 + kTricklesPerRib * seep.spread / rib); i > 0; --i)
      trickles.emplace_back(&seep, i);
  }
  Films films;
  for (int layer = 0; layer < kLayers && !seeps.empty(); ++layer) {
    std::vector<Trail> trails(trickles.size());
    context.ParallelFor(trickles.size(), 8, [&](size_t i) {
      const auto& [seep, number] = trickles[i];
      trails[i] = Trickle(*seep, layer, field, grain, seep->random.Fork(layer).Fork(number)).Run();
    });
    std::vector<Capsule>& capsules = films.layers.emplace_back();
    for (const Trail& trail : trails) {
      capsules.insert(capsules.end(), trail.capsules.begin(), trail.capsules.end());
      films.lips.insert(films.lips.end(), trail.lips.begin(), trail.lips.end());
    }
    AddLayer(CapsuleLayer(capsules, grain, field), field, context);
  }
  return films;
}

}  // namespace lithogen::speleothems
