#include "core/ground/rain.h"

namespace lithogen {
namespace {

constexpr int kLifetime = 36;     // In steps of one node.
constexpr float kInertia = 0.4F;  // Carries a particle over small pits.
constexpr int kStride = 2;        // One particle falls on each square of this many nodes a side.
constexpr int kShowers = 4;
constexpr float kFullFlow = 90;  // The runoff that cuts a channel to its whole depth.

struct Particle {
  float column = 0, row = 0;
  Vec3 heading;
};

// Moves the particle one step and counts it. Returns whether it is still on the lattice.
bool Step(const Heightfield& surface, Particle& particle, std::vector<uint32_t>& visits) {
  const int i = Floor(particle.column), j = Floor(particle.row);
  if (i < 0 || j < 0 || i + 1 >= surface.columns || j + 1 >= surface.rows) return false;
  const float u = particle.column - static_cast<float>(i), v = particle.row - static_cast<float>(j);
  const size_t at = static_cast<size_t>(j) * surface.columns + i;
  ++visits[at + (u < 0.5F ? 0 : 1) + (v < 0.5F ? 0 : surface.columns)];
  const float* north = &surface.values[at];
  const float* south = north + surface.columns;
  const Vec3 down = {Lerp(north[0] - north[1], south[0] - south[1], v), 0,
                     Lerp(north[0] - south[0], north[1] - south[1], u)};
  particle.heading = Lerp(Normalize(down, {}), particle.heading, kInertia);
  particle.column += particle.heading.x;
  particle.row += particle.heading.z;
  // One that has stopped in a pit soaks in.
  return LengthSquared(particle.heading) > 0.2F;
}

}  // namespace

Heightfield RunOff(const Heightfield& surface, const Random& random, const Context& context) {
  constexpr int kParts = 4;  // Each counts by itself.
  std::vector<std::vector<uint32_t>> visits(kParts);
  context.ParallelFor(kParts, 1, [&](int part) {
    visits[part].resize(surface.values.size());
    std::vector<Particle> particles;
    for (int row = part * kStride; row < surface.rows; row += kParts * kStride) {
      context.StopIfCancelled();
      Random chance = random.Fork(row);
      particles.clear();
      for (int column = 0; column < surface.columns; column += kStride) {
        particles.push_back({static_cast<float>(column) + chance.Uniform(0, kStride),
                             static_cast<float>(row) + chance.Uniform(0, kStride),
                             {}});
      }
      for (int step = 0; step < kLifetime; ++step) {
        size_t kept = 0;
        for (Particle particle : particles) {
          if (Step(surface, particle, visits[part])) particles[kept++] = particle;
        }
        particles.resize(kept);
      }
    }
  });
  Heightfield flow = surface;
  for (size_t i = 0; i < flow.values.size(); ++i) {
    uint32_t sum = 0;
    for (const auto& part : visits) sum += part[i];
    flow.values[i] = static_cast<float>(sum * kStride * kStride);
  }
  return flow;
}

void Carve(Heightfield& surface, float depth, const Random& random, const Context& context) {
  for (int shower = 0; shower < kShowers && depth > 0; ++shower) {
    Heightfield cut = RunOff(surface, random.Fork(shower), context);
    for (float& flow : cut.values) flow = flow / (flow + kFullFlow) * 2 * depth / kShowers;
    cut.Blur(1);
    for (size_t i = 0; i < cut.values.size(); ++i) surface.values[i] -= cut.values[i];
  }
}

}  // namespace lithogen
