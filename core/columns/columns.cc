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

// All that no colour changes.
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
  RockField rock;
  double scree = 0;
};

// What the scene keeps, for the outputs that are made on demand.
struct Painted {
  Painted(std::shared_ptr<const Outcrop> bare, Parameters given, uint64_t seed,
          const Inputs& inputs)
      : outcrop(std::move(bare)),
        parameters(std::move(given)),
        setting(parameters, seed, inputs),
        coats(outcrop->stones, outcrop->segments, outcrop->lines, setting) {}
  Painted(const Painted&) = delete;

  const std::shared_ptr<const Outcrop> outcrop;
  const Parameters parameters;
  const Setting setting;
  const Coats coats;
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

Scene BuildScene(const std::shared_ptr<const Painted>& painted, Context& context) {
  const Outcrop& o = *painted->outcrop;
  const Setting& setting = painted->setting;
  Scene scene;
  scene.mesh = MakeSurface(o.rock, painted->coats, o.lines, o.land, setting, context);
  scene.voxels.labels = {ColumnIds(o.rock, o.lines)};
  scene.voxels.field = o.rock.field;
  scene.pieces = Lazy<std::vector<Piece>>::From([painted, &o](Context& job) {
    return MakePieces(o.segments, o.stones, painted->coats, o.lines, o.land, o.rock.field.Get(job),
                      painted->setting, job);
  });
  scene.hull = Lazy<Mesh>::From([painted, &o](Context& job) {
    const RockField shut =
        BuildRockField(o.stones, o.lines, o.lava, o.land, Massif(o.land, o.lava, o.setting),
                       Joints::kShut, o.setting, job);
    return MakeSurface(shut, painted->coats, o.lines, o.land, painted->setting, job);
  });
  scene.surface = painted->coats.surface();
  scene.view = ChooseView(o.land, setting, context);
  scene.statistics = Survey(o.segments, o.stones, o.lines, o.land, context);
  scene.statistics["scree_volume"] = o.scree;
  setting.plot.Deliver(scene, context);
  return scene;
}

absl::StatusOr<Painter<Parameters>> Simulate(const Parameters& parameters, const Inputs& inputs,
                                             uint64_t seed, Context& context) {
  const auto outcrop = std::make_shared<Outcrop>(parameters, seed, inputs);
  auto& [kept, setting, lava, lines, land, segments, stones, rock, scree] = *outcrop;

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
  scree = HeapScree(segments, lines, setting, land, context);
  const Massif massif(land, lava, setting);
  stones = ShapeStones(segments, lines, land, massif, setting, context);
  SettleTalus(stones, lines, land, setting, context);

  context.BeginStage("volume", 0.45);
  rock = BuildRockField(stones, lines, lava, land, massif, Joints::kOpen, setting, context);
  context.Preview([&] {
    return SketchField(outcrop->rock.field.Get(context), LinearColor(parameters.weathered_color()),
                       context);
  });

  return [outcrop, &inputs, seed](const Parameters& colored, Context& job) {
    job.BeginStage("meshing", kSceneShare);
    return BuildScene(std::make_shared<const Painted>(outcrop, colored, seed, inputs), job);
  };
}

}  // namespace

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "columns";
  phenomenon.summary = "Basalt columns, from the cooling of lava";
  phenomenon.model_version = 4;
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
  phenomenon.Bind(Check, Estimate, CoarsenVoxels<Parameters>, Simulate);
  return phenomenon;
}

}  // namespace lithogen::columns
