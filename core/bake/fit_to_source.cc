#include "core/bake/fit_to_source.h"

#include "core/geometry/mesh_validation.h"
#include "core/material/surface_projector.h"

namespace lithogen {
namespace {

constexpr int kRounds = 3;
constexpr float kStiffness = 0.08F;  // Holds a vertex where its faces say little of its place.
constexpr float kMinCosine = 0.9F;   // A step turns no triangle by more than 26 degrees.
// In widths of a triangle. A wider gap is a crevice that it spans, and counts ever less.
constexpr float kDefaultGap = 0.25F;

// How far the full surface lies over a triangle near one of its corners.
struct Gap {
  float height = 0, weight = 0;
};

std::vector<std::array<Gap, 3>> MeasureGaps(const Mesh& source, const RayCaster& caster,
                                            const Mesh& low_poly, const Context& context) {
  std::vector<std::array<Gap, 3>> gaps(low_poly.triangles.size());
  context.ParallelFor(gaps.size(), 512, [&](size_t i) {
    const Triangle& t = low_poly.triangles[i];
    const Vec3 normal = Normalize(low_poly.AreaNormal(t));
    const float area = Length(low_poly.AreaNormal(t)), width = std::sqrt(area);
    const Vec3 middle =
        (low_poly.positions[t[0]] + low_poly.positions[t[1]] + low_poly.positions[t[2]]) / 3;
    SurfaceProjector probe(source, caster);
    for (int corner = 0; corner < 3 && area > 0; ++corner) {
      const Vec3 p = Lerp(middle, low_poly.positions[t[corner]], 0.5F);
      const auto hit = probe.Find(p, normal, width);
      if (!hit) continue;
      float height = 0;
      for (int k = 0; k < 3; ++k)
        height +=
            hit->weights[k] * Dot(source.positions[source.triangles[hit->triangle][k]] - p, normal);
      gaps[i][corner] = {height, area / Square(1 + Square(height / (kDefaultGap * width)))};
    }
  });
  return gaps;
}

// The step that best closes the gaps around a vertex, by least squares.
Vec3 Step(const Mesh& low_poly, uint32_t vertex, std::span<const uint32_t> fan,
          const std::vector<std::array<Gap, 3>>& gaps) {
  std::array<Vec3, 3> rows = {};
  Vec3 pull;
  float total = 0;
  for (const uint32_t i : fan) total += Length(low_poly.AreaNormal(low_poly.triangles[i]));
  if (total == 0) return {};
  for (const uint32_t i : fan) {
    const Triangle& t = low_poly.triangles[i];
    const Gap& gap = gaps[i][std::ranges::find(t, vertex) - t.begin()];
    const Vec3 normal = Normalize(low_poly.AreaNormal(t)), weighted = normal * (gap.weight / total);
    for (int k = 0; k < 3; ++k) rows[k] += weighted * normal[k];
    pull += weighted * gap.height;
  }
  for (int k = 0; k < 3; ++k) rows[k][k] += kStiffness;
  return (Cross(rows[1], rows[2]) * pull.x + Cross(rows[2], rows[0]) * pull.y +
          Cross(rows[0], rows[1]) * pull.z) /
         Dot(rows[0], Cross(rows[1], rows[2]));
}

// Takes as much of the step as turns no triangle too far.
void Move(uint32_t vertex, Vec3 step, std::span<const uint32_t> fan, Mesh& low_poly) {
  const Vec3 start = low_poly.positions[vertex];
  for (const float share : {1.0F, 0.4F}) {
    const bool gentle = std::ranges::all_of(fan, [&](uint32_t i) {
      const Vec3 before = Normalize(low_poly.AreaNormal(low_poly.triangles[i]));
      low_poly.positions[vertex] = start + step * share;
      const Vec3 after = Normalize(low_poly.AreaNormal(low_poly.triangles[i]), {});
      low_poly.positions[vertex] = start;
      return Dot(before, after) > kMinCosine;
    });
    if (!gentle) continue;
    low_poly.positions[vertex] = start + step * share;
    return;
  }
}

}  // namespace

void FitToSource(const Mesh& source, const RayCaster& caster, Mesh& low_poly,
                 const Context& context) {
  const VertexAdjacency fans(low_poly);
  const Box box = Bounds(low_poly);
  const Vec3 slack = box.Size() * 1e-5F;
  std::vector<Vec3> steps(low_poly.positions.size());
  for (int round = 0; round < kRounds; ++round) {
    const auto gaps = MeasureGaps(source, caster, low_poly, context);
    context.ParallelFor(steps.size(), 1024, [&](uint32_t v) {
      const Vec3 p = low_poly.positions[v];
      steps[v] = Min(Max(Step(low_poly, v, fans[v], gaps), box.low - p), box.high - p);
      // The floor and the cut sides of a scene stay flat.
      for (int k = 0; k < 3; ++k) {
        if (std::min(p[k] - box.low[k], box.high[k] - p[k]) <= slack[k]) steps[v][k] = 0;
      }
    });
    for (uint32_t v = 0; v < steps.size(); ++v) {
      if (v % 4096 == 0) context.StopIfCancelled();
      Move(v, steps[v], fans[v], low_poly);
    }
  }
  FixDegeneracies(low_poly, context);
}

}  // namespace lithogen
