#include "core/speleothems/drapery.h"

#include "core/base/noise.h"

namespace lithogen::speleothems {
namespace {

// In metres.
constexpr float kFoldLength = 0.3F, kThickness = 0.016F, kStep = 0.024F;
constexpr float kLeastVigour = 0.62F, kLeastRun = 0.8F, kLeastDrop = 0.12F;
constexpr float kSlopeReach = 0.3F;   // Water feels the slope over this, and crosses lesser bumps.
constexpr float kLeastSlope = 0.45F;  // Under a flatter ceiling, a drop falls.

// The line that a trickle takes along the ceiling from `drip`, down its slope.
std::vector<Vec3> Trickle(const Drip& drip, const SparseField& field) {
  const float below = std::min(0.7F, drip.span.Height() / 2);
  const auto ceiling = [&](Vec3 p) { return RockFrom(field, p - kUp * below, 1, 2 * below); };
  std::vector<Vec3> path = {drip.span.ceiling};
  Vec3 way;
  while (kStep * static_cast<float>(path.size()) < 2.2F * drip.vigour) {
    const Vec3 p = path.back();
    if (path.size() % 5 == 1) {
      Vec3 downhill;
      for (const Vec3 out : {Vec3{1, 0, 0}, Vec3{-1, 0, 0}, Vec3{0, 0, 1}, Vec3{0, 0, -1}})
        downhill += out * (-ceiling(p + out * kSlopeReach).value_or(p.y) / (2 * kSlopeReach));
      // Once it runs, less keeps it going.
      if (Length(downhill) < kLeastSlope * (path.size() == 1 ? 1 : 0.3F) || Dot(downhill, way) < 0)
        break;
      way = Normalize(way * 3 + Normalize(downhill));
    }
    const std::optional<float> height = ceiling(p + way * kStep);
    if (!height || std::abs(*height - p.y) > 0.4F) break;
    path.push_back({p.x + way.x * kStep, *height, p.z + way.z * kStep});
  }
  return path;
}

// A thin curtain under the path. Small bends of the trickle grow into folds toward the hem, and
// each layer leaves a band along it.
Mesh Drapery(const Drip& drip, const Karst& karst) {
  constexpr int kBands = 8;
  Random random = drip.random.Fork(3);
  const float drop =
      std::min(drip.vigour * random.Uniform(1, 1.7F) * karst.Growth(), 0.42F * drip.span.Height());
  if (drip.vigour < kLeastVigour || drop < kLeastDrop) return {};
  const std::vector<Vec3> path = Trickle(drip, karst.field);
  const float extent = kStep * static_cast<float>(path.size());
  if (extent < kLeastRun) return {};
  const Vec3 across = Normalize(Cross(path.back() - path[0], kUp)), onward = Cross(kUp, across);
  const float stain = karst.fractures.Stain(path[0]) + 0.25F * random.Signed();
  const float root = 1.5F * karst.field.voxel_size();
  const uint32_t seed = random.Seed();
  Mesh mesh;
  float level = path[0].y;
  for (size_t i = 0; i < path.size(); ++i) {
    const float along = kStep * static_cast<float>(i), share = (along + kStep / 2) / extent;
    const float phase = 2 * kPi * (along / kFoldLength + 0.6F * Noise(along / 0.35F, seed));
    const float fold = std::sin(phase), depth = 1 + 0.5F * Noise(along / 0.3F, seed + 4);
    level = Lerp(level, path[i].y, 0.15F);
    // It deepens down the slope. Water gathers on the crest of each fold, which hangs lower.
    const float hem =
        level - drop * std::sqrt(share) * SmoothStep(1, 0.9F, share) *
                    (0.7F + 0.13F * Square(Square(fold)) + 0.22F * Noise(along / 0.25F, seed + 1));
    const float top = path[i].y + root, bottom = std::min(hem, path[i].y);
    for (int side = 0; side < 2 * kBands; ++side) {
      const int band = side < kBands ? side : 2 * kBands - 1 - side;
      const float down = static_cast<float>(band) / (kBands - 1);
      const float face =
          (side < kBands ? 0.5F : -0.5F) * kThickness * (3.2F - 2.7F * std::sqrt(down));
      const float swing = std::min(0.03F + 0.15F * down * (top - bottom), 0.1F) * depth;
      // The folds round out as they deepen, so the face turns with them.
      const Vec3 facing =
          Normalize(across - onward * (2 * kPi / kFoldLength * swing * std::cos(phase)));
      Vec3 p = path[i] + across * (fold * swing + 0.08F * Noise(along / 0.6F, seed + 2) * down) +
               facing * (0.6F * face);
      p.y = Lerp(top, bottom, down);
      mesh.positions.push_back(p);
      mesh.colors.push_back(Splat(
          stain + 0.14F * Noise(1.37F * static_cast<float>(band), seed + 3) - 0.2F * down * down));
    }
  }
  mesh.positions.insert(mesh.positions.end(),
                        {path[0] - onward * kStep, path.back() + onward * kStep});
  mesh.colors.resize(mesh.positions.size(), Splat(stain));
  mesh.coats.assign(mesh.positions.size(), Calcite::kWet);
  JoinRings(2 * kBands, mesh);
  mesh.uvs.clear();
  return mesh;
}

}  // namespace

std::vector<Mesh> GrowDraperies(const Karst& karst, const Context& context) {
  std::vector<Mesh> draperies(karst.drips.size());
  context.ParallelFor(draperies.size(), 16,
                      [&](size_t i) { draperies[i] = Drapery(karst.drips[i], karst); });
  std::erase_if(draperies, [](const Mesh& mesh) { return mesh.triangles.empty(); });
  draperies.resize(std::min<size_t>(draperies.size(), karst.parameters.draperies()));
  return draperies;
}

void PaintDrapery(const Calcite& calcite, Mesh& drapery) {
  for (size_t v = 0; v < drapery.positions.size(); ++v)
    drapery.colors[v] = calcite.Deposit(drapery.positions[v], drapery.colors[v].x, 0.8F).color;
}

}  // namespace lithogen::speleothems
