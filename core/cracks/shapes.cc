#include "core/cracks/shapes.h"

#include <numeric>
#include <utility>

#include "core/base/noise.h"
#include "core/geometry/polyhedron.h"
#include "core/geometry/tube.h"

namespace lithogen::cracks {

namespace {

// Turns a profile of radii and heights, from the foot to the inside, and scales it by `size`.
Mesh Throw(std::vector<Vec3> profile, float size) {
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
  std::vector<float> travelled = {0};  // To each pole and ring.
  Vec3 before = kUp * 0.01F;
  for (const Vec3 point : profile) {
    for (int side = 0; side < kSides; ++side)
      mesh.positions.push_back((Spoke(side, kSides) * point.x + kUp * point.y) * size);
    travelled.push_back(travelled.back() + Length(point - before));
    before = point;
  }
  travelled.push_back(travelled.back() + before.x);
  mesh.positions.insert(mesh.positions.end(), {kUp * (0.01F * size), kUp * (before.y * size)});
  JoinRings(kSides, mesh);
  for (Uv& uv : mesh.uvs)
    uv[1] = 1 - travelled[std::lround(uv[1] * static_cast<float>(travelled.size() - 1))] /
                    travelled.back();
  return mesh;
}

}  // namespace

Mesh Vase(float height) {
  return Throw({{0.13F, 0, 0},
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
                {0.055F, 0.8F, 0}},
               height);
}

Mesh Teacup(float width) {
  return Throw({{0.16F, 0, 0},
                {0.23F, 0, 0},
                {0.22F, 0.07F, 0},
                {0.41F, 0.16F, 0},
                {0.47F, 0.45F, 0},
                {0.505F, 0.69F, 0},
                {0.465F, 0.7F, 0},
                {0.425F, 0.45F, 0},
                {0.37F, 0.2F, 0},
                {0.18F, 0.125F, 0},
                {0.03F, 0.12F, 0}},
               width);
}

// Old joints bound it, and the weather has blunted their edges and pitted their faces.
Mesh Boulder(float width, Random random) {
  constexpr int kSides = 320, kRings = 160, kJoints = 11;
  const Vec3 half = {0.5F, 0.34F, 0.39F};
  std::vector<Plane> faces = {{-kUp, 0.68F * half.y}};
  for (int i = 0; i < kJoints; ++i) {
    const float rise = 1 - 1.75F * (static_cast<float>(i) + 0.5F) / kJoints;
    const Vec3 normal =
        Normalize(Compass(137.5F * static_cast<float>(i)) * std::sqrt(1 - rise * rise) +
                  kUp * rise + random.InBall() * 0.3F);
    faces.push_back({normal, Length(normal * half) * random.Uniform(0.7F, 0.92F)});
  }
  const uint32_t seed = random.Seed();
  const auto surface = [&](Vec3 way) {
    float reach = 1.08F * half.x;
    for (const Plane& face : faces)
      reach = SmoothMin(reach, face.offset / Larger(Dot(way, face.normal), 0.01F), 0.012F);
    const Vec3 p = way * reach;
    const float ledges = std::tanh(5 * Noise(p * Vec3{2.5F, 9, 2.5F} + kUp * (3 * p.x), seed + 9));
    const Vec3 worn = way * (reach + 0.012F * FractalNoise(p * 6, 5, seed) + 0.008F * ledges);
    return Vec3{worn.x, SmoothMax(worn.y + 0.95F * faces[0].offset, 0, 0.01F), worn.z} * width;
  };
  Mesh mesh;
  for (int ring = 1; ring < kRings; ++ring) {
    const float angle = kPi * static_cast<float>(ring) / kRings;
    for (int side = 0; side < kSides; ++side)
      mesh.positions.push_back(
          surface(Spoke(side, kSides) * std::sin(angle) - kUp * std::cos(angle)));
  }
  mesh.positions.insert(mesh.positions.end(), {surface(-kUp), surface(kUp)});
  JoinRings(kSides, mesh);
  return mesh;
}

Mesh Slab(float side) {
  Mesh mesh = Polyhedron({}, 1).ToMesh({});
  for (const Triangle& t : mesh.triangles) {
    for (const uint32_t v : t)
      mesh.uvs.push_back({0.5F + mesh.positions[v].x / 2, 0.5F + mesh.positions[v].z / 2});
  }
  for (Vec3& p : mesh.positions) p = (p - kUp) * Vec3{0.5F, 0.012F, 0.5F} * side;
  mesh.crease_degrees = 30;
  return mesh;
}

bool MakeAtlas(Mesh& mesh, int resolution) {
  // Each triangle lies on its longest edge, which starts at corner `first`.
  struct Flat {
    int first = 0;
    float width = 0, height = 0, apex = 0;
  };
  std::vector<Flat> flats(mesh.triangles.size());
  double area = 0;
  for (size_t t = 0; t < flats.size(); ++t) {
    const auto corner = [&](int i) { return mesh.positions[mesh.triangles[t][i % 3]]; };
    const float twice_area = Length(mesh.AreaNormal(mesh.triangles[t]));
    for (int i = 0; i < 3; ++i) {
      const float width = Length(corner(i + 1) - corner(i));
      if (width > flats[t].width)
        flats[t] = {i, width, twice_area / width,
                    Dot(corner(i + 2) - corner(i), corner(i + 1) - corner(i)) / width};
    }
    area += twice_area;
  }
  std::vector<uint32_t> order(flats.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t t) { return flats[t].height; });
  const float gutter = 3 / static_cast<float>(resolution);
  mesh.uvs.resize(3 * flats.size());
  const auto fits = [&](float scale) {
    float u = 2, v = gutter / 2, shelf = 0;
    for (const uint32_t t : order) {
      const Flat& flat = flats[t];
      if (u + flat.width * scale + gutter / 2 > 1) {
        u = gutter / 2;
        v += std::exchange(shelf, flat.height * scale + gutter);
      }
      if (v + shelf > 1 || u + flat.width * scale > 1) return false;
      mesh.uvs[3 * t + flat.first] = {u, v + flat.height * scale};
      mesh.uvs[3 * t + (flat.first + 1) % 3] = {u + flat.width * scale, v + flat.height * scale};
      mesh.uvs[3 * t + (flat.first + 2) % 3] = {u + flat.apex * scale, v};
      u += flat.width * scale + gutter;
    }
    return true;
  };
  const auto tightest = static_cast<float>(1 / std::sqrt(area));
  for (float scale = tightest; scale > tightest / 20; scale *= 0.95F) {
    if (fits(scale)) return true;
  }
  return false;
}

}  // namespace lithogen::cracks
