#include "core/cracks/shapes.h"

#include <array>
#include <numeric>
#include <utility>

#include "core/base/noise.h"
#include "core/geology/clast.h"
#include "core/geometry/polyhedron.h"
#include "core/geometry/tube.h"

namespace lithogen::cracks {

namespace {

// Returns a surface of revolution, scaled by `size`. The profile lists radii and heights from the
// foot to the inside, and is smoothed by Chaikin's corner cutting.
Mesh Revolve(std::vector<Vec3> profile, float size) {
  // The middle of the base is raised by this fraction of the size.
  constexpr float kBaseRecess = 0.01F;
  constexpr int kSides = 96, kSmoothings = 3;
  for (int pass = 0; pass < kSmoothings; ++pass) {
    std::vector<Vec3> finer = {profile.front()};
    for (size_t i = 1; i < profile.size(); ++i)
      finer.insert(finer.end(), {Lerp(profile[i - 1], profile[i], 0.25F),
                                 Lerp(profile[i - 1], profile[i], 0.75F)});
    finer.push_back(profile.back());
    profile = std::move(finer);
  }
  Mesh mesh;
  std::vector<float> travelled = {0};  // The arc length to each pole and ring.
  Vec3 before = kUp * kBaseRecess;
  for (const Vec3 point : profile) {
    for (int side = 0; side < kSides; ++side)
      mesh.positions.push_back((Spoke(side, kSides) * point.x + kUp * point.y) * size);
    travelled.push_back(travelled.back() + Length(point - before));
    before = point;
  }
  travelled.push_back(travelled.back() + before.x);
  mesh.positions.insert(mesh.positions.end(),
                        {kUp * (kBaseRecess * size), kUp * (before.y * size)});
  JoinRings(kSides, mesh);
  for (Uv& uv : mesh.uvs)
    uv[1] = 1 - travelled[std::lround(uv[1] * static_cast<float>(travelled.size() - 1))] /
                    travelled.back();
  return mesh;
}

}  // namespace

Mesh Vase(float height) {
  // Each point is a radius and a height, in units of `height`.
  constexpr auto kProfile = std::to_array<Vec3>({{0.13F, 0, 0},
                                                 {0.175F, 0, 0},
                                                 {0.17F, 0.04F, 0},
                                                 {0.165F, 0.12F, 0},
                                                 {0.22F, 0.33F, 0},
                                                 {0.31F, 0.56F, 0},
                                                 {0.325F, 0.72F, 0},
                                                 {0.22F, 0.85F, 0},
                                                 {0.085F, 0.875F, 0},
                                                 {0.075F, 0.94F, 0},
                                                 {0.125F, 0.985F, 0},
                                                 {0.115F, 1.005F, 0},
                                                 {0.06F, 0.98F, 0},
                                                 {0.055F, 0.8F, 0}});
  return Revolve({kProfile.begin(), kProfile.end()}, height);
}

Mesh Teacup(float width) {
  // Each point is a radius and a height, in units of `width`.
  constexpr auto kProfile = std::to_array<Vec3>({{0.16F, 0, 0},
                                                 {0.23F, 0, 0},
                                                 {0.22F, 0.07F, 0},
                                                 {0.41F, 0.16F, 0},
                                                 {0.47F, 0.45F, 0},
                                                 {0.505F, 0.69F, 0},
                                                 {0.465F, 0.7F, 0},
                                                 {0.425F, 0.45F, 0},
                                                 {0.37F, 0.2F, 0},
                                                 {0.18F, 0.125F, 0},
                                                 {0.03F, 0.12F, 0}});
  return Revolve({kProfile.begin(), kProfile.end()}, width);
}

// Beds and old joints bound the boulder, and weathering has rounded their edges and pitted their
// faces. The seed makes it a slab, a block or a worn stone. Lengths are fractions of `width`.
Mesh Boulder(float width, const Fabric& fabric, Random random) {
  constexpr float kMinHalfHeight = 0.2F, kMaxHalfHeight = 0.42F, kMinHalfDepth = 0.28F;
  constexpr float kFreshRounding = 0.008F, kWornRounding = 0.09F;  // Between two faces.
  constexpr float kBaseRounding = 0.01F;
  // The amplitudes of the pits and of the bedding ledges.
  constexpr float kPitDepth = 0.012F, kLedgeDepth = 0.008F;
  constexpr float kGroundDistance = 0.62F;  // From the centre, as a fraction of the half height.
  constexpr float kMaxHalfDepth = 0.45F;
  constexpr float kLedgeFrequency = 2.5F;  // Along the beds, in cycles per width.
  constexpr int kSides = 320, kRings = 160, kMinChips = 4, kMaxChips = 14;
  const Vec3 half = {0.5F, random.Uniform(kMinHalfHeight, kMaxHalfHeight),
                     random.Uniform(kMinHalfDepth, kMaxHalfDepth)};
  const int chips = kMinChips + static_cast<int>(random.Below(kMaxChips - kMinChips));
  const std::vector<Plane> faces =
      Clast(
          {.up = fabric.normals[0], .along = fabric.normals[1], .half_size = half, .chips = chips},
          random)
          .faces;
  const float rounding = Lerp(kFreshRounding, kWornRounding, Square(random.Uniform()));
  const uint32_t seed = random.Seed();
  const auto surface = [&](Vec3 direction) {
    float reach = 1;
    for (const Plane& face : faces)
      reach = SmoothMin(reach, face.offset / Larger(Dot(direction, face.normal), 0.01F), rounding);
    const Vec3 p = direction * reach;
    // Noise that is stretched along the beds gives ledges, and tanh sharpens them.
    const float ledges = std::tanh(
        5 *
        Noise(p * kLedgeFrequency + fabric.normals[0] * (7 * Dot(p, fabric.normals[0])), seed + 9));
    const Vec3 worn =
        direction * (reach + kPitDepth * FractalNoise(p * 6, 5, seed) + kLedgeDepth * ledges);
    return Vec3{worn.x, SmoothMax(worn.y + kGroundDistance * half.y, 0, kBaseRounding), worn.z};
  };
  Mesh mesh;
  for (int ring = 1; ring < kRings; ++ring) {
    const float angle = kPi * static_cast<float>(ring) / kRings;
    for (int side = 0; side < kSides; ++side)
      mesh.positions.push_back(
          surface(Spoke(side, kSides) * std::sin(angle) - kUp * std::cos(angle)));
  }
  mesh.positions.insert(mesh.positions.end(), {surface(-kUp), surface(kUp)});
  const float scale = width / Bounds(mesh).Size().x;
  for (Vec3& p : mesh.positions) p = p * scale;
  JoinRings(kSides, mesh);
  return mesh;
}

Mesh Slab(float side) {
  // Half the slab's thickness, as a fraction of its side.
  constexpr float kHalfThickness = 0.012F;
  Mesh mesh = Polyhedron({}, 1).ToMesh({});
  for (const Triangle& t : mesh.triangles) {
    for (const uint32_t v : t)
      mesh.uvs.push_back({0.5F + mesh.positions[v].x / 2, 0.5F + mesh.positions[v].z / 2});
  }
  for (Vec3& p : mesh.positions) p = (p - kUp) * Vec3{0.5F, kHalfThickness, 0.5F} * side;
  mesh.crease_degrees = 30;
  return mesh;
}

bool MakeAtlas(Mesh& mesh, int resolution) {
  // Each triangle lies on its longest edge, which starts at corner `first`.
  struct TriangleChart {
    int first = 0;
    float width = 0, height = 0, apex = 0;
  };
  std::vector<TriangleChart> charts(mesh.triangles.size());
  double area = 0;
  for (size_t t = 0; t < charts.size(); ++t) {
    const auto corner = [&](int i) { return mesh.positions[mesh.triangles[t][i % 3]]; };
    const float twice_area = Length(mesh.AreaNormal(mesh.triangles[t]));
    for (int i = 0; i < 3; ++i) {
      const float width = Length(corner(i + 1) - corner(i));
      if (width > charts[t].width)
        charts[t] = {i, width, twice_area / width,
                     Dot(corner(i + 2) - corner(i), corner(i + 1) - corner(i)) / width};
    }
    area += twice_area;
  }
  std::vector<uint32_t> order(charts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t t) { return charts[t].height; });
  const float gutter = 3 / static_cast<float>(resolution);
  mesh.uvs.resize(3 * charts.size());
  const auto fits = [&](float scale) {
    float u = 2, v = gutter / 2, shelf = 0;
    for (const uint32_t t : order) {
      const TriangleChart& chart = charts[t];
      if (u + chart.width * scale + gutter / 2 > 1) {
        u = gutter / 2;
        v += std::exchange(shelf, chart.height * scale + gutter);
      }
      if (v + shelf > 1 || u + chart.width * scale > 1) return false;
      mesh.uvs[3 * t + chart.first] = {u, v + chart.height * scale};
      mesh.uvs[3 * t + (chart.first + 1) % 3] = {u + chart.width * scale, v + chart.height * scale};
      mesh.uvs[3 * t + (chart.first + 2) % 3] = {u + chart.apex * scale, v};
      u += chart.width * scale + gutter;
    }
    return true;
  };
  constexpr float kShrinkFactor = 0.95F;  // Of the charts, after each failure to fit.
  const auto tightest = static_cast<float>(1 / std::sqrt(area));
  for (float scale = tightest; scale > tightest / 20; scale *= kShrinkFactor) {
    if (fits(scale)) return true;
  }
  return false;
}

}  // namespace lithogen::cracks
