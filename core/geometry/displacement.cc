#include "core/geometry/displacement.h"

#include <utility>

#include "core/base/containers.h"

namespace lithogen {

void Displace(Mesh& mesh, std::vector<Vec3> targets, const Context& context) {
  constexpr float kMinCosine = 0.4F;  // Of the angle by which a triangle may turn.
  constexpr float kKept = 0.7F;       // The fraction of its move that a vertex keeps in a round.
  constexpr int kRounds = 14;
  constexpr size_t kGrain = 32768;
  const std::vector<Vec3> before = std::exchange(mesh.positions, std::move(targets));
  std::vector<uint8_t> is_changed(before.size(), 1);
  for (int round = 0; round < kRounds; ++round) {
    std::vector<std::vector<uint32_t>> folded(mesh.triangles.size() / kGrain + 1);
    context.ParallelFor(mesh.triangles.size(), kGrain, [&](size_t i) {
      const Triangle& t = mesh.triangles[i];
      if ((is_changed[t[0]] | is_changed[t[1]] | is_changed[t[2]]) == 0) return;
      const Vec3 was = Cross(before[t[1]] - before[t[0]], before[t[2]] - before[t[0]]);
      if (Dot(Normalize(was), Normalize(mesh.AreaNormal(t))) < kMinCosine)
        folded[i / kGrain].insert(folded[i / kGrain].end(), t.begin(), t.end());
    });
    const std::vector<uint32_t> held = Concatenate(folded);
    if (held.empty()) return;
    std::ranges::fill(is_changed, 0);
    for (const uint32_t v : held) {
      if (std::exchange(is_changed[v], 1) == 0)
        mesh.positions[v] = Lerp(before[v], mesh.positions[v], kKept);
    }
  }
}

}  // namespace lithogen
