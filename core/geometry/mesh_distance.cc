#include "core/geometry/mesh_distance.h"

namespace lithogen {
namespace {

class Face {
 public:
  Face(const Mesh& mesh, const Triangle& t) : normal_(Normalize(mesh.AreaNormal(t))) {
    for (int i = 0; i < 3; ++i) {
      corners_[i] = mesh.positions[t[i]];
      edges_[i] = mesh.positions[t[(i + 1) % 3]] - corners_[i];
      outward_[i] = Cross(edges_[i], normal_);
    }
  }

  float SquaredHeight(Vec3 p) const { return Square(Dot(p - corners_[0], normal_)); }

  float SquaredDistance(Vec3 p) const {
    float least = kInfinity;
    for (int i = 0; i < 3; ++i) {
      const Vec3 offset = p - corners_[i];
      if (Dot(offset, outward_[i]) < 0) continue;
      const float along = Saturate(Dot(offset, edges_[i]) / (LengthSquared(edges_[i]) + 1e-30F));
      least = std::min(least, LengthSquared(offset - edges_[i] * along));
    }
    return least < kInfinity ? least : SquaredHeight(p);
  }

 private:
  Vec3 normal_;
  std::array<Vec3, 3> corners_, edges_, outward_;
};

}  // namespace

MeshDistance::MeshDistance(const Mesh& mesh, const SparseSdf& field, float reach,
                           const Context& context)
    : mesh_(mesh), field_(field), reach_(reach), by_block_(field.block_count()) {
  const float radius = (reach + 0.87F * SparseSdf::kSide) * field.voxel_size();
  for (uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    context.StopIfCancelled();
    const Face face(mesh, mesh.triangles[t]);
    field.ForEachBlockIn(Around(mesh.triangles[t]), [&](size_t block) {
      const Vec3 middle = field.Position(field.BlockCorner(block) + Int3{4, 4, 4});
      if (face.SquaredDistance(middle) < Square(radius)) by_block_[block].push_back(t);
    });
  }
}

bool MeshDistance::Write(Int3 corner, SparseSdf::Values& distances,
                         SparseSdf::Labels& triangles) const {
  const std::vector<uint32_t>& near = by_block_[field_.BlockIndex(corner)];
  if (near.empty()) return false;
  distances.fill(Square(reach_ * field_.voxel_size()));
  triangles.fill(near[0]);
  for (const uint32_t t : near) {
    const Face face(mesh_, mesh_.triangles[t]);
    const Box box = Around(mesh_.triangles[t]);
    const Int3 low = Clamp(field_.VoxelAt(box.low) - corner, {}, {7, 7, 7}),
               high = Clamp(field_.VoxelAt(box.high) - corner, {}, {7, 7, 7});
    for (int z = low.z; z <= high.z; ++z) {
      for (int y = low.y; y <= high.y; ++y) {
        for (int x = low.x; x <= high.x; ++x) {
          const int i = SparseSdf::IndexInBlock({x, y, z});
          const Vec3 p = field_.Position(corner + Int3{x, y, z});
          if (face.SquaredHeight(p) >= distances[i]) continue;
          const float squared = face.SquaredDistance(p);
          if (squared >= distances[i]) continue;
          distances[i] = squared;
          triangles[i] = t;
        }
      }
    }
  }
  for (float& distance : distances) distance = std::sqrt(distance) / field_.voxel_size();
  return true;
}

Box MeshDistance::Around(const Triangle& triangle) const {
  Box box;
  for (const uint32_t v : triangle) box.Add(mesh_.positions[v]);
  return box.Grown(reach_ * field_.voxel_size());
}

}  // namespace lithogen
