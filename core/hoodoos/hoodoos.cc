#include "core/hoodoos/hoodoos.h"

#include "core/base/color.h"
#include "core/hoodoos/checks.h"
#include "core/hoodoos/ground_model.h"
#include "core/hoodoos/idle_parameters.h"
#include "core/hoodoos/kit.h"
#include "core/landscape/viewpoint.h"

namespace lithogen::hoodoos {
namespace {

View ChooseView(const Badland& land, const Landscape* landscape, const Config& config,
                const Context& context) {
  constexpr float kFieldOfView = 35;
  constexpr float kSkylineReach = 0.6F;  // Of a block from its core, in widths of its section.
  constexpr float kGroundTone = 0.9F;    // A factor of the talus's colour.
  const Vec3 size = config.box.Size();
  const float s = config.spacing;
  ViewSearch search = {
      config.box,  Heightfield(config.box, std::max(s / 3, MaxComponent(size) / 120)), {}, 0, 0,
      kFieldOfView};
  Heightfield& skyline = search.skyline;
  skyline.Fill(context, [&](Vec3 p) { return land.talus.ground.Sample(p); });
  search.interest = skyline.Zeroed();
  for (const Hoodoo& hoodoo : land.hoodoos) {
    const Vec3 core = hoodoo.block().core;
    const float top = std::min(hoodoo.top(), land.terrain.top.Sample(core));
    const Vec3 reach = Splat(kSkylineReach * std::sqrt(hoodoo.Area((top + hoodoo.base()) / 2)));
    const Int3 first = skyline.Node(core - reach),
               last = skyline.Node(core + reach + Splat(skyline.spacing / 2));
    for (int row = first.z; row <= last.z && top > land.talus.ground.Sample(core); ++row) {
      for (int column = first.x; column <= last.x; ++column) {
        skyline.At(column, row) = std::max(skyline.At(column, row), top);
        search.interest.At(column, row) = 1;
      }
    }
  }
  // A crowd is seen from within it, and what stands alone as a whole.
  const auto landform = config.parameters.landform();
  search.roams =
      !config.frame.is_bounded() && land.body.values.empty() && size.x > 12 * s &&
      (landform == Parameters::LANDFORM_AMPHITHEATER || landform == Parameters::LANDFORM_PLATEAU);
  // The least distances of the camera, in widths and in heights of the scene.
  constexpr float kCrowdWidths = 0.8F, kCrowdHeights = 1.2F, kLoneHeights = 1.8F;
  // Tangents of the angle at which it looks down.
  constexpr float kCrowdRise = 0.17F, kTallRise = 0.05F, kLowRise = 0.18F, kBoundedRise = 0.22F;
  constexpr float kTallAspect = 0.35F;  // The height of a tall scene, over its width.
  constexpr float kCrowdAim = 0.9F, kLoneAim = 0.48F;  // Shares of the skyline's height.
  search.distance = search.roams
                        ? std::max(kCrowdWidths * std::max(size.x, size.z), kCrowdHeights * size.y)
                        : std::max({size.x, size.z, kLoneHeights * size.y});
  search.rise = search.roams                                                ? kCrowdRise
                : size.y > kTallAspect * size.x && land.body.values.empty() ? kTallRise
                                                                            : kLowRise;
  search.aim = search.roams ? kCrowdAim : kLoneAim;
  if (config.frame.is_bounded()) {
    search.rise = kBoundedRise;
    FrameInterest(search, 1.0F);
  }
  const Viewpoint best = FindViewpoint(search, landscape, context);
  return {best.eye, best.target, best.field_of_view, best.to_sun,
          LinearColor(config.parameters.talus_color()) * kGroundTone};
}

float LowestRim(const Heightfield& ground) {
  float lowest = kInfinity;
  for (int i = 0; i < ground.columns; ++i)
    lowest = std::min({lowest, ground.At(i, 0), ground.At(i, ground.rows - 1)});
  for (int j = 0; j < ground.rows; ++j)
    lowest = std::min({lowest, ground.At(0, j), ground.At(ground.columns - 1, j)});
  return lowest;
}

// A hoodoo is a block that stands taller above the ground than half its spacing, with its upper
// third free of its neighbours.
std::map<std::string, Statistic> ComputeStatistics(const Badland& land, const Config& config) {
  constexpr float kNeighbourReach = 1.6F;  // Between cores, in joint spacings.
  std::vector<double> heights;
  double collapses = 0, removed = 0;
  for (const Hoodoo& hoodoo : land.hoodoos) {
    const Vec3 core = hoodoo.block().core;
    if (PlanDistance(config.box, core) > 0) continue;
    collapses += hoodoo.collapses();
    removed += hoodoo.removed_volume();
    const float top = std::min(hoodoo.top(), land.terrain.top.Sample(core));
    const float height = top - land.talus.ground.Sample(core);
    const float shoulder = top - height / 3;
    // A cap may reach past its joints where no neighbour is left at that height.
    const auto crowds_it = [&](const Hoodoo& other) {
      return other.top() > shoulder && &other != &hoodoo &&
             LengthSquared(other.block().core - core) < Square(kNeighbourReach * config.spacing);
    };
    if (height > config.spacing / 2 &&
        (hoodoo.IsFreeAbove(shoulder) || std::ranges::none_of(land.hoodoos, crowds_it)))
      heights.push_back(height);
  }
  return {{"hoodoo_count", static_cast<double>(heights.size())},
          {"heights", Spread(heights)},
          {"collapse_count", collapses},
          {"volume_removed", removed},
          {"talus_volume", land.talus.volume},
          {"boulder_count", static_cast<double>(land.talus.boulders.size())}};
}

Scene BuildScene(const std::shared_ptr<const Badland>& land, const Config& config,
                 Context& context) {
  Scene scene;
  const auto model = std::make_shared<const Model>(land, config, context);
  scene.model = model;
  if (!config.frame.inputs().surface) {
    scene.landscape = std::make_shared<const Landscape>(MakeGroundModel(model, context));
    scene.make_kit = [model, clasts = scene.landscape->traits().clasts](int count, const Context&) {
      return MakeKit(model, clasts, count);
    };
  }
  constexpr float kTileableSize = 1.5F;  // In joint spacings.
  scene.tileable = {.size = kTileableSize * config.spacing, .is_wall = true};
  scene.voxels.quantities = {{"hardness", [land](const SparseSdf& field, Int3 voxel) {
                                return field.inside().Get(voxel)
                                           ? land->Hardness(field.Position(voxel))
                                           : 0;
                              }}};
  scene.view = ChooseView(*land, scene.landscape.get(), config, context);
  scene.view.ground_level = LowestRim(land->talus.ground);
  scene.statistics = ComputeStatistics(*land, config);
  config.frame.ApplyTo(scene, static_cast<float>(config.parameters.voxel_size()), context);
  return scene;
}

absl::StatusOr<SceneBuilder<Parameters>> Simulate(const Parameters& parameters,
                                                  const Inputs& inputs, uint64_t seed,
                                                  Context& context) {
  constexpr double kErodedProgress = 0.15;  // A share of the job.
  const Config config(parameters, seed, inputs);
  context.BeginStage("eroding", kErodedProgress);
  DenseGrid<float> body;
  if (inputs.surface) {
    LITHOGEN_ASSIGN_OR_RETURN(body, config.frame.BodySdf(config.spacing / 10, context));
  }
  const auto land = std::make_shared<const Badland>(config, context, std::move(body));

  if (inputs.masks.contains("rock") && std::ranges::none_of(land->hoodoos, &Hoodoo::ever_stood)) {
    return NoRoom(absl::StrCat("the white of rock is nowhere wide enough for a block of ",
                               config.spacing, " m; paint more, or use a smaller joint_spacing"));
  }

  return [land, &inputs, seed](const Parameters& colored, Context& job) {
    return BuildScene(land, Config(colored, seed, inputs), job);
  };
}

}  // namespace

Stratigraphy EndlessStrata(const Parameters& parameters, uint64_t seed) {
  Inputs inputs;
  inputs.window = std::make_shared<const WorldWindow>();
  return MakeStratigraphy(Config(parameters, seed, inputs));
}

JointSets EndlessJoints(const Parameters& parameters, uint64_t seed) {
  return JointSetsOf(Config(parameters, seed));
}

Limestone LimestoneOf(const Parameters& parameters, uint64_t seed, const Stratigraphy& strata,
                      MaterialSet& surface) {
  const Config config(parameters, seed);
  return {{LinearColor(parameters.talus_color()), config.spacing, strata.dip(),
           config.Stream(Config::kColors).Seed()},
          [&strata](Vec3 p, float spacing) { return Min(strata.ColorAt(p, spacing), Splat(1)); },
          surface};
}

float WindowMargin(const Parameters& parameters) {
  constexpr float kBlockReach = 1.5F;  // In joint spacings, for the blocks on the border.
  return Config::CarvingMargin(parameters, Config::kWindowReach) +
         kBlockReach * static_cast<float>(parameters.joint_spacing());
}

std::shared_ptr<const RockModel> CarveWindow(const Parameters& parameters, uint64_t seed,
                                             std::shared_ptr<const WorldWindow> window,
                                             Context& context) {
  Inputs inputs;
  inputs.window = std::move(window);
  const Config config(parameters, seed, inputs);
  return std::make_shared<const Model>(std::make_shared<const Badland>(config, context), config,
                                       context);
}

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "hoodoos";
  phenomenon.summary = "Hoodoos and fins, from the erosion of jointed, bedded rock";
  phenomenon.model_version = 5;
  phenomenon.voxel_parameter = "voxel_size";
  phenomenon.request_prototype = &v1::GenerateHoodoosRequest::default_instance();
  phenomenon.presets = {
      {"amphitheater", "Bryce Canyon: a rim, fins, and a crowd of hoodoos down a slope"},
      {"fins", "Thin walls with windows"},
      {"sentinel", "One tall capped hoodoo, for a close-up"},
      {"mushrooms", "Pedestal rocks cut by blown sand"},
      {"thesis", "A wide field of stubby hoodoos on a grid, in 1000 x 250 x 1000 voxels"},
  };
  phenomenon.last_parameter_of_first_release = 36;
  phenomenon.own_outputs = LandscapeOutputs({"level.json", "kit.glb", "material.mtlx"});
  phenomenon.unavailable_outputs = UnlessOnMesh;
  phenomenon.BindAdaptDefaults(AdaptDefaults);
  phenomenon.BindIdleParameters(FindIdleParameters);
  phenomenon.Bind(Check, Estimate, CoarsenVoxels<Parameters>, Simulate);
  return phenomenon;
}

}  // namespace lithogen::hoodoos
