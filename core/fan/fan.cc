#include "core/fan/fan.h"

#include "core/base/color.h"
#include "core/fan/fan_detection.h"
#include "core/fan/ground_model.h"
#include "core/fan/idle_parameters.h"
#include "core/fan/model.h"
#include "core/material/alluvium.h"
#include "core/material/stone.h"
#include "core/scene/kit_items.h"
#include "core/schema/status.h"

namespace lithogen::fan {
namespace {

constexpr int kMinResolution = 9;
constexpr double kMaxElongation = 50;

absl::Status Check(const Parameters& p, const Inputs& inputs) {
  if (p.resolution() != 0 && p.resolution() < kMinResolution) {
    return Invalid("parameters.resolution: ", p.resolution(), " is too few; use ", kMinResolution,
                   " to 8193, or 0 for the default");
  }
  for (int i = 0; i + 1 < p.layers_size(); ++i) {
    if (!p.layers(i).has_thickness())
      return Invalid("parameters.layers[", i, "].thickness: missing; give 0.01 to 10000 m");
  }
  if (!inputs.terrain &&
      std::max(p.width(), p.depth()) > kMaxElongation * std::min(p.width(), p.depth())) {
    return Invalid("parameters.width: ", p.width(), " m and a depth of ", p.depth(),
                   " m differ by more than ", kMaxElongation, " times");
  }
  return absl::OkStatus();
}

Workload Estimate(const Parameters& p, const Inputs& inputs) {
  constexpr double kBytesPerSample = 70, kBytesPerSimulatedNode = 190;
  const Config config(p, inputs, 0);
  const auto count = [&](int samples) {
    return static_cast<double>(config.GridSize(samples).x) * config.GridSize(samples).z;
  };
  const double samples = count(config.resolution);
  constexpr float kFinestCells = 1.0F / 16, kCoarsestCells = 16;
  const auto cell =
      static_cast<float>(std::max(config.width, config.depth) / (config.resolution - 1));
  const Vec3 size = Box::Standing(config.width, config.relief, config.depth).Size();
  return {
      .voxel = cell,
      .range = {kFinestCells * cell, std::min(kCoarsestCells * cell, std::min(size.x, size.z) / 8)},
      .size = size,
      .voxels = samples * (size.y / cell + 16),
      .surface_voxels = samples,
      .other_bytes =
          kBytesPerSample * samples + kBytesPerSimulatedNode * count(LateFloodResolution(config)),
      .materials = Alluvium({}, /*cell=*/1, /*seed=*/0).MakeMaterials().materials,
      .raster = config.GridSize(config.resolution)};
}

void Coarsen(Parameters& p, double factor) {
  // This replaces a resolution of 0, which means "choose".
  constexpr uint32_t kAssumedResolution = 768;
  p.set_resolution(DraftSamples(p.resolution() != 0 ? p.resolution() : kAssumedResolution, factor));
}

std::map<std::string, Statistic> Statistics(const SimulationResult& result,
                                            const std::vector<Fan>& found) {
  const TerrainState& land = result.land;
  std::vector<Table> fans;
  for (const Fan& fan : found) {
    const Int3 apex = land.initial.Node(fan.apex + Splat(land.initial.spacing / 2));
    fans.push_back({{"apex_column", apex.x},
                    {"apex_row", apex.z},
                    {"radius", fan.radius},
                    {"area", fan.area},
                    {"volume", fan.volume},
                    {"slope", fan.slope}});
  }
  const Budgets& b = land.budgets;
  return {{"fans", fans},
          {"sediment_budget", Table{{"eroded", Integrate(land.eroded)},
                                    {"deposited", Integrate(land.sediment)},
                                    {"exported", b.exported},
                                    {"uplifted", b.uplifted}}},
          {"water_budget", Table{{"rain", b.rain},
                                 {"runoff", b.runoff},
                                 {"groundwater", result.groundwater},
                                 {"soaked_away", b.soaked_away}}},
          {"groundwater_outflow", result.outflow},
          {"spring_flow", Integrate(result.springs)}};
}

void AddRasters(const std::shared_ptr<const SimulationResult>& result, const Config& config,
                Scene& scene) {
  // Each mask is half white at this fraction of the relief, of the greatest flow, and of the
  // rainfall.
  constexpr float kHalfSediment = 0.001F, kHalfFlow = 0.004F, kHalfSprings = 0.1F;
  // Each raster is a field of the result, put through a function.
  const auto add = [&](const std::string& name, auto field, auto function) {
    scene.maps.rasters[name] = [result, field, function] {
      Heightfield raster = field(*result);
      for (float& value : raster.values) value = function(value);
      return raster;
    };
  };
  const auto same = [](float value) { return value; };
  const auto raised = [lowest = config.lowest](float value) { return value + lowest; };
  const auto mask = [](float half) {
    return [half](float value) { return std::max(value, 0.0F) / (std::max(value, 0.0F) + half); };
  };
  const auto sediment = [](const SimulationResult& o) { return o.land.sediment; };
  const auto flow = [](const SimulationResult& o) { return o.land.flow; };
  const auto springs = [](const SimulationResult& o) { return o.springs; };
  const auto grain = [](const SimulationResult& o) { return o.land.grain; };
  add(
      "height", [](const SimulationResult& o) { return o.land.Heights(); }, raised);
  add(
      "initial_height", [](const SimulationResult& o) { return o.land.initial; }, raised);
  add(
      "water_table", [](const SimulationResult& o) { return o.water_table; }, raised);
  add("sediment", sediment, same);
  add("flow", flow, [](float value) { return std::max(value, 0.0F); });
  add(
      "age", [](const SimulationResult& o) { return o.land.age; }, Saturate);
  add("springs", springs, same);
  add("grain_size", grain,
      [size = static_cast<float>(config.parameters.grain_size())](float fraction) {
        return size * Saturate(fraction);
      });
  add("sediment_mask", sediment, mask(kHalfSediment * config.relief));
  add("flow_mask", flow, mask(kHalfFlow * std::ranges::max(result->land.flow.values) + 1e-20F));
  add("springs_mask", springs,
      mask(kHalfSprings * static_cast<float>(config.parameters.rainfall())));
  add("grain_size_mask", grain, Saturate);
}

// The camera sees a generated scene from above the toe of its largest fan, and shows the whole of a
// user's terrain.
View ChooseView(const TerrainState& land, const Config& config, const std::vector<Fan>& fans) {
  constexpr double kDepthWeight = 0.9;  // Of the map's depth in the span, where its width has 1.
  // The tangents of the elevations of the sun, and of the eye for a whole terrain and for a fan.
  constexpr float kSunRise = 0.42F, kOverviewRise = 0.6F, kFanViewRise = 0.27F;
  constexpr float kOverviewDistance = 1.2F;  // In spans.
  constexpr float kFanViewDistance = 0.47F;  // In geometric means of the span and the depth.
  constexpr float kApexTracking = 0.7F;      // The share of a lone apex's x that the target takes.
  constexpr float kGroundShade = 0.6F;       // A factor of the alluvium's colour.
  const auto span = static_cast<float>(std::max(config.width, kDepthWeight * config.depth));
  View view = {
      .eye = {},
      .target = {0, config.lowest + 0.1F * config.relief, 0.03F * static_cast<float>(config.depth)},
      .to_sun = Normalize(Compass(255) + kUp * kSunRise),
      .ground_color = Splat(0.03F)};
  view.eye = view.target + (Compass(166) + kUp * kOverviewRise) * (kOverviewDistance * span);
  if (config.terrain != nullptr) return view;
  if (!fans.empty()) {
    const float aside = config.parameters.canyons() == 1 ? kApexTracking : 0;
    view.target = fans[0].apex * Vec3{aside, 0.5F, 1} +
                  Compass(180) * (0.5F * static_cast<float>(fans[0].radius));
  }
  view.eye =
      view.target + (Compass(170) + kUp * kFanViewRise) *
                        (kFanViewDistance * std::sqrt(span * static_cast<float>(config.depth)));
  view.field_of_view = 44;
  view.ground_level = std::ranges::min(land.Heights().values) - 1e-3F * config.relief;
  view.ground_color = LinearColor(config.parameters.alluvium().color()) * kGroundShade;
  return view;
}

// The boulders that floods have rolled down the channels.
Kit MakeRiverBoulders(Clasts clasts, Random random, int count) {
  constexpr float kRoundness = 0.9F;
  const auto materials = std::make_shared<const MaterialSet>(
      BrokenStone({}, {}, clasts.largest / 4, random.Fork(0).Seed()).MakeMaterials());
  clasts.roundness = kRoundness;
  clasts.binding = BrokenStone::kOld;
  return {*materials, MakeBoulders(clasts, materials, count, random.Fork(1))};
}

Scene BuildScene(const std::shared_ptr<const SimulationResult>& result, const Parameters& p,
                 const Inputs& inputs, uint64_t seed, Context& context) {
  const Config config(p, inputs, seed);
  context.BeginStage("surveying", kSceneProgress);
  Scene scene;
  const std::vector<Fan> fans = FindFans(result->land, config, result->fan_count, context);
  scene.statistics = Statistics(*result, fans);
  AddRasters(result, config, scene);
  if (inputs.terrain && inputs.terrain->has_place()) {
    const v1::MapPlace& place = inputs.terrain->place();
    scene.maps.place = {place.epsg(), place.west() + inputs.terrain->cell_size() / 2,
                        place.north() - inputs.terrain->cell_size() / 2};
  }
  if (inputs.terrain && !inputs.terrain->gaps().empty()) {
    const Heightfield& grid = result->land.initial;
    scene.maps.gaps =
        GapsOn(grid, *inputs.terrain,
               {grid.Position(0, 0), grid.Position(grid.columns - 1, grid.rows - 1)}, context);
  }
  const std::shared_ptr<const FanModel> model = MakeModel(result, p, inputs, seed);
  scene.model = model;
  scene.landscape = std::make_shared<const Landscape>(MakeGroundModel(model, result, config));
  scene.make_kit = [clasts = scene.landscape->traits().clasts,
                    random = config.Stream(Config::kLandscape)](int count, const Context&) {
    return MakeRiverBoulders(clasts, random, count);
  };
  constexpr float kTileableSize = 3;  // In metres.
  scene.tileable = {.size = kTileableSize,
                    .is_wanted = [model](const SurfacePoint&, const MaterialBlend& blend) {
                      const MaterialSet& all = model->materials();
                      return std::ranges::all_of(blend.bindings, [&](uint32_t binding) {
                        const std::string& name = all.materials[all.bindings[binding].cap].name;
                        return name == "cobbles" || name == "gravel";
                      });
                    }};
  scene.view = ChooseView(result->land, config, fans);
  return scene;
}

absl::StatusOr<SceneBuilder<Parameters>> Erode(const Parameters& p, const Inputs& inputs,
                                               uint64_t seed, Context& context) {
  constexpr double kSurveyWork = 0.02;  // Of the whole job.
  const Config config(p, inputs, seed);
  context.BeginStage("eroding", kSceneProgress - kSurveyWork);
  return [result = std::make_shared<const SimulationResult>(
              Simulate(Geology(config, context), config, context)),
          &inputs, seed](const Parameters& colored, Context& job) {
    return BuildScene(result, colored, inputs, seed, job);
  };
}

}  // namespace

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "fan";
  phenomenon.summary = "Alluvial fans and the range that feeds them, with groundwater";
  phenomenon.model_version = 5;
  phenomenon.last_parameter_of_first_release = 24;
  phenomenon.request_prototype = &v1::GenerateFanRequest::default_instance();
  phenomenon.presets = {
      {"single", "One canyon with a branching catchment, and its fan"},
      {"bajada", "Fans that merge along a range front"},
      {"paper", "Fans on two kinds of ground: tight to the west, permeable to the east"},
  };
  phenomenon.own_outputs =
      LandscapeOutputs({"height.tif", "initial_height.tif", "sediment.tif", "flow.tif",
                        "water_table.tif", "springs.tif", "grain_size.tif", "age.tif", "height.png",
                        "height.r16", "height.raw", "sediment.png", "flow.png", "springs.png",
                        "grain_size.png", "level.json", "kit.glb", "material.mtlx"});
  phenomenon.default_outputs = {"mesh.glb", "height.tif", "preview.png"};
  phenomenon.takes_rock_mask = false;
  phenomenon.BindIdleParameters(FindIdleParameters);
  phenomenon.Bind(Check, Estimate, Coarsen, Erode);
  return phenomenon;
}

}  // namespace lithogen::fan
