#include "core/columns/heat.h"

#include <optional>

namespace lithogen::columns {
namespace {

constexpr std::array<Int3, 6> kSides = {
    {{-1, 0, 0}, {1, 0, 0}, {0, -1, 0}, {0, 1, 0}, {0, 0, -1}, {0, 0, 1}}};
// The cooling that every node starts with. It keeps the far field clear of denormal floats.
constexpr float kTrace = 1e-30F;

// What lies to one side of a node of lava.
struct Neighbour {
  enum Kind { kWall, kLava, kHeld } kind = kWall;
  float cells = 0;   // How far away it is.
  float cooled = 0;  // For kHeld.
};

class Regions {
 public:
  Regions(const LavaBody& lava, const v1::ColumnsParameters& p)
      : lava_(lava),
        cooling_(p.lava_temperature() - p.cooling_temperature()),
        slow_(p.lava_temperature() - p.slow_cooling_temperature()) {}

  std::optional<float> Held(Int3 node) const {
    if (lava_.to_cooling.At(node) <= 0) return cooling_;
    if (lava_.to_slow_cooling.At(node) <= 0) return slow_;
    if (lava_.to_master_joint.At(node) <= 0) return cooling_;
    return std::nullopt;
  }

  Neighbour Beside(Int3 node, Int3 side) const {
    const Int3 next = node + side;
    if (Clamp(next, {}, lava_.front.size - Int3{1, 1, 1}) != next) return {};
    const std::optional<float> held = Held(next);
    if (!held) return {Neighbour::kLava, 1};
    constexpr float kNearest = 0.01F;  // In cells.
    const auto& to = lava_.to_cooling.At(next) <= 0        ? lava_.to_cooling
                     : lava_.to_slow_cooling.At(next) <= 0 ? lava_.to_slow_cooling
                                                           : lava_.to_master_joint;
    return {Neighbour::kHeld, std::max(to.At(node) / (to.At(node) - to.At(next)), kNearest), *held};
  }

 private:
  const LavaBody& lava_;
  float cooling_, slow_;
};

// A step is u' = keep u + share (sum of the six neighbours) + source, where u is zero off the lava.
// The flow to a held boundary is taken at the new time, which is stable however near it lies.
struct Stencil {
  std::vector<float> keep, share, source;
};

Stencil MakeStencil(const Regions& regions, const DenseGrid<float>& padded, float diffusivity) {
  const std::vector<float> zeros(padded.values.size());
  Stencil stencil = {zeros, zeros, zeros};
  for (size_t i = 0; i < zeros.size(); ++i) {
    const Int3 node = padded.Node(i) - Int3{1, 1, 1};
    if (Clamp(node, {}, padded.size - Int3{3, 3, 3}) != node || regions.Held(node)) continue;
    float keep = 1, total = 1, source = 0;
    for (const Int3 side : kSides) {
      const Neighbour neighbour = regions.Beside(node, side);
      if (neighbour.kind == Neighbour::kLava) keep -= diffusivity;
      if (neighbour.kind != Neighbour::kHeld) continue;
      total += diffusivity / neighbour.cells;
      source += diffusivity / neighbour.cells * neighbour.cooled;
    }
    stencil.keep[i] = keep / total;
    stencil.share[i] = diffusivity / total;
    stencil.source[i] = source / total;
  }
  return stencil;
}

void Step(const Stencil& stencil, const DenseGrid<float>& now, float* __restrict next) {
  const float* u = now.values.data();
  const size_t row = now.size.x, slice = row * now.size.y;
  for (size_t i = slice; i < now.values.size() - slice; ++i) {
    const float around =
        u[i - 1] + u[i + 1] + u[i - row] + u[i + row] + u[i - slice] + u[i + slice];
    next[i] = stencil.keep[i] * u[i] + stencil.share[i] * around + stencil.source[i];
  }
}

Vec3 Warmer(const Regions& regions, const DenseGrid<float>& cooled, Int3 node) {
  Vec3 gradient;
  for (int side = 0; side < 6; side += 2) {
    const auto value = [&](const Neighbour& n, Int3 step) {
      return n.kind == Neighbour::kHeld ? n.cooled : cooled.At(node + step);
    };
    const Neighbour low = regions.Beside(node, kSides[side]);
    const Neighbour high = regions.Beside(node, kSides[side + 1]);
    gradient[side / 2] =
        (value(low, kSides[side]) - value(high, kSides[side + 1])) / (low.cells + high.cells);
  }
  const float largest = MaxComponent(Abs(gradient));
  return largest > kTrace ? Normalize(gradient / largest) : Vec3{};
}

// Gives each node without a direction the mean of its neighbours', one layer at a time.
void Extrapolate(DenseGrid<Vec3>& directions) {
  constexpr int kLayers = 3;
  for (int layer = 0; layer < kLayers; ++layer) {
    const DenseGrid<Vec3> before = directions;
    for (size_t i = 0; i < before.values.size(); ++i) {
      if (before.values[i] != Vec3{}) continue;
      Vec3 sum;
      for (const Int3 side : kSides) sum += before.At(before.Node(i) + side);
      directions.values[i] = Normalize(sum, {});
    }
  }
}

}  // namespace

HeatField Cool(const LavaBody& lava, const Config& config, Context& context) {
  const Regions regions(lava, config.parameters);
  const auto& grid = lava.front;
  DenseGrid<float> padded({}, 1, grid.size + Int3{2, 2, 2});
  const Stencil stencil = MakeStencil(regions, padded, config.parameters.diffusivity());
  for (size_t i = 0; i < padded.values.size(); ++i)
    padded.values[i] = stencil.share[i] > 0 ? kTrace : 0;

  std::vector<float> next(padded.values.size());
  const uint32_t steps = config.parameters.heat_steps();
  for (uint32_t step = 0; step < steps; ++step) {
    if (step % 100 == 0) context.Advance(static_cast<double>(step) / steps);
    Step(stencil, padded, next.data());
    padded.values.swap(next);
  }

  HeatField heat = {{grid.origin, grid.spacing, grid.size}, {grid.origin, grid.spacing, grid.size}};
  for (size_t i = 0; i < grid.values.size(); ++i) {
    heat.cooled.values[i] =
        regions.Held(grid.Node(i)).value_or(padded.At(grid.Node(i) + Int3{1, 1, 1}));
  }
  context.ParallelFor(grid.values.size(), 4096, [&](size_t i) {
    if (!regions.Held(grid.Node(i)))
      heat.warmer.values[i] = Warmer(regions, heat.cooled, grid.Node(i));
  });
  Extrapolate(heat.warmer);
  return heat;
}

}  // namespace lithogen::columns
