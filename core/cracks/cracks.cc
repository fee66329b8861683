#include "core/cracks/cracks.h"

#include "core/cracks/fracture.h"
#include "core/cracks/ground_model.h"
#include "core/cracks/half_edge_graph.h"
#include "core/cracks/idle_parameters.h"
#include "core/cracks/opening.h"
#include "core/cracks/plates.h"
#include "core/cracks/shapes.h"
#include "core/cracks/textures.h"
#include "core/cracks/view.h"
#include "core/material/stone.h"
#include "core/material/uv_raster.h"
#include "core/scene/kit_items.h"
#include "core/scene/scene_frame.h"
#include "core/schema/status.h"

namespace lithogen::cracks {
namespace {

// This fraction of a pot's size is left unglazed at its foot, or it would fuse to the kiln.
constexpr float kFootFraction = 0.035F;

bool IsSolid(const Parameters& p) { return p.material() == Parameters::MATERIAL_ROCK; }
bool IsFlat(const Parameters& p, const Inputs& inputs) {
  return !inputs.surface && p.shape() == Parameters::SHAPE_SQUARE;
}
bool IsPottery(const Parameters& p) {
  return p.shape() == Parameters::SHAPE_VASE || p.shape() == Parameters::SHAPE_TEACUP;
}
bool LiesOutdoors(const Parameters& p, const Inputs& inputs) {
  return !inputs.surface && !IsPottery(p);
}
bool HasPlates(const Parameters& p, const Inputs& inputs) {
  return IsFlat(p, inputs) && p.material() == Parameters::MATERIAL_MUD;
}

// Drops UVs that cover almost none of the texture, because they could show no crack.
Mesh WithUsefulUvs(Mesh mesh, const Parameters& p) {
  constexpr double kMinTexels = 16;
  double area = 0;
  for (size_t t = 0; 3 * t < mesh.uvs.size(); ++t) area += UvArea(mesh, t);
  if (area * p.resolution() * p.resolution() < kMinTexels) mesh.uvs.clear();
  return mesh;
}

Mesh MeshOf(const Parameters& p, const Inputs& inputs, uint64_t seed) {
  if (inputs.surface) return WithUsefulUvs(Weld(*inputs.surface), p);
  switch (p.shape()) {
    case Parameters::SHAPE_VASE:
      return Vase(p.size());
    case Parameters::SHAPE_TEACUP:
      return Teacup(p.size());
    case Parameters::SHAPE_BOULDER:
      return Boulder(p.size(), Fabric(seed), Random(seed).Fork(2));
    default:
      return {};
  }
}

absl::Status Check(const Parameters& p, const Inputs& inputs) {
  constexpr double kMaxCells = 4e6;
  if (FinalCells(p) > kMaxCells)
    return Invalid("parameters.levels: ", p.levels(),
                   " would make over 4000000 cells; use fewer, or set cells");
  if (p.material() == Parameters::MATERIAL_ROCK && !inputs.masks.empty())
    return Invalid("masks: broken rock takes none; use mud, glaze or marble");
  if (p.tileable() && (!IsFlat(p, inputs) || IsSolid(p)))
    return Invalid("parameters.tileable: only a square of mud, glaze or marble can wrap");
  if (p.stress() > 0 && FromMessage(p.stress_direction()) == Vec3{})
    return Invalid("parameters.stress_direction: stress needs a direction, such as [1, 0, 0]");
  if (!IsSolid(p)) return absl::OkStatus();
  constexpr double kMinVoxelsPerPiece = 10.0;  // Along each axis.
  const double most = std::floor(std::pow(p.voxels() / kMinVoxelsPerPiece, 3));
  if (FinalCells(p) > most) {
    return Invalid("parameters.cells: too many pieces for ", p.voxels(), " voxels; use ", most,
                   " or fewer, or more voxels");
  }
  return absl::OkStatus();
}

Workload Estimate(const Parameters& p, const Inputs& inputs) {
  constexpr double kBytesPerCell = 6000, kBytesPerTexel = 40, kBytesPerTriangle = 500;
  const double voxels = p.voxels(), face = voxels * voxels;
  const double input = inputs.surface ? kBytesPerTriangle * inputs.surface->indices_size() / 3 : 0;
  constexpr float kFinestVoxels = 4096, kCoarsestVoxels = 96;  // Along the side.
  const Vec3 size = inputs.surface ? Bounds(*inputs.surface).Size()
                    : IsSolid(p)   ? Splat(static_cast<float>(p.size()))
                                   : PlatesBox(p).Size();
  const float side = IsSolid(p) ? MaxComponent(size) : size.x,
              voxel = side / static_cast<float>(voxels);
  if (IsSolid(p)) {
    return {
        .voxel = voxel,
        .range = {side / kFinestVoxels,
                  side / std::max(kCoarsestVoxels / 2,
                                  10 * std::cbrt(static_cast<float>(FinalCells(p))))},
        .size = size,
        .voxels = face * voxels,
        .surface_voxels = face * (4 + 5 * std::cbrt(FinalCells(p))),
        .sdf_bytes = 2 * face * voxels,
        .other_bytes = input,
        .materials =
            BrokenStone({}, {}, p.size() / std::cbrt(FinalCells(p)), 0).MakeMaterials().materials};
  }
  const double other =
      input + kBytesPerCell * FinalCells(p) + kBytesPerTexel * p.resolution() * p.resolution();
  if (!HasPlates(p, inputs))
    return {.other_bytes = other,
            .materials = {{"rock", 0, static_cast<int>(p.resolution()), nullptr}}};
  return {.voxel = voxel,
          .range = {side / kFinestVoxels, CoarsestPlateVoxel(p)},
          .size = size,
          .voxels = face * (size.y / voxel + 16),
          .surface_voxels = 3 * face,
          .other_bytes = other,
          .materials = MudOf(p, 0).MakeMaterials().materials};
}

void Coarsen(Parameters& p, double factor) {
  p.set_resolution(DraftSamples(p.resolution(), factor));
  p.set_voxels(DraftSamples(p.voxels(), factor));
}

std::vector<std::string> UnavailableOutputs(const google::protobuf::Message& parameters,
                                            const Inputs& inputs) {
  const auto& p = dynamic_cast<const Parameters&>(parameters);
  if (IsSolid(p)) {
    const std::vector<std::string> maps = {"network.geojson", "cracks.svg", "color.png",
                                           "height.png",      "normal.png", "mask.png",
                                           "material.mtlx"};
    return LiesOutdoors(p, inputs) ? maps : LandscapeOutputs(maps);
  }
  if (HasPlates(p, inputs)) return {};
  if (IsFlat(p, inputs)) return LandscapeOutputs({"volume.vdb", "pieces.glb", "kit.glb"});
  return LandscapeOutputs({"volume.vdb", "pieces.glb", "kit.glb", "cracks.svg", "material.mtlx"});
}

// Adds the baked textures to the scene's pictures, and returns the material that uses them.
Material AddPictures(const Lazy<Pattern>& pattern, int default_side, float foot, Scene& scene) {
  const auto textures = Lazy<CrackTextures>::From(
      [=](Context& job) { return CrackTextures(pattern.Get(job), default_side, foot, job); });
  const auto texture = [=](int side, const Context& job) {
    return side == default_side ? textures.Get(job).MakeTexture(job)
                                : CrackTextures(pattern.Get(job), side, foot, job).MakeTexture(job);
  };
  scene.maps.pictures = {
      {"color",
       [=](const Context& job) { return texture(default_side, job).ToImages(0, job).color; }},
      {"normal",
       [=](const Context& job) { return texture(default_side, job).ToImages(0, job).normal; }},
      {"mask", [=](const Context& job) { return textures.Get(job).Mask(job); }},
      {"height", [=](const Context& job) { return textures.Get(job).Height(job); }}};
  return {"rock", 0, default_side, texture};
}

// The results that do not depend on the colours, and so are reused when only those change.
struct CrackGeometry {
  std::shared_ptr<const Network> network;
  Mesh mesh;
  Lazy<RestHeights> rest_heights;
};

void AddPlates(const Lazy<Pattern>& pattern, const Lazy<RestHeights>& rest, const Parameters& p,
               uint64_t seed, Scene& scene) {
  scene.model = MakePlatesModel(pattern, rest, p, seed, /*with_bed=*/true);
  scene.make_pieces = [=](const Sampler& sampler, Context& job) {
    return SplitIntoPieces(
        Sampler(MakePlatesModel(pattern, rest, p, seed, /*with_bed=*/false), sampler.sampling()),
        job);
  };
  scene.make_kit = [=](int count, const Context& job) {
    const auto plates = MakePlatesModel(pattern, rest, p, seed, /*with_bed=*/false);
    Context context = Context::Within(job);
    return Kit{plates->materials(),
               ItemsOfPieces(
                   "plate", SplitIntoPieces(Sampler(plates, Estimate(p, {}).WholeScene()), context),
                   count)};
  };
}

Scene CrackedSurface(const CrackGeometry& geometry, const Lazy<Pattern>& pattern,
                     const Parameters& p, const Inputs& inputs, uint64_t seed, Context& context) {
  // The roughness of glaze and of polished marble.
  constexpr float kPolishedRoughness = 0.12F;
  context.BeginStage("tracing", 0.5);
  const Network& network = *geometry.network;
  const bool flat = IsFlat(p, inputs);
  Scene scene;
  const HalfEdgeGraph graph(network, context);
  context.ParallelFor(2, 1, [&](size_t task) {
    if (task == 0) scene.maps.drawing = Trace(network, graph, LevelWidths(network, p), context);
    if (task == 1) scene.statistics = JunctionStatistics(network, graph);
  });
  std::vector<double> areas;
  for (const Drawing::Path& cell : scene.maps.drawing.cells) areas.push_back(cell.measure);
  scene.statistics.insert(
      {{"cell_count", static_cast<double>(areas.size())}, {"cell_areas", Spread(areas)}});
  const float foot =
      !inputs.surface && IsPottery(p) ? kFootFraction * static_cast<float>(p.size()) : 0;
  const Material baked = AddPictures(pattern, static_cast<int>(p.resolution()), foot, scene);
  scene.view = ChooseView(network.substrate.box(), flat);
  // A square that does not wrap must hold the overlap too.
  constexpr double kTileableShare = 0.7;
  scene.tileable = {.size = static_cast<float>(p.size() * (p.tileable() ? 1 : kTileableShare)),
                    .wraps = p.tileable()};
  if (HasPlates(p, inputs)) {
    AddPlates(pattern, geometry.rest_heights, p, seed, scene);
    scene.landscape =
        std::make_shared<const Landscape>(MakeGroundModel(*scene.model, /*is_mud=*/true, p, seed));
    return scene;
  }
  Mesh mesh = flat ? Slab(p.size()) : geometry.mesh;
  if (inputs.surface) mesh.crease_degrees = 50;
  mesh.colors.assign(mesh.positions.size(), Splat(1));
  scene.mesh = std::move(mesh);
  scene.surface = {{baked}, {}, p.material() == Parameters::MATERIAL_MUD ? 1 : kPolishedRoughness};
  return scene;
}

absl::StatusOr<SceneBuilder<Parameters>> Simulate(const Parameters& p, const Inputs& inputs,
                                                  uint64_t seed, Context& context) {
  if (IsSolid(p)) {
    return Fracture(MeshOf(p, inputs, seed), LiesOutdoors(p, inputs), p, seed, context);
  }
  constexpr double kCrackedProgress = 0.4;  // Of the whole job.
  context.BeginStage("cracking", kCrackedProgress);
  Mesh mesh = MeshOf(p, inputs, seed);
  const bool flat = IsFlat(p, inputs);
  if (!flat && mesh.uvs.empty() && !MakeAtlas(mesh, static_cast<int>(p.resolution()))) {
    return Invalid("parameters.resolution: ", p.resolution(), " px has no room for ",
                   mesh.triangles.size(), " triangles; raise it, or give the mesh UVs");
  }
  Substrate substrate = flat ? Substrate(p.size(), p.tileable()) : Substrate(mesh);
  std::vector<Mask> masks;
  for (const auto& [name, mask] : inputs.masks) masks.push_back(mask.Over(substrate.box()));
  const auto network =
      std::make_shared<Network>(GrowCracks(std::move(substrate), p, masks, seed, context));
  RelaxJunctions(*network, p.wetting_cycles(), context);

  const auto pattern_in = [=](const Parameters& colored) {
    return Lazy<Pattern>::From([=](Context& job) { return Pattern(network, colored, seed, job); });
  };
  const Lazy<Pattern> pattern = pattern_in(p);
  const auto rest =
      Lazy<RestHeights>::From([=](Context& job) { return SettlePlates(pattern.Get(job), job); });
  return [=, &inputs, first = p.SerializeAsString(),
          geometry = CrackGeometry{network, std::move(mesh), rest}](const Parameters& colored,
                                                                    Context& job) {
    return CrackedSurface(geometry,
                          colored.SerializeAsString() == first ? pattern : pattern_in(colored),
                          colored, inputs, seed, job);
  };
}

}  // namespace

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "cracks";
  phenomenon.summary = "Cracks in mud, glaze and marble, and through rock";
  phenomenon.model_version = 5;
  phenomenon.voxel_parameter = "voxels";
  phenomenon.last_parameter_of_first_release = 25;
  phenomenon.request_prototype = &v1::GenerateCracksRequest::default_instance();
  const std::vector<std::string> plates = {"cells", "stickiness", "crack_width", "curl", "color"};
  phenomenon.presets = {
      {"mud", "Weakly sticky mud: zigzag cracks with free tips", plates},
      {"clay", "A dry lake bed: smooth cracks, and plates that curl", plates},
      {"glaze", "A crackled celadon vase"},
      {"marble",
       "Veins that have seeped from cracks",
       {"cells", "stickiness", "percolation", "color", "crack_color"}},
      {"impact",
       "Radial and ring cracks around a blow",
       {"cells", "impact_rays", "crack_width", "color"}},
      {"rock", "A boulder, broken into pieces"},
  };
  phenomenon.own_outputs =
      LandscapeOutputs({"pieces.glb", "network.geojson", "cracks.svg", "color.png", "height.png",
                        "normal.png", "mask.png", "kit.glb", "material.mtlx"});
  phenomenon.for_purpose = {
      {"material", R"({"parameters": {"shape": "square", "tileable": true}})"}};
  phenomenon.default_outputs = {"mesh.glb", "network.geojson", "preview.png"};
  phenomenon.unavailable_outputs = UnavailableOutputs;
  phenomenon.BindIdleParameters(FindIdleParameters);
  phenomenon.Bind(Check, Estimate, Coarsen, Simulate);
  return phenomenon;
}

}  // namespace lithogen::cracks
