#include "core/cracks/plates.h"

#include "core/geometry/exposure.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/mesher.h"
#include "core/geometry/soundness.h"

namespace lithogen::cracks {
namespace {

constexpr float kBedVoxels = 3;
constexpr float kPeeled = 0.075F;    // In cells: a plate holds to the bed from this far in.
constexpr float kLeastVoxels = 3;    // In the thickness of a plate.
constexpr float kLeastSlot = 1.45F;  // In voxels; a narrower crack would close in places.

float VoxelOf(const Parameters& p) { return static_cast<float>(p.size() / p.voxels()); }

float ThicknessOf(const Parameters& p) {
  return std::max(static_cast<float>(p.thickness()) * CellWidth(p, Square(p.size())),
                  kLeastVoxels * VoxelOf(p));
}

}  // namespace

float PlateBoxHeight(const Parameters& p) {
  return (kBedVoxels + 3) * VoxelOf(p) + ThicknessOf(p) +
         static_cast<float>(2 * p.curl() + 0.02) * CellWidth(p, Square(p.size()));
}

SparseField PlateField(const Pattern& pattern, bool with_bed, Context& context) {
  const Parameters& p = pattern.parameters;
  const float voxel = VoxelOf(p), thickness = ThicknessOf(p), bed = kBedVoxels * voxel;
  SparseField field(Box::Standing(p.size(), PlateBoxHeight(p), p.size()), voxel);
  const Int3 size = field.size();
  std::vector<Pattern::Look> looks(static_cast<size_t>(size.x) * size.z);
  context.ParallelFor(looks.size(), 4096, [&](int i) {
    const Vec3 at = pattern.network.substrate.Wrapped(field.Position({i % size.x, 0, i / size.x}) *
                                                      Vec3{1, 0, 1});
    looks[i] = pattern.At({at}, kLeastSlot * voxel);
    // The edges crumble.
    if (std::abs(looks[i].edge) < 4 * voxel)
      looks[i].edge -= 0.01F * pattern.cell * std::abs(pattern.Grain(at + kUp, 0.2F));
  });
  const bool peels = p.curl() > p.thickness() / 2;
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners&) {
    for (int i = 0; i < SparseField::kBlockVoxels; ++i) {
      const Int3 v = corner + SparseField::VoxelInBlock(i);
      const Pattern::Look& look = looks[static_cast<size_t>(v.z) * size.x + v.x];
      const float y = field.Position(v).y - bed, down = thickness + look.height - y;
      // A crack narrows with depth, and a young one closes sooner. A plate that curls peels off the
      // bed.
      const float closing = with_bed && !peels ? 0.5F * pattern.widths[0] *
                                                     Square(std::max(down, 0.0F) / thickness) * 0.8F
                                               : 0;
      const float under = (peels ? std::min(look.height, 3 * (kPeeled * pattern.cell - look.edge)) -
                                       0.3F * static_cast<float>(p.curl()) * pattern.cell
                                 : -voxel) -
                          y;
      const float plate = std::max(SmoothMax(-look.edge - closing, -down, 0.5F * voxel), under);
      values[i] = (with_bed ? std::min(plate, y) : std::max(plate, -y)) / voxel;
    }
    return SparseField::Content::kMixed;
  });
  if (with_bed) DropLooseParts(field, context);
  if (!with_bed) DropCrumbs(field, context, /*least_voxels=*/20);
  return field;
}

Mesh PlateSurface(const Pattern& pattern, const SparseField& field, Context& context) {
  Mesh mesh = MeshField(field, context).mesh;
  MendMesh(mesh, context);
  mesh.crease_degrees = 50;
  mesh.colors = VertexNormals(mesh, context);
  mesh.coats.resize(mesh.positions.size());
  const float voxel = field.voxel_size(), thickness = ThicknessOf(pattern.parameters);
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    const Vec3 p = mesh.positions[v], plan = pattern.network.substrate.Wrapped(p * Vec3{1, 0, 1});
    const Pattern::Look look = pattern.At({plan});
    Mud::Site site = pattern.MudAt(plan, look.edge);
    site.depth = (kBedVoxels * voxel + thickness + look.height - p.y) / thickness;
    site.exposure = Exposure(field, p, mesh.colors[v], 3 * voxel);
    mesh.colors[v] = pattern.mud.Color(site);
    mesh.coats[v] = site.depth > 0.7F ? Mud::kBed : Mud::kPlate;
  });
  return mesh;
}

}  // namespace lithogen::cracks
