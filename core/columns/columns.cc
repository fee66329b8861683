#include "core/columns/columns.h"

#include "core/base/color.h"
#include "core/columns/checks.h"
#include "core/columns/pieces.h"
#include "core/columns/previews.h"
#include "core/columns/scree.h"
#include "core/columns/surface.h"
#include "core/columns/survey.h"
#include "core/columns/talus.h"
#include "core/columns/view.h"
#include "core/geometry/budget.h"

namespace lithogen::columns {
namespace {

using Parameters = v1::ColumnsParameters;

// What the scene keeps, for the outputs that are made on demand.
struct Outcrop {
  Outcrop(Parameters given, uint64_t seed, const Inputs& inputs)
      : parameters(std::move(given)), setting(parameters, seed, inputs) {}
  Outcrop(const Outcrop&) = delete;

  const Parameters parameters;
  const Setting setting;
  LavaBody lava;
  CentreLines lines = {{}, {}, PointGrid({{}, {}}, 1)};
  Landform land;
  Segments segments;
  std::vector<Stone> stones;
  std::optional<Coats> coats;
};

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
  scene.pieces =
      Lazy<std::vector<Piece>>::From([outcrop, field = scene.voxels.field](Context& job) {
        return MakePieces(outcrop->segments, outcrop->stones, *outcrop->coats, outcrop->lines,
                          outcrop->land, field.Get(job), outcrop->setting, job);
      });
  scene.hull = Lazy<Mesh>::From([outcrop](Context& job) {
    const auto& [parameters, own, lava, lines, land, segments, stones, coats] = *outcrop;
    const RockField shut =
        BuildRockField(stones, lines, lava, land, Massif(land, lava, own), Joints::kShut, own, job);
    return MakeSurface(shut, *coats, lines, land, own, job);
  });
  scene.surface = outcrop->coats->surface();
  scene.view = ChooseView(outcrop->land, setting, context);
  scene.statistics =
      Survey(outcrop->segments, outcrop->stones, outcrop->lines, outcrop->land, context);
  return scene;
}

absl::StatusOr<Scene> Generate(const Parameters& parameters, const Inputs& inputs, uint64_t seed,
                               Context& context) {
  const auto outcrop = std::make_shared<Outcrop>(parameters, seed, inputs);
  auto& [kept, setting, lava, lines, land, segments, stones, coats] = *outcrop;

  context.BeginStage("cooling", 0.05);
  lava = ShapeLava(setting, context);
  const HeatField heat = Cool(lava, setting, context);
  context.Preview([&] { return SketchIsotherms(heat, outcrop->lava, outcrop->setting); });

  context.BeginStage("jointing", 0.15);
  const std::vector<StartPoint> starts = PlaceStartPoints(lava, setting, context);
  if (starts.empty()) {
    return Invalid(
        "parameters.regions: no cooling region touches lava within the scene; "
        "their coordinates are shares of the scene's box, from 0 to 1");
  }
  lines = TraceCentreLines(lava, heat, starts, setting, context);
  context.Preview([&] { return SketchCentreLines(outcrop->lines); });

  context.BeginStage("weathering", 0.3);
  LITHOGEN_ASSIGN_OR_RETURN(land, ShapeLandform(setting, context));
  segments = Weather(lines, land, setting, context);
  if (inputs.masks.contains("rock") && segments.all.empty()) {
    return NoRoom(absl::StrCat("the white of rock is nowhere wide enough for a column of ",
                               setting.diameter,
                               " m; paint more, or use a smaller column_diameter"));
  }
  const double scree = HeapScree(segments, lines, setting, land, context);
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
  Scene scene = BuildScene(outcrop, std::move(rock), setting, context);
  scene.statistics["scree_volume"] = scree;
  setting.plot.Deliver(scene, context);
  return scene;
}

}  // namespace

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "columns";
  phenomenon.summary = "Basalt columns, from the cooling of lava";
  phenomenon.model_version = 3;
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
  phenomenon.BindSuit(Suit);
  phenomenon.Bind(Check, Estimate, CoarsenVoxels<Parameters>, Generate);
  return phenomenon;
}

}  // namespace lithogen::columns
