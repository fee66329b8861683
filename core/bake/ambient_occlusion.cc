#include "core/bake/ambient_occlusion.h"

namespace lithogen {
namespace {

constexpr int kRayCount = 16;
// In sizes of the mesh.
constexpr float kLift = 2e-5F, kNarrowestSight = 1e-3F, kShadeReach = 0.05F;

// One of kRayCount directions that are spread by their cosine with `normal`.
Vec3 HemisphereDirection(int index, Vec3 normal) {
  static const auto table = [] {
    std::array<Vec3, kRayCount> ways;
    for (int i = 0; i < kRayCount; ++i) {
      const float share = (static_cast<float>(i) + 0.5F) / kRayCount;
      ways[i] =
          Compass(137.5F * static_cast<float>(i)) * std::sqrt(share) + kUp * std::sqrt(1 - share);
    }
    return ways;
  }();
  const Vec3 side = Perpendicular(normal), way = table[index];
  return side * way.x + normal * way.y + Cross(side, normal) * way.z;
}

}  // namespace

std::vector<uint8_t> FindHiddenTriangles(const Mesh& mesh, const MaterialSet& surface,
                                         const RayCaster& caster, bool hides_sides,
                                         const Context& context) {
  const Box box = Bounds(mesh);
  const float size = Length(box.Size());
  std::vector<uint8_t> buried(mesh.triangles.size());
  context.ParallelFor(buried.size(), 1024, [&](size_t i) {
    const Triangle& t = mesh.triangles[i];
    const Vec3 normal = Normalize(mesh.AreaNormal(t));
    const auto on_floor = [&](uint32_t v) {
      return mesh.positions[v].y - box.low.y < 1e-4F * box.Size().y;
    };
    const auto marked = [&](uint32_t v) {
      return !mesh.bindings.empty() && surface.bindings[mesh.bindings[v]].buried;
    };
    buried[i] = 1;
    if ((normal.y < 0 && std::ranges::all_of(t, on_floor)) || std::ranges::all_of(t, marked))
      return;
    const Vec3 middle = (mesh.positions[t[0]] + mesh.positions[t[1]] + mesh.positions[t[2]]) / 3;
    for (const int axis : {0, 2}) {
      constexpr float kMinFacing = 0.95F, kMaxInset = 2e-3F;  // A cosine; in sizes of the mesh.
      const float wall = normal[axis] > 0 ? box.high[axis] : box.low[axis];
      if (hides_sides && std::abs(normal[axis]) > kMinFacing &&
          std::abs(middle[axis] - wall) < kMaxInset * size)
        return;
    }
    for (int k = 0; k < kRayCount && buried[i] != 0; ++k) {
      const Vec3 from = Lerp(middle, mesh.positions[t[k % 3]], k % 2 == 0 ? 0.3F : 0.85F),
                 way = HemisphereDirection(k, normal);
      const auto hit = caster.Cast(from + normal * (kLift * size), way);
      if (!hit || (hit->distance > kNarrowestSight * size &&
                   Dot(mesh.AreaNormal(mesh.triangles[hit->triangle]), way) < 0))
        buried[i] = 0;
    }
  });
  return buried;
}

AmbientOcclusionBaker::AmbientOcclusionBaker(const Mesh& mesh, const RayCaster& caster, int side)
    : mesh_(mesh),
      caster_(caster),
      side_(side),
      size_(Length(Bounds(mesh).Size())),
      tags_(static_cast<size_t>(side) * side),
      open_(tags_.size() / 4) {}

void AmbientOcclusionBaker::Sample(size_t texel, uint32_t chart, uint32_t triangle, Vec3 point) {
  tags_[texel] = 1 + chart % 255;
  const size_t x = texel % side_, y = texel / side_;
  if (x % 2 != 0 || y % 2 != 0) return;
  const Vec3 normal = Normalize(mesh_.AreaNormal(mesh_.triangles[triangle]));
  const int index = static_cast<int>(x / 2 % 4 + y / 2 % 4 * 4) * 7 % kRayCount;
  const bool shut = caster_.IsBlocked(point + normal * (kLift * size_),
                                      HemisphereDirection(index, normal), kShadeReach * size_);
  open_[y / 2 * (side_ / 2) + x / 2] = shut ? 0 : 1;
}

Image AmbientOcclusionBaker::Finish(const Context& context) const {
  // Four cells wide, twice over with two: each of the sixteen ways counts the same.
  constexpr std::array<int, 5> kWeights = {1, 2, 2, 2, 1};
  const int cells = side_ / 2;
  const auto mean = [&](int column, int row, uint8_t tag) {
    int sum = 0, total = 0;
    for (int y = std::max(row - 2, 0); y <= std::min(row + 2, cells - 1); ++y) {
      for (int x = std::max(column - 2, 0); x <= std::min(column + 2, cells - 1); ++x) {
        const int weight = tags_[2 * (static_cast<size_t>(y) * side_ + x)] == tag
                               ? kWeights[y - row + 2] * kWeights[x - column + 2]
                               : 0;
        sum += weight * open_[y * cells + x];
        total += weight;
      }
    }
    return total > 0 ? 255 * sum / total : 255;
  };
  Image picture = Image::Square(side_, 1);
  context.ParallelFor(cells, 8, [&](int row) {
    for (int column = 0; column < cells; ++column) {
      for (int i = 0, tag = 0, value = 255; i < 4; ++i) {
        const size_t texel = static_cast<size_t>(2 * row + i / 2) * side_ + (2 * column + i % 2);
        if (tags_[texel] != 0 && tags_[texel] != tag) value = mean(column, row, tag = tags_[texel]);
        picture.bytes[texel] = value;
      }
    }
  });
  return picture;
}

}  // namespace lithogen
