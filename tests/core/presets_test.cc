// What holds for every preset of every phenomenon.

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>
#include <regex>

#include "core/geometry/mesh_validation.h"
#include "core/geometry/self_intersections.h"
#include "core/job/registry.h"
#include "core/job/run.h"
#include "core/schema/json_writer.h"
#include "tests/fixtures/coarse_presets.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

struct Case {
  const Phenomenon* phenomenon;
  std::string preset;

  std::string Fields(int seed) const {
    return absl::StrCat(R"("preset": ")", preset, R"(", "seed": )", seed, R"(, "parameters": {)",
                        kCoarse.at(preset), "}");
  }
};

std::vector<Case> Cases(size_t max_of_each) {
  std::vector<Case> cases;
  for (const Phenomenon& phenomenon : Phenomena()) {
    for (size_t i = 0; i < std::min(phenomenon.presets.size(), max_of_each); ++i) {
      cases.push_back({&phenomenon, phenomenon.presets[i].name});
    }
  }
  return cases;
}

std::string NameOf(const testing::TestParamInfo<Case>& info) {
  return info.param.phenomenon->name + "_" + info.param.preset;
}

using EveryPreset = testing::TestWithParam<Case>;
INSTANTIATE_TEST_SUITE_P(Presets, EveryPreset, testing::ValuesIn(Cases(100)), NameOf);

TEST_P(EveryPreset, SetsEveryParameter) {
  const auto& [phenomenon, preset] = GetParam();
  const Plan plan = PlanOf(phenomenon->name, R"("preset": ")" + preset + R"(")");
  const auto& type = *plan.parameters->GetDescriptor();
  for (int i = 0; i < type.field_count(); ++i) {
    if (type.field(i)->is_repeated()) continue;
    EXPECT_TRUE(plan.parameters->GetReflection()->HasField(*plan.parameters, type.field(i)))
        << type.field(i)->name();
  }
}

TEST_P(EveryPreset, IsOneSoundSolid) {
  for (const int seed : {1, 2}) {
    const Scene scene = SceneOf(GetParam().phenomenon->name, GetParam().Fields(seed));
    EXPECT_EQ(FindDefects(MeshOf(scene)), MeshDefects{}) << "seed " << seed;
    EXPECT_EQ(CountComponents(MeshOf(scene)),
              scene.statistics.contains("piece_count") ? NumberOf(scene, "piece_count") : 1)
        << "seed " << seed;
    // Each crossing names two triangles.
    EXPECT_LE(FindSelfIntersections(MeshOf(scene), Pairs::kDisjoint, Context()).size(),
              2 * MeshOf(scene).triangles.size() / 10'000)
        << "seed " << seed;
    for (const Mesh& detail : scene.details.Get(Context()))
      ASSERT_EQ(FindDefects(detail), MeshDefects{});
    std::vector<const Mesh*> details;
    for (const Mesh& detail : scene.details.Get(Context())) details.push_back(&detail);
    const Mesh all = Merged(details, Context());
    EXPECT_LE(FindSelfIntersections(all, Pairs::kDisjoint, Context()).size(),
              2 * (MeshOf(scene).triangles.size() + all.triangles.size()) / 10'000);
  }
}

using EveryPhenomenon = testing::TestWithParam<Case>;
INSTANTIATE_TEST_SUITE_P(Presets, EveryPhenomenon, testing::ValuesIn(Cases(1)), NameOf);

TEST_P(EveryPhenomenon, IsPaintedAgainWithoutItsSimulation) {
  const Phenomenon& phenomenon = *GetParam().phenomenon;
  const std::string fields = GetParam().Fields(1) + R"(, "outputs": ["mesh.glb", "volume.vdb"])";
  const Plan first = PlanOf(phenomenon.name, fields);
  const std::string json =
      std::regex_replace(ToJson(*first.request, -1), std::regex(R"("g": ?[\d.]+)"), R"("g": 0.77)");
  const Plan second = PlanOf(phenomenon.name, json.substr(1, json.size() - 2));
  SceneCache scenes(1e10);
  const auto run = [&](const Plan& plan, const char* owner) {
    Context context;
    return lithogen::Run(plan, scenes, owner, context).value();
  };
  const JobResult before = run(first, "a"), again = run(second, "a"), afresh = run(second, "b");
  EXPECT_LT(again.report.stages_size(), afresh.report.stages_size());
  EXPECT_NE(again.files[0].sha256, before.files[0].sha256);
  for (const int file : {0, 1}) EXPECT_EQ(again.files[file].sha256, afresh.files[file].sha256);
  EXPECT_EQ(ToJson(again.report.statistics()), ToJson(afresh.report.statistics()));
}

TEST_P(EveryPhenomenon, GivesTheSameBytesAtAnyThreadCountAndSimdWidth) {
  const Phenomenon& phenomenon = *GetParam().phenomenon;
  // These need jobs of their own, and the tests in assets/ and style/ cover them.
  std::vector<std::string> outputs = phenomenon.outputs;
  for (const char* name : {"level.json", "kit.glb", "material.mtlx", "masks.png"})
    std::erase(outputs, name);
  const auto files = [&](int seed, int threads) {
    return FilesOf(phenomenon.name,
                   absl::StrCat(GetParam().Fields(seed), R"(, "outputs": [")",
                                absl::StrJoin(outputs, R"(", ")"),
                                R"("], "output_options": {"preview_width": 160,
                                "preview_height": 100})"),
                   threads);
  };
  const auto alone = files(1, 1), other_seed = files(2, 2);
  for (const std::string& name : outputs)
    EXPECT_FALSE(alone.at(name) == other_seed.at(name)) << name;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::DisableTargets(~target);
    const auto together = files(1, 3);
    hwy::DisableTargets(0);
    for (const std::string& name : outputs)
      EXPECT_TRUE(alone.at(name) == together.at(name)) << name << " on " << hwy::TargetName(target);
  }
}

}  // namespace
}  // namespace lithogen
