// Whatever one slider of the studio's first form is set to, a job gives a result.

#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include "core/geometry/mesh_validation.h"
#include "core/job/catalog.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

// A request for each prominent number at each of `stops` places along its slider, which spans
// what client/web/studio/form.ts gives it.
std::vector<std::string> Settings(const v1::PhenomenonInfo& phenomenon,
                                  const v1::PresetInfo& preset, int stops) {
  constexpr double kSpan = 4;
  std::vector<std::string> settings;
  for (const v1::ParameterInfo& info : phenomenon.parameters()) {
    if (!info.has_range() || info.repeated() ||
        std::ranges::count(preset.prominent_parameters(), info.name()) == 0)
      continue;
    const double usual = preset.parameters().fields().at(info.name()).number_value();
    double low = info.range().min(), high = info.range().max();
    if (low > 0 ? high > kSpan * kSpan * low : high > 8 * kSpan * usual && high > 1) {
      if (usual <= 0 && high > 100) continue;
      if (usual > 0) {
        low = low == 0 ? 0 : std::max(low, usual / kSpan);
        high = std::min(high, usual * kSpan);
      }
    }
    for (int stop = 0; stop < stops; ++stop) {
      const double value = std::lerp(low, high, stop / (stops - 1.0));
      settings.push_back(absl::StrCat(R"("preset": ")", preset.name(), R"(", "parameters": {")",
                                      info.name(), R"(": )",
                                      info.type() == "integer" ? std::ceil(value) : value, "}"));
    }
  }
  return settings;
}

using Sliders = testing::TestWithParam<int>;
INSTANTIATE_TEST_SUITE_P(Presets, Sliders, testing::Range(0, Catalog().phenomena_size()),
                         [](const auto& info) { return Catalog().phenomena(info.param).name(); });

TEST_P(Sliders, AreRefusedOnlyForMemory) {
  const v1::PhenomenonInfo& phenomenon = Catalog().phenomena(GetParam());
  for (const v1::PresetInfo& preset : phenomenon.presets()) {
    const std::vector<std::string> settings = Settings(phenomenon, preset, 11);
    EXPECT_FALSE(settings.empty()) << preset.name();
    for (const std::string& config : settings) {
      // The thinnest columns of the two largest scenes need more than the tests' 8 GiB.
      const bool too_large =
          config.find(R"("tower", "parameters": {"column_diameter": 1.3})") != config.npos ||
          config.find(R"("cliff", "parameters": {"column_diameter": 0.25})") != config.npos;
      EXPECT_THAT(RefusalOf(phenomenon.name(), config),
                  testing::MatchesRegex(too_large ? ".*needs about.*" : ""))
          << config;
    }
  }
}

// LITHOGEN_ALL_SLIDERS runs every one; without it, those that would take long are only planned.
TEST_P(Sliders, GiveASoundDraftAtBothEnds) {
  const double max_bytes = std::getenv("LITHOGEN_ALL_SLIDERS") != nullptr ? kInfinity : 220e6;
  const v1::PhenomenonInfo& phenomenon = Catalog().phenomena(GetParam());
  int ran = 0;
  for (const v1::PresetInfo& preset : phenomenon.presets()) {
    // A fan is slow for its size.
    if (std::isfinite(max_bytes) && phenomenon.name() == "fan" && preset.name() != "paper")
      continue;
    for (std::string config : Settings(phenomenon, preset, 2)) {
      config += R"(, "outputs": ["mesh.stl"], "output_options": {"draft": true})";
      if (!RefusalOf(phenomenon.name(), config).empty() ||
          PlanOf(phenomenon.name(), config).memory_bytes > max_bytes)
        continue;
      const Scene scene = SceneOf(phenomenon.name(), config);
      EXPECT_FALSE(MeshOf(scene).triangles.empty()) << config;
      EXPECT_EQ(FindDefects(MeshOf(scene)), MeshDefects{}) << config;
      ++ran;
    }
  }
  RecordProperty("ran", ran);
  EXPECT_GT(ran, 0);
}

TEST_P(Sliders, ADraftIsCoarserThanItsPreset) {
  const v1::PhenomenonInfo& phenomenon = Catalog().phenomena(GetParam());
  for (const v1::PresetInfo& preset : phenomenon.presets()) {
    const std::string fields = R"("preset": ")" + preset.name() + '"';
    const Plan full = PlanOf(phenomenon.name(), fields),
               draft = PlanOf(phenomenon.name(), fields + R"(, "output_options": {"draft": true})");
    EXPECT_LT(draft.memory_bytes, full.memory_bytes) << preset.name();
  }
}

}  // namespace
}  // namespace lithogen
