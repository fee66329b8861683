#include "core/speleothems/film.h"

#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {
namespace {

constexpr int kSide = SparseField::kSide;
constexpr int kLayers = 3;
constexpr int kMostSteps = 400, kStepsInRope = 5;
// In metres: the radius of a rib on a wall, and of a lobe on the floor.
constexpr float kRib = 0.055F, kLobe = 0.22F;
// In voxels.
constexpr float kStep = 1.5F, kThinnest = 0.35F, kLeastRadius = 1.5F, kRoot = 2, kFillet = 0.9F;
constexpr float kLingering = 4.5F;
constexpr float kInertia = 0.62F;
constexpr float kOverhang = -0.3F;  // Water leaves a face whose normal points further down.

// A tapering capsule of calcite, less what lies behind `back`.
struct Rope {
  std::array<Vec3, 2> ends;
  std::array<float, 2> radii;
  Plane back;
  uint32_t owner;
  Box box;
};

struct Trail {
  std::vector<Rope> ropes;
  std::vector<Drip> lips;
};

class Trickle {
 public:
  Trickle(const Seep& seep, int layer, const SparseField& field, Random random)
      : seep_(seep),
        field_(field),
        voxel_(field.voxel_size()),
        random_(random),
        last_layer_(layer == kLayers - 1) {
    // Each layer covers less than the one under it, and the youngest is still wet.
    const float youth = static_cast<float>(layer) / (kLayers - 1);
    reach_ = seep.reach * random_.Uniform(0.6F, 1.3F) * (1.15F - 0.55F * youth);
    girth_ = random_.Uniform(0.7F, 1.5F);
    const bool dried = random_.Chance(0.16F);
    owner_ =
        Film{seep.stain + 0.22F * random_.Signed(), dried ? 0.0F : 0.5F + 0.5F * youth}.Owner();
    place_ = seep.place;
    const Vec3 normal = Feel(field, place_).normal, drift = random_.InBall();
    way_ = Normalize(drift - normal * Dot(drift, normal));
    // It comes out along a bed, and splashes all round.
    const Vec3 sideways = Normalize(way_ * Vec3{1, 0.25F, 1});
    for (int step = Floor(seep.spread * random_.Uniform() / (kStep * voxel_)); step > 0 && Settle();
         --step)
      place_ += sideways * (kStep * voxel_);
  }

  Trail Run() && {
    bool begun = false;
    Knot last = {};
    for (int step = 0; step < kMostSteps && Settle() && Thickness() > kThinnest * voxel_; ++step) {
      const bool leaves = normal_.y < kOverhang && random_.Chance(kOverhang - normal_.y + 0.15F);
      if (!begun || leaves || step % kStepsInRope == 0) {
        const Knot knot = KnotHere(begun ? 1 : 0.3F);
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
      way_ = way_ * kInertia + pull * (1 - kInertia) + random_.InBall() * 0.1F;
      way_ = Normalize(way_ - normal_ * Dot(way_, normal_), pull);
      place_ += way_ * (kStep * voxel_);
      // Slow water on a floor gives up its calcite sooner.
      run_ += kStep * voxel_ * Lerp(1.0F, kLingering, Flatness());
    }
    return std::move(trail_);
  }

 private:
  struct Knot {
    Vec3 place, normal;
    float radius, thickness;
  };

  float Flatness() const { return SmoothStep(0.45F, 0.95F, normal_.y); }
  float Thickness() const { return seep_.thickness / kLayers * std::exp(-2 * run_ / reach_); }

  // Moves onto the rock, if that is near.
  bool Settle() {
    if (!field_.bounds().Grown(-2 * voxel_).Contains(place_)) return false;
    const Touch touch = Feel(field_, place_);
    place_ += touch.normal * -touch.distance;
    normal_ = touch.normal;
    return normal_ != Vec3{} && field_.Owner(field_.VoxelAt(place_)) != kBackOfRock;
  }

  Knot KnotHere(float share) const {
    const float radius =
        std::max(Lerp(kRib, kLobe, Square(Flatness())) * girth_, kLeastRadius * voxel_);
    // Spread over a floor, it lies thinner, and fades out at its edge.
    share *= Lerp(1.0F, SmoothStep(0, 3 * voxel_, Thickness()), Flatness());
    return {place_, normal_, radius, std::min(share * Thickness(), 1.5F * radius)};
  }

  void Lay(const Knot& a, const Knot& b) {
    const Vec3 normal = Normalize(a.normal + b.normal);
    Rope rope = {{a.place + a.normal * (a.thickness - a.radius),
                  b.place + b.normal * (b.thickness - b.radius)},
                 {a.radius, b.radius},
                 {-normal, kRoot * voxel_ - std::min(Dot(normal, a.place), Dot(normal, b.place))},
                 owner_,
                 {}};
    // Only a cap of it stands out of the rock.
    for (const Knot* knot : {&a, &b}) {
      const float cap = std::min(knot->thickness + kRoot * voxel_, knot->radius);
      const float wide = std::sqrt(cap * (2 * knot->radius - cap));
      const Vec3 n = Abs(knot->normal);
      const Vec3 extent = Min(Splat(wide), Vec3{n.y + n.z, n.x + n.z, n.x + n.y} * wide +
                                               n * (knot->thickness + voxel_)) +
                          Splat(0.3F * knot->thickness);
      rope.box.Add(knot->place - extent);
      rope.box.Add(knot->place + extent);
    }
    trail_.ropes.push_back(rope);
  }

  // Hangs a rib from the lip, and goes on from the rock below it.
  bool Fall() {
    const Vec3 air = place_ + normal_ * voxel_ - kUp * voxel_;
    const std::optional<float> floor =
        RockFrom(field_, air, -1, MaxComponent(field_.bounds().Size()));
    const float room = floor ? place_.y - *floor : 0;
    const float radius = std::max(kRib * girth_, kLeastRadius * voxel_);
    const float length = std::min(Thickness() * random_.Uniform(2, 9), room);
    if (length > 2 * radius) {
      const Vec3 top = place_ + kUp * radius, tip = place_ - kUp * length;
      const Box box = Box{tip, top}.Grown(radius);
      trail_.ropes.push_back(
          {{top, tip}, {radius, 1.1F * voxel_}, {kUp, top.y + radius}, owner_, box});
    }
    if (last_layer_ && room > 0.4F)
      trail_.lips.push_back({{place_ - kUp * (0.7F * length), floor},
                             Thickness() * random_.Uniform(3, 9),
                             kInfinity,
                             random_.Fork(1)});
    if (!floor) return false;
    place_ = {air.x, *floor, air.z};
    way_ = random_.InBall();
    run_ += 0.1F * reach_;
    return true;
  }

  const Seep& seep_;
  const SparseField& field_;
  const float voxel_;
  Random random_;
  const bool last_layer_;
  float reach_ = 0, girth_ = 1, run_ = 0;
  uint32_t owner_ = 0;
  Vec3 place_, normal_, way_;
  Trail trail_;
};

// Lowers `nearest`, in voxels, to the distance of the rope.
void Measure(const Rope& rope, const SparseField& field, Int3 corner, SparseField::Values& nearest,
             SparseField::Owners& owners) {
  const float voxel = field.voxel_size();
  const Box box = rope.box.Grown(2 * voxel);
  const Int3 low = Clamp(field.VoxelAt(box.low) - corner, {}, {7, 7, 7}),
             high = Clamp(field.VoxelAt(box.high) - corner, {}, {7, 7, 7});
  const Vec3 along = (rope.ends[1] - rope.ends[0]) / voxel, origin = field.Position(corner);
  const Vec3 gauge = along / (LengthSquared(along) + 1e-6F),
             start = (origin - rope.ends[0]) / voxel;
  const float radius = rope.radii[0] / voxel, taper = rope.radii[1] / voxel - radius;
  const float behind = rope.back.Distance(origin) / voxel;
  const Vec3 back = rope.back.normal;
  const uint32_t own = rope.owner;
  for (int z = low.z; z <= high.z; ++z) {
    for (int y = low.y; y <= high.y; ++y) {
      const int first = SparseField::IndexInBlock({0, y, z});
      const Vec3 v = ToVec3({0, y, z}), p = start + v;
      const float share = Dot(p, gauge), clip = behind + Dot(back, v);
      float* __restrict row = &nearest[first];
      uint32_t* __restrict owner = &owners[first];
#pragma GCC unroll 1  // So that it becomes SIMD instructions.
      for (int x = 0; x < kSide; ++x) {
        const auto east = static_cast<float>(x);
        const float t = Smaller(Larger(share + gauge.x * east, 0), 1);
        const float away = std::sqrt(Square(p.x + east - along.x * t) + Square(p.y - along.y * t) +
                                     Square(p.z - along.z * t));
        const float distance = Larger(away - radius - taper * t, clip + back.x * east);
        owner[x] = distance < row[x] ? own : owner[x];
        row[x] = Smaller(row[x], distance);
      }
    }
  }
}

void Harden(const std::vector<Trail>& trails, SparseField& field, Context& context) {
  std::vector<std::pair<size_t, const Rope*>> placed;
  for (const Trail& trail : trails) {
    for (const Rope& rope : trail.ropes)
      field.ForEachBlockIn(rope.box.Grown(2 * field.voxel_size()),
                           [&](size_t block) { placed.emplace_back(block, &rope); });
  }
  std::ranges::stable_sort(placed, {}, [](const auto& entry) { return entry.first; });
  std::vector<bool> touched(field.block_count());
  for (const auto& [block, rope] : placed) touched[block] = true;
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners& owners) {
    const size_t block = field.BlockIndex(corner);
    if (!touched[block] || (field.BlockValues(block) == nullptr && field.inside().Get(corner)))
      return SparseField::Content::kUnchanged;
    SparseField::Values nearest;
    SparseField::Owners films = {};
    nearest.fill(SparseField::kBand);
    auto entry =
        std::ranges::partition_point(placed, [&](const auto& e) { return e.first < block; });
    for (; entry != placed.end() && entry->first == block; ++entry)
      Measure(*entry->second, field, corner, nearest, films);
    field.ReadBlock(corner, values, owners);
    for (int i = 0; i < SparseField::kBlockVoxels; ++i) {
      const float own = owners[i] == kBackOfRock ? SparseField::kBand : nearest[i];
      // Both distances are cut off at the band, where they must not blend.
      const float fillet = kFillet * Smaller(SparseField::kBand - Larger(values[i], own), 1);
      owners[i] = own < values[i] + fillet ? films[i] : owners[i];
      values[i] = SmoothMin(values[i], own, fillet + 1e-6F);
    }
    return SparseField::Content::kMixed;
  });
}

}  // namespace

Film Film::Of(uint32_t owner) {
  return {static_cast<float>(owner >> 8 & 255) / 127.5F - 0.5F,
          static_cast<float>(owner & 255) / 255};
}

uint32_t Film::Owner() const {
  return kFirstFilm | Floor(255 * Saturate((stain + 0.5F) / 2)) << 8 | Floor(255 * Saturate(flow));
}

std::vector<Drip> RunFilms(const std::vector<Seep>& seeps, SparseField& field, Context& context) {
  // Enough trickles to lie side by side where the water comes out.
  const float rib = std::max(kRib, kLeastRadius * field.voxel_size());
  std::vector<std::pair<const Seep*, int>> trickles;
  for (const Seep& seep : seeps) {
    for (int i = Floor(2 + 1.5F * seep.spread / rib); i > 0; --i) trickles.emplace_back(&seep, i);
  }
  std::vector<Drip> lips;
  for (int layer = 0; layer < kLayers && !seeps.empty(); ++layer) {
    std::vector<Trail> trails(trickles.size());
    context.ParallelFor(trickles.size(), 8, [&](size_t i) {
      const auto& [seep, number] = trickles[i];
      trails[i] = Trickle(*seep, layer, field, seep->random.Fork(layer).Fork(number)).Run();
    });
    Context quiet = Context::Within(context);
    Harden(trails, field, quiet);
    for (const Trail& trail : trails) lips.insert(lips.end(), trail.lips.begin(), trail.lips.end());
  }
  return lips;
}

}  // namespace lithogen::speleothems
