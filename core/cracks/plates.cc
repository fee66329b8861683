#include "core/cracks/plates.h"

#include "core/geometry/cell_table.h"
#include "core/geometry/displacement.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/mesher.h"
#include "core/geometry/untangle.h"
#include "core/geometry/vertex_placement.h"

namespace lithogen::cracks {
namespace {

using Plumb = Crust::Plumb;

// In voxels: how far a vertex may leave its cell. The rim of a curled plate rises out of it.
constexpr Vec3 kLeeway = {-0.03F, 0.3F, -0.03F};
constexpr float kNearCrack = 3;  // In voxels: further from one, the mesher has placed it well.
constexpr Vec3 kPlan = {1, 0, 1};

// About the distance to the plate, in metres; negative within it.
float ToPlate(const Plumb& plumb, float y) {
  const int lamina = plumb.LaminaAt(y);
  return Larger(-plumb.edges[lamina], Larger(y - plumb.top, plumb.foot - y));
}

// The mesher puts a vertex at the mean of its cell's crossings, which rounds every edge. But walls
// are steep and faces are nearly level. So the walls alone give its place in the plan, and the
// faces alone its height.
class Sharpener {
 public:
  Sharpener(const Crust& crust, const SparseField& field) : crust_(crust), field_(field) {}

  Vec3 Sharpened(Vec3 p) const {
    const float voxel = crust_.voxel();
    const Int3 cell = field_.VoxelAt(p - Splat(voxel / 2));
    int corners = 0;
    for (int c = 0; c < 8; ++c)
      corners |= static_cast<int>(field_.inside().Get(cell + CornerOffset(c))) << c;
    const CellCase& found = CellCases()[corners];
    if (found.sheets != 1 || found.doubled_face >= 0) return p;
    Vec3 plan;
    float walls = 0;
    for (int edge = 0; edge < 12; ++edge) {
      if (found.sheet_of_edge[edge] < 0 || edge >> 2 == 1) continue;
      const auto [rock, air] = Ends(cell, corners, edge);
      const Plumb& plumb = crust_.Under(rock);
      const int lamina = plumb.LaminaAt(rock.y);
      const float within = plumb.edges[lamina], beyond = crust_.Under(air).edges[lamina];
      if (ToPlate(plumb, rock.y) >= 0 || beyond > 0) continue;
      plan += Lerp(rock, air, within / (within - beyond));
      ++walls;
    }
    if (walls == 0) return p;
    plan = plan / walls;
    float height = 0, faces = 0;
    for (int edge = 4; edge < 8; ++edge) {
      if (found.sheet_of_edge[edge] < 0) continue;
      const auto [rock, air] = Ends(cell, corners, edge);
      height += FaceBetween(rock, air.y, plan);
      ++faces;
    }
    plan.y = faces > 0 ? height / faces : p.y;
    const Vec3 low = field_.Position(cell);
    const Vec3 sharp = Min(Max(plan, low - kLeeway * voxel), low + (Splat(1) + kLeeway) * voxel);
    // One in a side of the square stays there.
    for (int axis = 0; axis < 3; ++axis) {
      if (p[axis] > field_.bounds().low[axis] && p[axis] < field_.bounds().high[axis])
        p[axis] = sharp[axis];
    }
    return p;
  }

 private:
  // The rock and the air at the ends of a crossed edge.
  std::array<Vec3, 2> Ends(Int3 cell, int corners, int edge) const {
    const Vec3 start = field_.Position(cell + CornerOffset(EdgeStart(edge))),
               end = field_.Position(cell + CornerOffset(EdgeEnd(edge)));
    return (corners >> EdgeStart(edge) & 1) != 0 ? std::array{start, end} : std::array{end, start};
  }

  // The height over `plan` of the face that parts `rock` from the air above or below it.
  float FaceBetween(Vec3 rock, float air, Vec3 plan) const {
    const Plumb& plumb = crust_.Under(rock);
    const float middle = (rock.y + air) / 2;
    if (ToPlate(plumb, rock.y) >= 0) return plumb.bed;
    const float parting =
        plumb.top - plumb.Lamina() * std::clamp(std::round((plumb.top - middle) / plumb.Lamina()),
                                                0.0F, Pattern::kLaminae - 1.0F);
    float height = parting;
    if (air > rock.y && plumb.edges[plumb.LaminaAt(air)] > 0) height = plumb.top;
    if (air < rock.y && plumb.foot > air) height = plumb.foot;
    for (const int axis : {0, 2}) {
      Vec3 inward = rock;
      inward[axis] += plan[axis] > rock[axis] ? -crust_.voxel() : crust_.voxel();
      const Plumb& behind = crust_.Under(inward);
      if (behind.plate == plumb.plate)
        height += (plumb.top - behind.top) * std::abs(plan[axis] - rock[axis]) / crust_.voxel();
    }
    return height;
  }

  const Crust& crust_;
  const SparseField& field_;
};

Mud::Site SiteAt(const Pattern& pattern, const Plumb& plumb, Vec3 p, float voxel, bool on_crumb) {
  const float edge = std::ranges::min(plumb.edges);
  Mud::Site site = pattern.MudAt(pattern.network.substrate.Wrapped(p * kPlan), edge);
  if (on_crumb) return site;  // It was dry when it fell.
  site.depth = (plumb.top - p.y) / plumb.thickness;
  // Less of the sky is seen from deep in a narrow crack, so it dries last.
  const float sunk = std::max(plumb.top - p.y - voxel / 2, 0.0F);
  const float mouth = std::max({plumb.width, -2 * edge, voxel / 4});
  site.exposure = mouth / std::hypot(mouth, sunk);
  return site;
}

}  // namespace

SparseField PlateField(const Pattern& pattern, const Crust& crust, bool with_bed,
                       Context& context) {
  const float voxel = crust.voxel();
  SparseField field(Crust::BoxOf(pattern.parameters), voxel);
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners&) {
    for (int i = 0; i < SparseField::kSide * SparseField::kSide; ++i) {
      const Int3 column = {i % SparseField::kSide, 0, i / SparseField::kSide};
      const Vec3 lowest = field.Position(corner + column);
      const Plumb& plumb = crust.Under(lowest);
      for (int up = 0; up < SparseField::kSide; ++up) {
        const float y = lowest.y + static_cast<float>(up) * voxel, plate = ToPlate(plumb, y);
        values[SparseField::IndexInBlock(column + Int3{0, up, 0})] =
            (with_bed ? Smaller(plate, y - plumb.bed) : Larger(plate, crust.bed() - y)) / voxel;
      }
    }
    return SparseField::Content::kMixed;
  });
  // On a tile, the lifted end of a plate may have its foot in the next one.
  if (with_bed && !pattern.parameters.tileable()) {
    DropLooseParts(field, context);
  } else {
    DropCrumbs(field, context, /*least_voxels=*/20);
  }
  return field;
}

Mesh PlateSurface(const Pattern& pattern, const Crust& crust, const SparseField& field,
                  Context& context) {
  FieldSurface surface = MeshField(field, context);
  Mesh mesh = std::move(surface.mesh);
  mesh.crease_degrees = 38;
  mesh.colors.resize(mesh.positions.size());
  mesh.coats.resize(mesh.positions.size());
  const float voxel = crust.voxel();
  const Sharpener sharpener(crust, field);
  std::vector<Vec3> true_places(mesh.positions.size());
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    Vec3 p = mesh.positions[v];
    const Plumb& plumb = crust.Under(p);
    const bool is_near_crack = std::ranges::min(plumb.edges) < kNearCrack * voxel && p.y > 0;
    if (is_near_crack) p = sharpener.Sharpened(p);
    const bool on_bed = p.y < plumb.bed + voxel / 2 && p.y < plumb.top - voxel;
    mesh.colors[v] = pattern.mud.Color(SiteAt(pattern, plumb, p, voxel, on_bed && plumb.has_crumb));
    mesh.coats[v] = on_bed && !plumb.has_crumb ? Mud::kBed : Mud::kPlate;
    if (is_near_crack) {
      // The sides of the square stay flat.
      const float inside = (field.bounds().high.x - MaxComponent(Abs(p) * kPlan)) / voxel;
      p += (pattern.Pinched(p * kPlan, Crust::kLeastSlot * voxel) - p * kPlan) *
           Saturate((inside - 1) / 2);
    }
    true_places[v] = p;
  });
  Displace(mesh, std::move(true_places), context);
  Untangle(mesh, surface.anchors, context);
  return mesh;
}

}  // namespace lithogen::cracks
