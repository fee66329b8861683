#include "core/cracks/plates.h"

#include <bit>

#include "core/geometry/cell_table.h"
#include "core/geometry/qef_solver.h"

namespace lithogen::cracks {
namespace {

using CrustColumn = Crust::CrustColumn;

// How far a vertex may leave its cell, in voxels. The rim of a curled plate rises out of the cell.
constexpr Vec3 kLeeway = {-0.03F, 0.3F, -0.03F};
// Dual contouring already places a vertex well if it is over this many voxels from a crack.
constexpr float kNearCrack = 3;
constexpr Vec3 kHorizontal = {1, 0, 1};

// Returns the approximate signed distance to the plate, in metres. It is negative inside.
float DistanceToPlate(const CrustColumn& column, float y) {
  const int lamina = column.LaminaAt(y);
  return Larger(-column.edges[lamina], Larger(y - column.top, column.bottom - y));
}

// Restores sharp edges. The mesher puts a vertex at the mean of its cell's edge crossings, which
// rounds every edge. But walls are steep and faces are nearly level, so the walls alone give the
// vertex's horizontal position, and the faces alone give its height.
class EdgeSharpener {
 public:
  EdgeSharpener(const Crust& crust, const SparseSdf& field) : crust_(crust), field_(field) {}

  Vec3 Sharpen(Vec3 p) const {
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
      const CrustColumn& column = crust_.ColumnAt(rock);
      const int lamina = column.LaminaAt(rock.y);
      const float within = column.edges[lamina], beyond = crust_.ColumnAt(air).edges[lamina];
      if (DistanceToPlate(column, rock.y) >= 0 || beyond > 0) continue;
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
    // A vertex on a side of the square stays on that side.
    for (int axis = 0; axis < 3; ++axis) {
      if (p[axis] > field_.bounds().low[axis] && p[axis] < field_.bounds().high[axis])
        p[axis] = sharp[axis];
    }
    return p;
  }

 private:
  // Returns the ends of a crossed edge: first the one in rock, then the one in air.
  std::array<Vec3, 2> Ends(Int3 cell, int corners, int edge) const {
    const Vec3 start = field_.Position(cell + CornerOffset(EdgeStart(edge))),
               end = field_.Position(cell + CornerOffset(EdgeEnd(edge)));
    return (corners >> EdgeStart(edge) & 1) != 0 ? std::array{start, end} : std::array{end, start};
  }

  // Returns the height, at the horizontal position `plan`, of the face between `rock` and the air
  // above or below it.
  float FaceBetween(Vec3 rock, float air, Vec3 plan) const {
    const CrustColumn& column = crust_.ColumnAt(rock);
    const float middle = (rock.y + air) / 2;
    if (DistanceToPlate(column, rock.y) >= 0) return column.bed;
    const float parting =
        column.top - column.LaminaThickness() *
                         std::clamp(std::round((column.top - middle) / column.LaminaThickness()),
                                    0.0F, Pattern::kLaminae - 1.0F);
    float height = parting;
    if (air > rock.y && column.edges[column.LaminaAt(air)] > 0) height = column.top;
    if (air < rock.y && column.bottom > air) height = column.bottom;
    for (const int axis : {0, 2}) {
      Vec3 inward = rock;
      inward[axis] += plan[axis] > rock[axis] ? -crust_.voxel() : crust_.voxel();
      const CrustColumn& behind = crust_.ColumnAt(inward);
      if (behind.plate == column.plate)
        height += (column.top - behind.top) * std::abs(plan[axis] - rock[axis]) / crust_.voxel();
    }
    return height;
  }

  const Crust& crust_;
  const SparseSdf& field_;
};

// What shading needs of the crust at a vertex. It is packed into the vertex's label.
struct CrustSample {
  static constexpr float kMaxDepth = 2;

  static CrustSample At(const CrustColumn& column, Vec3 p, float cell, float voxel) {
    const float edge = std::ranges::min(column.edges);
    const bool is_low = p.y < column.bed + voxel / 2 && p.y < column.top - voxel;
    // A crumb was already dry when it fell.
    if (is_low && column.has_crumb) return {UnitByte(0.5F + edge / cell), 0, 255, 0};
    // The bottom of a narrow crack sees little of the sky, so it dries last.
    const float sunk = std::max(column.top - p.y - voxel / 2, 0.0F);
    const float mouth = std::max({column.width, -2 * edge, voxel / 4});
    return {UnitByte(0.5F + edge / cell),
            UnitByte((column.top - p.y) / column.thickness / kMaxDepth),
            UnitByte(mouth / std::hypot(mouth, sunk)), UnitByte(is_low ? 1 : 0)};
  }

  uint8_t edge, depth, exposure, on_bed;
};

void FillPlates(const Crust& crust, bool with_bed, SparseSdf& field, Context& context) {
  const float voxel = crust.voxel();
  field.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels&) {
    for (int i = 0; i < SparseSdf::kSide * SparseSdf::kSide; ++i) {
      const Int3 coords = {i % SparseSdf::kSide, 0, i / SparseSdf::kSide};
      const Vec3 lowest = field.Position(corner + coords);
      const CrustColumn& column = crust.ColumnAt(lowest);
      for (int up = 0; up < SparseSdf::kSide; ++up) {
        const float y = lowest.y + static_cast<float>(up) * voxel,
                    plate = DistanceToPlate(column, y);
        values[SparseSdf::IndexInBlock(coords + Int3{0, up, 0})] =
            (with_bed ? Smaller(plate, y - column.bed) : Larger(plate, crust.bed() - y)) / voxel;
      }
    }
    return SparseSdf::Content::kMixed;
  });
}

class PlatesModel : public RockModel {
 public:
  PlatesModel(Lazy<Pattern> pattern, Lazy<RestHeights> rest, const Parameters& p, uint64_t seed,
              bool with_bed)
      : RockModel({.bounds = PlatesBox(p),
                   .faceted = true,
                   .crease_degrees = 38,
                   // On a tile, the lifted end of a plate may have its base in the next tile.
                   .keep = with_bed && !p.tileable() ? Keep::kOnFloor : Keep::kAllButCrumbs}),
        pattern_(std::move(pattern)),
        rest_(std::move(rest)),
        with_bed_(with_bed) {
    materials_ = MudOf(p, seed).MakeMaterials();
  }

  MeshingHints FillSdf(SparseSdf& sdf, Fidelity /*fidelity*/, Context& context) const override {
    const Pattern& pattern = pattern_.Get(context);
    const auto crust = std::make_shared<const Crust>(pattern, rest_.Get(context), sdf, context);
    FillPlates(*crust, with_bed_, sdf, context);
    // Where the SDF reaches past the square, that has no sides.
    const float side = traits().bounds.high.x,
                half = MaxComponent(Max(-sdf.bounds().low, sdf.bounds().high) * kHorizontal) > side
                           ? kInfinity
                           : side;
    return {.snap = [crust, &pattern, &sdf, half](Vec3& p, uint32_t& label) {
      const float voxel = crust->voxel();
      const CrustColumn& column = crust->ColumnAt(p);
      const bool is_near_crack = std::ranges::min(column.edges) < kNearCrack * voxel && p.y > 0;
      if (is_near_crack) p = EdgeSharpener(*crust, sdf).Sharpen(p);
      label = std::bit_cast<uint32_t>(CrustSample::At(column, p, pattern.cell, voxel));
      if (!is_near_crack) return;
      // The sides of the square stay flat.
      const float inside = (half - MaxComponent(Abs(p) * kHorizontal)) / voxel;
      p += (pattern.NarrowCracks(p * kHorizontal, Crust::kMinSlot * voxel) - p * kHorizontal) *
           Saturate((inside - 1) / 2);
    }};
  }

  uint32_t ChooseLabel(Vec3 /*position*/, uint32_t first, uint32_t second) const override {
    // The mean of each byte.
    return (first & second) + ((first ^ second) >> 1 & 0x7f7f7f7f);
  }

  SurfaceSample SampleSurface(const SurfacePoint& point) const override {
    const Pattern& pattern = pattern_.value();
    const auto crust = std::bit_cast<CrustSample>(point.label);
    const auto unit = [](uint8_t byte) { return static_cast<float>(byte) / 255; };
    Mud::ShadingPoint shading =
        pattern.MudAt(pattern.network.substrate.Wrapped(point.position * kHorizontal),
                      (unit(crust.edge) - 0.5F) * pattern.cell);
    shading.depth = CrustSample::kMaxDepth * unit(crust.depth);
    shading.exposure = unit(crust.exposure);
    const Vec3 color = pattern.mud.Color(shading);
    // The walls of a hairline crack would grow into each other.
    constexpr float kRiseStart = 0.6F;  // The exposure from which a wall's relief fades in.
    return {.blend = {{Mud::kPlate, Mud::kBed}, {color, color}, unit(crust.on_bed)},
            .rise = std::max(SmoothStep(kRiseStart, 1, shading.exposure), point.normal.y)};
  }

 private:
  const Lazy<Pattern> pattern_;
  const Lazy<RestHeights> rest_;
  const bool with_bed_;
};

}  // namespace

std::shared_ptr<const RockModel> MakePlatesModel(const Lazy<Pattern>& pattern,
                                                 const Lazy<RestHeights>& rest,
                                                 const Parameters& parameters, uint64_t seed,
                                                 bool with_bed) {
  return std::make_shared<const PlatesModel>(pattern, rest, parameters, seed, with_bed);
}

}  // namespace lithogen::cracks
