#include "core/job/memory.h"

namespace lithogen {

double EstimateMemory(const Workload& work, const std::vector<std::string>& outputs,
                      const v1::OutputOptions& options) {
  // Bytes for each surface voxel, which makes about one vertex and two triangles.
  constexpr double kSceneBytes = 220, kSimplifierBytes = 220;
  static const std::map<std::string, double> file_bytes = {
      {"mesh.glb", 110},  {"volume.vdb", 120}, {"preview.png", 170},
      {"mesh.obj", 560},  {"mesh.ply", 90},    {"mesh.stl", 200},
      {"points.ply", 70}, {"pieces.glb", 120}, {"web.glb", 110}};
  constexpr double kLeastBytes = 80 * 0x1p20;  // Stacks, and the allocator's huge pages.
  constexpr double kBitGridBytes = 0.6;        // For each voxel of the box.
  constexpr double kPixelBytes = 7;

  constexpr double kRasterBytes = 12;

  double each = 0;
  for (const std::string& name : outputs)
    each += file_bytes.contains(name) ? file_bytes.at(name) : kRasterBytes;
  if (!work.mesh_on_demand || std::ranges::any_of(outputs, [](const std::string& name) {
        return file_bytes.contains(name);
      })) {
    each += kSceneBytes + (options.max_triangles() + options.lods() > 0 ? kSimplifierBytes : 0);
  }
  return kLeastBytes + work.voxels * kBitGridBytes + work.surface_voxels * each + work.other_bytes +
         kPixelBytes * options.preview_width() * options.preview_height();
}

}  // namespace lithogen
