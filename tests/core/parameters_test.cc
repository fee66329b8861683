// Every parameter makes a real change, or the user is warned that it cannot, and the main ones act
// in the direction that their names promise.

#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include <span>

#include "core/geometry/mesh.h"
#include "core/job/registry.h"
#include "core/job/run.h"
#include "core/schema/json_writer.h"
#include "core/schema/validate.h"
#include "tests/fixtures/coarse_presets.h"
#include "tests/fixtures/look.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

std::string Small(const std::string& preset, const std::string& parameters,
                  const std::string& outputs = R"("mesh.glb")") {
  return absl::StrCat(R"("seed": 3, "preset": ")", preset, R"(", "outputs": [)", outputs,
                      R"(], "parameters": {)", parameters, "}");
}

std::string OnASite() {
  return R"(, "site": {}, "terrain": )" + Upload(31, 2, [](Vec3 p) { return 0.4F * p.x; });
}

// Presets, with only their size and resolution changed. Each parameter applies to one at least.
std::vector<std::string> ScenesOf(const std::string& phenomenon) {
  if (phenomenon == "columns") {
    const std::string size =
        R"("width": 9, "height": 6, "depth": 7, "voxel_size": 0.1, "heat_cells": 16)";
    return {Small("rosette", size), Small("causeway", size), Small("cliff", size),
            Small("basin", size), Small("cliff", size, R"("mesh.glb", "scatter.csv")") + OnASite()};
  }
  if (phenomenon == "hoodoos") {
    const std::string size = R"("width": 36, "height": 30, "depth": 36, "voxel_size": 0.6)";
    return {Small("amphitheater", size),
            Small("mushrooms", R"("width": 14, "depth": 14, "voxel_size": 0.2)"),
            Small("amphitheater", size, R"("mesh.glb", "scatter.csv")") + OnASite()};
  }
  if (phenomenon == "speleothems") {
    const std::string kit = R"("mesh.glb", "pieces.glb")";
    return {
        Small("stalactite", R"("voxel_size": 0.004, "rings": 220, "count": 1)", kit),
        Small("stalagmite", R"("voxel_size": 0.005, "sides": 24, "rings": 40)"),
        Small("pillar", kCoarse.at("pillar")),
        Small("cave",
              R"("width": 14, "height": 6, "depth": 10, "voxel_size": 0.13, "drip_density": 40)"),
        Small("cave", R"("voxel_size": 0.15, "drip_density": 2)") + R"(, "surface": )" +
            Upload(BoxMesh({2, 1.5F, 2})),
        Small("cave", R"("voxel_size": 0.16)")};
  }
  if (phenomenon == "fan") {
    const std::string size = R"("resolution": 97, "steps": 30)";
    return {Small("single", size), Small("paper", size), Small("bajada", size),
            Small("single", size, R"("mesh.glb", "scatter.csv")")};
  }
  std::vector<std::string> scenes;
  for (const char* preset : {"mud", "clay", "glaze", "marble", "impact", "rock"})
    scenes.push_back(
        Small(preset, kCoarse.at(preset),
              preset == std::string("rock") ? R"("mesh.glb")" : R"("mesh.glb", "color.png")"));
  scenes.push_back(Small("mud", R"("cells": 0, "levels": 2, "voxels": 128, "resolution": 128)",
                         R"("mesh.glb", "color.png")"));
  scenes.push_back(Small("mud", kCoarse.at("mud"), R"("mesh.glb", "scatter.csv")"));
  return scenes;
}

using Path = std::vector<const FieldDescriptor*>;

// The way to each number, switch and choice. A colour or a vector counts as its first part.
void ListLeaves(const google::protobuf::Descriptor& type, Path path, std::vector<Path>& leaves) {
  const bool is_tuple = type.name() == "Color" || type.name() == "Vector3";
  for (int i = 0; i < (is_tuple ? 1 : type.field_count()); ++i) {
    path.push_back(type.field(i));
    if (path.back()->message_type() != nullptr) {
      ListLeaves(*path.back()->message_type(), path, leaves);
    } else {
      leaves.push_back(path);
    }
    path.pop_back();
  }
}

constexpr int kMoves = 3;

// Moves a value in the `move`-th way, in every item of a list.
void Move(Message& message, std::span<const FieldDescriptor* const> path, int move) {
  const auto& reflection = *message.GetReflection();
  const FieldDescriptor* field = path[0];
  const v1::Range& range = field->options().GetExtension(v1::range);
  const auto moved = [&](double value) {
    const double least = field->cpp_type() == FieldDescriptor::CPPTYPE_DOUBLE ? 0 : 1;
    const double step =
        std::max(value != 0 ? 0.4 * std::abs(value) : std::min(0.3 * range.max(), 8.0), least);
    return move == 0 ? value - step : move == 1 ? value + step : range.min();
  };
  if (field->is_repeated()) {
    for (int i = 0; i < reflection.FieldSize(message, field); ++i)
      Move(*reflection.MutableRepeatedMessage(&message, field, i), path.subspan(1), move);
  } else if (path.size() > 1) {
    Move(*reflection.MutableMessage(&message, field), path.subspan(1), move);
  } else if (const auto* choices = field->enum_type()) {
    reflection.SetEnumValue(
        &message, field,
        1 + (reflection.GetEnumValue(message, field) + move) % (choices->value_count() - 1));
  } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_BOOL) {
    reflection.SetBool(&message, field, !reflection.GetBool(message, field));
  } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_DOUBLE) {
    reflection.SetDouble(&message, field, moved(reflection.GetDouble(message, field)));
  } else {
    reflection.SetUInt32(&message, field,
                         std::lround(std::max(moved(reflection.GetUInt32(message, field)), 0.0)));
  }
}

bool IsIdle(const Path& path, const Plan& plan) {
  return std::ranges::any_of(plan.phenomenon->idle_parameters(*plan.parameters, plan.inputs),
                             [&](const IdleParameters& idle) {
                               return std::ranges::count(idle.names, path[0]->name()) > 0;
                             });
}

// The largest change that one of the moves makes, or the first that is `enough`.
double LargestChange(const Path& path, const Plan& plan, const Look& before, double enough) {
  const std::string& phenomenon = plan.phenomenon->name;
  double largest = 0;
  for (int move = 0; move < kMoves && largest < enough; ++move) {
    const std::unique_ptr<Message> request(plan.request->New());
    request->CopyFrom(*plan.request);
    Move(*request->GetReflection()->MutableMessage(
             request.get(), request->GetDescriptor()->FindFieldByName("parameters")),
         path, move);
    const std::string json = ToJson(*request, -1), fields = json.substr(1, json.size() - 2);
    if (!RefusalOf(phenomenon, fields).empty()) continue;
    try {
      largest = std::max(largest, Look(phenomenon, fields).ChangeFrom(before));
    } catch (const std::runtime_error& error) {
      EXPECT_THAT(error.what(), testing::StartsWith("INVALID_ARGUMENT"));
    }
  }
  return largest;
}

constexpr double kRealChange = 0.01;  // Of the surface, the picture or the instances.

using EveryParameter = testing::TestWithParam<size_t>;
INSTANTIATE_TEST_SUITE_P(Parameters, EveryParameter, testing::Range(size_t{0}, Phenomena().size()),
                         [](const auto& info) { return Phenomena()[info.param].name; });

TEST_P(EveryParameter, MakesAVisibleChange) {
  const std::string& phenomenon = Phenomena()[GetParam()].name;
  const std::vector<std::string> scenes = ScenesOf(phenomenon);
  std::vector<Path> weak;
  ListLeaves(*PlanOf(phenomenon, scenes[0]).parameters->GetDescriptor(), {}, weak);
  EXPECT_GT(weak.size(), 20U);
  for (const std::string& scene : scenes) {
    if (weak.empty()) break;
    const Plan plan = PlanOf(phenomenon, scene);
    const Look before(phenomenon, scene);
    ASSERT_EQ(Look(phenomenon, scene).ChangeFrom(before), 0);
    std::erase_if(weak, [&](const Path& path) {
      return !IsIdle(path, plan) && LargestChange(path, plan, before, kRealChange) >= kRealChange;
    });
  }
  for (const Path& path : weak)
    ADD_FAILURE() << path[0]->name() << ": " << path.back()->full_name() << " changes too little";
}

TEST_P(EveryParameter, ThatIsCalledIdleChangesNothing) {
  const std::string& phenomenon = Phenomena()[GetParam()].name;
  const std::string scene = ScenesOf(phenomenon)[phenomenon == "columns" ? 1 : 0];
  const Plan plan = PlanOf(phenomenon, scene);
  const Look before(phenomenon, scene);
  std::vector<Path> paths;
  ListLeaves(*plan.parameters->GetDescriptor(), {}, paths);
  for (const Path& path : paths) {
    if (!IsIdle(path, plan)) continue;
    EXPECT_EQ(LargestChange(path, plan, before, kRealChange), 0) << path[0]->name();
  }
}

TEST(Parameters, ActAtTheirPresetsOwnValues) {
  struct Case {
    std::string phenomenon, preset, change;
  };
  std::vector<Case> cases = {{"hoodoos", "thesis", R"("lamination": 0)"},
                             {"cracks", "mud", R"("repulsive_force": 0)"},
                             {"cracks", "rock", R"("jointing": 0)"},
                             {"speleothems", "pillar", R"("knobs": 0)"},
                             {"speleothems", "pillar", R"("knob_size": 2)"},
                             {"columns", "undercut", R"("undercutting": 0)"}};
  for (const char* preset : {"amphitheater", "fins", "sentinel", "mushrooms"}) {
    cases.push_back({"hoodoos", preset, R"("neck_strength": 1000)"});
    // The sentinel's limit must let its head stand on any seed.
    const bool is_sentinel = preset == std::string("sentinel");
    cases.push_back(
        {"hoodoos", preset, is_sentinel ? R"("overhang_limit": 0.4)" : R"("overhang_limit": 4)"});
  }
  for (const auto& [phenomenon, preset, change] : cases) {
    const Look before(phenomenon, Small(preset, kCoarse.at(preset)));
    EXPECT_GT(
        Look(phenomenon, Small(preset, kCoarse.at(preset) + ", " + change)).ChangeFrom(before),
        kRealChange)
        << preset << change;
  }
}

TEST(Parameters, ThatCannotApplyGiveAWarningOnlyIfTheyAreChanged) {
  const std::string change =
      R"("preset": "stalactite", "parameters": {"pillars": 3, "age": 0.5, "length": 0.3})";
  const std::string warning = "parameters.pillars has no effect: it is for a cave";
  EXPECT_THAT(PlanOf("speleothems", change).warnings, testing::ElementsAre(warning));
  Context context;
  EXPECT_THAT(
      ToJson(lithogen::Run(PlanOf("speleothems", change), context).value().report.statistics()),
      testing::HasSubstr(warning));
  EXPECT_THAT(
      PlanOf("speleothems", R"("preset": "stalactite", "output_options": {"purpose": "print"})")
          .warnings,
      testing::IsEmpty());
}

TEST(Parameters, ThatAreCalledIdleExist) {
  for (const Phenomenon& phenomenon : Phenomena()) {
    for (const Phenomenon::Preset& preset : phenomenon.presets) {
      const Plan plan = PlanOf(phenomenon.name, R"("preset": ")" + preset.name + R"(")");
      EXPECT_THAT(plan.warnings, testing::IsEmpty());
      for (const IdleParameters& idle : phenomenon.idle_parameters(*plan.parameters, plan.inputs)) {
        for (const std::string& name : idle.names)
          EXPECT_NE(plan.parameters->GetDescriptor()->FindFieldByName(name), nullptr) << name;
      }
    }
  }
}

using Measure = std::function<double(const Scene&)>;

Measure Figure(const std::string& name) {
  return [name](const Scene& scene) { return NumberOf(scene, name); };
}
Measure Extent(int axis) {
  return [axis](const Scene& scene) { return Bounds(MeshOf(scene)).Size()[axis]; };
}
double Rock(const Scene& scene) { return Volume(MeshOf(scene)); }
double Area(const Scene& scene) {
  double area = 0;
  for (const Triangle& t : MeshOf(scene).triangles) area += Length(MeshOf(scene).AreaNormal(t)) / 2;
  return area;
}
// How far the triangles turn from the smooth surface, on average.
double Creasing(const Scene& scene) {
  const Mesh& mesh = MeshOf(scene);
  const std::vector<Vec3> normals = VertexNormals(mesh, Context());
  double sum = 0;
  for (const Triangle& t : mesh.triangles)
    sum += 1 - Dot(Normalize(mesh.AreaNormal(t)), normals[t[0]]);
  return sum / static_cast<double>(mesh.triangles.size());
}
double Red(const Scene& scene) {
  double red = 0;
  for (const Vec3 color : MeshOf(scene).colors) red += color.x;
  return red / static_cast<double>(MeshOf(scene).colors.size());
}

// From `less` to `more`, the measure grows by `gain` at least.
struct Effect {
  std::string parameter, less, more;
  Measure measure;
  double gain = 1.1;
};

void Expect(const std::string& phenomenon, const std::string& scene,
            const std::vector<Effect>& effects) {
  for (const Effect& effect : effects) {
    const auto measure = [&](const std::string& value) {
      auto request = RequestOf(phenomenon, scene);
      Override(*RequestOf(phenomenon, absl::StrCat(R"("parameters": {")", effect.parameter,
                                                   R"(": )", value, "}")),
               *request);
      const std::string json = ToJson(*request, -1);
      return effect.measure(SceneOf(phenomenon, json.substr(1, json.size() - 2)));
    };
    EXPECT_GT(measure(effect.more), effect.gain * measure(effect.less)) << effect.parameter;
  }
}

const char* const kDark = "[0.1, 0.3, 0.3]";
const char* const kBright = "[0.9, 0.3, 0.3]";

TEST(Directions, OfColumns) {
  Expect("columns", ScenesOf("columns")[0],
         {{"width", "8", "12", Extent(0)},
          {"height", "5", "7", Extent(1)},
          {"depth", "6", "9", Extent(2)},
          {"relief", "0.5", "0.9", Rock},
          {"column_diameter", "0.9", "0.5", Figure("column_count"), 1.5},
          {"segment_length", "2", "0.7", Figure("segment_count")},
          {"weathering", "0.4", "0.9", Figure("collapsed_count"), 1.5},
          {"weathering_depth", "1", "3", Figure("collapsed_count")},
          {"holding_limit", "0.6", "0.3", Figure("collapsed_count"), 1.5},
          {"talus", "0.2", "1", Figure("talus_count")},
          {"rock_color", kDark, kBright, Red}});
  Expect("columns", ScenesOf("columns")[1], {{"tide_height", "1.5", "0", Red}});
}

TEST(Directions, OfHoodoos) {
  Expect("hoodoos", ScenesOf("hoodoos")[0],
         {{"width", "30", "45", Extent(0)},
          {"height", "25", "40", Extent(1)},
          {"depth", "30", "45", Extent(2)},
          {"age", "0.1", "0.4", Figure("volume_removed")},
          {"erosion_rate", "0.002", "0.01", Figure("volume_removed")},
          {"joint_spacing", "7", "4", Figure("hoodoo_count")},
          {"ruggedness", "0", "2", Creasing, 1.2},
          {"talus", "0.1", "0.6", Rock}});
  Expect("hoodoos",
         Small("thesis", R"("width": 200, "depth": 200, "voxel_size": 5, "roughness": 0)"),
         {{"overburden", "80", "40", Rock}});
}

TEST(Directions, OfSpeleothems) {
  const std::vector<std::string> scenes = ScenesOf("speleothems");
  Expect("speleothems", scenes[0],
         {{"length", "0.4", "0.6", Extent(1)},
          {"radius", "0.03", "0.05", Rock},
          {"straw_length", "0.3", "0.05", Rock},
          {"ripple_depth", "0", "0.3", Area},
          {"calcite_color", kDark, kBright, Red}});
  Expect("speleothems", scenes[1],
         {{"heads", "1", "4", Rock},
          {"knobs", "0", "30", Rock, 1.03},
          {"side_growths", "0", "12", Area, 1.02}});
  Expect("speleothems", scenes[3],
         {{"age", "0.2", "0.8", Figure("pillar_count"), 2},
          {"drip_density", "10", "40", Figure("stalactite_count"), 2},
          {"least_growth", "0.4", "0", Figure("stalactite_count"), 2},
          {"dissolution", "1.4", "0.6", Rock},
          {"draperies", "2", "400", Figure("drapery_count"), 2},
          {"cutaway", "true", "false", Extent(2)}});
  Expect("speleothems", scenes[5], {{"pillars", "0", "12", Figure("pillar_count"), 1}});
}

}  // namespace
}  // namespace lithogen
