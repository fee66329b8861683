#include "core/cracks/fracture.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/mesh_distance.h"
#include "core/geometry/mesher.h"
#include "core/geometry/ray_caster.h"
#include "core/geometry/soundness.h"
#include "core/material/stone.h"
#include "core/scene/phenomenon.h"

namespace lithogen::cracks {
namespace {

constexpr float kHalfSlot = 0.6F;    // In voxels: the field's gap, which must part the two sides.
constexpr float kWaviness = 0.045F;  // Of a piece's width.

// A tree of fractures. Each splits the piece that the ones above it leave.
class Fractures {
 public:
  // Each time the largest piece breaks, across its length. `points` sample the solid.
  Fractures(std::vector<Vec3> points, const Parameters& p, size_t pieces, const Box& box,
            Random random, const Context& context)
      : nodes_(1) {
    const Vec3 pull =
        Normalize(FromMessage(p.stress_direction()), {}) * static_cast<float>(3 * p.stress());
    const Vec3 blow = box.low + FromMessage(p.impact_point()) * box.Size();
    std::multimap<float, std::pair<uint32_t, std::span<Vec3>>, std::greater<>> whole = {
        {0, {0, points}}};
    while (whole.size() < pieces && whole.begin()->second.second.size() >= 4) {
      context.StopIfCancelled();
      const auto [node, part] = whole.extract(whole.begin()).mapped();
      Vec3 middle, longest = random.InBall();
      for (const Vec3 point : part) middle += point / static_cast<float>(part.size());
      for (int pass = 0; pass < 3; ++pass) {
        Vec3 sum;
        for (const Vec3 point : part) sum += (point - middle) * Dot(point - middle, longest);
        longest = Normalize(sum);
      }
      Vec3 normal = longest + (Dot(pull, longest) < 0 ? -pull : pull) +
                    random.InBall() * Lerp(0.9F, 0.3F, static_cast<float>(p.stickiness()));
      const Vec3 ray = Normalize(middle - blow);
      if (p.impact_rays() > 0)
        normal = std::abs(Dot(ray, longest)) > 0.8F ? ray : normal - ray * Dot(ray, normal);
      const Plane plane =
          Plane::Through(Lerp(middle, part[random.Below(part.size())], 0.3F), Normalize(normal));
      const auto is_behind = [&](Vec3 point) { return plane.Distance(point) < 0; };
      const size_t behind =
          std::stable_partition(part.begin(), part.end(), is_behind) - part.begin();
      nodes_[node] = {plane, static_cast<uint32_t>(nodes_.size())};
      for (const std::span<Vec3> half : {part.first(behind), part.subspan(behind)}) {
        const float urge = p.impact_rays() > 0
                               ? 1 / Square(0.03F + Length(middle - blow) / Length(box.Size()))
                               : 1;
        whole.insert({static_cast<float>(half.size()) * urge * random.Uniform(0.4F, 1),
                      {nodes_.size(), half}});
        nodes_.emplace_back();
      }
    }
  }

  // Calls `visit(plane)` for each fracture around the piece at `p`. The planes face out of it.
  template <typename Visit>
  void ForEachWall(Vec3 p, const Visit& visit) const {
    for (const Node* node = nodes_.data(); node->children != 0;) {
      const bool behind = node->plane.Distance(p) < 0;
      visit(behind ? node->plane : Plane{-node->plane.normal, -node->plane.offset});
      node = &nodes_[node->children + (behind ? 0 : 1)];
    }
  }

  // The distance to the nearest of them.
  float Clearance(Vec3 p) const {
    float least = kInfinity;
    ForEachWall(p, [&](const Plane& wall) { least = std::min(least, -wall.Distance(p)); });
    return least;
  }

 private:
  struct Node {
    Plane plane;
    uint32_t children = 0;  // The first of two, or 0 for a piece.
  };

  std::vector<Node> nodes_;
};

// A voxel is inside if the rays down its plumb line have entered more often than they have left.
SparseField Voxelize(const Mesh& solid, float voxel, Context& context) {
  SparseField field(Bounds(solid).Grown(2 * voxel), voxel);
  const float facing = Volume(solid) < 0 ? -1 : 1;
  const RayCaster caster(solid, context);
  BitGrid inside(field.size());
  context.ParallelFor(field.size().z, 1, [&](int z) {
    for (int x = 0; x < field.size().x; ++x) {
      // The shift keeps the ray off the edges of a mesh that is lined up with the voxels.
      Vec3 from = field.Position({x, field.size().y - 1, z}) + Vec3{0.0137F, 0, 0.0071F} * voxel;
      int depth = 0, y = field.size().y - 1;
      while (const auto hit = caster.Cast(from, -kUp)) {
        from.y -= std::max(hit->distance, 0.0F);
        for (; y >= 0 && field.Position({x, y, z}).y > from.y; --y)
          inside.Row(y, z)[x >> 6] |= uint64_t{depth > 0} << (x & 63);
        depth += solid.AreaNormal(solid.triangles[hit->triangle]).y * facing > 0 ? 1 : -1;
        from.y -= std::max(1e-3F * voxel, 1e-6F * std::abs(from.y));
      }
    }
  });
  const MeshDistance distance(solid, field, SparseField::kBand, context);
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners&) {
    SparseField::Owners triangles;
    if (!distance.Write(corner, values, triangles)) values.fill(SparseField::kBand);
    for (int i = 0; i < SparseField::kBlockVoxels; ++i)
      values[i] *= inside.Get(corner + SparseField::VoxelInBlock(i)) ? -1 : 1;
    return SparseField::Content::kMixed;
  });
  return field;
}

// Opens the fractures in the field. Their faces get the owner 1.
void Open(const Fractures& fractures, float half_slot, SparseField& field, Context& context) {
  const float voxel = field.voxel_size();
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners& owners) {
    const bool is_air =
        field.BlockValues(field.BlockIndex(corner)) == nullptr && !field.inside().Get(corner);
    if (is_air ||
        fractures.Clearance(field.Position(corner + Int3{4, 4, 4})) > half_slot + 10 * voxel)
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

Scene Fracture(const Mesh& solid, bool bent, const Parameters& p, uint64_t seed, Context& context) {
  context.BeginStage("fracturing", 0.4);
  const Box box = solid.triangles.empty() ? BlockOf(p) : Bounds(solid);
  const float voxel = MaxComponent(box.Size()) / static_cast<float>(p.voxels());
  SparseField field =
      solid.triangles.empty() ? SparseField(box, voxel) : Voxelize(solid, voxel, context);
  if (solid.triangles.empty())
    field.Fill(context, [](Int3, SparseField::Values&, SparseField::Owners&) {
      return SparseField::Content::kRock;
    });
  const size_t pieces = static_cast<size_t>(FinalCells(p));
  Random random(seed);
  std::vector<Vec3> points(60 * pieces + 20000);
  for (Vec3& point : points) point = random.InBox(field.bounds());
  std::erase_if(points, [&](Vec3 point) { return !field.IsRock(point); });
  const Fractures fractures(std::move(points), p, pieces, box, random, context);
  const Vec3 size = field.bounds().Size();
  const double volume =
      solid.triangles.empty() ? size.x * size.y * size.z : std::abs(Volume(solid));
  const auto width = static_cast<float>(std::cbrt(volume / static_cast<double>(pieces)));
  const float half_gap = static_cast<float>(p.crack_width()) * width / 2,
              half_slot = std::max(half_gap, kHalfSlot * voxel);
  Open(fractures, half_slot, field, context);
  DropCrumbs(field, context, /*least_voxels=*/20);

  context.BeginStage("meshing", kSceneShare);
  FieldSurface surface = MeshField(field, context, [&](Int3 rock, Int3 air) {
    std::optional<Plane> crossed;
    fractures.ForEachWall(field.Position(rock), [&](const Plane& wall) {
      if (wall.Distance(field.Position(air)) >= -half_slot)
        crossed = Plane{wall.normal, wall.offset - half_gap};
    });
    return crossed;
  });
  Mesh& mesh = surface.mesh;
  mesh.crease_degrees = 35;
  mesh.colors.resize(mesh.positions.size());
  mesh.coats = std::move(surface.owners);
  const uint32_t noise = random.Seed();
  const BrokenStone stone(LinearColor(p.color()), LinearColor(p.crack_color()), width, noise);
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    Vec3& at = mesh.positions[v];
    const BrokenStone::Kind kind = mesh.coats[v] == 1 ? BrokenStone::kFresh : BrokenStone::kOld;
    mesh.coats[v] = kind;
    mesh.colors[v] = stone.Color(at, kind, bent ? SmoothStep(width / 2, 0, at.y) : 0);
    if (!bent) return;
    // One smooth bend of space makes the fractures rough, and their two sides still fit.
    const Vec3 q = at / (0.8F * width);
    const Vec3 bend = {FractalNoise(q, 4, noise + 10), FractalNoise(q, 4, noise + 20),
                       FractalNoise(q, 4, noise + 30)};
    at += bend * (kWaviness * width * SmoothStep(0, width / 3, at.y));
  });
  MendMesh(mesh, context);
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
