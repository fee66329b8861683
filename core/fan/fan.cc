#include "core/fan/fan.h"

#include "core/base/color.h"
#include "core/fan/surface.h"
#include "core/fan/survey.h"
#include "core/geometry/terrain_block.h"
#include "core/schema/status.h"

namespace lithogen::fan {
namespace {

constexpr int kLeastResolution = 9;
constexpr double kMostElongation = 50;

absl::Status Check(const Parameters& p, const Inputs& inputs) {
  if (p.resolution() != 0 && p.resolution() < kLeastResolution) {
    return Invalid("parameters.resolution: ", p.resolution(), " is too few; use ", kLeastResolution,
                   " to 8193, or 0 for the default");
  }
  for (int i = 0; i + 1 < p.layers_size(); ++i) {
    if (!p.layers(i).has_thickness())
      return Invalid("parameters.layers[", i, "].thickness: missing; give 0.01 to 10000 m");
  }
  if (!inputs.terrain &&
      std::max(p.width(), p.depth()) > kMostElongation * std::min(p.width(), p.depth())) {
    return Invalid("parameters.width: ", p.width(), " m and a depth of ", p.depth(),
                   " m differ by more than ", kMostElongation, " times");
  }
  return absl::OkStatus();
}

Workload Estimate(const Parameters& p, const Inputs& inputs) {
  constexpr double kBytesPerSample = 70, kBytesPerSimulatedNode = 190;
  const Setting setting(p, inputs, 0);
  const auto count = [&](int samples) {
    return static_cast<double>(setting.Nodes(samples).x) * setting.Nodes(samples).z;
  };
  const double samples = count(setting.resolution);
  return {.voxels = 0,
          .surface_voxels = samples,
          .other_bytes =
              kBytesPerSample * samples + kBytesPerSimulatedNode * count(LateSamples(setting)),
          .mesh_on_demand = true,
          .materials = 5,
          .texels = 17 * 0x1p20,
          .raster = setting.Nodes(setting.resolution)};
}

void Coarsen(Parameters& p, double factor) {
  constexpr uint32_t kUnstated = 768;  // Stands in for a resolution of 0, which means "choose".
  p.set_resolution(FewerSamples(p.resolution() != 0 ? p.resolution() : kUnstated, factor));
}

std::map<std::string, Statistic> Statistics(const Outcome& outcome, const std::vector<Fan>& found) {
  const Land& land = outcome.land;
  std::vector<Table> fans;
  for (const Fan& fan : found) {
    const Int3 apex = land.first.Node(fan.apex + Splat(land.first.spacing / 2));
    fans.push_back({{"apex_column", apex.x},
                    {"apex_row", apex.z},
                    {"radius", fan.radius},
                    {"area", fan.area},
                    {"volume", fan.volume},
                    {"slope", fan.slope}});
  }
  const Budgets& b = land.budgets;
  return {{"fans", fans},
          {"sediment_budget", Table{{"eroded", Total(land.worn)},
                                    {"deposited", Total(land.sediment)},
                                    {"exported", b.exported},
                                    {"uplifted", b.uplifted}}},
          {"water_budget", Table{{"rain", b.rain},
                                 {"runoff", b.runoff},
                                 {"groundwater", outcome.groundwater},
                                 {"soaked_away", b.soaked_away}}},
          {"groundwater_outflow", outcome.outflow},
          {"spring_flow", Total(outcome.springs)}};
}

void AddRasters(const std::shared_ptr<const Outcome>& outcome, const Setting& setting,
                Scene& scene) {
  // Each raster is a field of the outcome, put through a function.
  const auto add = [&](const std::string& name, auto field, auto function) {
    scene.maps.rasters[name] = [outcome, field, function] {
      Heightfield raster = field(*outcome);
      for (float& value : raster.values) value = function(value);
      return raster;
    };
  };
  const auto same = [](float value) { return value; };
  const auto raised = [lowest = setting.lowest](float value) { return value + lowest; };
  const auto mask = [](float half) {
    return [half](float value) { return std::max(value, 0.0F) / (std::max(value, 0.0F) + half); };
  };
  const auto sediment = [](const Outcome& o) { return o.land.sediment; };
  const auto flow = [](const Outcome& o) { return o.land.flow; };
  const auto springs = [](const Outcome& o) { return o.springs; };
  const auto grain = [](const Outcome& o) { return o.land.grain; };
  add(
      "height", [](const Outcome& o) { return o.land.Heights(); }, raised);
  add(
      "initial_height", [](const Outcome& o) { return o.land.first; }, raised);
  add(
      "water_table", [](const Outcome& o) { return o.water_table; }, raised);
  add("sediment", sediment, same);
  add("flow", flow, [](float value) { return std::max(value, 0.0F); });
  add(
      "age", [](const Outcome& o) { return o.land.age; }, Saturate);
  add("springs", springs, same);
  add("grain_size", grain,
      [size = static_cast<float>(setting.parameters.grain_size())](float share) {
        return size * Saturate(share);
      });
  add("sediment_mask", sediment, mask(0.001F * setting.relief));
  add("flow_mask", flow, mask(0.004F * std::ranges::max(outcome->land.flow.values) + 1e-20F));
  add("springs_mask", springs, mask(0.1F * static_cast<float>(setting.parameters.rainfall())));
  add("grain_size_mask", grain, Saturate);
}

// A generated scene is seen from over the toe of its largest fan, and a user's terrain whole.
View ViewOf(const Land& land, const Setting& setting, const std::vector<Fan>& fans) {
  const auto span = static_cast<float>(std::max(setting.width, 0.9 * setting.depth));
  View view = {.eye = {},
               .target = {0, setting.lowest + 0.1F * setting.relief,
                          0.03F * static_cast<float>(setting.depth)},
               .to_sun = Normalize(Compass(262) + kUp * 0.42F),
               .shade_reach = 0.05F * span,
               .plain_color = Splat(0.03F)};
  view.eye = view.target + (Compass(166) + kUp * 0.6F) * (1.2F * span);
  if (setting.terrain != nullptr) return view;
  if (!fans.empty()) {
    const float aside = setting.parameters.canyons() == 1 ? 0.7F : 0;
    view.target = fans[0].apex * Vec3{aside, 0.5F, 1} +
                  Compass(180) * (0.55F * static_cast<float>(fans[0].radius));
  }
  view.eye = view.target + (Compass(170) + kUp * 0.37F) *
                               (0.62F * std::sqrt(span * static_cast<float>(setting.depth)));
  view.field_of_view = 44;
  view.plain_level = std::ranges::min(land.Heights().values) - 1e-3F * setting.relief;
  view.plain_color = LinearColor(setting.parameters.alluvium().color()) * 0.6F;
  return view;
}

Scene Paint(const std::shared_ptr<const Outcome>& outcome, const Parameters& p,
            const Inputs& inputs, uint64_t seed, Context& context) {
  const Setting setting(p, inputs, seed);
  context.BeginStage("surveying", kSceneShare);
  Scene scene;
  const std::vector<Fan> fans = FindFans(outcome->land, setting, context);
  scene.statistics = Statistics(*outcome, fans);
  AddRasters(outcome, setting, scene);
  if (inputs.terrain && inputs.terrain->has_place()) {
    const v1::MapPlace& place = inputs.terrain->place();
    scene.maps.place = {place.epsg(), place.west() + inputs.terrain->cell_size() / 2,
                        place.north() - inputs.terrain->cell_size() / 2};
  }
  if (inputs.terrain && !inputs.terrain->gaps().empty()) {
    const Heightfield& lattice = outcome->land.first;
    scene.maps.gaps = GapsOn(
        lattice, *inputs.terrain,
        {lattice.Position(0, 0), lattice.Position(lattice.columns - 1, lattice.rows - 1)}, context);
  }
  const Alluvium alluvium(LinearColor(p.plant_color()), outcome->land.first.spacing,
                          setting.Stream(Setting::kColors).Seed());
  scene.surface = alluvium.MakeSurface();
  scene.mesh = Lazy<Mesh>::From([=](Context& job) {
    const Setting own(p, inputs, seed);
    return MakeSurface(*outcome, Geology(own, job), alluvium, own, job);
  });
  scene.voxels.field = Lazy<SparseField>::From([outcome, lowest = setting.lowest](Context& job) {
    return TerrainField(outcome->land.Heights(), lowest, job);
  });
  scene.view = ViewOf(outcome->land, setting, fans);
  return scene;
}

absl::StatusOr<Painter<Parameters>> Erode(const Parameters& p, const Inputs& inputs, uint64_t seed,
                                          Context& context) {
  const Setting setting(p, inputs, seed);
  context.BeginStage("eroding", kSceneShare - 0.02);
  return [outcome = std::make_shared<const Outcome>(
              Simulate(Geology(setting, context), setting, context)),
          &inputs, seed](const Parameters& colored, Context& job) {
    return Paint(outcome, colored, inputs, seed, job);
  };
}

}  // namespace

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "fan";
  phenomenon.summary = "Alluvial fans and the range that feeds them, with groundwater";
  phenomenon.model_version = 4;
  phenomenon.last_first_parameter = 24;
  phenomenon.request_prototype = &v1::GenerateFanRequest::default_instance();
  phenomenon.presets = {
      {"single", "One canyon with a branching catchment, and its fan"},
      {"bajada", "Fans that merge along a range front"},
      {"paper", "Fans on two kinds of ground: tight to the west, permeable to the east"},
  };
  phenomenon.outputs = SolidOutputs();
  phenomenon.outputs.insert(
      phenomenon.outputs.end(),
      {"height.tif", "initial_height.tif", "sediment.tif", "flow.tif", "water_table.tif",
       "springs.tif", "grain_size.tif", "age.tif", "height.png", "height.r16", "height.raw",
       "sediment.png", "flow.png", "springs.png", "grain_size.png"});
  phenomenon.default_outputs = {"mesh.glb", "height.tif", "preview.png"};
  phenomenon.takes_rock_mask = false;
  phenomenon.Bind(Check, Estimate, Coarsen, Erode);
  return phenomenon;
}

}  // namespace lithogen::fan
