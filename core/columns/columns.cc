#include "core/columns/columns.h"

#include "core/base/color.h"
#include "core/columns/checks.h"
#include "core/columns/pieces.h"
#include "core/columns/previews.h"
#include "core/columns/surface.h"
#include "core/columns/survey.h"
#include "core/columns/talus.h"
#include "core/geometry/budget.h"

namespace lithogen::columns {
namespace {

using Parameters = v1::ColumnsParameters;

// What the scene keeps, for the outputs that are made on demand.
struct Outcrop {
  LavaBody lava;
  CentreLines lines;
  Landform land;
  Segments segments;
  std::vector<Stone> stones;
  std::optional<Coats> coats;
};

View ChooseView(const Setting& setting, const Landform& land) {
  const Vec3 size = setting.box.Size();
  const float span = std::max({size.x, size.z, 1.6F * land.height});
  const auto view = [&](float azimuth, float rise, float distance, float aim) {
    const Vec3 target = {0, aim * land.height, 0};
    return View{target + (Compass(azimuth) + kUp * rise) * (distance * span), target, 35,
                Normalize(Compass(azimuth + 58) + kUp * 0.72F), 4 * setting.diameter};
  };
  switch (setting.parameters.landform()) {
    case Parameters::LANDFORM_SHORE:
      return view(150, 0.27F, 0.98F, 0.33F);
    case Parameters::LANDFORM_TOWER:
      return view(160, -0.04F, 1.22F, 0.5F);
    case Parameters::LANDFORM_BLOCK:
      return view(150, 0.45F, 1.6F, 0.45F);
    default:
      return view(166, 0.07F, 1.25F, 0.47F);
  }
}

// Each voxel of rock is its column's number. Bedrock and ground share the number after the last.
Attribute<int32_t> ColumnIds(const RockField& rock, const CentreLines& lines) {
  std::vector<int32_t> ids;
  for (const Stone* stone : rock.stone_of_owner) {
    ids.push_back(
        static_cast<int32_t>(stone != nullptr ? stone->segment.line : lines.lines.size()) + 1);
  }
  return {"column_id", [ids = std::move(ids)](const SparseField& field, Int3 voxel) {
            return ids[field.Owner(voxel)];
          }};
}

Scene BuildScene(const std::shared_ptr<const Outcrop>& outcrop, RockField rock,
                 const Setting& setting, Context& context) {
  Scene scene;
  scene.mesh = MakeSurface(rock, *outcrop->coats, outcrop->lines, outcrop->land, setting, context);
  scene.voxels.labels = {ColumnIds(rock, outcrop->lines)};
  scene.voxels.field = std::move(rock.field);
  scene.pieces = Lazy<std::vector<Piece>>::From([outcrop, field = scene.voxels.field,
                                                 parameters = setting.parameters,
                                                 seed = setting.seed](Context& job) {
    return MakePieces(outcrop->segments, outcrop->stones, *outcrop->coats, outcrop->lines,
                      outcrop->land, field.Get(job), Setting(parameters, seed), job);
  });
  scene.hull = Lazy<Mesh>::From([outcrop, parameters = setting.parameters,
                                 seed = setting.seed](Context& job) {
    const Setting own(parameters, seed);
    const auto& [lava, lines, land, segments, stones, coats] = *outcrop;
    const RockField shut =
        BuildRockField(stones, lines, lava, land, Massif(land, lava, own), Joints::kShut, own, job);
    return MakeSurface(shut, *coats, lines, land, own, job);
  });
  scene.surface = outcrop->coats->surface();
  scene.view = ChooseView(setting, outcrop->land);
  scene.view.plain_color = LinearColor(setting.parameters.ground_color()) * 0.9F;
  if (setting.parameters.tide_height() > 0)
    scene.view.sea_level = 0.45 * setting.parameters.tide_height();
  scene.statistics =
      Survey(outcrop->segments, outcrop->stones, outcrop->lines, outcrop->land, context);
  return scene;
}

absl::StatusOr<Scene> Generate(const Parameters& parameters, const Inputs& inputs, uint64_t seed,
                               Context& context) {
  Setting setting(parameters, seed);
  setting.inputs = inputs;

  context.BeginStage("cooling", 0.05);
  const LavaBody lava = ShapeLava(setting, context);
  const HeatField heat = Cool(lava, setting, context);
  context.Preview([&] { return SketchIsotherms(heat, lava, setting); });

  context.BeginStage("jointing", 0.15);
  const std::vector<StartPoint> starts = PlaceStartPoints(lava, setting, context);
  if (starts.empty()) {
    return Invalid(
        "parameters.regions: no cooling region touches lava within the scene; "
        "their coordinates are shares of the scene's box, from 0 to 1");
  }
  const auto outcrop = std::make_shared<Outcrop>(
      Outcrop{lava, TraceCentreLines(lava, heat, starts, setting, context), {}, {}, {}, {}});
  auto& [kept_lava, lines, land, segments, stones, coats] = *outcrop;
  context.Preview([&] { return SketchCentreLines(outcrop->lines); });

  context.BeginStage("weathering", 0.3);
  land = ShapeLandform(setting, context);
  segments = Weather(lines, land, setting, context);
  const Massif massif(land, lava, setting);
  stones = ShapeStones(segments, lines, land, massif, setting, context);
  SettleTalus(stones, lines, land, setting, context);

  context.BeginStage("volume", 0.45);
  RockField rock =
      BuildRockField(stones, lines, lava, land, massif, Joints::kOpen, setting, context);
  context.Preview(
      [&] { return SketchField(rock.field, LinearColor(parameters.weathered_color()), context); });

  context.BeginStage("meshing", kSceneShare);
  coats.emplace(stones, segments, lines, setting);
  return BuildScene(outcrop, std::move(rock), setting, context);
}

}  // namespace

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "columns";
  phenomenon.summary = "Basalt columns, from the cooling of lava";
  phenomenon.model_version = 2;
  phenomenon.request_prototype = &v1::GenerateColumnsRequest::default_instance();
  phenomenon.presets = {
      {"causeway",
       "The Giant's Causeway: stepped pavements of cupped columns",
       {"column_diameter", "maturity", "weathering", "relief", "tide_height", "width", "depth"}},
      {"tower", "Devils Tower: a fluted butte that flares into its scree"},
      {"cliff", "A colonnade under a curling entablature"},
      {"chevron", "Two cooling fronts that meet at an angle"},
      {"rosette", "Columns that radiate from a warm core"},
      {"fan", "Columns that spread down to a valley floor"},
      {"basin", "Columns that arch from a cold hollow to the warm ground beside it"},
  };
  phenomenon.outputs = SolidOutputs();
  phenomenon.outputs.emplace_back("pieces.glb");
  phenomenon.Bind(Check, Estimate, CoarsenVoxels<Parameters>, Generate);
  return phenomenon;
}

}  // namespace lithogen::columns
