#include "core/geometry/depth_buffer.h"

#include <atomic>
#include <bit>

#include "core/base/containers.h"

namespace lithogen {
namespace {

constexpr float kCellPixels = 4;
constexpr size_t kGrain = 32768;

class DepthBuffer {
 public:
  explicit DepthBuffer(const Camera& camera)
      : size_(Floor(camera.size / kCellPixels) + Int3{1, 1, 0}),
        depths_(static_cast<size_t>(size_.x) * size_.y, std::bit_cast<uint32_t>(kInfinity)) {}

  // Corners are in cells, with their depths as z. Thread-safe. Positive floats sort as their bits.
  void Draw(Vec3 a, Vec3 b, Vec3 c) {
    const float area = Cross(b - a, c - a).z;
    if (area == 0) return;
    const auto [low, high] = CellsOf(Min(Min(a, b), c), Max(Max(a, b), c), 0);
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) {
        const Vec3 p = ToVec3({x, y, 0});
        const Vec3 weights =
            Vec3{Cross(c - b, p - b).z, Cross(a - c, p - c).z, Cross(b - a, p - a).z} / area;
        if (MinComponent(weights) < 0) continue;
        const auto depth =
            std::bit_cast<uint32_t>(1 / (weights.x / a.z + weights.y / b.z + weights.z / c.z));
        const std::atomic_ref cell(depths_[y * size_.x + x]);
        uint32_t nearest = cell.load(std::memory_order_relaxed);
        while (depth < nearest && !cell.compare_exchange_weak(nearest, depth)) {
        }
      }
    }
  }

  // Whether any cell in or beside the box is deeper than its near side.
  bool Shows(Vec3 low_corner, Vec3 high_corner) const {
    const auto [low, high] = CellsOf(low_corner, high_corner, 1);
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) {
        if (std::bit_cast<float>(depths_[y * size_.x + x]) >= low_corner.z) return true;
      }
    }
    return false;
  }

 private:
  std::pair<Int3, Int3> CellsOf(Vec3 low, Vec3 high, float margin) const {
    const Vec3 last = ToVec3(size_) - Splat(1);
    return {Floor(Min(Max(low + Splat(1 - margin), {}), last + Splat(1))),
            Floor(Max(Min(high + Splat(margin), last), Splat(-1)))};
  }

  const Int3 size_;
  std::vector<uint32_t> depths_;
};

}  // namespace

std::vector<uint8_t> FindVisibleTriangles(const Mesh& mesh, const Camera& camera, float margin,
                                          const Context& context) {
  std::vector<Vec3> projected;
  Resize(projected, mesh.positions.size(), context);
  context.ParallelFor(projected.size(), kGrain, [&](size_t v) {
    projected[v] = camera.Project(mesh.positions[v]) * Vec3{1 / kCellPixels, 1 / kCellPixels, 1};
  });
  DepthBuffer buffer(camera);
  context.ParallelFor(mesh.triangles.size(), kGrain, [&](size_t i) {
    const Triangle& t = mesh.triangles[i];
    const Vec3 a = projected[t[0]], b = projected[t[1]], c = projected[t[2]];
    if (std::min({a.z, b.z, c.z}) > margin) buffer.Draw(a, b, c);
  });
  std::vector<uint8_t> visible(mesh.triangles.size());
  context.ParallelFor(visible.size(), kGrain, [&](size_t i) {
    const Triangle& t = mesh.triangles[i];
    const Vec3 a = projected[t[0]], b = projected[t[1]], c = projected[t[2]];
    const Vec3 low = Min(Min(a, b), c), high = Max(Max(a, b), c);
    // One that crosses the plane of the eye has no projection.
    const bool shows = low.z > margin ? buffer.Shows(low - Vec3{0, 0, margin}, high) : high.z > 0;
    visible[i] = shows ? 1 : 0;
  });
  return visible;
}

}  // namespace lithogen
