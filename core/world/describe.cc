#include "core/world/describe.h"

#include "core/world/geology.h"
#include "core/world/landmarks.h"
#include "core/world/models.h"
#include "core/world/region.h"
#include "core/world/storage.h"

namespace lithogen::world {
namespace {

constexpr double kMinRegion = 4;

// Returns half the world's width and half its depth.
std::pair<double, double> HalfExtent(const Parameters& p, const Inputs& inputs) {
  if (!inputs.terrain) return {p.size() / 2, p.size() / 2};
  const double half = inputs.terrain->cell_size() / 2;
  return {half * (inputs.terrain->columns() - 1), half * (inputs.terrain->rows() - 1)};
}

absl::Status Check(const Parameters& p, const Inputs& inputs) {
  // Further out, floats are too coarse for the smallest tiles.
  constexpr double kMaxHalfExtent = 32768;
  const auto [east, south] = HalfExtent(p, inputs);
  if (std::max(east, south) >= kMaxHalfExtent) {
    return Invalid("terrain: it is ", 2 * std::max(east, south), " m across, and a world is under ",
                   2 * kMaxHalfExtent, " m; take a part with --crop");
  }
  if (p.region_size() == 0) return absl::OkStatus();
  if (p.region_size() < kMinRegion)
    return Invalid("parameters.region_size: ", p.region_size(), " m is too small; use ", kMinRegion,
                   " or more, or 0 for the whole ground");
  for (const auto& [name, place, half_extent] :
       {std::tuple("x", p.region_x(), east), std::tuple("z", p.region_z(), south)}) {
    if (std::abs(place) <= std::max(half_extent - p.region_size() / 2, 0.0)) continue;
    return Invalid("parameters.region_", name, ": ", place,
                   " puts the region off the world; keep it within ",
                   std::max(half_extent - p.region_size() / 2, 0.0), " either way");
  }
  return absl::OkStatus();
}

Workload Estimate(const Parameters& p, const Inputs& inputs) {
  constexpr double kBytesPerNode = 330;
  constexpr double kRockBytes = 1500, kMaxRockBytes = 0x1p30;  // The first is for a square metre.
  constexpr double kRockArea = 1.8;  // Of the region's plan: its ground, walls and rock.
  constexpr float kSteepness = 0.4F, kRockHeight = 50;         // For the box: a slope, and metres.
  constexpr float kFinestVoxel = 0.03F, kCoarsestRock = 1.6F;  // In metres.
  const auto [east, south] = HalfExtent(p, inputs);
  const RegionPlan region(p, {static_cast<float>(2 * east), 0, static_cast<float>(2 * south)});
  const Vec3 size = region.plan.Size() + kUp * (kSteepness * PlanSize(region.plan) + kRockHeight);
  const auto nodes = static_cast<int>(p.resolution());
  const bool solid = region.meshed.hoodoos;
  const double area = double{size.x} * size.z, voxel = region.voxel;
  return {.voxel = region.voxel,
          .range = {std::min(region.voxel, solid ? kFinestVoxel : 4 * kFinestVoxel),
                    solid ? std::max(kCoarsestRock, region.voxel) : PlanSize(region.plan) / 32},
          .size = size,
          .voxels = solid ? area * size.y / std::pow(voxel, 3) : 0,
          .surface_voxels = (solid ? kRockArea : 1) * area / (voxel * voxel),
          .other_bytes = kBytesPerNode * nodes * nodes +
                         (solid ? std::min(kRockBytes * area, kMaxRockBytes) : 0),
          .materials = GroundSurface(/*seed=*/0).surface.materials,
          .raster = {nodes, 0, nodes}};
}

void Coarsen(Parameters& p, double factor) {
  p.set_resolution(DraftSamples(p.resolution(), factor));
  p.set_voxel_scale(p.voxel_scale() * factor);
}

std::optional<Anchor> PlaceOnEarth(const Parameters& p, const Land& land,
                                   std::vector<std::string>& warnings) {
  std::optional<Anchor> anchor;
  if (p.on_earth()) {
    anchor.emplace().set_latitude(p.latitude());
    anchor->set_longitude(p.longitude());
  } else if (land.place) {
    anchor = AnchorOf(*land.place, -land.heights.west, -land.heights.north);
    if (!anchor && land.place->epsg != 0) {
      warnings.push_back(absl::StrCat(
          "terrain: PROJ cannot place EPSG:", land.place->epsg,
          " on Earth, so the world has no map tiles; set on_earth, latitude and longitude"));
    }
  }
  if (!anchor) return anchor;
  const std::optional<double> geoid = GeoidHeight(anchor->latitude(), anchor->longitude());
  anchor->set_height(geoid.value_or(0));
  if (!geoid)
    warnings.emplace_back(
        "PROJ has no EGM96 grid here, so the world's heights are from the ellipsoid; install "
        "proj-data");
  return anchor;
}

// The number of caves, and of the squares of 64 m that hold each other kind of rock.
Table CountRock(const Land& land) {
  double hoodoos = 0, columns = 0;
  const double cell = land.heights.spacing;
  for (size_t node = 0; node < land.units.size(); ++node) {
    hoodoos += land.rims.values[node] > 0 ? Square(cell / kNearSquare) : 0;
    columns += std::abs(land.lava.values[node]) < cell ? cell / kNearSquare / 2 : 0;
  }
  return {{"columns", std::ceil(columns)},
          {"hoodoos", std::ceil(hoodoos)},
          {"speleothems", static_cast<double>(land.caves.size())}};
}

// Returns the world as it is stored. The region is left out, so that it changes neither the world
// nor its id.
v1::WorldData ToWorldData(const Parameters& p, uint64_t seed, const Land& land) {
  v1::WorldData data;
  data.set_model_version(kModelVersion);
  data.set_seed(seed);
  Parameters& kept = *data.mutable_parameters() = p;
  kept.clear_region_size();
  kept.clear_region_x();
  kept.clear_region_z();
  Store(land, data);
  return data;
}

absl::StatusOr<Scene> Generate(const Parameters& p, const Inputs& inputs, uint64_t seed,
                               Context& context) {
  context.BeginStage("eroding", 0.55);
  LITHOGEN_ASSIGN_OR_RETURN(Land land, ShapeLand(p, inputs, seed, context));
  context.BeginStage("surveying", kSceneProgress);
  AssignGeology(p, inputs, Rock(p, seed, PlanSize(land.Plan())), seed, land, context);
  const Mask allowed =
      inputs.masks.contains("caves") ? inputs.masks.at("caves").Over(land.Plan()) : Mask();
  land.caves = PlaceCaves(Ground(land, p, seed), allowed, seed, context);
  Scene scene;
  v1::WorldData data = ToWorldData(p, seed, land);
  if (const std::optional<Anchor> anchor = PlaceOnEarth(p, land, scene.warnings))
    *data.mutable_anchor() = *anchor;
  LITHOGEN_ASSIGN_OR_RETURN(Land stored, Load(data));
  const auto world = std::make_shared<const World>(std::move(stored), data);

  scene.documents[kWorldFile] = data.SerializeAsString();
  scene.documents["landmarks.json"] = EncodeLandmarks(FindLandmarks(*world, land.apexes, context));
  land.heights.Fill(context,
                    [&](Vec3 at) { return world->ground.Height(at, land.heights.spacing, {}); });
  scene.maps.rasters["height"] = [heights = land.heights] { return heights; };
  scene.maps.pictures["geology"] = [world](const Context&) {
    return PaintGeology(world->ground.land());
  };
  scene.maps.place = land.place;
  const Box& box = world->ground.box();
  if (inputs.terrain && !inputs.terrain->gaps().empty())
    scene.maps.gaps = GapsOn(land.heights, *inputs.terrain, box, context);
  scene.statistics = {{"parcels", CountRock(world->ground.land())},
                      {"size", Table{{"x", box.Size().x}, {"z", box.Size().z}}}};
  if (data.has_anchor()) {
    scene.statistics["anchor"] =
        Table{{"latitude", data.anchor().latitude()},
              {"longitude", data.anchor().longitude()},
              {"azimuth", data.anchor().azimuth()},
              {"geoid_height", data.anchor().height()},
              {"scale", data.anchor().scale() > 0 ? data.anchor().scale() : 1}};
  }
  AddRegion(world, p, scene, context);
  return scene;
}

// A world has no colour parameters, so no simulation is worth keeping between scenes.
absl::StatusOr<SceneBuilder<Parameters>> Simulate(const Parameters& /*p*/, const Inputs& inputs,
                                                  uint64_t seed, Context& /*context*/) {
  return
      [&inputs, seed](const Parameters& p, Context& job) { return Generate(p, inputs, seed, job); };
}

}  // namespace

Phenomenon Describe() {
  Phenomenon world;
  world.name = "world";
  world.summary = "A landscape in which the phenomena meet, served as tiles";
  world.model_version = kModelVersion;
  world.request_prototype = &v1::GenerateWorldRequest::default_instance();
  world.presets = {
      {"desert", "A range with hoodoos and caves, its fans, lava mesas, and a cracked playa"},
      {"coast", "Basalt cliffs, stacks and causeways under a green plateau"}};
  world.default_outputs = {"height.tif", "geology.png", "landmarks.json", "preview.png"};
  world.outputs = world.default_outputs;
  world.outputs.insert(
      world.outputs.end(),
      {"height.png", "height.r16", "height.raw", "mesh.glb", "mesh.obj", "mesh.ply", "mesh.usdz",
       "volume.vdb", "mesh.stl", "web.glb", "collision.glb", "masks.png", "level.json"});
  world.outputs = LandscapeOutputs(world.outputs);
  world.takes_rock_mask = false;
  world.Bind(Check, Estimate, Coarsen, Simulate);
  return world;
}

}  // namespace lithogen::world
