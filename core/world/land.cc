#include "core/world/land.h"

#include "core/base/noise.h"
#include "core/fan/fan.h"
#include "core/ground/distance.h"
#include "core/ground/valleys.h"
#include "core/material/alluvium.h"
#include "core/material/soil.h"
#include "core/scene/presets.h"
#include "lithogen/v1/fan.pb.h"

namespace lithogen::world {
namespace {

constexpr Vec3 kScrub = {0.107F, 0.113F, 0.051F}, kGrass = {0.075F, 0.115F, 0.03F},
               kHeath = {0.085F, 0.07F, 0.035F}, kCrag = {0.085F, 0.078F, 0.068F};

absl::StatusOr<Land> Desert(const Parameters& p, const Inputs& inputs, uint64_t seed,
                            const Context& context) {
  constexpr double kCanyonSpacing = 6000;  // In metres.
  constexpr float kMinFan = 1;             // The least thickness of a fan's sediment, in metres.
  constexpr float kSteepestPlain = 0.04F;
  const Phenomenon fan = fan::Describe();
  auto bajada = PresetParameters<v1::FanParameters>(fan, "bajada");
  bajada.set_width(p.size());
  bajada.set_depth(p.size());
  bajada.set_relief(p.relief());
  bajada.set_resolution(p.resolution());
  bajada.set_canyons(std::lround(std::max(p.size() / kCanyonSpacing, 1.0)));
  Inputs own;
  own.terrain = inputs.terrain;
  LITHOGEN_RETURN_IF_ERROR(fan.check(bajada, own));
  Context quiet = Context::Within(context);
  LITHOGEN_ASSIGN_OR_RETURN(const Scene scene, fan.Generate(bajada, own, seed, quiet));
  const Heightfield sediment = scene.maps.rasters.at("sediment")();
  const Mesh& mesh = scene.mesh.Get(context);
  Land land;
  land.heights = scene.maps.rasters.at("height")();
  for (size_t node = 0; node < sediment.values.size(); ++node) {
    land.colors.push_back(mesh.colors[node]);
    land.bindings.push_back(mesh.bindings[node]);
    const bool loose =
        sediment.values[node] > kMinFan ||
        Length(land.heights.Slope(mesh.positions[node], 4 * sediment.spacing)) < kSteepestPlain;
    land.units.push_back(mesh.bindings[node] == Alluvium::kMud ? kPlaya : loose ? kFan : kRange);
  }
  for (const Table& fan : std::get<std::vector<Table>>(scene.statistics.at("fans"))) {
    land.apexes.push_back(sediment.Position(static_cast<int>(fan.at("apex_column")),
                                            static_cast<int>(fan.at("apex_row"))));
  }
  return land;
}

// The sea has eroded a plateau from the north, and left its harder parts as stacks. Streams grade
// their valleys to the shore.
Heightfield CarveCoast(const Parameters& p, uint64_t seed, const Context& context) {
  // Fractions of the world's size: the mean place of the shore, and the depth and width of its
  // bays.
  constexpr float kSeaFraction = 0.3F, kBayDepth = 0.2F, kBayWidth = 0.3F, kNorthEdge = -0.49F;
  constexpr float kShelfSlope = 0.08F, kConcavity = 0.35F;
  // In metres: the width of a stack, of a group of them, and how far offshore they thin out.
  constexpr float kStackWidth = 42, kGroupWidth = 700, kStackReach = 280;
  // Of the noise, which is a stack where it is over the first.
  constexpr float kStackThreshold = 0.42F, kGroupShare = 0.3F;
  const auto size = static_cast<float>(p.size());
  const auto nodes = static_cast<int>(p.resolution());
  const uint32_t shore = Random(seed).Fork(kShore).Seed();
  const auto inland = [&](Vec3 at) {
    return at.z + size * (0.5F - kSeaFraction +
                          kBayDepth * FractalNoise(at / (kBayWidth * size), 8, shore));
  };
  Heightfield heights = Heightfield::Centered(nodes, nodes, size / static_cast<float>(nodes - 1));
  const Heightfield rise =
      CarveValleys(
          {.box = Box::Standing(size, 1, size),
           .spacing = heights.spacing,
           .gully_spacing = std::max(size / 24, 3 * heights.spacing),
           .is_base_level = [&](Vec3 at) { return inland(at) < 0 || at.z < kNorthEdge * size; },
           .concavity = kConcavity,
           .later_rounds = 3},
          Random(seed).Fork(kValleys), context)
          .rise;
  heights.Fill(context, inland);
  const Heightfield distance = DistanceWithin(heights, context);
  const float scale =
      static_cast<float>(p.relief()) / std::max(std::ranges::max(rise.values), 1.0F);
  heights.Fill(context, [&](Vec3 at) {
    const float shore_distance = distance.Sample(at);
    if (shore_distance > 0)
      return std::min(kShelfSlope * shore_distance, 1.0F) + scale * rise.Sample(at);
    const float stack = Noise(at / kStackWidth, shore + 20) - kStackThreshold +
                        shore_distance / kStackReach +
                        kGroupShare * Noise(at / kGroupWidth, shore + 21);
    return std::max(kShelfSlope * shore_distance, std::min(9 * stack, 1.0F));
  });
  return heights;
}

Heightfield ResampleUserTerrain(const Parameters& p, const v1::TerrainInput& terrain,
                                const Context& context) {
  Heightfield own = ToHeightfield(terrain);
  const int cells = std::max(own.columns, own.rows) - 1,
            most = static_cast<int>(p.resolution()) - 1;
  const auto nodes = [&](int count) { return std::max((count - 1) * most / cells, 1) + 1; };
  const float spacing = own.spacing * static_cast<float>(cells) / static_cast<float>(most);
  return own.Resampled(Heightfield::Centered(nodes(own.columns), nodes(own.rows), spacing),
                       context);
}

Land Coast(const Parameters& p, const Inputs& inputs, uint64_t seed, const Context& context) {
  const GroundSurface ground(seed);
  const uint32_t patches = Random(seed).Fork(kMaterials).Seed();
  Land land;
  land.heights = inputs.terrain ? ResampleUserTerrain(p, *inputs.terrain, context)
                                : CarveCoast(p, seed, context);
  const Heightfield& heights = land.heights;
  const Heightfield smooth = Smoothed(heights, 8 * heights.spacing, context);
  land.colors.resize(heights.values.size());
  land.bindings.resize(heights.values.size());
  land.units.resize(heights.values.size());
  context.ParallelFor(heights.values.size(), 4096, [&](size_t node) {
    constexpr float kPatchWidth = 170, kTurfPatchWidth = 90;               // In metres.
    constexpr float kBareFrom = 0.6F, kBareTo = 0.95F, kBareNoise = 0.3F;  // Slopes.
    constexpr float kHeathFrom = -0.2F, kHeathTo = 0.9F;  // In cells above the land around.
    constexpr float kMaxHeath = 0.8F;
    const Vec3 at = land.PositionOf(node);
    const float height = heights.values[node], noise = FractalNoise(at / kPatchWidth, 4, patches);
    const float bare = SmoothStep(kBareFrom, kBareTo,
                                  Length(heights.Slope(at, heights.spacing)) + kBareNoise * noise);
    // Heather grows on the ridges, where the soil is thin.
    const float heath =
        SmoothStep(kHeathFrom, kHeathTo, (height - smooth.Sample(at)) / heights.spacing + noise);
    land.colors[node] =
        Lerp(Lerp(TurfColor(kGrass, at, kTurfPatchWidth, patches), kHeath, kMaxHeath * heath),
             kCrag, bare);
    land.bindings[node] = bare > 0.5F ? Alluvium::kRock : ground.turf;
    land.units[node] = height <= 0 ? kSea : kTurf;
  });
  return land;
}

}  // namespace

GroundSurface::GroundSurface(uint64_t seed) {
  const uint32_t own = Random(seed).Fork(kMaterials).Seed();
  surface = Alluvium(kScrub, 1, own).MakeMaterials();
  constexpr float kLargestScree = 0.45F;  // In metres.
  // A world has no rivers.
  surface.materials.pop_back();
  surface.bindings.pop_back();
  const auto add = [&](Material material) {
    return surface.Add(
        MaterialBinding{surface.bindings[Alluvium::kRock].wall, surface.Add(std::move(material))});
  };
  scree = add(Scree(kLargestScree, own));
  turf = add(Turf(own));
}

absl::StatusOr<Land> ShapeLand(const Parameters& p, const Inputs& inputs, uint64_t seed,
                               const Context& context) {
  absl::StatusOr<Land> land = p.landscape() == Parameters::LANDSCAPE_COAST
                                  ? Coast(p, inputs, seed, context)
                                  : Desert(p, inputs, seed, context);
  if (land.ok() && inputs.terrain && inputs.terrain->has_place()) {
    const v1::MapPlace& place = inputs.terrain->place();
    land->place = {place.epsg(), place.west() + inputs.terrain->cell_size() / 2,
                   place.north() - inputs.terrain->cell_size() / 2};
  }
  return land;
}

}  // namespace lithogen::world
