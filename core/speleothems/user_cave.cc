#include "core/speleothems/user_cave.h"

#include "core/geometry/mesh_distance.h"
#include "core/geometry/ray_caster.h"
#include "core/schema/status.h"
#include "core/speleothems/fusion.h"
#include "core/speleothems/resolution.h"

namespace lithogen::speleothems {
namespace {

constexpr float kCeilingCosine = 0.3F;  // A ceiling faces down by at least this.
constexpr float kShellGrains = 4;       // The thickness of the rock behind the surface.
constexpr float kLongestHang = 3;       // Room under a surface with no floor, in metres.

// The plan area of the ceilings on one side of the surface, and of those that have a floor under
// them.
struct Ceilings {
  double all = 0, over_floor = 0;
};

Ceilings MeasureCeilings(const Mesh& mesh, const RayCaster& caster, float side,
                         const Context& context) {
  const float lift = 1e-4F * Length(Bounds(mesh).Size());
  Ceilings ceilings;
  for (const Triangle& t : mesh.triangles) {
    context.StopIfCancelled();
    const Vec3 normal = mesh.AreaNormal(t) * side;
    if (-normal.y < kCeilingCosine * Length(normal)) continue;
    ceilings.all -= normal.y / 2;
    const Vec3 middle = (mesh.positions[t[0]] + mesh.positions[t[1]] + mesh.positions[t[2]]) / 3;
    const auto hit = caster.Cast(middle - kUp * lift, -kUp);
    if (hit && mesh.AreaNormal(mesh.triangles[hit->triangle]).y * side > 0)
      ceilings.over_floor -= normal.y / 2;
  }
  return ceilings;
}

// Turns the triangles to face the cave, and measures its ceilings.
Ceilings FaceTheCave(Mesh& mesh, Parameters::Side side, const Context& context) {
  // A solid with a cave in it has more rock between its faces than air; the front wins unless it
  // has far less.
  constexpr double kFrontBias = 8;
  Ceilings front, back;
  {
    const RayCaster caster(mesh, context);
    front = MeasureCeilings(mesh, caster, 1, context);
    back = MeasureCeilings(mesh, caster, -1, context);
  }
  if (side == Parameters::SIDE_FRONT ||
      (side == Parameters::SIDE_AUTO && kFrontBias * front.over_floor >= back.over_floor))
    return front;
  for (Triangle& t : mesh.triangles) std::swap(t[1], t[2]);
  return back;
}

class Shell : public HostRock {
 public:
  explicit Shell(Mesh surface) : surface_(std::move(surface)), normals_(VertexNormals(surface_)) {}

  SparseSdf::Filler MakeFiller(const SparseSdf& field, const Context& context) const override {
    constexpr float kMinVoxels = 2.6F;  // A thinner shell would have holes.
    const float voxel = field.voxel_size(),
                half = std::max(kShellGrains * grain / voxel, kMinVoxels) / 2;
    // The shell is all that lies near its middle sheet, which needs no inside or outside.
    const auto sheet = std::make_shared<Mesh>(surface_);
    for (size_t v = 0; v < normals_.size(); ++v)
      sheet->positions[v] += normals_[v] * (-half * voxel);
    const auto distance = std::make_shared<const MeshDistance>(
        *sheet, field, half + BlendingBand(grain, voxel), context);
    return [=, this, &field](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
      if (!distance->Write(corner, values, labels)) return SparseSdf::Content::kAir;
      for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
        const Triangle& t = sheet->triangles[labels[i]];
        const Vec3 p = field.Position(corner + SparseSdf::VoxelInBlock(i));
        labels[i] =
            Dot(p - sheet->positions[t[0]], surface_.AreaNormal(t)) < 0 ? kBackOfRock : kRock;
        values[i] -= half;
      }
      return SparseSdf::Content::kMixed;
    };
  }

 private:
  const Mesh surface_;
  const std::vector<Vec3> normals_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<const HostRock>> ThickenSurface(Mesh surface,
                                                               const Parameters& parameters,
                                                               Context& context) {
  const Ceilings ceilings = FaceTheCave(surface, parameters.surface_side(), context);
  if (ceilings.all == 0) {
    return Invalid(
        "surface: it has no ceiling, as no face of it looks down; check that +Y is up (--up z "
        "turns it), or set surface_side");
  }
  // A sheet has no height of its own.
  const Vec3 size = Bounds(surface).Size();
  const float grain = CaveGrain(Max(size, Splat(MaxComponent(size) / 3)));
  Box box = Bounds(surface).Grown(2 * kShellGrains * grain);
  if (ceilings.over_floor < ceilings.all / 2)
    box.low.y -= std::min(kLongestHang, MaxComponent(box.Size()));
  auto host = std::make_unique<Shell>(std::move(surface));
  host->bounds = box;
  host->grain = grain;
  return host;
}

}  // namespace lithogen::speleothems
