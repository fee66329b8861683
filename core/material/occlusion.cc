#include "core/material/occlusion.h"

namespace lithogen {
namespace {

constexpr int kWays = 16;
// In sizes of the mesh.
constexpr float kLift = 2e-5F, kNarrowestSight = 1e-3F, kShadeReach = 0.05F;

// One of kWays directions that are spread by their cosine with `normal`.
Vec3 Way(int index, Vec3 normal) {
  static const auto table = [] {
    std::array<Vec3, kWays> ways;
    for (int i = 0; i < kWays; ++i) {
      const float share = (static_cast<float>(i) + 0.5F) / kWays;
      ways[i] =
          Compass(137.5F * static_cast<float>(i)) * std::sqrt(share) + kUp * std::sqrt(1 - share);
    }
    return ways;
  }();
  const Vec3 side = Perpendicular(normal), way = table[index];
  return side * way.x + normal * way.y + Cross(side, normal) * way.z;
}

}  // namespace

std::vector<uint8_t> FindBuried(const Mesh& mesh, const Surface& surface, const RayCaster& caster,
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
      return !mesh.coats.empty() && surface.coats[mesh.coats[v]].buried;
    };
    buried[i] = 1;
    if ((normal.y < 0 && std::ranges::all_of(t, on_floor)) || std::ranges::all_of(t, marked))
      return;
    const Vec3 middle = (mesh.positions[t[0]] + mesh.positions[t[1]] + mesh.positions[t[2]]) / 3;
    for (int k = 0; k < kWays && buried[i] != 0; ++k) {
      const Vec3 from = Lerp(middle, mesh.positions[t[k % 3]], k % 2 == 0 ? 0.3F : 0.85F),
                 way = Way(k, normal);
      const auto hit = caster.Cast(from + normal * (kLift * size), way);
      if (!hit || (hit->distance > kNarrowestSight * size &&
                   Dot(mesh.AreaNormal(mesh.triangles[hit->triangle]), way) < 0))
        buried[i] = 0;
    }
  });
  return buried;
}

OcclusionMap::OcclusionMap(const Mesh& mesh, const RayCaster& caster, int side)
    : mesh_(mesh),
      caster_(caster),
      side_(side),
      size_(Length(Bounds(mesh).Size())),
      states_(static_cast<size_t>(side) * side) {}

void OcclusionMap::Sample(size_t texel, uint32_t triangle, Vec3 point) {
  const Vec3 normal = Normalize(mesh_.AreaNormal(mesh_.triangles[triangle]));
  const int index = static_cast<int>(texel % 4 + texel / side_ % 4 * 4) * 7 % kWays;
  const bool shut =
      caster_.IsBlocked(point + normal * (kLift * size_), Way(index, normal), kShadeReach * size_);
  states_[texel] = shut ? kShut : kOpen;
}

Picture OcclusionMap::Finish(const Context& context) const {
  // Four texels wide, twice over with two: each of the sixteen ways counts the same.
  constexpr std::array<int, 5> kWeights = {1, 2, 2, 2, 1};
  Picture picture = Picture::Square(side_, 1);
  context.ParallelRuns(side_, 16, [&](int begin, int end) {
    std::vector<int> open(side_ + 4), used(side_ + 4);
    for (int y = begin; y < end; ++y) {
      std::ranges::fill(open, 0);
      std::ranges::fill(used, 0);
      for (int k = 0; k < 5; ++k) {
        const State* row =
            &states_[static_cast<size_t>(std::clamp(y + k - 2, 0, side_ - 1)) * side_];
        for (int x = 0; x < side_; ++x) {
          open[x + 2] += row[x] == kOpen ? kWeights[k] : 0;
          used[x + 2] += row[x] != kUnused ? kWeights[k] : 0;
        }
      }
      for (int x = 0; x < side_; ++x) {
        int sum = 0, weight = 0;
        for (int k = 0; k < 5; ++k) {
          sum += kWeights[k] * open[x + k];
          weight += kWeights[k] * used[x + k];
        }
        picture.bytes[static_cast<size_t>(y) * side_ + x] = weight > 0 ? 255 * sum / weight : 255;
      }
    }
  });
  return picture;
}

}  // namespace lithogen
