#include <gmock/gmock.h>

#include "core/schema/json_reader.h"
#include "core/schema/json_writer.h"
#include "lithogen/v1/columns.pb.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;

TEST(Plan, LaysOverridesOverThePreset) {
  const auto p = ParametersOf<v1::ColumnsParameters>(
      "columns", R"("preset": "cliff", "parameters": {"talus": 0, "rock_color": {"r": 1}})");
  const auto preset = ParametersOf<v1::ColumnsParameters>("columns", R"("preset": "cliff")");
  EXPECT_EQ(p.talus(), 0);
  EXPECT_GT(preset.talus(), 0);
  EXPECT_EQ(p.rock_color().r(), 1);
  EXPECT_EQ(p.rock_color().g(), preset.rock_color().g());
  EXPECT_EQ(p.regions_size(), 2);
}

TEST(Plan, RefusalsNameTheFieldTheValueAndTheWayOut) {
  EXPECT_THAT(RefusalOf("columns", R"("parameters": {"width": -3})"),
              AllOf(HasSubstr("parameters.width"), HasSubstr("-3"), HasSubstr("0.5 to 5000 m")));
  EXPECT_THAT(RefusalOf("columns", R"("parameters": {"maturity": "NaN"})"),
              AllOf(HasSubstr("parameters.maturity"), HasSubstr("nan"), HasSubstr("0 to 1")));
  EXPECT_THAT(RefusalOf("columns", R"("preset": "causway")"), HasSubstr("causeway"));
  EXPECT_THAT(RefusalOf("columns", R"("parameters": {"maturty": 1})"), HasSubstr("maturity"));
  EXPECT_THAT(RefusalOf("columns", R"("outputs": ["mesh.gbl"])"), HasSubstr("mesh.glb"));
  EXPECT_THAT(RefusalOf("columns", R"("output_options": {"max_triangles": 5})"), HasSubstr("1000"));
}

TEST(Plan, RefusesAJobTooLargeForMemoryAndNamesAVoxelThatFits) {
  const std::string refusal = RefusalOf("columns", R"("parameters": {"voxel_size": 0.001})");
  ASSERT_THAT(refusal, ContainsRegex("voxel_size: 0.001 m needs about [0-9]+ GiB.*try "));
  const double advised = std::stod(refusal.substr(refusal.rfind("try ") + 4));
  EXPECT_EQ(
      RefusalOf("columns", R"("parameters": {"voxel_size": )" + std::to_string(advised) + "}"), "");
}

TEST(Plan, NamesTheParameterThatMakesAJobTooLargeAtAnyVoxelSize) {
  const auto refusal = [](const std::string& count) {
    return RefusalOf(
        "speleothems",
        R"("preset": "stalactite", "parameters": {"sides": 32, "count": )" + count + "}");
  };
  const std::string text = refusal("10000");
  ASSERT_THAT(text, ContainsRegex("^parameters.count: 10000 needs about .*try [0-9]+ or less"));
  EXPECT_EQ(refusal(std::to_string(std::stoi(text.substr(text.rfind("try ") + 4)))), "");
}

TEST(Plan, ASceneFarTallerThanItIsWideRuns) {
  EXPECT_FALSE(FilesOf("hoodoos", R"("parameters": {"width": 10, "depth": 10, "height": 5000},
      "outputs": ["mesh.glb"], "output_options": {"draft": true})")["mesh.glb"]
                   .empty());
}

TEST(Plan, ResolvedRequestSurvivesJson) {
  const Plan plan = PlanOf("columns", R"("preset": "tower", "seed": "18446744073709551615")");
  v1::GenerateColumnsRequest again;
  ASSERT_TRUE(MergeRequestFile(R"({"request": )" + ToJson(*plan.request) + "}", again).ok());
  EXPECT_EQ(again.SerializeAsString(), plan.request->SerializeAsString());
}

}  // namespace
}  // namespace lithogen
