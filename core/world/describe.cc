#include "core/world/describe.h"

#include "core/world/geology.h"
#include "core/world/landmarks.h"
#include "core/world/region.h"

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
    if (std::abs(place) + p.region_size() / 2 <= half_extent) continue;
    return Invalid("parameters.region_", name, ": ", place,
                   " puts the region off the world; keep it within ",
                   std::max(half_extent - p.region_size() / 2, 0.0), " either way");
  }
  return absl::OkStatus();
}

Workload Estimate(const Parameters& p, const Inputs&) {
  constexpr double kBytesPerNode = 330, kRegionBytes = 0x1p30, kRegionVoxels = 2e6;
  const auto nodes = static_cast<int>(p.resolution());
  const bool region = p.region_size() > 0;
  return {
      .surface_voxels = region ? kRegionVoxels * (1 + p.region_size() / 200) : std::pow(nodes, 2),
      .other_bytes = kBytesPerNode * nodes * nodes + (region ? kRegionBytes : 0),
      .materials = GroundSurface(/*seed=*/0).surface.materials,
      .raster = {nodes, 0, nodes}};
}

void Coarsen(Parameters& p, double factor) {
  p.set_resolution(DraftSamples(p.resolution(), factor));
  p.set_voxel_scale(p.voxel_scale() * factor);
}

std::optional<Anchor> PlaceOnEarth(const Parameters& p, const Land& land) {
  if (!p.on_earth())
    return land.place ? AnchorOf(*land.place, -land.heights.west, -land.heights.north)
                      : std::nullopt;
  Anchor anchor;
  anchor.set_latitude(p.latitude());
  anchor.set_longitude(p.longitude());
  return anchor;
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
  if (const std::optional<Anchor> anchor = PlaceOnEarth(p, land)) *data.mutable_anchor() = *anchor;
  return data;
}

absl::StatusOr<Scene> Generate(const Parameters& p, const Inputs& inputs, uint64_t seed,
                               Context& context) {
  context.BeginStage("eroding", 0.55);
  LITHOGEN_ASSIGN_OR_RETURN(Land land, ShapeLand(p, inputs, seed, context));
  context.BeginStage("surveying", kSceneProgress);
  AssignGeology(p, inputs, seed, land, context);
  v1::WorldData data = ToWorldData(p, seed, land);
  LITHOGEN_ASSIGN_OR_RETURN(Land stored, Load(data));
  const auto world = std::make_shared<World>(std::move(stored), data);
  world->parameters = p;
  world->parcels = PlaceParcels(world->ground, seed, context);
  data.mutable_parcels()->Add(world->parcels.begin(), world->parcels.end());

  Scene scene;
  scene.documents[kWorldFile] = data.SerializeAsString();
  scene.documents["landmarks.json"] = EncodeLandmarks(FindLandmarks(*world, land.apexes));
  land.heights.Fill(context,
                    [&](Vec3 at) { return world->ground.Height(at, land.heights.spacing); });
  scene.maps.rasters["height"] = [heights = land.heights] { return heights; };
  scene.maps.pictures["geology"] = [world](const Context&) {
    return PaintGeology(world->ground.land());
  };
  scene.maps.place = land.place;
  const Box& box = world->ground.box();
  if (inputs.terrain && !inputs.terrain->gaps().empty())
    scene.maps.gaps = GapsOn(land.heights, *inputs.terrain, box, context);
  Table parcels = {{"columns", 0}, {"hoodoos", 0}, {"speleothems", 0}};
  for (const Parcel& parcel : world->parcels) ++parcels[TraitsOf(parcel).phenomenon];
  scene.statistics = {{"parcels", parcels},
                      {"size", Table{{"x", box.Size().x}, {"z", box.Size().z}}}};
  if (data.has_anchor()) {
    scene.statistics["anchor"] = Table{{"latitude", data.anchor().latitude()},
                                       {"longitude", data.anchor().longitude()},
                                       {"azimuth", data.anchor().azimuth()}};
  }
  PopulateScene(world, scene, context);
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
  world.outputs.insert(world.outputs.end(), {"height.png", "height.r16", "height.raw", "mesh.glb",
                                             "mesh.obj", "mesh.ply", "mesh.usdz", "volume.vdb"});
  world.takes_rock_mask = false;
  world.Bind(Check, Estimate, Coarsen, Simulate);
  return world;
}

}  // namespace lithogen::world
