#include "core/world/workshop.h"

namespace lithogen::world {
namespace {

// Sorts triangles as in a k-d tree: splits a range at its median along its longest axis, and
// recurses on each half.
void SortByMedianSplit(const Mesh& mesh, std::span<Triangle> all, int depth, size_t part,
                       int max_depth, const Context& context) {
  const auto edge = [&](size_t halves) {
    return all.begin() + static_cast<ptrdiff_t>(all.size() * halves >> (depth + 1));
  };
  const auto first = edge(2 * part), last = edge(2 * part + 2);
  if (depth == max_depth || last - first < 2) return;
  Box box;
  for (auto t = first; t != last; ++t) box.Add(mesh.positions[(*t)[0]]);
  const Vec3 size = box.Size();
  const int axis = size.y > std::max(size.x, size.z) ? 1 : size.x > size.z ? 0 : 2;
  std::nth_element(first, edge(2 * part + 1), last, [&](const Triangle& a, const Triangle& b) {
    return mesh.positions[a[0]][axis] < mesh.positions[b[0]][axis];
  });
  context.ParallelFor(2, 1, [&](size_t half) {
    SortByMedianSplit(mesh, all, depth + 1, 2 * part + half, max_depth, context);
  });
}

}  // namespace

std::pair<size_t, size_t> Workshop::Rock::RunOf(int level, int index) const {
  const size_t count = outcrop.mesh.triangles.size();
  return {count * index >> 2 * level, count * (index + 1) >> 2 * level};
}

std::shared_ptr<const Workshop::Rock> Workshop::RockOf(int parcel, int level,
                                                       const Context& context) const {
  // Other voxels would give a cave other formations, and another mouth.
  const bool cave = world_->parcels[parcel].kind() == Parcel::KIND_CAVE, fine = level > 0 || cave;
  const auto make = [world = world_, parcel, fine, cave](Context& job) {
    const Parcel& own = world->parcels[parcel];
    const ParcelTraits& traits = TraitsOf(own);
    // The ground has a hole where it crosses a cave's passage.
    const Keep keep = cave ? Keep::kField : Keep::kMesh;
    Outcrop outcrop = GrowOutcrop(own, world->ground, world->seed,
                                  fine ? world->FineVoxel(own) : traits.coarse, keep, job);
    Mesh& mesh = outcrop.mesh;
    if (fine) SortByMedianSplit(mesh, mesh.triangles, 0, 0, 2 * traits.levels, job);
    const size_t bytes = (keep == Keep::kField ? 120 : 50) * mesh.triangles.size() +
                         sizeof(MaterialBinding) * outcrop.surface.bindings.size() + 1;
    return std::pair(Rock{std::move(outcrop)}, bytes);
  };
  return GetOrCreate<Rock>(absl::StrCat(fine ? "fine " : "coarse ", parcel), context, make);
}

MipTexture Workshop::TextureOf(const std::string& owner, const Material& material, int side,
                               const Context& context) const {
  constexpr size_t kBytesPerTexel = 11;
  return *GetOrCreate<MipTexture>(
      absl::StrCat(owner, " ", material.name, " ", material.size, " ", side), context,
      [make = material.make, side](Context& job) {
        return std::pair(make(side, job), kBytesPerTexel * side * side);
      });
}

}  // namespace lithogen::world
