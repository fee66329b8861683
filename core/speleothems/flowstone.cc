#include "core/speleothems/flowstone.h"

#include "core/base/noise.h"

namespace lithogen::speleothems {
namespace {

// In metres.
constexpr float kFoldLength = 0.26F, kDraperyThickness = 0.014F, kDraperyStep = 0.022F;

// Hangs stalactites from the rim of a canopy, where there is room under it.
void AddFringe(const Formation& canopy, const Karst& karst, Random& random, Deposits& deposits) {
  const SparseField& field = karst.host.field;
  const int ring = canopy.rings() / 2;
  for (int side = 0; side < canopy.sides; side += 2 + static_cast<int>(random.Below(3))) {
    const float radius = canopy.MeanRadius(ring) * random.Uniform(0.05F, 0.11F);
    const Vec3 root = canopy.root + canopy.axis[ring] +
                      Spoke(side, canopy.sides) * (canopy.Radius(ring, side) - 1.2F * radius);
    const float length = std::min(canopy.length * (0.5F + Square(random.Uniform())),
                                  0.9F * Clearance(field, root, -kUp));
    if (length < 0.5F * canopy.length || !SpanAround(field, root)) continue;
    Build build = {
        .root = root, .length = length, .radius = radius, .stain = canopy.stain, .wander = 0.15F};
    deposits.formations.push_back(
        Stalactite(build.Resolve(field.voxel_size()), karst.parameters, random.Fork(side)));
  }
}

// Tier under tier of canopies, each wider than the last, down the wall nearest to `drip`.
Deposits Cascade(const Drip& drip, const Karst& karst, Random random) {
  const SparseField& field = karst.host.field;
  const float height = drip.span.Height();
  const Vec3 middle = drip.span.ceiling - kUp * (height / 2);
  Vec3 way;
  float nearest = kInfinity;
  for (int i = 0; i < 12; ++i) {
    const float distance = Clearance(field, middle, Spoke(i, 12));
    if (distance >= nearest || !field.IsRock(middle + Spoke(i, 12) * distance)) continue;
    nearest = distance;
    way = Spoke(i, 12);
  }
  Deposits deposits;
  if (nearest > 0.7F * height || karst.IsInTheWay(middle + way * nearest, 0.1F * height))
    return deposits;
  const float stain = karst.fractures.Stain(middle), size = height * std::sqrt(karst.Growth());
  for (float share = 0.72F; share > -0.1F; share -= random.Uniform(0.13F, 0.2F)) {
    Vec3 start = middle + Cross(way, kUp) * (0.2F * height * (1 - share) * random.Signed());
    start.y = *drip.span.floor + height * (std::max(share, 0.0F) + 0.1F);
    const Vec3 wall = start + way * Clearance(field, start, way);
    if (field.IsRock(start) || !field.IsRock(wall) || Length(wall - start) > height) continue;
    const float radius = size * Lerp(0.27F, 0.12F, share) * random.Uniform(0.8F, 1.15F);
    Build build = {.root = wall - kUp * (0.14F * height),
                   .length = 0.3F * height,
                   .radius = radius,
                   .stain = Saturate(stain + 0.2F * random.Signed())};
    build.root.y = std::max(build.root.y, *drip.span.floor - 0.06F * height);
    const Formation canopy =
        Canopy(build.Resolve(field.voxel_size()), random.Fork(deposits.formations.size()));
    deposits.formations.push_back(canopy);
    AddFringe(canopy, karst, random, deposits);
  }
  deposits.flowstones = static_cast<int>(!deposits.formations.empty());
  return deposits;
}

// The line that a trickle takes along the ceiling from `drip`, down its slope.
std::vector<Vec3> Trickle(const Drip& drip, const Karst& karst, float length, Random& random) {
  const SparseField& field = karst.host.field;
  const auto ceiling = [&](Vec3 p) {
    const std::optional<Span> span =
        SpanAround(field, p - kUp * std::min(0.25F, drip.span.Height() / 2));
    return span && span->ceiling.y < p.y + 0.25F ? span->ceiling.y : -kInfinity;
  };
  std::vector<Vec3> path = {drip.span.ceiling};
  Vec3 way = karst.fractures.Direction(random.Chance(0.5F) ? 0 : 1);
  if (ceiling(path[0] + way * 0.3F) > ceiling(path[0] - way * 0.3F)) way = -way;
  while (kDraperyStep * static_cast<float>(path.size()) < length) {
    Vec3 next = path.back() + way * kDraperyStep;
    next.y = ceiling(next);
    if (std::isinf(next.y)) break;
    path.push_back(next);
  }
  return path;
}

// A thin curtain under the path. Small bends of the trickle grow into folds toward the hem, and
// each layer leaves a band along it.
Mesh Drapery(const Drip& drip, const Karst& karst, const Calcite& calcite, Random random) {
  constexpr int kBands = 9;
  const float scale = Saturate(drip.span.Height() / 4);
  const float length = scale * random.Uniform(1, 2.6F);
  const std::vector<Vec3> path = Trickle(drip, karst, length, random);
  if (path.size() < 16 || karst.IsInTheWay(path[0], 0.1F)) return {};
  const Vec3 across = Normalize(Cross(path.back() - path[0], kUp));
  const float extent = kDraperyStep * static_cast<float>(path.size());
  const float drop =
      std::min(extent * random.Uniform(0.6F, 1.1F) * karst.Growth(), 0.33F * drip.span.Height());
  const float stain = karst.fractures.Stain(path[0]), root = 1.5F * karst.host.field.voxel_size();
  const uint32_t seed = random.Seed();
  Mesh mesh;
  float level = path[0].y;
  for (size_t i = 0; i < path.size(); ++i) {
    const float along = kDraperyStep * static_cast<float>(i),
                share = (along + kDraperyStep / 2) / extent;
    const float phase = 2 * kPi * (along / kFoldLength + 0.7F * Noise(along / 0.35F, seed));
    const float fold = std::sin(phase);
    level = Lerp(level, path[i].y, 0.15F);
    // It deepens down the slope, and ends in a point.
    const float hem = level - drop * std::sqrt(share) * SmoothStep(1, 0.82F, share) *
                                  (0.8F + 0.04F * fold + 0.2F * Noise(along / 0.3F, seed + 1));
    const float top = path[i].y + root, bottom = std::min(hem, path[i].y);
    for (int side = 0; side < 2 * kBands; ++side) {
      const int band = side < kBands ? side : 2 * kBands - 1 - side;
      const float down = static_cast<float>(band) / (kBands - 1);
      const float face =
          (side < kBands ? 0.5F : -0.5F) * kDraperyThickness * (2.2F - 1.7F * std::sqrt(down));
      const float swing = std::min(0.03F + 0.12F * down * (top - bottom), 0.1F);
      Vec3 p =
          path[i] + across * (face + fold * swing + 0.1F * Noise(along / 0.6F, seed + 2) * down);
      p.y = Lerp(top, bottom, down);
      mesh.positions.push_back(p);
      mesh.colors.push_back(
          calcite.Stained(stain + 0.1F + 0.36F * Noise(1.37F * static_cast<float>(band), seed + 3) -
                          0.25F * down * down));
    }
  }
  const Vec3 onward = Cross(kUp, across) * kDraperyStep;
  mesh.positions.insert(mesh.positions.end(), {path[0] - onward, path.back() + onward});
  mesh.colors.resize(mesh.positions.size(), calcite.Stained(stain));
  mesh.coats.assign(mesh.positions.size(), Calcite::kWet);
  JoinRings(2 * kBands, mesh);
  mesh.uvs.clear();
  return mesh;
}

}  // namespace

Deposits GrowFlowstone(const Karst& karst, const Calcite& calcite, const Random& random,
                       const Context& context) {
  constexpr uint32_t kTrials = 30;  // For each one wanted.
  const Parameters& p = karst.parameters;
  Deposits deposits;
  if (karst.drips.empty()) return deposits;
  Random chance = random;
  const auto any_drip = [&]() -> const Drip& {
    return karst.drips[chance.Below(karst.drips.size())];
  };
  std::vector<Vec3> taken;
  for (uint32_t trial = 0; trial < kTrials * p.flowstones() && taken.size() < p.flowstones();
       ++trial) {
    context.StopIfCancelled();
    const Drip& drip = any_drip();
    if (!drip.span.floor) continue;
    Deposits cascade = Cascade(drip, karst, random.Fork(trial));
    const auto near = [&](Vec3 other) {
      return Length(other - cascade.formations[0].root) < 0.55F * drip.span.Height();
    };
    if (cascade.flowstones == 0 || std::ranges::any_of(taken, near)) continue;
    taken.push_back(cascade.formations[0].root);
    deposits.Add(std::move(cascade));
  }
  for (uint32_t trial = 0;
       trial < kTrials * p.draperies() && deposits.draperies.size() < p.draperies(); ++trial) {
    context.StopIfCancelled();
    Mesh drapery = Drapery(any_drip(), karst, calcite, random.Fork(~trial));
    if (!drapery.triangles.empty()) deposits.draperies.push_back(std::move(drapery));
  }
  return deposits;
}

}  // namespace lithogen::speleothems
