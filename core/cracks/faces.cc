#include "core/cracks/faces.h"

#include <absl/container/inlined_vector.h>

#include "core/geometry/cell_table.h"
#include "core/geometry/vertex_placement.h"

namespace lithogen::cracks {
namespace {

// In voxels.
constexpr float kDiagonal = 2;  // Of a cell, and some more.
constexpr float kReach = 1.3F;  // Of a move. Faces that are nearly parallel meet far away.

// A face is negative at the corners of a cell that it leaves to the rock.
using Corners = std::array<float, 8>;

struct Wall {
  const Sheet* sheet;
  float side;
  Corners corners;
  bool is_crossed = false;
};
using Walls = absl::InlinedVector<Wall, 3>;

// Marks each wall by which some edge of the cell leaves the piece. Returns whether one leaves it by
// the skin.
bool MarkCrossed(const Corners& skin, Walls& walls) {
  bool skin_is_crossed = false;
  for (int i = 0; i < 24; ++i) {
    const int from = i % 2 == 0 ? EdgeStart(i / 2) : EdgeEnd(i / 2),
              to = EdgeStart(i / 2) + EdgeEnd(i / 2) - from;
    if (skin[from] >= 0 ||
        std::ranges::any_of(walls, [&](const Wall& wall) { return wall.corners[from] >= 0; }))
      continue;
    float first = kInfinity;
    bool* crossed = nullptr;
    const auto meet = [&](const Corners& face, bool& is_crossed) {
      if (face[to] < 0 || face[from] / (face[from] - face[to]) >= first) return;
      first = face[from] / (face[from] - face[to]);
      crossed = &is_crossed;
    };
    meet(skin, skin_is_crossed);
    for (Wall& wall : walls) meet(wall.corners, wall.is_crossed);
    if (crossed != nullptr) *crossed = true;
  }
  return skin_is_crossed;
}

// The plane that fits a distance in voxels at the corners of the cell around `middle`.
Plane Fitted(const Corners& distances, Vec3 middle, float voxel) {
  Vec3 slope;
  float mean = 0;
  for (int c = 0; c < 8; ++c) {
    slope += (ToVec3(CornerOffset(c)) - Splat(0.5F)) * distances[c];
    mean += distances[c] / 8;
  }
  const Vec3 normal = Normalize(slope);
  return Plane::Through(middle - normal * (mean * voxel), normal);
}

}  // namespace

Vec3 OnFaces(const BrokenSolid& solid, Vec3 vertex) {
  const SparseField& field = solid.broken;
  const float voxel = field.voxel_size();
  const Int3 cell = field.VoxelAt(vertex - Splat(voxel / 2));
  Walls walls;
  solid.fractures.ForEachWall(vertex, [&](const Sheet& sheet, float distance) {
    if (std::abs(distance) > solid.half_slot + kDiagonal * voxel) return;
    Wall& wall = walls.emplace_back(Wall{&sheet, distance < 0 ? -1.0F : 1.0F, {}});
    for (int c = 0; c < 8; ++c)
      wall.corners[c] =
          solid.half_slot - wall.side * sheet.Distance(field.Position(cell + CornerOffset(c)));
  });
  if (walls.empty()) return vertex;
  Corners skin;
  for (int c = 0; c < 8; ++c) skin[c] = solid.whole.Value(cell + CornerOffset(c));
  const bool on_skin = MarkCrossed(skin, walls);
  const auto crossed = std::ranges::count(walls, true, &Wall::is_crossed);
  if (crossed == 0) return vertex;
  const Plane outside = Fitted(skin, field.Position(cell) + Splat(voxel / 2), voxel);
  Vec3 moved = vertex;
  for (int round = 0; round < (on_skin || crossed > 1 ? 5 : 1); ++round) {
    if (on_skin) moved += outside.normal * -outside.Distance(moved);
    for (const Wall& wall : walls) {
      if (wall.is_crossed) moved = wall.sheet->Moved(moved, wall.side * solid.half_gap);
    }
  }
  moved = vertex + (moved - vertex) / std::max(Length(moved - vertex) / (kReach * voxel), 1.0F);
  // One in a side of a block stays there.
  for (int axis = 0; axis < 3; ++axis) {
    if (vertex[axis] > field.bounds().low[axis] && vertex[axis] < field.bounds().high[axis])
      vertex[axis] = moved[axis];
  }
  return vertex;
}

}  // namespace lithogen::cracks
