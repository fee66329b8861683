#pragma once

#include <optional>

#include <functional>
#include "core/base/vec.h"
#include "core/geometry/camera.h"

namespace lithogen {

inline constexpr float kFinestDetail = 0.002F;  // In metres.
// Of an isosurface, for each squared voxel size of its area.
inline constexpr double kTrianglesPerVoxel = 2.4;

// The edge length that a mesh should have at each point, in metres.
struct SizeField {
  float detail = 0;  // The least. With no camera, it holds everywhere, and 0 refines nothing.
  std::optional<Camera> camera = std::nullopt;
  float pixels = 0;  // The size on that camera's screen.
  float scale = 1;   // Multiplies the result, for a draft or to meet a triangle limit.

  bool refines() const { return detail > 0 || pixels > 0; }

  float At(Vec3 p) const {
    // Outside the picture, the size grows by this for each radian, up to a limit.
    constexpr float kGrowthPerRadian = 10, kMaxGrowth = 6;
    if (!camera) return scale * detail;
    const Vec3 offset = p - camera->eye;
    const float distance = Length(offset);
    const float outside = Larger(camera->OutsideFrustum(offset), 0) / Larger(distance, 1e-9F);
    const float growth = Smaller(1 + kGrowthPerRadian * outside, kMaxGrowth);
    return scale * Larger(detail, growth * pixels * camera->pixel * distance);
  }
};

// The voxel sizes that suit a model, in metres.
struct VoxelRange {
  float finest = 0;    // The model has no smaller features. Only its materials do.
  float coarsest = 0;  // Beyond it, the landform is lost.
};

// Which part of a model is sampled, and how finely.
struct Sampling {
  float voxel = 0;  // Of the SDF and the base mesh.
  VoxelRange range = {};
  double surface_area = 0;  // An estimate, within the window.
  // These two are in the frame of the results, which is the model's moved by `shift`.
  std::optional<Box> window = std::nullopt;
  SizeField size = {};
  Vec3 shift = {};
  size_t max_refined_triangles = SIZE_MAX;  // Refinement is scaled back to about this.
  bool is_adaptive = false;  // A mesh that is not refined gets fewer triangles where it is flat.
  // Whether other ground hides a point, in the model's frame. With it, the mesh is open: it lacks
  // what is hidden, and keeps of the window's walls only a skirt. It is then only for ForRays.
  std::function<bool(Vec3)> is_buried = nullptr;
};

}  // namespace lithogen
