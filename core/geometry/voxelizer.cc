#include "core/geometry/voxelizer.h"

#include "core/geometry/mesh_distance.h"
#include "core/geometry/ray_caster.h"

namespace lithogen {
namespace {

// The voxels that a ray along `axis` reaches through more faces one way than the other.
BitGrid InsideAlong(int axis, const Mesh& solid, const RayCaster& caster, const SparseSdf& field,
                    const Context& context) {
  // A task owns whole rows of bits.
  const int outer = axis == 2 ? 1 : 2, inner = 3 - axis - outer;
  const float voxel = field.voxel_size();
  Vec3 way;
  way[axis] = 1;
  const float start = std::min(field.Position({})[axis], Bounds(solid).low[axis] - voxel);
  BitGrid inside(field.size());
  context.ParallelFor(field.size()[outer], 1, [&](int slice) {
    for (int line = 0; line < field.size()[inner]; ++line) {
      Int3 v;
      v[outer] = slice;
      v[inner] = line;
      // The shift keeps the ray off the edges of a mesh that is lined up with the voxels.
      Vec3 from = field.Position(v) + Vec3{0.0137F, 0.0293F, 0.0071F} * voxel;
      from[axis] = start;
      int depth = 0;
      while (const auto hit = caster.Cast(from, way)) {
        from[axis] += std::max(hit->distance, 0.0F);
        for (; v[axis] < field.size()[axis] && field.Position(v)[axis] < from[axis]; ++v[axis])
          inside.Row(v.y, v.z)[v.x >> 6] |= uint64_t{depth != 0} << (v.x & 63);
        depth += solid.AreaNormal(solid.triangles[hit->triangle])[axis] < 0 ? 1 : -1;
        from[axis] += std::max(1e-3F * voxel, 1e-6F * std::abs(from[axis]));
      }
      // A ray that has left by a hole was inside for some of the way. The other two say how far.
      for (; depth != 0 && v[axis] < field.size()[axis]; ++v[axis])
        inside.Row(v.y, v.z)[v.x >> 6] |= uint64_t{1} << (v.x & 63);
    }
  });
  return inside;
}

}  // namespace

SparseSdf Voxelize(const Mesh& solid, float voxel, Context& context) {
  SparseSdf field(Bounds(solid).Grown(2 * voxel), voxel);
  Voxelize(solid, field, context);
  return field;
}

void Voxelize(const Mesh& solid, SparseSdf& field, Context& context) {
  const RayCaster caster(solid, context);
  const BitGrid x = InsideAlong(0, solid, caster, field, context),
                y = InsideAlong(1, solid, caster, field, context),
                z = InsideAlong(2, solid, caster, field, context);
  const MeshDistance distance(solid, field, SparseSdf::kBand, context);
  field.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels&) {
    SparseSdf::Labels triangles;
    if (!distance.Write(corner, values, triangles)) values.fill(SparseSdf::kBand);
    // Two rays of three decide, as a hole misleads only the one that passes through it.
    for (int row = 0; row < 64; ++row) {
      const Int3 v = corner + Int3{0, row & 7, row >> 3};
      const int votes = (x.Byte(v) & (y.Byte(v) | z.Byte(v))) | (y.Byte(v) & z.Byte(v));
      for (int i = 0; i < 8; ++i) {
        float& value = values[8 * row + i];
        value = (votes >> i & 1) != 0 ? -std::max(value, 1e-4F) : value;
      }
    }
    return SparseSdf::Content::kMixed;
  });
}

double RockVolume(const SparseSdf& field) {
  const uint64_t* words = field.inside().Row(0, 0);
  double count = 0;
  for (size_t i = 0; i < field.inside().word_count(); ++i) count += std::popcount(words[i]);
  return count * std::pow(field.voxel_size(), 3);
}

}  // namespace lithogen
