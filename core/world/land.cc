#include "core/world/land.h"

#include <absl/strings/str_format.h>

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/fan/fan.h"
#include "core/ground/distance.h"
#include "core/ground/valleys.h"
#include "core/material/alluvium.h"
#include "core/material/soil.h"
#include "core/world/phenomena.h"

namespace lithogen::world {
namespace {

constexpr Vec3 kScrub = {0.107F, 0.113F, 0.051F}, kGrass = {0.075F, 0.115F, 0.03F},
               kHeath = {0.085F, 0.07F, 0.035F}, kCrag = {0.085F, 0.078F, 0.068F};

absl::StatusOr<Land> Desert(const Parameters& p, const Inputs& inputs, uint64_t seed,
                            const Context& context) {
  constexpr double kCanyonSpacing = 6000;  // In metres.
  constexpr float kMinFan = 1;             // The least thickness of a fan's sediment, in metres.
  constexpr float kSteepestPlain = 0.04F;
  const std::string changes = absl::StrFormat(
      R"({"width": %f, "depth": %f, "relief": %f, "resolution": %d, "canyons": %.0f})", p.size(),
      p.size(), p.relief(), p.resolution(), std::max(p.size() / kCanyonSpacing, 1.0));
  Inputs own;
  own.terrain = inputs.terrain;
  LITHOGEN_ASSIGN_OR_RETURN(const Scene scene,
                            Grow(fan::Describe(), "bajada", changes, own, seed, context));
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
  constexpr float kSeaFraction = 0.3F, kShelfSlope = 0.08F, kStackWidth = 42, kStackReach = 70;
  const auto size = static_cast<float>(p.size());
  const auto nodes = static_cast<int>(p.resolution());
  const uint32_t shore = Random(seed).Fork(kShore).Seed();
  const auto inland = [&](Vec3 at) {
    return at.z + size * (0.5F - kSeaFraction + 0.2F * FractalNoise(at / (0.3F * size), 8, shore));
  };
  Heightfield heights = Heightfield::Centered(nodes, nodes, size / static_cast<float>(nodes - 1));
  const Heightfield rise =
      CarveValleys(
          {.box = Box::Standing(size, 1, size),
           .spacing = heights.spacing,
           .gully_spacing = std::max(size / 24, 3 * heights.spacing),
           .is_base_level = [&](Vec3 at) { return inland(at) < 0 || at.z < -0.49F * size; },
           .concavity = 0.35F,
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
    const float stack = Noise(at / kStackWidth, shore + 20) - 0.42F +
                        0.25F * shore_distance / kStackReach + 0.3F * Noise(at / 700, shore + 21);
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
    const Vec3 at = heights.Position(static_cast<int>(node % heights.columns),
                                     static_cast<int>(node / heights.columns));
    const float height = heights.values[node], noise = FractalNoise(at / 170, 4, patches);
    const float bare =
        SmoothStep(0.6F, 0.95F, Length(heights.Slope(at, heights.spacing)) + 0.3F * noise);
    // Heather grows on the ridges, where the soil is thin.
    const float heath =
        SmoothStep(-0.2F, 0.9F, (height - smooth.Sample(at)) / heights.spacing + noise);
    land.colors[node] =
        Lerp(Lerp(TurfColor(kGrass, at, 90, patches), kHeath, 0.8F * heath), kCrag, bare);
    land.bindings[node] = bare > 0.6F ? Alluvium::kRock : ground.turf;
    land.units[node] = height <= 0 ? kSea : kTurf;
  });
  return land;
}

}  // namespace

GroundSurface::GroundSurface(uint64_t seed) {
  const uint32_t own = Random(seed).Fork(kMaterials).Seed();
  surface = Alluvium(kScrub, 1, own).MakeMaterials();
  const auto add = [&](Material material) {
    return surface.Add(
        MaterialBinding{surface.bindings[Alluvium::kRock].wall, surface.Add(std::move(material))});
  };
  scree = add(Scree(0.45F, own));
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

void Store(const Land& land, v1::WorldData& data) {
  data.set_columns(land.heights.columns);
  data.set_rows(land.heights.rows);
  data.set_spacing(land.heights.spacing);
  data.mutable_heights()->Assign(land.heights.values.begin(), land.heights.values.end());
  data.mutable_lava()->Assign(land.lava.values.begin(), land.lava.values.end());
  for (const Vec3 color : land.colors) {
    for (int c = 0; c < 3; ++c)
      data.mutable_colors()->push_back(static_cast<char>(SrgbByte(color[c])));
  }
  data.set_coats({land.bindings.begin(), land.bindings.end()});
  data.set_units({land.units.begin(), land.units.end()});
}

absl::StatusOr<Land> Load(const v1::WorldData& data) {
  const size_t nodes = size_t{data.columns()} * data.rows();
  for (const size_t size : {size_t(data.heights_size()), size_t(data.lava_size()),
                            data.colors().size() / 3, data.coats().size(), data.units().size()}) {
    if (size != nodes || std::min(data.columns(), data.rows()) < 2)
      return absl::DataLossError("the stored world is damaged");
  }
  Land land;
  land.heights = land.lava = Heightfield::Centered(static_cast<int>(data.columns()),
                                                   static_cast<int>(data.rows()), data.spacing());
  land.heights.values.assign(data.heights().begin(), data.heights().end());
  land.lava.values.assign(data.lava().begin(), data.lava().end());
  std::array<float, 256> linear;
  for (int i = 0; i < 256; ++i) linear[i] = SrgbToLinear(static_cast<float>(i) / 255);
  land.colors.resize(nodes);
  for (size_t i = 0; i < 3 * nodes; ++i)
    land.colors[i / 3][static_cast<int>(i % 3)] = linear[static_cast<uint8_t>(data.colors()[i])];
  land.bindings.assign(data.coats().begin(), data.coats().end());
  land.units.assign(data.units().begin(), data.units().end());
  return land;
}

}  // namespace lithogen::world
