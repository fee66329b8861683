#include "core/style/exposure.h"

#include <numeric>

#include "core/geometry/ray_caster.h"

namespace lithogen {
namespace {

constexpr float kReach = 1.6F;  // Of a vertex, in spacings.

// Wind drives the rain up to about 35 degrees from the vertical.
float Shelter(const RayCaster& caster, Vec3 from) {
  constexpr int kRays = 8;
  constexpr float kMaxSlant = 0.7F, kGoldenDegrees = 137.5F;
  int blocked = 0;
  for (int i = 0; i < kRays; ++i) {
    const auto number = static_cast<float>(i);
    const Vec3 slant = Compass(kGoldenDegrees * number) * std::sqrt((number + 0.5F) / kRays);
    blocked += caster.IsBlocked(from, Normalize(kUp + slant * kMaxSlant), kInfinity) ? 1 : 0;
  }
  return static_cast<float>(blocked) / kRays;
}

// Flow accumulation: from the top down, each vertex passes its water on to its lower neighbours,
// the most to the steepest.
void Accumulate(const Mesh& mesh, std::vector<float>& flow) {
  const VertexAdjacency fans(mesh);
  std::vector<uint32_t> order(flow.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t v) { return mesh.positions[v].y; });
  std::vector<std::pair<uint32_t, float>> lower;
  for (const uint32_t v : order) {
    float sum = 0;
    lower.clear();
    for (const uint32_t t : fans[v]) {
      for (const uint32_t other : mesh.triangles[t]) {
        const float fall = Normalize(mesh.positions[v] - mesh.positions[other], {}).y;
        if (fall > 0) sum += lower.emplace_back(other, Square(Square(fall))).second;
      }
    }
    for (const auto& [other, weight] : lower) flow[other] += sum > 0 ? flow[v] * weight / sum : 0;
  }
}

float MeanSpacing(const Mesh& mesh) {
  return static_cast<float>(std::sqrt(Area(mesh) / static_cast<double>(mesh.positions.size())));
}

// The grid has cells enough for the points, and no more than memory allows.
PointGrid GridOver(const Mesh& mesh, float spacing) {
  constexpr float kMaxCells = 8e6;
  const Box box = Bounds(mesh);
  const Vec3 size = box.Size();
  return {box, std::max(kReach * spacing, std::cbrt(size.x * size.y * size.z / kMaxCells))};
}

}  // namespace

Exposure::Exposure(const Mesh& mesh, const Context& context)
    : spacing_(MeanSpacing(mesh)),
      normals_(VertexNormals(mesh, context)),
      samples_(mesh.positions.size()),
      grid_(GridOver(mesh, spacing_)) {
  // In units of the rain on one vertex of level ground.
  constexpr float kOnWall = 0.2F, kSeepage = 0.05F, kHalfRunoff = 10;
  const RayCaster caster(mesh, context);
  std::vector<float> flow(samples_.size());
  context.ParallelFor(flow.size(), 1024, [&](size_t v) {
    samples_[v].shelter = Shelter(caster, mesh.positions[v] + normals_[v] * (spacing_ / 4));
    flow[v] = kSeepage + (1 - samples_[v].shelter) * Larger(normals_[v].y, kOnWall);
  });
  Accumulate(mesh, flow);
  for (uint32_t v = 0; v < flow.size(); ++v) {
    samples_[v].runoff = flow[v] / (flow[v] + kHalfRunoff);
    grid_.Insert(mesh.positions[v], v);
  }
}

Exposure::Sample Exposure::At(Vec3 p, Vec3 normal) const {
  constexpr float kOpenRunoff = 0.3F, kOpenWeight = 1e-3F;
  const float reach = kReach * spacing_;
  Sample sum = {kOpenWeight * kOpenRunoff, 0};
  float total = kOpenWeight;
  grid_.ForEachNear(p, reach, [&](uint32_t v, Vec3 at) {
    const float weight =
        Square(1 - LengthSquared(at - p) / Square(reach)) * (1 + Dot(normal, normals_[v])) / 2;
    sum.runoff += weight * samples_[v].runoff;
    sum.shelter += weight * samples_[v].shelter;
    total += weight;
  });
  return {sum.runoff / total, sum.shelter / total};
}

}  // namespace lithogen
