#include "core/columns/columns.h"

#include "core/base/color.h"
#include "core/columns/carving.h"
#include "core/columns/checks.h"
#include "core/columns/ground_model.h"
#include "core/columns/idle_parameters.h"
#include "core/columns/kit.h"
#include "core/columns/pieces.h"
#include "core/columns/previews.h"
#include "core/columns/scree.h"
#include "core/columns/statistics.h"
#include "core/columns/talus.h"
#include "core/columns/toppling.h"
#include "core/columns/view.h"
#include "core/ground/apron.h"

namespace lithogen::columns {
namespace {

using Parameters = v1::ColumnsParameters;

// The job's progress, from 0 to 1, at the end of each stage.
constexpr double kCooledProgress = 0.05, kJointedProgress = 0.15, kWeatheredProgress = 0.3;

// Each voxel of rock is its column's number. Bedrock and ground share the number after the last.
Attribute<int32_t> ColumnIds(const std::shared_ptr<const Outcrop>& outcrop) {
  return {"column_id", [outcrop](const SparseSdf& field, Int3 voxel) {
            const Stone* stone = StoneOf(outcrop->stones, field.Label(voxel));
            return static_cast<int32_t>(stone != nullptr ? stone->segment.line
                                                         : outcrop->lines.lines.size()) +
                   1;
          }};
}

// Upright columns, out of the sea's reach.
TileableSource TileableOf(const std::shared_ptr<const Outcrop>& outcrop,
                          const std::shared_ptr<const Model>& model) {
  constexpr float kTopsSize = 7, kWallSize = 3.5F;  // In diameters.
  constexpr float kMinUpright = 0.98F;              // A cosine.
  const Parameters::Landform kind = KindOf(outcrop->config);
  const bool is_wall = kind == Parameters::LANDFORM_CLIFF || kind == Parameters::LANDFORM_TOWER;
  return {.size = (is_wall ? kWallSize : kTopsSize) * outcrop->config.diameter,
          .is_wall = is_wall,
          .is_wanted = [=](const SurfacePoint& point, const MaterialBlend&) {
            const Stone* stone = StoneOf(outcrop->stones, point.label);
            return stone != nullptr && stone->state != Stone::State::kFallen && !stone->hackly &&
                   std::abs(stone->segment.cold.normal.y) > kMinUpright &&
                   model->bindings().basalt().Tidal(point.position) < 0.5F;
          }};
}

Scene BuildScene(const std::shared_ptr<const Outcrop>& outcrop, const Parameters& colored,
                 Context& context) {
  const Outcrop& o = *outcrop;
  const auto model = std::make_shared<const Model>(outcrop, colored);
  const Config& config = model->config();
  Scene scene;
  scene.model = model;
  scene.preview_color = LinearColor(colored.weathered_color());
  scene.voxels.labels = {ColumnIds(outcrop)};
  scene.make_pieces = [model, &o](const Sampler& sampler, Context& job) {
    return MakePieces(o.segments, o.stones, model->bindings(), o.lines, o.land,
                      *sampler.sdf().Get(job).sdf, model->config(), job);
  };
  scene.make_kit = [outcrop, colored](int count, const Context&) {
    return MakeKit(outcrop, colored, count);
  };
  scene.tileable = TileableOf(outcrop, model);
  if (!o.land.has_body())
    scene.landscape = std::make_shared<const Landscape>(MakeGroundModel(model));
  scene.view = ChooseView(o.land, scene.landscape.get(), config, context);
  scene.statistics = ComputeStatistics(o.segments, o.stones, o.lines, o.land, context);
  scene.statistics["scree_volume"] = o.scree;
  config.frame.ApplyTo(scene, static_cast<float>(colored.voxel_size()), context);
  return scene;
}

absl::Status CoolAndJoint(Outcrop& outcrop, Context& context) {
  const Config& config = outcrop.config;
  const LavaBody& lava = outcrop.lava;
  context.BeginStage("cooling", kCooledProgress);
  outcrop.lava = ShapeLava(config, context);
  const HeatField heat = Cool(lava, config, context);
  context.Preview([&] { return PreviewIsotherms(heat, lava, config); });

  context.BeginStage("jointing", kJointedProgress);
  const std::vector<StartPoint> starts = PlaceStartPoints(lava, config, context);
  if (starts.empty()) {
    return Invalid(
        "parameters.regions: no cooling region touches lava within the scene; "
        "their coordinates are shares of the scene's box, from 0 to 1");
  }
  outcrop.lines = TraceCentreLines(lava, heat, starts, config, context);
  context.Preview([&] { return PreviewCentreLines(outcrop.lines); });
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const Outcrop>> GrowOutcrop(const Parameters& parameters,
                                                           const Inputs& inputs, uint64_t seed,
                                                           Context& context) {
  const auto outcrop = std::make_shared<Outcrop>(parameters, seed, inputs);
  auto& [kept, config, lava, lines, land, segments, massif, stones, stone_bounds, scree] = *outcrop;
  if (config.frame.carves()) {
    lava = EndlessLava(config);
    lines = CarveCentreLines(config);
  } else {
    LITHOGEN_RETURN_IF_ERROR(CoolAndJoint(*outcrop, context));
  }

  context.BeginStage("weathering", kWeatheredProgress);
  LITHOGEN_ASSIGN_OR_RETURN(land, config.frame.carves() ? CarveLandform(config, context)
                                                        : ShapeLandform(config, context));
  segments = Weather(lines, land, config, context);
  // Toppling reaches further than the margin of a carved site, and a mesh has no ground.
  if (!config.frame.carves() && !land.has_body())
    ToppleUnsupported(lines, land, config, segments, context);
  if (inputs.masks.contains("rock") && segments.all.empty()) {
    return NoRoom(absl::StrCat("the white of rock is nowhere wide enough for a column of ",
                               config.diameter,
                               " m; paint more, or use a smaller column_diameter"));
  }
  scree = config.frame.carves() ? VolumeBetween(land.scree.Zeroed(), land.scree, config.box)
                                : HeapScree(segments, lines, config, land, context);
  stones = ShapeStones(segments, lines, land, massif.emplace(land, lava, config), config, context);
  SettleTalus(stones, lines, land, config, context);
  for (const Stone& stone : stones) stone_bounds.push_back(stone.shape.Bounds());
  return outcrop;
}

absl::StatusOr<SceneBuilder<Parameters>> Simulate(const Parameters& parameters,
                                                  const Inputs& inputs, uint64_t seed,
                                                  Context& context) {
  LITHOGEN_ASSIGN_OR_RETURN(const auto outcrop, GrowOutcrop(parameters, inputs, seed, context));
  return [outcrop](const Parameters& colored, Context& job) {
    return BuildScene(outcrop, colored, job);
  };
}

}  // namespace

float WindowMargin(const Parameters& parameters) {
  constexpr float kMargin = 8;  // In diameters.
  return kMargin * static_cast<float>(parameters.column_diameter());
}

std::shared_ptr<const RockModel> CarveWindow(const Parameters& parameters, uint64_t seed,
                                             std::shared_ptr<const WorldWindow> window,
                                             Context& context) {
  Inputs inputs;
  inputs.window = std::move(window);
  // Only masks, meshes and the flow of heat can be refused, and a window has none.
  return std::make_shared<const Model>(GrowOutcrop(parameters, inputs, seed, context).value(),
                                       parameters);
}

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "columns";
  phenomenon.summary = "Basalt columns, from the cooling of lava";
  phenomenon.model_version = 5;
  phenomenon.voxel_parameter = "voxel_size";
  phenomenon.request_prototype = &v1::GenerateColumnsRequest::default_instance();
  phenomenon.presets = {
      {"causeway",
       "The Giant's Causeway: stepped pavements of cupped columns",
       {"column_diameter", "maturity", "weathering", "relief", "tide_height", "width", "depth"}},
      {"tower", "Devils Tower: a fluted butte that flares into its scree"},
      {"cliff", "A colonnade under a curling entablature"},
      {"undercut", "A colonnade that has fallen away at one end of its foot"},
      {"chevron", "Two cooling fronts that meet at an angle"},
      {"rosette", "Columns that radiate from a warm core"},
      {"fan", "Columns that spread down to a valley floor"},
      {"basin", "Columns that arch from a cold hollow to the warm ground beside it"},
  };
  phenomenon.last_parameter_of_first_release = 35;
  phenomenon.own_outputs =
      LandscapeOutputs({"pieces.glb", "level.json", "kit.glb", "material.mtlx"});
  phenomenon.unavailable_outputs = UnlessOnMesh;
  phenomenon.BindAdaptDefaults(AdaptDefaults);
  phenomenon.BindIdleParameters(FindIdleParameters);
  phenomenon.Bind(Check, Estimate, CoarsenVoxels<Parameters>, Simulate);
  return phenomenon;
}

}  // namespace lithogen::columns
