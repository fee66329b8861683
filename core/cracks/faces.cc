#include "core/cracks/faces.h"

#include <absl/container/inlined_vector.h>

#include "core/geometry/cell_table.h"
#include "core/geometry/qef_solver.h"

namespace lithogen::cracks {
namespace {

// Lengths are in voxels.
constexpr float kDiagonal = 2;  // The diagonal of a cell, with a margin.
// This limits a vertex's move, because nearly parallel faces meet far away.
constexpr float kMaxMove = 1.3F;

// The signed distance to a face at the corners of a cell. It is negative on the side of the rock.
using Corners = std::array<float, 8>;

struct FractureWall {
  const FractureSurface* surface;
  float side;
  Corners corners;
  bool is_crossed = false;
};
using FractureWalls = absl::InlinedVector<FractureWall, 3>;

// Marks each wall through which some edge of the cell leaves the piece. Returns whether an edge
// leaves through the solid's original surface.
bool MarkCrossed(const Corners& outer_surface, FractureWalls& walls) {
  bool outer_is_crossed = false;
  for (int i = 0; i < 24; ++i) {
    const int from = i % 2 == 0 ? EdgeStart(i / 2) : EdgeEnd(i / 2),
              to = EdgeStart(i / 2) + EdgeEnd(i / 2) - from;
    if (outer_surface[from] >= 0 || std::ranges::any_of(walls, [&](const FractureWall& wall) {
          return wall.corners[from] >= 0;
        }))
      continue;
    float first = kInfinity;
    bool* crossed = nullptr;
    const auto meet = [&](const Corners& face, bool& is_crossed) {
      if (face[to] < 0 || face[from] / (face[from] - face[to]) >= first) return;
      first = face[from] / (face[from] - face[to]);
      crossed = &is_crossed;
    };
    meet(outer_surface, outer_is_crossed);
    for (FractureWall& wall : walls) meet(wall.corners, wall.is_crossed);
    if (crossed != nullptr) *crossed = true;
  }
  return outer_is_crossed;
}

// Returns the plane that fits the signed distances, in voxels, at the corners of the cell around
// `middle`.
Plane FitPlane(const Corners& distances, Vec3 middle, float voxel) {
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

Vec3 ProjectToFaces(const BrokenSolid& solid, Vec3 vertex) {
  const SparseSdf& field = solid.broken;
  const float voxel = field.voxel_size();
  const Int3 cell = field.VoxelAt(vertex - Splat(voxel / 2));
  FractureWalls walls;
  solid.fractures.ForEachWall(vertex, [&](const FractureSurface& surface, float distance) {
    if (std::abs(distance) > solid.half_slot + kDiagonal * voxel) return;
    FractureWall& wall =
        walls.emplace_back(FractureWall{&surface, distance < 0 ? -1.0F : 1.0F, {}});
    for (int c = 0; c < 8; ++c)
      wall.corners[c] =
          solid.half_slot - wall.side * surface.Distance(field.Position(cell + CornerOffset(c)));
  });
  if (walls.empty()) return vertex;
  Corners outer_surface;
  for (int c = 0; c < 8; ++c) outer_surface[c] = solid.whole.Value(cell + CornerOffset(c));
  const bool on_outer_surface = MarkCrossed(outer_surface, walls);
  const auto crossed = std::ranges::count(walls, true, &FractureWall::is_crossed);
  if (crossed == 0) return vertex;
  const Plane outside = FitPlane(outer_surface, field.Position(cell) + Splat(voxel / 2), voxel);
  // Alternating projections converge on the intersection of the faces.
  Vec3 moved = vertex;
  for (int round = 0; round < (on_outer_surface || crossed > 1 ? 5 : 1); ++round) {
    if (on_outer_surface) moved += outside.normal * -outside.Distance(moved);
    for (const FractureWall& wall : walls) {
      if (wall.is_crossed) moved = wall.surface->ProjectTo(moved, wall.side * solid.half_gap);
    }
  }
  moved = vertex + (moved - vertex) / std::max(Length(moved - vertex) / (kMaxMove * voxel), 1.0F);
  // A vertex on a side of the block stays on that side.
  for (int axis = 0; axis < 3; ++axis) {
    if (vertex[axis] > field.bounds().low[axis] && vertex[axis] < field.bounds().high[axis])
      vertex[axis] = moved[axis];
  }
  return vertex;
}

}  // namespace lithogen::cracks
