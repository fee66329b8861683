#include "core/base/noise.h"
#include "core/geology/clast.h"
#include "core/geometry/bisection.h"
#include "core/landscape/prototypes.h"

namespace lithogen {
namespace {

// An octahedron, with each face cut into 64.
Mesh UnitSphere(const Context& context) {
  constexpr float kLongestEdge = 0.34F;
  Mesh mesh;
  mesh.positions = {{1, 0, 0}, {0, 0, -1}, {-1, 0, 0}, {0, 0, 1}, kUp, -kUp};
  for (uint32_t i = 0; i < 4; ++i) {
    mesh.triangles.push_back({i, (i + 1) % 4, 4});
    mesh.triangles.push_back({(i + 1) % 4, i, 5});
  }
  std::vector<Vec3>& p = mesh.positions;
  std::vector<uint8_t> active;
  Bisect(mesh, active,
         {[&](Edge edge) { return Length(p[edge[0]] - p[edge[1]]) > kLongestEdge; },
          [&](std::span<const Edge> edges) {
            for (const auto& [a, b] : edges) p.push_back(Normalize(p[a] + p[b]));
          }},
         context);
  return mesh;
}

}  // namespace

Asset::Part MakeStone(const Clasts& clasts, Vec3 color, Random random, const Context& context) {
  constexpr int kChips = 9;
  constexpr float kFreshPower = 60, kWornPower = 5;
  // In lengths of the stone.
  constexpr float kMinHalfHeight = 0.2F, kMaxHalfHeight = 0.36F;
  constexpr float kMinHalfWidth = 0.3F, kMaxHalfWidth = 0.44F;
  // In radii, and in cycles per radius.
  constexpr float kLumpHeight = 0.05F, kLumpFrequency = 1.7F;
  constexpr float kMottling = 0.12F, kStainTone = 0.75F;  // Shares of the colour.
  constexpr float kStainFull = -0.6F, kStainTop = 0.2F;   // Over its middle, in half heights.
  constexpr float kFreshCreaseDegrees = 24.0F, kWornCreaseDegrees = 70.0F;
  const Vec3 half = Vec3{0.5F, random.Uniform(kMinHalfHeight, kMaxHalfHeight) / clasts.elongation,
                         random.Uniform(kMinHalfWidth, kMaxHalfWidth) / clasts.elongation};
  const Clast clast({.half_size = half, .chips = kChips}, random);
  const float power = kFreshPower * std::pow(kWornPower / kFreshPower, clasts.roundness);
  const uint32_t seed = random.Seed();
  const auto mesh = std::make_shared<Mesh>(UnitSphere(context));
  for (Vec3& p : mesh->positions) {
    // A p-norm of the planes' reciprocal distances wears the edges.
    p = p * half;
    float sum = 0;
    for (const Plane& plane : clast.faces)
      sum += std::pow(Larger(Dot(plane.normal, p), 0) / plane.offset, power);
    p = p * (std::pow(sum, -1 / power) *
             (1 + kLumpHeight * FractalNoise(p / half * kLumpFrequency, 2, seed)));
    // Soil stains its foot.
    mesh->colors.push_back(
        color * (1 + kMottling * Noise(p * 4, seed + 2)) *
        Lerp(kStainTone, 1.0F, SmoothStep(kStainFull * half.y, kStainTop * half.y, p.y)));
    mesh->bindings.push_back(clasts.binding);
  }
  mesh->crease_degrees = Lerp(kFreshCreaseDegrees, kWornCreaseDegrees, clasts.roundness);
  return MakeShadedPart("stone", {}, mesh, context);
}

}  // namespace lithogen
