#include "core/geometry/concavity.h"

#include "core/geometry/mesh.h"

namespace lithogen {

std::vector<float> Concavity(const Mesh& mesh, float reach, const Context& context) {
  constexpr double kMaxPasses = 40;
  const size_t count = mesh.positions.size();
  std::vector<float> hollows(count);
  // A mean spreads by the root of its passes.
  const double wanted = Square(reach) * static_cast<double>(count) / std::max(Area(mesh), 1e-30);
  if (wanted < 1) return hollows;
  std::vector<float> neighbours(count);
  for (const Triangle& t : mesh.triangles) {
    for (const uint32_t v : t) ++neighbours[v];
  }
  std::vector<Vec3> mean = mesh.positions, sums;
  for (int pass = static_cast<int>(std::min(wanted, kMaxPasses)); pass > 0; --pass) {
    context.StopIfCancelled();
    sums = mean;
    for (const Triangle& t : mesh.triangles) {
      for (int i = 0; i < 3; ++i) sums[t[i]] += mean[t[(i + 1) % 3]];
    }
    for (size_t v = 0; v < count; ++v) mean[v] = sums[v] / (neighbours[v] + 1);
  }
  const std::vector<Vec3> normals = VertexNormals(mesh, context);
  for (size_t v = 0; v < count; ++v)
    hollows[v] = Dot(mean[v] - mesh.positions[v], normals[v]) / reach;
  return hollows;
}

}  // namespace lithogen
