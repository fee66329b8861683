#include "core/columns/previews.h"

#include "core/geometry/dual_contouring.h"

namespace lithogen::columns {
namespace {

constexpr Vec3 kCold = {0.05F, 0.2F, 0.8F}, kWarm = {1, 0.25F, 0.02F};

}  // namespace

Mesh PreviewIsotherms(const HeatField& heat, const LavaBody& lava, const Config& config) {
  constexpr int kLevels = 5;
  constexpr float kCells = 32;
  std::vector<float> cooled;
  for (size_t i = 0; i < heat.cooled.values.size(); ++i) {
    if (lava.IsLava(heat.cooled.Position(heat.cooled.Node(i))))
      cooled.push_back(heat.cooled.values[i]);
  }
  std::ranges::sort(cooled);
  Mesh all;
  Context context;
  const Vec3 size = config.box.Size();
  for (int level = 0; level < kLevels && !cooled.empty(); ++level) {
    // Equal volumes of lava lie between the surfaces.
    const float value = cooled[cooled.size() * (2 * level + 1) / (size_t{2} * kLevels)];
    SparseSdf field(config.box, MaxComponent(size) / kCells);
    field.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels&) {
      for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
        const float here = heat.cooled.Sample(field.Position(corner + SparseSdf::VoxelInBlock(i)));
        values[i] = (here - value) / (std::abs(here) + std::abs(value) + 1e-30F);
      }
      return SparseSdf::Content::kMixed;
    });
    Mesh mesh = DualContour(field, context).mesh;
    const Box within = field.bounds().Grown(-1e-3F * field.voxel_size());
    std::erase_if(mesh.triangles, [&](const Triangle& t) {
      return std::ranges::none_of(t,
                                  [&](uint32_t v) { return within.Contains(mesh.positions[v]); });
    });
    Compact(mesh);
    mesh.colors.assign(mesh.positions.size(),
                       Lerp(kWarm, kCold, static_cast<float>(level) / (kLevels - 1)));
    Append(mesh, all);
  }
  return all;
}

Mesh PreviewCentreLines(const CentreLines& lines) {
  constexpr size_t kMaxLines = 3000, kMaxPoints = 9;
  Mesh mesh;
  for (size_t id = 0; id < lines.lines.size(); id += lines.lines.size() / kMaxLines + 1) {
    const CentreLine& line = lines.lines[id];
    const size_t points = std::min(line.nodes.size(), kMaxPoints);
    for (size_t i = 0; i < points; ++i) {
      const float along = static_cast<float>(i) / static_cast<float>(points - 1);
      const auto v = static_cast<uint32_t>(mesh.positions.size());
      if (i > 0) mesh.lines.push_back({v - 1, v});
      mesh.positions.push_back(line.At(along * line.length()));
      mesh.colors.push_back(Lerp(kCold, kWarm, along));
    }
  }
  return mesh;
}

}  // namespace lithogen::columns
