#pragma once

#include <absl/container/flat_hash_map.h>

#include "core/geometry/heightfield.h"
#include "core/sample/sampler.h"

namespace lithogen {

// The rock that stands over a level's ground in one square, in the model's frame. Its meshes are
// open: they end under the ground, and at a seam that is the same in every LOD and in the
// neighbour.
class LevelChunk {
 public:
  // `budget` is for the finest of `lods + 1` meshes. `whole` samples the level.
  LevelChunk(const Sampler& whole, const Heightfield& ground, const Box& square, size_t budget,
             uint32_t lods, Context& context);

  // Empty if the square has no rock.
  const std::vector<Mesh>& lods() const { return lods_; }
  const Mesh& collision() const { return collision_; }

  // The seam's vertices, with its edges as `lines`.
  const Mesh& seam() const { return seam_; }
  // Gives those vertices new places, in every mesh.
  void MoveSeam(const std::vector<Vec3>& positions);
  // Adds triangles to every mesh.
  void AddPatch(const Mesh& patch);

  // A LOD around `pivot`. Along the seam, its normals are the neighbour's.
  Asset::Part Shaded(size_t lod, std::string name, Vec3 pivot, const Context& context) const;

 private:
  using Key = std::array<float, 3>;

  // Keeps the triangles whose middles lie in the square, and notes the seam.
  void Crop(const Box& square, Mesh& mesh, const Context& context);
  void Reduce(const Heightfield& ground, size_t budget, Mesh& mesh, const Context& context) const;

  absl::flat_hash_map<Key, Vec3> seam_normals_;  // By position.
  Mesh seam_;
  std::vector<Mesh> lods_;
  Mesh collision_;
};

// The side of a chunk, in metres, if none is stated.
float DefaultChunkSize(const Sampling& sampling);

}  // namespace lithogen
