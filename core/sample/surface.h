#pragma once

#include <vector>

#include "core/sample/rock_model.h"

namespace lithogen {

// What the sampler keeps for each vertex, beside its position.
struct VertexState {
  SurfacePoint point;  // On the isosurface. The position is this plus the sample's offset.
  MaterialBlend blend;
  Vec3 fallback;  // Where self-intersection repair may move it back to.
  float relief = 1;
  uint8_t rise = 255;
  uint8_t walls = 0;     // A bit for each wall of the box that it lies on: 2 * axis + side.
  bool is_stale = true;  // The model has not been asked about it at this spacing.
};

// A closed mesh of a model, before displacement by the materials.
struct Surface {
  Mesh mesh;  // Positions and triangles.
  std::vector<VertexState> states;
  Box box;  // No vertex leaves it.

  bool IsWall(const Triangle& t) const {
    return (states[t[0]].walls & states[t[1]].walls & states[t[2]].walls) != 0;
  }

  // Limits a vertex's move, so that it stays on its walls and short of the others.
  Vec3 Constrained(uint32_t v, Vec3 from, Vec3 offset) const {
    const Vec3 limited = Min(Max(offset, (box.low - from) / 2), (box.high - from) / 2);
    for (int axis = 0; axis < 3; ++axis)
      offset[axis] = (states[v].walls >> 2 * axis & 3) != 0 ? 0 : limited[axis];
    return offset;
  }
};

// Area-weighted vertex normals, to which the walls do not add where they meet the rock's surface.
std::vector<Vec3> SurfaceNormals(const Surface& surface, const Context& context);

// Asks the model about each stale vertex, and sets its position and materials.
void SampleModel(const RockModel& model, Surface& surface, const Context& context);

// Keeps the vertices `former`, in that order. The triangles must be renumbered already.
void Reorder(const std::vector<uint32_t>& former, Surface& surface, const Context& context);

}  // namespace lithogen
