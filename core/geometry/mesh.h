#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/context.h"
#include "core/base/mesh.h"

namespace lithogen {

Box Bounds(const Mesh& mesh);
double Area(const Mesh& mesh);
double Volume(const Mesh& mesh);
// The typical distance between vertices: the side of a square of two median triangles.
float MedianSpacing(const Mesh& mesh);
void Append(const Mesh& part, Mesh& whole);
// It has the first part's creases.
Mesh Merged(const std::vector<const Mesh*>& parts, const Context& context);

// Removes the triangles that name a vertex twice, then the vertices that no triangle uses.
// Returns the former index of each vertex that stays.
std::vector<uint32_t> Compact(Mesh& mesh);

// Unit normals, weighted by area.
std::vector<Vec3> VertexNormals(const Mesh& mesh, const Context& context = Context());

// Vertex-to-triangle adjacency, in compressed sparse rows.
class VertexAdjacency {
 public:
  explicit VertexAdjacency(const Mesh& mesh);

  std::span<const uint32_t> operator[](size_t vertex) const {
    return {triangles_.data() + starts_[vertex], triangles_.data() + starts_[vertex + 1]};
  }

 private:
  std::vector<uint32_t> starts_;
  std::vector<uint32_t> triangles_;
};

}  // namespace lithogen
