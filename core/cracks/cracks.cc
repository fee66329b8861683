#include "core/cracks/cracks.h"

#include "core/cracks/fracture.h"
#include "core/cracks/opening.h"
#include "core/cracks/plates.h"
#include "core/cracks/shapes.h"
#include "core/cracks/textures.h"
#include "core/cracks/topology.h"
#include "core/material/uv_raster.h"
#include "core/schema/status.h"

namespace lithogen::cracks {
namespace {

constexpr float kFootShare = 0.035F;  // Of a pot's size is left bare, or it would fuse to the kiln.

bool IsSolid(const Parameters& p) { return p.material() == Parameters::MATERIAL_ROCK; }
bool IsFlat(const Parameters& p, const Inputs& inputs) {
  return !inputs.surface && p.shape() == Parameters::SHAPE_SQUARE;
}
bool IsPottery(const Parameters& p) {
  return p.shape() == Parameters::SHAPE_VASE || p.shape() == Parameters::SHAPE_TEACUP;
}
bool HasPlates(const Parameters& p, const Inputs& inputs) {
  return IsFlat(p, inputs) && p.material() == Parameters::MATERIAL_MUD;
}

// UVs that cover next to none of the picture could show no crack.
Mesh WithUsefulUvs(Mesh mesh, const Parameters& p) {
  constexpr double kLeastTexels = 16;
  double area = 0;
  for (size_t t = 0; 3 * t < mesh.uvs.size(); ++t) area += UvArea(mesh, t);
  if (area * p.resolution() * p.resolution() < kLeastTexels) mesh.uvs.clear();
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
      return Boulder(p.size(), Random(seed).Fork(2));
    default:
      return {};
  }
}

absl::Status Check(const Parameters& p, const Inputs& inputs) {
  constexpr double kMostCells = 4e6;
  if (FinalCells(p) > kMostCells)
    return Invalid("parameters.levels: ", p.levels(),
                   " would make over 4000000 cells; use fewer, or set cells");
  if (p.material() == Parameters::MATERIAL_ROCK && !inputs.masks.empty())
    return Invalid("masks: broken rock takes none; use mud, glaze or marble");
  if (p.tileable() && (!IsFlat(p, inputs) || IsSolid(p)))
    return Invalid("parameters.tileable: only a square of mud, glaze or marble can wrap");
  if (p.stress() > 0 && FromMessage(p.stress_direction()) == Vec3{})
    return Invalid("parameters.stress_direction: stress needs a direction, such as [1, 0, 0]");
  if (!IsSolid(p)) return absl::OkStatus();
  const double most = std::floor(std::pow(p.voxels() / 10.0, 3));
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
  if (IsSolid(p))
    return {face * voxels,
            face * (4 + 5 * std::cbrt(FinalCells(p))),
            input + 2 * face * voxels,
            /*mesh_on_demand=*/false,
            /*materials=*/2,
            /*texels=*/2 * 0x1p20};
  const double layers =
      HasPlates(p, inputs) ? Crust::BoxOf(p).Size().y / p.size() * voxels + 16 : 0;
  return {face * layers,
          HasPlates(p, inputs) ? 3 * face : 0,
          input + kBytesPerCell * FinalCells(p) + kBytesPerTexel * p.resolution() * p.resolution(),
          /*mesh_on_demand=*/true,
          /*materials=*/HasPlates(p, inputs) ? 3 : 1,
          /*texels=*/HasPlates(p, inputs) ? 1.5 * 0x1p20 : std::pow(p.resolution(), 2)};
}

void Coarsen(Parameters& p, double factor) {
  p.set_resolution(FewerSamples(p.resolution(), factor));
  p.set_voxels(FewerSamples(p.voxels(), factor));
}

std::vector<std::string> Withheld(const google::protobuf::Message& parameters,
                                  const Inputs& inputs) {
  const auto& p = dynamic_cast<const Parameters&>(parameters);
  if (IsSolid(p))
    return {"network.geojson", "cracks.svg", "color.png", "height.png", "normal.png", "mask.png"};
  if (HasPlates(p, inputs)) return {};
  if (IsFlat(p, inputs)) return {"volume.vdb", "pieces.glb"};
  return {"volume.vdb", "pieces.glb", "cracks.svg"};
}

View ChooseView(const Box& box, bool flat) {
  const float span = Length(box.Size());
  View view = {box.Center() + (flat ? Vec3{0.06F, 0.26F, 0.4F} : Vec3{0.65F, 0.5F, 1.35F}) * span,
               box.Center(),
               35,
               Normalize({-0.7F, flat ? 0.42F : 0.8F, flat ? -0.1F : 0.7F}),
               0.1F * span,
               Splat(0.05F)};
  if (flat) view.target.z += 0.06F * span;
  return view;
}

// Returns the material that those pictures make.
Material AddPictures(const Lazy<Pattern>& pattern, int usual, float foot, Scene& scene) {
  const auto textures = Lazy<Textures>::From(
      [=](Context& job) { return Textures(pattern.Get(job), usual, foot, job); });
  const auto swatch = [=](int side, const Context& job) {
    return side == usual ? textures.Get(job).MakeSwatch(job)
                         : Textures(pattern.Get(job), side, foot, job).MakeSwatch(job);
  };
  scene.maps.pictures = {
      {"color", [=](const Context& job) { return swatch(usual, job).Pictures(job).color; }},
      {"normal", [=](const Context& job) { return swatch(usual, job).Pictures(job).normal; }},
      {"mask", [=](const Context& job) { return textures.Get(job).Mask(job); }},
      {"height", [=](const Context& job) { return textures.Get(job).Height(job); }}};
  return {"rock", 0, usual, swatch};
}

// All that no colour changes.
struct Cracked {
  std::shared_ptr<const Network> network;
  Mesh mesh;
  Lazy<Crust> crust;
  Lazy<SparseField> plates;
};

void AddPlates(const Lazy<Pattern>& pattern, const Cracked& cracked, Scene& scene) {
  const Lazy<Crust> crust = cracked.crust;
  scene.voxels.field = cracked.plates;
  scene.mesh = Lazy<Mesh>::From([=, field = cracked.plates](Context& job) {
    return PlateSurface(pattern.Get(job), crust.Get(job), field.Get(job), job);
  });
  scene.pieces = Lazy<std::vector<Piece>>::From([=](Context& job) {
    const SparseField field = PlateField(pattern.Get(job), crust.Get(job), /*with_bed=*/false, job);
    return SplitIntoPieces(PlateSurface(pattern.Get(job), crust.Get(job), field, job), job);
  });
}

absl::StatusOr<Scene> BrokenSolid(const Parameters& p, const Inputs& inputs, uint64_t seed,
                                  Context& context) {
  Scene scene = Fracture(MeshOf(p, inputs, seed),
                         /*lies_outdoors=*/!inputs.surface && !IsPottery(p), p, seed, context);
  if (!scene.mesh.is_given() || scene.mesh.Get(context).triangles.empty())
    return Invalid(
        "surface: the mesh encloses no solid as thick as a voxel; use more voxels, or for a "
        "sheet, another preset");
  scene.view = ChooseView(Bounds(scene.mesh.Get(context)), false);
  return scene;
}

Scene CrackedSurface(const Cracked& cracked, const Lazy<Pattern>& pattern, const Parameters& p,
                     const Inputs& inputs, uint64_t seed, Context& context) {
  context.BeginStage("tracing", kSceneShare);
  const Network& network = *cracked.network;
  const bool flat = IsFlat(p, inputs);
  Scene scene;
  const Topology topology(network, context);
  context.ParallelFor(2, 1, [&](size_t task) {
    if (task == 0) scene.maps.drawing = Trace(network, topology, LevelWidths(network, p), context);
    if (task == 1) scene.statistics = Survey(network, topology);
  });
  std::vector<double> areas;
  for (const Drawing::Path& cell : scene.maps.drawing.cells) areas.push_back(cell.measure);
  scene.statistics.insert(
      {{"cell_count", static_cast<double>(areas.size())}, {"cell_areas", Spread(areas)}});
  const float foot =
      !inputs.surface && IsPottery(p) ? kFootShare * static_cast<float>(p.size()) : 0;
  const Material own = AddPictures(pattern, static_cast<int>(p.resolution()), foot, scene);
  scene.view = ChooseView(network.substrate.box(), flat);
  if (HasPlates(p, inputs)) {
    scene.surface = MudOf(p, seed).MakeSurface();
    AddPlates(pattern, cracked, scene);
    return scene;
  }
  Mesh mesh = flat ? Slab(p.size()) : cracked.mesh;
  if (inputs.surface) mesh.crease_degrees = 50;
  mesh.colors.assign(mesh.positions.size(), Splat(1));
  scene.mesh = std::move(mesh);
  scene.surface = {{own}, {}, p.material() == Parameters::MATERIAL_MUD ? 1 : 0.12F};
  return scene;
}

absl::StatusOr<Painter<Parameters>> Simulate(const Parameters& p, const Inputs& inputs,
                                             uint64_t seed, Context& context) {
  if (IsSolid(p)) {
    return [&inputs, seed](const Parameters& colored, Context& job) {
      return BrokenSolid(colored, inputs, seed, job);
    };
  }
  context.BeginStage("cracking", 0.5);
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
      std::make_shared<Network>(Grow(std::move(substrate), p, masks, seed, context));
  Relax(*network, p.wetting_cycles(), context);

  const auto pattern_in = [=](const Parameters& colored) {
    return Lazy<Pattern>::From([=](Context& job) { return Pattern(network, colored, seed, job); });
  };
  const Lazy<Pattern> pattern = pattern_in(p);
  const auto crust = Lazy<Crust>::From([=](Context& job) { return Crust(pattern.Get(job), job); });
  const auto plates = Lazy<SparseField>::From([=](Context& job) {
    return PlateField(pattern.Get(job), crust.Get(job), /*with_bed=*/true, job);
  });
  return [=, &inputs, first = p.SerializeAsString(),
          cracked = Cracked{network, std::move(mesh), crust, plates}](const Parameters& colored,
                                                                      Context& job) {
    return CrackedSurface(cracked,
                          colored.SerializeAsString() == first ? pattern : pattern_in(colored),
                          colored, inputs, seed, job);
  };
}

}  // namespace

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "cracks";
  phenomenon.summary = "Cracks in mud, glaze and marble, and through rock";
  phenomenon.model_version = 4;
  phenomenon.last_first_parameter = 25;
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
  phenomenon.outputs = SolidOutputs();
  phenomenon.outputs.insert(phenomenon.outputs.end(),
                            {"pieces.glb", "network.geojson", "cracks.svg", "color.png",
                             "height.png", "normal.png", "mask.png"});
  phenomenon.default_outputs = {"mesh.glb", "network.geojson", "preview.png"};
  phenomenon.withheld = Withheld;
  phenomenon.Bind(Check, Estimate, Coarsen, Simulate);
  return phenomenon;
}

}  // namespace lithogen::cracks
