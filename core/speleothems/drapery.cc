#include "core/speleothems/drapery.h"

#include "core/base/containers.h"
#include "core/base/noise.h"
#include "core/speleothems/film.h"

namespace lithogen::speleothems {
namespace {

// In metres.
constexpr float kFoldLength = 0.3F, kThickness = 0.015F, kStep = 0.024F;
constexpr float kMinVigour = 0.62F, kMinRun = 0.8F, kMinDrop = 0.12F;
constexpr float kSlopeReach = 0.3F;  // Water feels the slope over this, and crosses lesser bumps.
constexpr float kMinSlope = 0.45F;   // Under a flatter ceiling, a drop falls.

constexpr float kMinCosine =
    0.7F;  // A trickle that turns further from its first heading drips off.
constexpr float kCurtainSpacing = 0.11F, kMaxStepInCeiling = 0.4F;
constexpr float kRootGrains = 1.3F;  // The radius of the ridge that a curtain hangs from.

// The height of the ceiling that lies at about the level of `p`.
std::optional<float> CeilingNear(Vec3 p, const Drip& drip, const SparseSdf& field) {
  constexpr float kSearchRange = 0.7F;  // Above and below `p`, in metres.
  const float below = std::min(kSearchRange, drip.span.Height() / 2);
  return RockFrom(field, p - kUp * below, 1, 2 * below);
}

// The line that a trickle takes along the ceiling from `drip`, down its slope.
std::vector<Vec3> Trickle(const Drip& drip, const SparseSdf& field) {
  constexpr float kMaxRun = 2.2F;        // In the drip's vigours.
  constexpr float kRunningSlope = 0.3F;  // As a share of kMinSlope.
  const auto ceiling = [&](Vec3 p) { return CeilingNear(p, drip, field); };
  std::vector<Vec3> path = {drip.span.ceiling};
  Vec3 way;
  while (kStep * static_cast<float>(path.size()) < kMaxRun * drip.vigour) {
    const Vec3 p = path.back();
    if (path.size() % 5 == 1) {
      Vec3 downhill;
      for (const Vec3 out : {Vec3{1, 0, 0}, Vec3{-1, 0, 0}, Vec3{0, 0, 1}, Vec3{0, 0, -1}})
        downhill += out * (-ceiling(p + out * kSlopeReach).value_or(p.y) / (2 * kSlopeReach));
      // Once it runs, less keeps it going.
      if (Length(downhill) < kMinSlope * (path.size() == 1 ? 1 : kRunningSlope) ||
          Dot(downhill, way) < 0 ||
          (path.size() > 1 && Dot(way, path[1] - path[0]) < kMinCosine * kStep))
        break;
      way = Normalize(way * 3 + Normalize(downhill));
    }
    const std::optional<float> height = ceiling(p + way * kStep);
    if (!height || std::abs(*height - p.y) > kMaxStepInCeiling) break;
    path.push_back({p.x + way.x * kStep, *height, p.z + way.z * kStep});
  }
  return path;
}

// Small bends of a trickle grow into folds toward the hem. The curtains of a pack hang from the
// same film, so they fold together and never cross.
struct Folds {
  Vec3 across, onward;
  uint32_t seed;

  float Phase(float along) const {
    constexpr float kDrift = 0.35F, kDriftLength = 0.35F;  // In folds, and in metres.
    return 2 * kPi * (along / kFoldLength + kDrift * Noise(along / kDriftLength, seed));
  }
  // Half the width of a fold, `down` metres under the ceiling.
  float Swing(float along, float down) const {
    constexpr float kAtRoot = 0.02F, kGrowth = 0.1F, kWidest = 0.075F;
    return std::min(kAtRoot + kGrowth * down, kWidest) *
           (1 + 0.5F * Noise(along / kFoldLength, seed + 4));
  }
};

// One curtain under a stretch of the path, which starts `start` metres along the pack. Each layer
// leaves a band along the hem.
Drapery Curtain(std::span<const Vec3> path, float start, float drop, const Folds& folds,
                const Karst& karst, Random random) {
  // From the ceiling to the hem: the fraction of the way down, and the thickness there. The film
  // lingers at the hem, and rounds it.
  constexpr int kBands = 7;
  constexpr std::array<float, kBands> kDown = {0, 0.12F, 0.35F, 0.62F, 0.86F, 0.97F, 1},
                                      kThicknesses = {2, 1.3F, 1, 0.8F, 0.9F, 1.1F, 0.5F};
  // Stain, from 0 to 1: how it varies between curtains and between bands, and fades to the hem.
  constexpr float kStainSpread = 0.25F, kBandContrast = 0.14F, kHemStainLoss = 0.3F;
  constexpr float kBandFrequency = 1.37F;   // In cycles per band.
  constexpr float kRootDepth = 1.5F;        // Into the ceiling, in voxels.
  constexpr float kLevelFollowing = 0.15F;  // A share of the gap to the ceiling, each step.
  // In `drop`: the hem's mean depth, what a fold's crest adds, and the height of its slow waves.
  constexpr float kHemDepth = 0.66F, kCrestSag = 0.07F, kHemWaveHeight = 0.24F;
  constexpr float kHemWavelength = 0.45F;  // In metres.
  const float extent = kStep * static_cast<float>(path.size());
  const float stain = karst.fractures.Stain(path[0]) + kStainSpread * random.Signed();
  const float root = kRootDepth * karst.field.voxel_size();
  const uint32_t seed = random.Seed();
  Drapery drapery;
  auto& [mesh, stains, roots] = drapery;
  float level = path[0].y;
  for (size_t i = 0; i < path.size(); ++i) {
    const float along = start + kStep * static_cast<float>(i),
                share = (along - start + kStep / 2) / extent;
    const float phase = folds.Phase(along), fold = std::sin(phase);
    level = Lerp(level, path[i].y, kLevelFollowing);
    // It deepens down the slope. Water gathers on the crest of each fold, which hangs lower.
    const float hem = level - drop * std::sqrt(share) *
                                  std::sqrt(Saturate(1 - Square(Square(Square(share))))) *
                                  (kHemDepth + kCrestSag * std::sqrt(std::abs(fold)) +
                                   kHemWaveHeight * Noise(along / kHemWavelength, seed + 1));
    const float top = path[i].y + root, bottom = std::min(hem, path[i].y);
    for (int side = 0; side < 2 * kBands; ++side) {
      const int band = side < kBands ? side : 2 * kBands - 1 - side;
      const float down = kDown[band], swing = folds.Swing(along, down * (top - bottom));
      // The folds round out as they deepen, so the face turns with them.
      const Vec3 facing = Normalize(
          folds.across - folds.onward * (2 * kPi / kFoldLength * swing * std::cos(phase)));
      Vec3 p = path[i] + folds.across * (fold * swing) +
               facing * ((side < kBands ? 0.5F : -0.5F) * kThickness * kThicknesses[band]);
      p.y = Lerp(top, bottom, down);
      mesh.positions.push_back(p);
      stains.push_back(stain +
                       kBandContrast * Noise(kBandFrequency * static_cast<float>(band), seed + 3) -
                       kHemStainLoss * down * down);
    }
  }
  mesh.positions.insert(mesh.positions.end(),
                        {path[0] - folds.onward * kStep, path.back() + folds.onward * kStep});
  stains.resize(mesh.positions.size(), stain);
  mesh.bindings.assign(mesh.positions.size(), Calcite::kWet);
  JoinRings(2 * kBands, mesh);
  mesh.uvs.clear();
  // The film spreads beside the curtain too, and joins it to the ceiling.
  constexpr size_t kStepsPerRoot = 6;
  const float radius = kRootGrains * karst.grain;
  for (size_t i = 0; i + kStepsPerRoot < path.size(); i += kStepsPerRoot) {
    Box box = {path[i], path[i]};
    box.Add(path[i + kStepsPerRoot]);
    roots.push_back({{path[i], path[i + kStepsPerRoot]},
                     {radius, radius},
                     {kUp, box.high.y + radius},
                     Film{stain, 1}.Label(),
                     box.Grown(radius)});
  }
  return drapery;
}

// A strong trickle splits into several, side by side.
std::vector<Drapery> GrowPack(const Drip& drip, const Karst& karst) {
  constexpr float kCurtainsPerVigour = 3.2F;
  constexpr int kMaxCurtains = 7;
  constexpr float kMaxDropPerVigour = 1.7F;
  constexpr float kMaxDrop = 0.42F;                              // As a share of the headroom.
  constexpr float kMinOuterDrop = 0.45F, kMaxOuterDrop = 0.95F;  // In the middle curtain's drops.
  Random random = drip.random.Fork(3);
  const float drop = std::min(drip.vigour * random.Uniform(1, kMaxDropPerVigour) * karst.Growth(),
                              kMaxDrop * drip.span.Height());
  if (drip.vigour < kMinVigour || drop < kMinDrop) return {};
  const std::vector<Vec3> path = Trickle(drip, karst.field);
  if (kStep * static_cast<float>(path.size()) < kMinRun) return {};
  const Vec3 across = Normalize(Cross(path.back() - path[0], kUp));
  const Folds folds = {across, Cross(kUp, across), random.Seed()};
  const int count =
      std::min(Floor(kCurtainsPerVigour * drip.vigour + random.Uniform()), kMaxCurtains);
  std::vector<Drapery> pack;
  for (int i = 0; i < count; ++i) {
    // They spread to both sides in turn, and the outer ones get less of the water.
    const int rank = (i + 1) / 2;
    const Vec3 aside = across * (kCurtainSpacing * static_cast<float>(i % 2 == 0 ? rank : -rank));
    const size_t first = rank == 0 ? 0 : random.Below(path.size() / 3);
    std::vector<Vec3> own;
    for (const Vec3 p : std::span(path).subspan(first)) {
      const std::optional<float> height = CeilingNear(p + aside, drip, karst.field);
      if (!height || std::abs(*height - (own.empty() ? p : own.back()).y) > kMaxStepInCeiling)
        break;
      own.push_back({p.x + aside.x, *height, p.z + aside.z});
    }
    if (kStep * static_cast<float>(own.size()) < kMinRun / 2) continue;
    const float share = rank == 0 ? 1 : random.Uniform(kMinOuterDrop, kMaxOuterDrop);
    pack.push_back(Curtain(own, kStep * static_cast<float>(first), share * drop, folds, karst,
                           random.Fork(i)));
  }
  return pack;
}

}  // namespace

std::vector<Drapery> GrowDraperies(const Karst& karst, const Context& context) {
  std::vector<std::vector<Drapery>> packs(karst.drips.size());
  context.ParallelFor(packs.size(), 16,
                      [&](size_t i) { packs[i] = GrowPack(karst.drips[i], karst); });
  std::vector<Drapery> draperies = Concatenate(packs);
  draperies.resize(std::min<size_t>(draperies.size(), karst.parameters.draperies()));
  return draperies;
}

Mesh ShadedMesh(const Drapery& drapery, const Calcite& calcite) {
  constexpr float kFlow = 0.8F;
  Mesh mesh = drapery.mesh;
  for (size_t v = 0; v < mesh.positions.size(); ++v)
    mesh.colors.push_back(calcite.Deposit(mesh.positions[v], drapery.stains[v], kFlow).MeanColor());
  return mesh;
}

}  // namespace lithogen::speleothems
