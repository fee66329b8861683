#include "core/world/cave_mouth.h"

#include "core/base/noise.h"
#include "core/geometry/exposure.h"
#include "core/geometry/mesher.h"
#include "core/material/limestone.h"

namespace lithogen::world {
namespace {

// In metres under the weather. The crag's own walls line the passage to the second depth, and the
// cave's start at the first. Each one's edge lies behind the other.
constexpr float kCaveFrom = 0.7F, kLiningTo = 1.5F;
constexpr Vec3 kPaleBed = {0.31F, 0.26F, 0.2F}, kDarkBed = {0.18F, 0.14F, 0.105F};

// Level beds that break along two sets of joints.
class Crag {
 public:
  Crag(const Parcel& parcel, const Ground& ground, uint32_t seed, const Context& context)
      : parcel_(parcel),
        ground_(ground),
        level_(CaveLevel(parcel, ground)),
        box_(CragBox(parcel)),
        slope_(box_, 0.2F),
        seed_(seed) {
    slope_.Fill(context, [&](Vec3 p) { return ground.Height(InWorld(parcel, p)) - level_; });
  }

  const Box& box() const { return box_; }
  float OverGround(Vec3 p) const { return p.y - slope_.Sample(p); }

  // Of the crag and the hill together, to first order; negative within them.
  float Distance(Vec3 p) const {
    const Habit& habit = HabitOf(parcel_);
    const Block block = BlockAt(p);
    const float aside = Square(block.middle.z / box_.high.z), over = 0.8F * OverGround(p);
    const float face = -habit.width / 2 + 3.4F + 8 * aside + 0.14F * p.y + block.retreat +
                       4 * std::sqrt(aside) * Noise(block.middle.z / 5, seed_ + 7);
    const float top = habit.height + 1 - 5 * aside + 1.6F * Noise(block.middle / 5, seed_);
    const float rock = std::max(face - p.x, p.y - top) +
                       0.3F * FractalNoise(p / 2.2F, 3, seed_ + 1) +
                       0.2F * Square(Saturate(1 - block.to_joint / 0.25F));
    // It sinks into the hill before its box ends.
    const float away = Length((p - box_.Center()) / box_.Size() * Vec3{2, 0, 2});
    const float sunk = over + 0.3F - 16 * Saturate(0.97F - away) * (1 + block.retreat / 3);
    // What has fallen from it lies before the mouth.
    const float from_mouth = Length({p.x + habit.width / 2 - 5, 0, 0.8F * p.z});
    const float apron = over - 0.3F + 0.15F * Noise(p / 1.3F, seed_ + 2) +
                        0.3F * std::max(from_mouth - 5 + Noise(p / 2.5F, seed_), 0.0F);
    return std::min({std::max(rock, sunk), apron, over + 0.4F});
  }

  void Paint(const SparseField& field, Surface& surface, Mesh& mesh, const Context& context) const {
    const Vec3 soil = ground_.SpotAt(InWorld(parcel_, box_.Center()), 0.6F, 4).color;
    const uint32_t debris = surface.Add(ground_.scree());
    const uint32_t slope = surface.Add(Coat{.wall = debris, .cap = debris});
    const Limestone limestone(
        {soil, 4, {}, seed_},
        [&](Vec3 p) { return Lerp(kDarkBed, kPaleBed, Saturate(0.6F + Hardness(p.y))); }, surface);
    mesh.colors = VertexNormals(mesh, context);
    mesh.coats.resize(mesh.positions.size());
    context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
      const Vec3 p = mesh.positions[v], normal = mesh.colors[v];
      const float outcrop = std::max(SmoothStep(0.4F, 0.9F, std::abs(OverGround(p))),
                                     SmoothStep(0.6F, 0.4F, normal.y));
      const Limestone::Site site = {
          p, normal, 2, Exposure(field, p, normal, 0.8F), outcrop, 1, Noise(p / 0.3F, seed_)};
      const Vec3 color = limestone.Color(site);
      // Rain leaves dark streaks, and little light comes into the mouth.
      const float streak = SmoothStep(0.1F, 0.6F, FractalNoise(p * Vec3{1, 0.12F, 1}, 3, seed_));
      mesh.colors[v] = Lerp(soil, color * (1 - 0.5F * streak), outcrop) *
                       Lerp(1.0F, 0.45F, Saturate(-Distance(p) / kLiningTo));
      mesh.coats[v] = outcrop + 0.3F * site.grain < 0.5F ? slope : limestone.CoatAt(site);
    });
  }

 private:
  struct Block {
    Vec3 middle;
    float retreat;   // How far its face stands back, in metres.
    float to_joint;  // Or to a parting between beds.
  };

  float Hardness(float y) const { return Noise((y + level_) / 1.1F, seed_ + 3); }

  Block BlockAt(Vec3 p) const {
    constexpr float kUsualBed = 1.2F;
    const float height = p.y / kUsualBed + 0.8F * Noise(p.y / 1.5F, seed_ + 4);
    Random bed = Random(seed_).Fork(Floor(height));
    // Each bed has joints of its own, which end at its partings.
    const float spacing = bed.Uniform(2.2F, 6), retreat = 0.55F * bed.Signed();
    const Vec3 size = {spacing, kUsualBed, spacing}, shift = bed.InBox({{}, {1, 0, 1}});
    const Vec3 bend = {Noise(p.z / 3, seed_ + 5), 0,
                       Noise((p.z + 0.7F * p.x + 0.3F * p.y) / 3.1F, seed_ + 6)};
    const Vec3 place = Vec3{p.x / spacing, height, p.z / spacing} + shift + bend * (1.3F / spacing);
    const Int3 cell = Floor(place);
    const Vec3 within = place - ToVec3(cell);
    return {Lerp(p, (ToVec3(cell) + Splat(0.5F) - shift) * size, 0.6F),
            retreat + 0.5F * bed.Fork(cell.z).Signed(),
            MinComponent(Min(within, Splat(1) - within) * size)};
  }

  const Parcel& parcel_;
  const Ground& ground_;
  const float level_;
  const Box box_;
  Heightfield slope_;
  const uint32_t seed_;
};

// `air` gives the distance within what is cut out of the crag. Far from `cut` there is none.
template <typename Air>
SparseField Carve(const Crag& crag, float voxel, const Box& cut, const Air& air, Context& context) {
  SparseField field(crag.box(), voxel);
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners&) {
    const Vec3 middle = field.Position(corner + Int3{4, 4, 4});
    const float reach = 10 * voxel + 2.5F, distance = crag.Distance(middle);
    if (distance > reach) return SparseField::Content::kAir;
    if (distance < -reach && !cut.Grown(8 * voxel).Contains(middle))
      return SparseField::Content::kRock;
    for (int i = 0; i < SparseField::kBlockVoxels; ++i) {
      const Vec3 p = field.Position(corner + SparseField::VoxelInBlock(i));
      const float own = distance < -reach ? distance : crag.Distance(p);
      values[i] =
          std::clamp(std::max(own, air(p, -own)) / voxel, -SparseField::kBand, SparseField::kBand);
    }
    return SparseField::Content::kMixed;
  });
  return field;
}

template <typename Shows>
Mesh SurfaceOf(const Crag& crag, const SparseField& field, const Shows& shows, Surface& surface,
               Context& context) {
  constexpr float kCreaseDegrees = 50;
  Mesh mesh = MeshField(field, context).mesh;
  mesh.colors.resize(mesh.positions.size());
  const Box inner = field.bounds().Grown(-field.voxel_size());
  KeepWhere([&](Vec3 p) { return inner.Contains(p) && shows(p); }, mesh, context);
  crag.Paint(field, surface, mesh, context);
  mesh.crease_degrees = kCreaseDegrees;
  return mesh;
}

// The dark beyond the openings of the far part of a cave's block.
Mesh Darkness(const Box& block, uint32_t coat) {
  Mesh mesh;
  for (int i = 0; i < 8; ++i) {
    mesh.positions.push_back({i % 2 == 0 ? 0 : block.high.x,
                              i / 2 % 2 == 0 ? block.low.y : block.high.y,
                              i / 4 == 0 ? block.low.z : block.high.z});
  }
  for (const auto& [a, b, c, d] : std::array<std::array<uint32_t, 4>, 5>{
           {{1, 5, 7, 3}, {0, 4, 5, 1}, {2, 3, 7, 6}, {0, 1, 3, 2}, {4, 6, 7, 5}}})
    mesh.triangles.insert(mesh.triangles.end(), {{a, b, c}, {a, c, d}});
  mesh.colors.assign(8, Splat(0.004F));
  mesh.coats.assign(8, coat);
  return mesh;
}

}  // namespace

Mesh CaveInItsCrag(const Parcel& parcel, const Ground& ground, Scene& scene, uint32_t seed,
                   Context& context) {
  const SparseField& cave = scene.voxels.field.Get(context);
  const float voxel = cave.voxel_size();
  const Crag crag(parcel, ground, seed, context);
  std::vector<const Mesh*> parts = {&scene.mesh.Get(context)};
  for (const Mesh& detail : scene.details) parts.push_back(&detail);
  Mesh mesh = Merged(parts, context);
  const Box within = cave.bounds().Grown(-voxel / 2);
  KeepWhere(
      [&](Vec3 p) { return within.Contains(p) && (p.x > 0 || crag.Distance(p) < -kCaveFrom); },
      mesh, context);
  Append(Darkness(cave.bounds(), mesh.coats[0]), mesh);

  // The passage runs on to the west, and the crag shuts its other openings.
  const Box open = cave.bounds().Grown(-2 * voxel);
  const auto passage = [&](Vec3 p) {
    p.x = std::max(p.x, open.low.x + 2 * voxel);
    return voxel * (open.Contains(p) ? cave.Value(cave.VoxelAt(p)) : -SparseField::kBand);
  };
  const auto air = [&](Vec3 p, float depth) {
    const float width =
        passage(p) +
        voxel * Lerp(-1.3F, 1.3F, SmoothStep(kCaveFrom + 0.1F, kLiningTo - 0.1F, depth));
    return passage(p) > -SparseField::kBand * voxel ? width : -1;
  };
  const auto shows = [&](Vec3 p) {
    if (p.x > open.low.x && open.Grown(3 * voxel).Contains(p) &&
        !open.Grown(-3 * voxel).Contains(p))
      return true;
    return crag.Distance(p) > -kLiningTo &&
           (crag.OverGround(p) > -0.2F || open.Contains(Max(p, {open.low.x, p.y, p.z})));
  };
  Box cut = open;
  cut.low.x = crag.box().low.x;
  Append(SurfaceOf(crag, Carve(crag, 2 * voxel, cut, air, context), shows, scene.surface, context),
         mesh);
  return mesh;
}

Mesh BlindCrag(const Parcel& parcel, const Ground& ground, float voxel, uint32_t seed,
               Context& context) {
  const Crag crag(parcel, ground, seed, context);
  Surface unused;
  return SurfaceOf(
      crag,
      Carve(
          crag, voxel, {}, [](Vec3, float) { return -kInfinity; }, context),
      [&](Vec3 p) { return crag.OverGround(p) > -0.2F; }, unused, context);
}

void OpenGround(const Parcel& parcel, const Outcrop& cave, Vec3 origin, Mesh& ground) {
  std::erase_if(ground.triangles, [&](const Triangle& t) {
    return std::ranges::any_of(
        t, [&](uint32_t v) { return cave.IsHollow(parcel, ground.positions[v] + origin); });
  });
}

}  // namespace lithogen::world
