#include <gtest/gtest.h>

#include "core/columns/centre_lines.h"
#include "tests/fixtures/requests.h"

namespace lithogen::columns {
namespace {

// The stages up to the centre lines.
struct Cooled {
  explicit Cooled(const std::string& fields)
      : parameters(ParametersOf<v1::ColumnsParameters>("columns", fields)) {}

  CentreLines Trace() const {
    return TraceCentreLines(lava, heat, PlaceStartPoints(lava, config, context), config, context);
  }

  v1::ColumnsParameters parameters;
  Config config{parameters, 1};
  Context context;
  LavaBody lava = ShapeLava(config, context);
  HeatField heat = Cool(lava, config, context);
};

TEST(ColumnsHeat, AgreesWithTheErrorFunctionUnderAFlatSurface) {
  const Cooled cooled(R"("parameters": {"width": 4, "height": 16, "depth": 4, "heat_cells": 64,
      "heat_steps": 500, "regions": [{"kind": "cooling", "shape": "plane",
      "center": [0.5, 0.93, 0.5], "normal": [0, 1, 0]}]})");
  const DenseGrid<float>& grid = cooled.heat.cooled;
  const double spread = 2 * std::sqrt(0.1 * 500) * grid.spacing, surface = 0.93 * 16;
  int compared = 0;
  for (int y = 0; grid.Position({0, y, 0}).y < surface; ++y, ++compared) {
    const double exact = 1800 * std::erfc((surface - grid.Position({0, y, 0}).y) / spread);
    EXPECT_NEAR(grid.At({5, y, 5}), exact, 0.005 * 1800) << "row " << y;
  }
  EXPECT_GT(compared, 50);
}

TEST(ColumnsLines, RadiateFromACoolingSphere) {
  const Cooled cooled(R"("parameters": {"width": 8, "height": 8, "depth": 8, "heat_steps": 100,
      "regions": [{"kind": "cooling", "shape": "sphere", "center": [0.5, 0.5, 0.5],
      "size": [0.4, 0.4, 0.4]}]})");
  int steps = 0;
  for (const CentreLine& line : cooled.Trace().lines) {
    for (size_t i = 1; i < line.nodes.size(); ++i) {
      const Vec3 out = line.nodes[i - 1] - Vec3{0, 4, 0};
      if (Length(out) > 3.2F) continue;
      EXPECT_GT(Dot(Normalize(out), Normalize(line.nodes[i] - line.nodes[i - 1])), 0.985F);
      ++steps;
    }
  }
  EXPECT_GT(steps, 500);
}

TEST(ColumnsLines, StandAcrossTheIsothermsOfEachJointType) {
  for (const std::string preset : {"chevron", "rosette", "fan", "basin"}) {
    const Cooled cooled(R"("preset": ")" + preset + R"(", "parameters": {"column_diameter": 1.2})");
    const DenseGrid<float>& grid = cooled.heat.cooled;
    double steps = 0, across = 0;
    for (const CentreLine& line : cooled.Trace().lines) {
      for (size_t i = 2; i + 1 < line.nodes.size(); ++i) {
        const Vec3 p = (line.nodes[i - 1] + line.nodes[i]) / 2;
        if (!cooled.config.box.Grown(-grid.spacing).Contains(p)) continue;
        Vec3 warmer;
        for (int axis = 0; axis < 3; ++axis) {
          Vec3 h;
          h[axis] = grid.spacing / 2;
          warmer[axis] = grid.Sample(p - h) - grid.Sample(p + h);
        }
        ++steps;
        across += Dot(Normalize(warmer), Normalize(line.nodes[i] - line.nodes[i - 1])) > 0.966F;
      }
    }
    EXPECT_GT(steps, 1000) << preset;
    EXPECT_GT(across / steps, 0.95) << preset << ": the share within 15 degrees";
  }
}

}  // namespace
}  // namespace lithogen::columns
