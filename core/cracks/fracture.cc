#include "core/cracks/fracture.h"

#include "core/base/color.h"
#include "core/cracks/faces.h"
#include "core/geometry/displacement.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/mesher.h"
#include "core/geometry/soundness.h"
#include "core/geometry/untangle.h"
#include "core/geometry/voxelizer.h"
#include "core/material/stone.h"
#include "core/scene/phenomenon.h"

namespace lithogen::cracks {
namespace {

constexpr float kHalfSlot = 0.66F;  // In voxels: the field's gap, which must part the two sides.

// Opens the fractures in the field. Their faces get the owner 1.
void Open(const Breakage& fractures, float half_slot, SparseField& field, Context& context) {
  const float voxel = field.voxel_size();
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners& owners) {
    const bool is_air =
        field.BlockValues(field.BlockIndex(corner)) == nullptr && !field.inside().Get(corner);
    if (is_air ||
        fractures.Clearance(field.Position(corner + Int3{4, 4, 4})) > half_slot + 14 * voxel)
      return SparseField::Content::kUnchanged;
    for (int i = 0; i < SparseField::kBlockVoxels; ++i) {
      const Int3 v = corner + SparseField::VoxelInBlock(i);
      values[i] =
          std::max(field.Value(v), (half_slot - fractures.Clearance(field.Position(v))) / voxel);
      owners[i] = field.Value(v) < -1.2F ? 1 : 0;
    }
    return SparseField::Content::kMixed;
  });
}

Box BlockOf(const Parameters& p) {
  return Box::Standing(p.size(), 0.6F * static_cast<float>(p.size()),
                       0.75F * static_cast<float>(p.size()));
}

}  // namespace

Scene Fracture(const Mesh& solid, bool lies_outdoors, const Parameters& p, uint64_t seed,
               Context& context) {
  context.BeginStage("fracturing", 0.4);
  const Box box = solid.triangles.empty() ? BlockOf(p) : Bounds(solid);
  const float voxel = MaxComponent(box.Size()) / static_cast<float>(p.voxels());
  SparseField field =
      solid.triangles.empty() ? SparseField(box, voxel) : Voxelize(solid, voxel, context);
  if (solid.triangles.empty())
    field.Fill(context, [](Int3, SparseField::Values&, SparseField::Owners&) {
      return SparseField::Content::kRock;
    });
  const double volume = RockVolume(field);
  if (volume == 0) return {};
  const auto width = static_cast<float>(std::cbrt(volume / FinalCells(p)));
  const Breakage fractures(field, box, width, p, Random(seed), context);
  const float half_gap = static_cast<float>(p.crack_width()) * width / 2,
              half_slot = std::max(half_gap, kHalfSlot * voxel);
  const SparseField whole = field.Moved({});
  Open(fractures, half_slot, field, context);
  DropCrumbs(field, context, /*least_voxels=*/20);

  context.BeginStage("meshing", kSceneShare);
  FieldSurface surface = MeshField(field, context);
  Mesh& mesh = surface.mesh;
  mesh.crease_degrees = 35;
  mesh.colors.resize(mesh.positions.size());
  mesh.coats = std::move(surface.owners);
  const BrokenStone stone(LinearColor(p.color()), LinearColor(p.crack_color()), width,
                          Random(seed).Fork(1).Seed());
  std::vector<Vec3> true_places(mesh.positions.size());
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    const Vec3 at = mesh.positions[v];
    const BrokenStone::Kind kind = mesh.coats[v] == 1 ? BrokenStone::kFresh : BrokenStone::kOld;
    mesh.coats[v] = kind;
    mesh.colors[v] = stone.Color(at, kind, lies_outdoors ? SmoothStep(width / 2, 0, at.y) : 0);
    true_places[v] = OnFaces({whole, field, fractures, half_slot, half_gap}, at);
  });
  Displace(mesh, std::move(true_places), context);
  Untangle(mesh, surface.anchors, context);
  Scene scene;
  scene.surface = stone.MakeSurface();
  scene.pieces = SplitIntoPieces(mesh, context);
  scene.statistics = {{"piece_count", static_cast<double>(scene.pieces.Get(context).size())},
                      {"solid_volume", volume},
                      {"pieces_volume", Volume(mesh)},
                      {"gap", 2 * half_gap}};
  scene.mesh = std::move(mesh);
  scene.voxels.field = std::move(field);
  return scene;
}

}  // namespace lithogen::cracks
