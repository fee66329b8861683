#include "core/geometry/intersection_candidates.h"

#include <atomic>
#include <bit>

#include "core/base/containers.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 32768;

template <typename Holds>
std::vector<uint32_t> Select(size_t count, const Context& context, const Holds& holds) {
  std::vector<std::vector<uint32_t>> runs(count / kGrain + 1);
  context.ParallelFor(count, kGrain, [&](size_t i) {
    if (holds(i)) runs[i / kGrain].push_back(i);
  });
  return Concatenate(runs);
}

float TypicalEdgeLength(const Mesh& mesh) {
  std::vector<float> sizes;
  for (size_t t = 0; t < mesh.triangles.size(); t += mesh.triangles.size() / 1024 + 1)
    sizes.push_back(MaxComponent(BoxOf(mesh, t).Size()));
  std::ranges::sort(sizes);
  // No triangle is to span many thousand cubes.
  return std::max({sizes[sizes.size() / 2], sizes.back() / 48, 1e-20F});
}

// A spatial hash without collision handling, so distant cells may share a value. Cells along x are
// adjacent in memory.
template <typename T>
class SpatialHash {
 public:
  SpatialHash(Vec3 origin, float cube, size_t room)
      : origin_(origin), scale_(1 / cube), values_(std::bit_ceil(room + 64)) {}

  // Whether `holds` for any cube that `box` touches.
  template <typename Holds>
  bool Any(const Box& box, const Holds& holds) {
    const Int3 low = Floor((box.low - origin_) * scale_),
               high = Floor((box.high - origin_) * scale_);
    for (int z = low.z; z <= high.z; ++z) {
      for (int y = low.y; y <= high.y; ++y) {
        const uint64_t row = (static_cast<uint64_t>(z) * 0x9e3779b97f4a7c15 +
                              static_cast<uint64_t>(y) * 0xc2b2ae3d27d4eb4f) >>
                             32;
        for (int x = low.x; x <= high.x; ++x) {
          if (holds(values_[(row + x) & (values_.size() - 1)])) return true;
        }
      }
    }
    return false;
  }

 private:
  const Vec3 origin_;
  const float scale_;
  std::vector<T> values_;
};

// A bit for each of the 14 face and corner directions of a cube from which a triangle with this
// normal is back-facing.
uint16_t BackfacingMask(Vec3 n) {
  const std::array<float, 7> parts = {
      n.x, n.y, n.z, n.x + n.y + n.z, n.x + n.y - n.z, n.x - n.y + n.z, n.x - n.y - n.z};
  int bits = 0;
  for (int i = 0; i < 7; ++i)
    bits |= static_cast<int>(parts[i] <= 0) << i | static_cast<int>(parts[i] >= 0) << (7 + i);
  return bits;
}

}  // namespace

// The normal-cone test of Volino and Magnenat-Thalmann (1994), in cells of a few triangles each.
std::vector<uint32_t> FindIntersectionCandidates(const Mesh& mesh, const Context& context) {
  constexpr float kEdgesInCube = 2;
  constexpr uint16_t kAllDirections = (1 << 14) - 1;
  const size_t count = mesh.triangles.size();
  if (count == 0) return {};
  SpatialHash<uint16_t> backfacing(mesh.positions[0], kEdgesInCube * TypicalEdgeLength(mesh),
                                   2 * count);
  context.ParallelFor(count, kGrain, [&](uint32_t t) {
    const uint16_t own = BackfacingMask(mesh.AreaNormal(mesh.triangles[t]));
    backfacing.Any(BoxOf(mesh, t), [own](uint16_t& bits) {
      const std::atomic_ref shared(bits);
      if ((shared.load(std::memory_order_relaxed) & own) != own)
        shared.fetch_or(own, std::memory_order_relaxed);
      return false;
    });
  });
  return Select(count, context, [&](uint32_t t) {
    return backfacing.Any(BoxOf(mesh, t), [](uint16_t bits) { return bits == kAllDirections; });
  });
}

std::vector<uint32_t> FindNearbyTriangles(const Mesh& mesh, std::span<const uint32_t> changed,
                                          float edges, std::span<const uint32_t> among,
                                          const Context& context) {
  if (changed.empty()) return {};
  const float edge = TypicalEdgeLength(mesh);
  SpatialHash<uint8_t> marks(mesh.positions[0], (1 + edges) * edge, 32 * changed.size() + 65536);
  for (const uint32_t t : changed) {
    marks.Any(BoxOf(mesh, t).Grown(edges * edge), [](uint8_t& mark) {
      mark = 1;
      return false;
    });
  }
  std::vector<uint32_t> around = Select(among.size(), context, [&](size_t i) {
    return marks.Any(BoxOf(mesh, among[i]), std::identity());
  });
  for (uint32_t& i : around) i = among[i];
  std::vector<uint32_t> own(changed.begin(), changed.end()), all;
  std::ranges::sort(own);
  own.erase(std::unique(own.begin(), own.end()), own.end());
  std::ranges::set_union(around, own, std::back_inserter(all));
  return all;
}

}  // namespace lithogen
