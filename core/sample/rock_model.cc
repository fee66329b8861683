#include "core/sample/rock_model.h"

#include "core/geometry/terrain_block.h"

namespace lithogen {

MeshingHints TerrainModel::FillSdf(SparseSdf& sdf, Fidelity /*fidelity*/, Context& context) const {
  const float voxel = sdf.voxel_size();
  const Vec3 first = sdf.Position({});
  Heightfield heights({first, sdf.Position(sdf.size())}, voxel);
  heights.Fill(context, [&](Vec3 p) { return Height(p, voxel); });
  FillWithTerrain(heights, 0, sdf, context);
  return {};
}

}  // namespace lithogen
