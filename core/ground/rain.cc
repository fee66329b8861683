#include "core/ground/rain.h"

namespace lithogen {
namespace {

constexpr int kLifetime = 36;       // In steps of one node.
constexpr float kInertia = 0.4F;    // Inertia carries a droplet over small pits.
constexpr int kDropletSpacing = 2;  // One droplet falls on each square of this many nodes a side.
constexpr int kErosionPasses = 4;
constexpr float kFullDepthFlow = 90;  // This accumulated flow cuts a channel to its full depth.

struct Droplet {
  float column = 0, row = 0;
  Vec3 heading;
};

// Counts the droplet's visit and moves it one step. Returns whether it flows on.
bool AdvanceDroplet(const Heightfield& surface, Droplet& droplet, std::vector<uint32_t>& visits) {
  const int i = Floor(droplet.column), j = Floor(droplet.row);
  if (i < 0 || j < 0 || i + 1 >= surface.columns || j + 1 >= surface.rows) return false;
  const float u = droplet.column - static_cast<float>(i), v = droplet.row - static_cast<float>(j);
  const size_t at = static_cast<size_t>(j) * surface.columns + i;
  ++visits[at + (u < 0.5F ? 0 : 1) + (v < 0.5F ? 0 : surface.columns)];
  const float* north = &surface.values[at];
  const float* south = north + surface.columns;
  const Vec3 down = {Lerp(north[0] - north[1], south[0] - south[1], v), 0,
                     Lerp(north[0] - south[0], north[1] - south[1], u)};
  droplet.heading = Lerp(Normalize(down, {}), droplet.heading, kInertia);
  droplet.column += droplet.heading.x;
  droplet.row += droplet.heading.z;
  // A droplet that has stopped in a pit soaks into the ground.
  constexpr float kMinSquaredSpeed = 0.2F;  // The speed is in nodes per step.
  return LengthSquared(droplet.heading) > kMinSquaredSpeed;
}

}  // namespace

Heightfield AccumulateFlow(const Heightfield& surface, const Random& random,
                           const Context& context) {
  constexpr int kParts = 4;  // Each parallel part has its own counters.
  std::vector<std::vector<uint32_t>> visits(kParts);
  context.ParallelFor(kParts, 1, [&](int part) {
    visits[part].resize(surface.values.size());
    std::vector<Droplet> droplets;
    for (int row = part * kDropletSpacing; row < surface.rows; row += kParts * kDropletSpacing) {
      context.StopIfCancelled();
      Random row_random = random.Fork(row);
      droplets.clear();
      for (int column = 0; column < surface.columns; column += kDropletSpacing) {
        droplets.push_back({static_cast<float>(column) + row_random.Uniform(0, kDropletSpacing),
                            static_cast<float>(row) + row_random.Uniform(0, kDropletSpacing),
                            {}});
      }
      for (int step = 0; step < kLifetime; ++step) {
        size_t kept = 0;
        for (Droplet droplet : droplets) {
          if (AdvanceDroplet(surface, droplet, visits[part])) droplets[kept++] = droplet;
        }
        droplets.resize(kept);
      }
    }
  });
  Heightfield flow = surface;
  for (size_t i = 0; i < flow.values.size(); ++i) {
    uint32_t sum = 0;
    for (const auto& part : visits) sum += part[i];
    flow.values[i] = static_cast<float>(sum * kDropletSpacing * kDropletSpacing);
  }
  return flow;
}

void Carve(Heightfield& surface, float depth, const Random& random, const Context& context) {
  for (int pass = 0; pass < kErosionPasses && depth > 0; ++pass) {
    Heightfield cut = AccumulateFlow(surface, random.Fork(pass), context);
    for (float& flow : cut.values)
      flow = flow / (flow + kFullDepthFlow) * 2 * depth / kErosionPasses;
    cut.Blur(1);
    for (size_t i = 0; i < cut.values.size(); ++i) surface.values[i] -= cut.values[i];
  }
}

}  // namespace lithogen
