#include "core/job/sampling_options.h"

#include "absl/strings/str_join.h"
#include "core/schema/status.h"

namespace lithogen {
namespace {

using Numbers = google::protobuf::RepeatedField<double>;

constexpr double kMinDetail = 0.002, kMinWindow = 0.02, kMaxCoordinate = 1e8;  // In metres.
constexpr double kMinScreenError = 0.5;
constexpr float kDraftScale = 3;

absl::Status CheckNumbers(const char* name, const Numbers& numbers, int count, const char* form) {
  const auto is_valid = [](double v) { return std::abs(v) <= kMaxCoordinate; };
  if (numbers.empty() || (numbers.size() == count && std::ranges::all_of(numbers, is_valid)))
    return absl::OkStatus();
  if (numbers.size() != count)
    return Invalid("output_options.", name, ": ", numbers.size(), " numbers; give ", form);
  return Invalid("output_options.", name, ": [", absl::StrJoin(numbers, ", "),
                 "] is out of range; each number must be within ", kMaxCoordinate, " m of 0");
}

Vec3 SizeOf(const Numbers& window) {
  return {static_cast<float>(window[3] - window[0]), static_cast<float>(window[4] - window[1]),
          static_cast<float>(window[5] - window[2])};
}

// Its own walls, a folded surface across it, and its share of a surface that fills the scene.
double AreaWithin(Vec3 window, double whole_area, const Workload& work) {
  const Vec3 size = Min(window, work.size), share = size / work.size;
  // A terrain has one surface, and plain walls.
  if (work.raster.x > 0) return whole_area * share.x * share.z;
  const double sides = 2.0 * (size.x * size.y + size.y * size.z + size.z * size.x);
  return std::min(whole_area + sides, sides + 2 * whole_area * share.x * share.y * share.z);
}

}  // namespace

absl::Status CheckSamplingOptions(const v1::OutputOptions& options) {
  const Numbers& window = options.window();
  LITHOGEN_RETURN_IF_ERROR(CheckNumbers("window", window, 6, "[min x, y, z, max x, y, z]"));
  LITHOGEN_RETURN_IF_ERROR(
      CheckNumbers("camera_position", options.camera_position(), 3, "[x, y, z]"));
  LITHOGEN_RETURN_IF_ERROR(CheckNumbers("camera_target", options.camera_target(), 3, "[x, y, z]"));
  for (int axis = 0; axis < 3 && !window.empty(); ++axis) {
    if (window[axis + 3] - window[axis] >= 0.999 * kMinWindow) continue;
    return Invalid("output_options.window: ", std::string(1, "xyz"[axis]), " runs from ",
                   window[axis], " to ", window[axis + 3],
                   "; give [min x, y, z, max x, y, z], each side ", kMinWindow, " m or more");
  }
  if (!options.camera_position().empty() &&
      std::ranges::equal(options.camera_position(), options.camera_target()))
    return Invalid("output_options.camera_target: it is at camera_position; move either");
  if (options.detail() > 0 && options.detail() < kMinDetail) {
    return Invalid("output_options.detail: ", options.detail(), " m is too fine; use ", kMinDetail,
                   " or more, or 0 to leave it to the voxel size");
  }
  if (options.screen_error() > 0 && options.screen_error() < kMinScreenError) {
    return Invalid("output_options.screen_error: ", options.screen_error(), " px is too fine; use ",
                   kMinScreenError, " or more, or 0 to ignore the camera");
  }
  return absl::OkStatus();
}

absl::Status CannotSample(const v1::OutputOptions& options) {
  const char* name = !options.window().empty() ? "window"
                     : options.detail() > 0    ? "detail"
                                               : "screen_error";
  return Invalid("output_options.", name,
                 ": these cracks are maps on a mesh, which has no finer shape; leave it out, "
                 "and raise resolution or texture_size");
}

double VoxelFor(const Workload& work, const v1::OutputOptions& options) {
  constexpr double kMinVoxelsAcross = 6, kMinVoxel = 0.001;
  double voxel = work.voxel;
  if (options.detail() > 0 && options.screen_error() == 0) {
    // A power of two of the detail, so that bisection ends at exactly that.
    double followed = options.detail();
    while (followed < work.range.finest) followed *= 2;
    voxel = options.detail() > voxel
                ? std::clamp<double>(work.range.coarsest, voxel, options.detail())
                : std::min(followed, voxel);
  }
  while (!options.window().empty() &&
         voxel * kMinVoxelsAcross > MinComponent(SizeOf(options.window())) &&
         voxel >= 2 * kMinVoxel)
    voxel /= 2;
  return voxel;
}

Sampling ChooseSampling(const Workload& work, const v1::OutputOptions& options, bool follows_detail,
                        Origin& origin) {
  // For each pixel of `screen_error` squared: hidden faces, grazing ones and those out of view
  // count.
  constexpr double kMaxTrianglesPerPixel = 20;
  constexpr double kMinEdgeForFloats = 0x1p-16;  // Of the distance from the origin.
  Sampling sampling = work.WholeScene();
  if (follows_detail) sampling.voxel = static_cast<float>(VoxelFor(work, options));
  sampling.size = {.detail = static_cast<float>(options.detail()),
                   .pixels = static_cast<float>(options.screen_error()),
                   .scale = options.draft() ? kDraftScale : 1};
  // A texture's normal map has the relief that is finer than the mesh, which must therefore be
  // even.
  sampling.is_adaptive = options.window().empty() && !options.draft() &&
                         options.textures() <= v1::OutputOptions::TEXTURES_NONE;
  if (options.screen_error() > 0) {
    sampling.max_refined_triangles = static_cast<size_t>(
        kMaxTrianglesPerPixel * options.preview_width() * options.preview_height() /
        Square(sampling.size.pixels * sampling.size.scale));
  }
  if (options.window().empty()) return sampling;
  const Numbers& window = options.window();
  const double edge =
      options.detail() > 0 ? std::min<double>(options.detail(), sampling.voxel) : sampling.voxel;
  Box& box = sampling.window.emplace();
  for (int axis = 0; axis < 3; ++axis) {
    const double middle = std::round((window[axis] + window[axis + 3]) / 2 - origin[axis]);
    if (std::abs(middle) * kMinEdgeForFloats > edge &&
        std::abs(middle) > window[axis + 3] - window[axis]) {
      origin[axis] += middle;
      sampling.shift[axis] = static_cast<float>(-middle);
    }
    box.low[axis] = static_cast<float>(window[axis] - origin[axis]);
    box.high[axis] = static_cast<float>(window[axis + 3] - origin[axis]);
  }
  sampling.surface_area = AreaWithin(box.Size(), sampling.surface_area, work);
  return sampling;
}

}  // namespace lithogen
