#include "core/world/parcels.h"

#include <absl/container/flat_hash_map.h>

#include "core/ground/valleys.h"

namespace lithogen::world {
namespace {

// Takes each place that is not too near to one that it has.
class PoissonDiskFilter {
 public:
  bool Take(Vec3 p, float spacing) {
    const Int3 cell = Floor(p / kMaxSpacing);
    for (int i = 0; i < 9; ++i) {
      const auto near = taken_.find(std::pair(cell.x + i % 3 - 1, cell.z + i / 3 - 1));
      if (near != taken_.end() && std::ranges::any_of(near->second, [&](Vec3 other) {
            return Length(other - p) < spacing;
          }))
        return false;
    }
    taken_[{cell.x, cell.z}].push_back(p);
    return true;
  }

 private:
  static constexpr float kMaxSpacing = 400;
  absl::flat_hash_map<std::pair<int, int>, std::vector<Vec3>> taken_;
};

Parcel ParcelAt(Parcel::Kind kind, Vec3 p, float azimuth) {
  Parcel parcel;
  parcel.set_kind(kind);
  parcel.set_x(p.x);
  parcel.set_z(p.z);
  parcel.set_azimuth(azimuth);
  return parcel;
}

// Its west face, where the stream leaves, looks downhill.
std::optional<Parcel> CaveAt(Vec3 p, const Ground& ground) {
  const Vec3 rise = ground.land().heights.Slope(p, 12);
  if (Length(rise) < 0.5F) return std::nullopt;
  Parcel cave = ParcelAt(Parcel::KIND_CAVE, p, std::atan2(rise.z, rise.x) * 180 / kPi);
  const ParcelTraits& traits = TraitsOf(cave);
  const float roof = CaveLevel(cave, ground) + traits.height;
  for (int i = 0; i < 6; ++i) {
    const Vec3 corner = ToVec3({i % 2, 0, i / 2 - 1}) * Vec3{traits.width, 0, traits.depth} / 2;
    if (ground.Height(InWorld(cave, corner)) < roof) return std::nullopt;
  }
  return cave;
}

// Calls `visit` at points about `step` apart in the cell of each node for which `holds`.
template <typename Holds, typename Visit>
void Scan(const Heightfield& lattice, float step, Random random, const Context& context,
          const Holds& holds, const Visit& visit) {
  const int parts = std::max(Floor(lattice.spacing / step + 0.5F), 1);
  const float pitch = lattice.spacing / static_cast<float>(parts);
  for (size_t node = 0; node < lattice.values.size(); ++node) {
    if (!holds(node)) continue;
    context.StopIfCancelled();
    const Vec3 first = lattice.Position(static_cast<int>(node % lattice.columns),
                                        static_cast<int>(node / lattice.columns));
    Random own = random.Fork(node);
    for (int i = 0; i < parts * parts; ++i) {
      const Vec3 jitter = own.InBox({{}, {1, 0, 1}});
      visit(first + (ToVec3({i % parts, 0, i / parts}) + jitter) * pitch, own.Uniform(0, 360));
    }
  }
}

}  // namespace

const ParcelTraits& TraitsOf(const Parcel& parcel) {
  static const std::array<ParcelTraits, 4> all_traits = {
      {{"hoodoos", 80, 80, 25, 58, 0.8F, 0.2F, 14, 3, 5},
       {"columns", 30, 30, 32, 19, 0.145F, 0.075F, 6, 3, 5},
       {"columns", 18, 18, 8, 11.5F, 0.11F, 0.04F, 3, 4, 4},
       {"speleothems", 32, 9, 7, 400, 0.05F, 0.05F, 4, 3, 4}}};
  return all_traits.at(parcel.kind() - 1);
}

Vec3 Turned(const Parcel& parcel, Vec3 v) {
  const Vec3 north = Compass(parcel.azimuth());
  return Vec3{-north.z, 0, north.x} * v.x + kUp * v.y - north * v.z;
}

Vec3 InParcel(const Parcel& parcel, Vec3 p) {
  const Vec3 from = p - MiddleOf(parcel);
  return {Dot(from, Turned(parcel, {1, 0, 0})), p.y, Dot(from, Turned(parcel, {0, 0, 1}))};
}

float CaveLevel(const Parcel& parcel, const Ground& ground) {
  constexpr float kSill = 0.6F;  // The slope starts under the stream's bed.
  return ground.Height(InWorld(parcel, {-TraitsOf(parcel).width / 2, 0, 0})) + kSill;
}

Box CragBox(const Parcel& parcel) {
  const ParcelTraits& traits = TraitsOf(parcel);
  return {{-traits.width / 2 - 6, -9, -13}, {6, traits.height + 4, 13}};
}

Box BoundsOf(const Parcel& parcel, const Ground& ground) {
  constexpr int kSamples = 5;
  const ParcelTraits& traits = TraitsOf(parcel);
  Box box;
  for (int i = 0; i < kSamples * kSamples; ++i) {
    const Vec3 share =
        ToVec3({i % kSamples, 0, i / kSamples}) / (kSamples - 1) - Vec3{0.5F, 0, 0.5F};
    const Vec3 p = InWorld(parcel, share * Vec3{traits.width, 0, traits.depth});
    box.Add(p + kUp * (parcel.kind() == Parcel::KIND_CAVE
                           ? CaveLevel(parcel, ground)
                           : std::max(ground.BaseHeight(p), ground.has_sea() ? -1 : -kInfinity)));
  }
  box.high.y += traits.height;
  for (int i = 0; i < 8 && parcel.kind() == Parcel::KIND_CAVE; ++i) {
    const Box crag = CragBox(parcel);
    box.Add(InWorld(parcel, crag.low + crag.Size() * ToVec3({i % 2, i / 2 % 2, i / 4})) +
            kUp * CaveLevel(parcel, ground));
  }
  return box.Grown(1 + 0.06F * traits.width);
}

std::vector<Parcel> PlaceParcels(const Ground& ground, uint64_t seed, const Context& context) {
  constexpr float kSteepestHoodoos = 0.6F, kLowestCliff = 4;
  const Land& land = ground.land();
  const Heightfield& heights = land.heights;
  const Random random = Random(seed).Fork(kPlacing);
  std::vector<Parcel> parcels;
  std::map<std::string, PoissonDiskFilter> filters;
  const auto offer = [&](const Parcel& parcel, float share = 1) {
    const ParcelTraits& traits = TraitsOf(parcel);
    const Vec3 p = MiddleOf(parcel), room = ground.box().high - Abs(p);
    if (std::min(room.x, room.z) > 0.9F * traits.width &&
        filters[traits.phenomenon].Take(p, share * traits.spacing))
      parcels.push_back(parcel);
  };

  const Heightfield smooth = Smoothed(heights, std::max(70.0F, 2 * heights.spacing), context);
  Scan(
      heights, 16, random, context, [&](size_t node) { return land.units[node] == kBedded; },
      [&](Vec3 p, float azimuth) {
        if (heights.Sample(p) >= smooth.Sample(p) &&
            Length(heights.Slope(p, 30)) < kSteepestHoodoos)
          offer(ParcelAt(Parcel::KIND_HOODOOS, p, azimuth));
      });
  // The second turn fills the gaps where two rows of the first have met.
  for (const float share : {1.0F, 0.64F}) {
    Scan(
        heights, 3, random, context,
        [&](size_t node) { return std::abs(land.lava.values[node]) < 1.5F * heights.spacing + 8; },
        [&](Vec3 p, float azimuth) {
          if (std::abs(ground.DistanceIntoLava(p) + 1) > 1.5F) return;
          const bool tall = ground.LavaThickness(p) > kLowestCliff || !ground.has_sea();
          offer(ParcelAt(tall ? Parcel::KIND_CLIFF : Parcel::KIND_CAUSEWAY, p, azimuth), share);
        });
  }
  Scan(
      heights, 24, random, context, [&](size_t node) { return land.units[node] == kLimestone; },
      [&](Vec3 p, float) {
        if (const std::optional<Parcel> cave = CaveAt(p, ground)) offer(*cave);
      });
  return parcels;
}

}  // namespace lithogen::world
