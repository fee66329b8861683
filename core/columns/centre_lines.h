#pragma once

#include <vector>

#include "core/columns/heat.h"
#include "core/columns/start_points.h"
#include "core/geometry/point_grid.h"

namespace lithogen::columns {

// The axis of a column, from the cold end to the warm one. A place on it is its distance from the
// first node, in metres; beyond either end the line runs straight on.
struct CentreLine {
  static constexpr float kStep = 0.5F;  // Between nodes, in diameters.

  float diameter = 0;
  int front = 0;
  std::vector<Vec3> nodes;  // At least two.
  float depth = 0;          // Of the first node, under the cooling surface.
  uint32_t key = 0;         // For its random numbers.

  float step() const { return kStep * diameter; }
  float length() const { return step() * static_cast<float>(nodes.size() - 1); }
  Vec3 At(float place) const {
    const int i = std::clamp(Floor(place / step()), 0, static_cast<int>(nodes.size()) - 2);
    return Lerp(nodes[i], nodes[i + 1], place / step() - static_cast<float>(i));
  }
  Vec3 Tangent(float place) const { return Normalize(At(place + step()) - At(place - step())); }
  // The place nearest to `p`, searched from `guess`.
  float Nearest(Vec3 p, float guess) const {
    for (int i = 0; i < 2; ++i) guess += Dot(p - At(guess), Tangent(guess));
    return guess;
  }
};

struct CentreLines {
  struct Node {
    uint32_t line = 0;
    float place = 0;
  };

  std::vector<CentreLine> lines;
  std::vector<Node> nodes;
  PointGrid grid;  // Of indices into `nodes`.
};

// Builds the grid of the lines' nodes, which lie about within `box`.
CentreLines IndexLines(std::vector<CentreLine> lines, const Box& box, float diameter);

// Follows the temperature gradient from each start point. A line ends where it leaves the lava,
// reaches the warmest rock or crowds another; new ones start where they have spread apart, so
// columns keep their width.
CentreLines TraceCentreLines(const LavaBody& lava, const HeatField& heat,
                             const std::vector<StartPoint>& starts, const Config& config,
                             const Context& context);

}  // namespace lithogen::columns
