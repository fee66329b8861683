#include "lithogen/core.h"

#include <gmock/gmock.h>

#include "lithogen/v1/fan.pb.h"

namespace lithogen {
namespace {

TEST(Core, ErodesATerrainAndCanBeCancelled) {
  v1::Input input;
  v1::TerrainInput& terrain = *input.mutable_terrain();
  terrain.set_columns(16);
  terrain.set_rows(12);
  terrain.set_cell_size(5);
  GenerateOptions options;
  EXPECT_TRUE(absl::IsInvalidArgument(AddInput(input, options).status()));
  for (int i = 0; i < 16 * 12; ++i) terrain.add_heights(0.1F * static_cast<float>(i));
  v1::GenerateFanRequest request;
  request.set_terrain(AddInput(input, options).value());
  request.mutable_parameters()->set_steps(20);
  request.add_outputs("height.r16");
  EXPECT_EQ(Generate(request, options).value().files.at("height.r16").size(), 2U * 16 * 12);
  EXPECT_TRUE(absl::IsNotFound(Generate(request).status()));
  options.on_progress = [](std::string_view, double fraction) { return fraction < 0.3; };
  EXPECT_TRUE(absl::IsCancelled(Generate(request, options).status()));
}

}  // namespace
}  // namespace lithogen
