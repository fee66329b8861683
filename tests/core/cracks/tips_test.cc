#include "core/cracks/tips.h"

#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include "tests/fixtures/requests.h"

namespace lithogen::cracks {
namespace {

// The paper's figure 8: two tips head for each other, a little to the side. Returns how far apart
// the two cracks are where they pass.
float Passing(int repulsion) {
  const auto parameters = ParametersOf<Parameters>(
      "cracks",
      absl::StrCat(R"("parameters": {"stickiness": 1, "random_force": 0, "perpendicular_force": 0,
                                "repulsive_force": )",
                   repulsion, "}"));
  Network network(std::make_shared<Substrate>(2, false), 0.02F);
  Tips tips(network, parameters, Random(1));
  for (const float side : {-1, 1})
    tips.Add(network.AddNode({{0.5F * side, 0, 0.02F * side}}), {-side, 0, 0}, 0);
  for (int step = 0; step < 40; ++step) tips.Advance(1, 1, Context());
  network.SortSegments(Context());
  return 2 * Length(network.Nearest({}, 1).value().offset);
}

TEST(Tips, RepulsionKeepsTwoCracksFromCuttingASliver) {
  EXPECT_NEAR(Passing(0), 0.04, 1e-4);
  EXPECT_GT(Passing(1), 0.06);
}

}  // namespace
}  // namespace lithogen::cracks
