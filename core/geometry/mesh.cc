#include "core/geometry/mesh.h"

#include <numeric>

#include "core/base/containers.h"
#include "core/geometry/vertex_ranges.h"

namespace lithogen {

Box Bounds(const Mesh& mesh) {
  Box box;
  for (const Vec3 p : mesh.positions) box.Add(p);
  return box;
}

double Area(const Mesh& mesh) {
  double sum = 0;
  for (const Triangle& t : mesh.triangles) sum += Length(mesh.AreaNormal(t));
  return sum / 2;
}

double Volume(const Mesh& mesh) {
  double sum = 0;
  for (const Triangle& t : mesh.triangles) {
    sum += Dot(mesh.positions[t[0]] - mesh.positions[0], mesh.AreaNormal(t));
  }
  return sum / 6;
}

float MedianSpacing(const Mesh& mesh) {
  constexpr size_t kSamples = 4096;
  std::vector<float> areas = {0};
  for (size_t t = 0; t < mesh.triangles.size(); t += mesh.triangles.size() / kSamples + 1)
    areas.push_back(Length(mesh.AreaNormal(mesh.triangles[t])));
  std::ranges::nth_element(areas, areas.begin() + std::ssize(areas) / 2);
  return std::sqrt(areas[areas.size() / 2]);
}

void Append(const Mesh& part, Mesh& whole) {
  const auto base = static_cast<uint32_t>(whole.positions.size());
  whole.positions.insert(whole.positions.end(), part.positions.begin(), part.positions.end());
  whole.colors.insert(whole.colors.end(), part.colors.begin(), part.colors.end());
  whole.bindings.insert(whole.bindings.end(), part.bindings.begin(), part.bindings.end());
  for (size_t v = 0; !whole.blends.empty() && v < part.positions.size(); ++v)
    whole.blends.push_back(MaterialBlend::Of(part.bindings[v], part.colors[v]));
  for (const Triangle& t : part.triangles) {
    whole.triangles.push_back({t[0] + base, t[1] + base, t[2] + base});
  }
  for (const auto& line : part.lines) whole.lines.push_back({line[0] + base, line[1] + base});
}

Mesh Merged(const std::vector<const Mesh*>& parts, const Context& context) {
  size_t vertices = 0, triangles = 0;
  for (const Mesh* part : parts) {
    vertices += part->positions.size();
    triangles += part->triangles.size();
  }
  Mesh whole;
  Reserve(whole.positions, vertices, context);
  Reserve(whole.colors, vertices, context);
  Reserve(whole.triangles, triangles, context);
  for (const Mesh* part : parts) Append(*part, whole);
  if (!parts.empty()) whole.crease_degrees = parts[0]->crease_degrees;
  return whole;
}

std::vector<uint32_t> Compact(Mesh& mesh) {
  std::erase_if(mesh.triangles,
                [](const Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
  std::vector<uint32_t> renamed(mesh.positions.size(), 0);
  for (const Triangle& t : mesh.triangles) renamed[t[0]] = renamed[t[1]] = renamed[t[2]] = 1;
  std::vector<uint32_t> former;
  former.reserve(renamed.size());
  for (uint32_t v = 0; v < renamed.size(); ++v) {
    if (renamed[v] == 0) continue;
    renamed[v] = former.size();
    mesh.positions[former.size()] = mesh.positions[v];
    if (!mesh.colors.empty()) mesh.colors[former.size()] = mesh.colors[v];
    if (!mesh.bindings.empty()) mesh.bindings[former.size()] = mesh.bindings[v];
    former.push_back(v);
  }
  mesh.positions.resize(former.size());
  if (!mesh.colors.empty()) mesh.colors.resize(former.size());
  if (!mesh.bindings.empty()) mesh.bindings.resize(former.size());
  for (Triangle& t : mesh.triangles) t = {renamed[t[0]], renamed[t[1]], renamed[t[2]]};
  return former;
}

std::vector<Vec3> VertexNormals(const Mesh& mesh, const Context& context) {
  std::vector<Vec3> normals;
  Resize(normals, mesh.positions.size(), context);
  VisitByVertexRange(mesh, context, [&](VertexRange range, const Triangle& t) {
    const Vec3 normal = mesh.AreaNormal(t);
    for (const uint32_t v : t) {
      if (range.Holds(v)) normals[v] += normal;
    }
  });
  context.ParallelFor(normals.size(), 65536, [&](size_t v) { normals[v] = Normalize(normals[v]); });
  return normals;
}

VertexAdjacency::VertexAdjacency(const Mesh& mesh)
    : starts_(mesh.positions.size() + 2, 0), triangles_(3 * mesh.triangles.size()) {
  for (const Triangle& t : mesh.triangles) {
    for (const uint32_t v : t) ++starts_[v + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (uint32_t i = 0; i < mesh.triangles.size(); ++i) {
    for (const uint32_t v : mesh.triangles[i]) triangles_[starts_[v + 1]++] = i;
  }
}

}  // namespace lithogen
