#include "core/world/workshop.h"

namespace lithogen::world {
namespace {

// Halves a run of triangles across its longest side, and each half again.
void Sort(const Mesh& mesh, std::span<Triangle> all, int halvings, size_t part, int most,
          const Context& context) {
  const auto edge = [&](size_t halves) {
    return all.begin() + static_cast<ptrdiff_t>(all.size() * halves >> (halvings + 1));
  };
  const auto first = edge(2 * part), last = edge(2 * part + 2);
  if (halvings == most || last - first < 2) return;
  Box box;
  for (auto t = first; t != last; ++t) box.Add(mesh.positions[(*t)[0]]);
  const Vec3 size = box.Size();
  const int axis = size.y > std::max(size.x, size.z) ? 1 : size.x > size.z ? 0 : 2;
  std::nth_element(first, edge(2 * part + 1), last, [&](const Triangle& a, const Triangle& b) {
    return mesh.positions[a[0]][axis] < mesh.positions[b[0]][axis];
  });
  context.ParallelFor(
      2, 1, [&](size_t half) { Sort(mesh, all, halvings + 1, 2 * part + half, most, context); });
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
    const Habit& habit = HabitOf(own);
    // The ground has a hole where it crosses a cave's passage.
    const Keep keep = cave ? Keep::kField : Keep::kMesh;
    Outcrop outcrop = GrowOutcrop(own, world->ground, world->seed,
                                  fine ? world->FineVoxel(own) : habit.coarse, keep, job);
    Mesh& mesh = outcrop.mesh;
    if (fine) Sort(mesh, mesh.triangles, 0, 0, 2 * habit.levels, job);
    const size_t bytes = (keep == Keep::kField ? 120 : 50) * mesh.triangles.size() +
                         sizeof(Coat) * outcrop.surface.coats.size() + 1;
    return std::pair(Rock{std::move(outcrop)}, bytes);
  };
  return Kept<Rock>(absl::StrCat(fine ? "fine " : "coarse ", parcel), context, make);
}

Swatch Workshop::SwatchOf(const std::string& owner, const Material& material, int side,
                          const Context& context) const {
  constexpr size_t kBytesPerTexel = 11;
  return *Kept<Swatch>(absl::StrCat(owner, " ", material.name, " ", material.size, " ", side),
                       context, [make = material.make, side](Context& job) {
                         return std::pair(make(side, job), kBytesPerTexel * side * side);
                       });
}

}  // namespace lithogen::world
