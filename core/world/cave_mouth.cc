#include "core/world/cave_mouth.h"

#include "core/base/noise.h"
#include "core/geology/joint_sets.h"
#include "core/geometry/ambient_visibility.h"
#include "core/geometry/dual_contouring.h"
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
    const ParcelTraits& traits = TraitsOf(parcel_);
    const Block block = BlockAt(p);
    const float aside = Square(block.middle.z / box_.high.z), over = 0.8F * OverGround(p);
    const float face = -traits.width / 2 + 3.4F + 8 * aside + 0.14F * p.y + block.retreat +
                       4 * std::sqrt(aside) * Noise(block.middle.z / 5, seed_ + 7);
    const float top = traits.height + 1 - 5 * aside + 1.6F * Noise(block.middle / 5, seed_);
    const float rock = std::max(face - p.x, p.y - top) +
                       0.3F * FractalNoise(p / 2.2F, 3, seed_ + 1) +
                       0.2F * Square(Saturate(1 - block.to_joint / 0.25F));
    // It sinks into the hill before its box ends.
    const float away = Length((p - box_.Center()) / box_.Size() * Vec3{2, 0, 2});
    const float sunk = over + 0.3F - 16 * Saturate(0.97F - away) * (1 + block.retreat / 3);
    // What has fallen from it lies before the mouth.
    const float from_mouth = Length({p.x + traits.width / 2 - 5, 0, 0.8F * p.z});
    const float apron = over - 0.3F + 0.15F * Noise(p / 1.3F, seed_ + 2) +
                        0.3F * std::max(from_mouth - 5 + Noise(p / 2.5F, seed_), 0.0F);
    return std::min({std::max(rock, sunk), apron, over + 0.4F});
  }

  void Paint(const SparseSdf& field, MaterialSet& surface, Mesh& mesh,
             const Context& context) const {
    const Vec3 soil = ground_.SampleSurface(InWorld(parcel_, box_.Center()), 0.6F, 4).color;
    const uint32_t debris = surface.Add(ground_.scree());
    const uint32_t slope = surface.Add(MaterialBinding{.wall = debris, .cap = debris});
    const Limestone limestone(
        {soil, 4, {}, seed_},
        [&](Vec3 p, float) { return Lerp(kDarkBed, kPaleBed, Saturate(BedAt(p).hardness - 0.8F)); },
        surface);
    const std::vector<Vec3> normals = VertexNormals(mesh, context);
    mesh.colors.resize(mesh.positions.size());
    mesh.bindings.resize(mesh.positions.size());
    context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
      const Vec3 p = mesh.positions[v], normal = normals[v];
      const float outcrop = std::max(SmoothStep(0.4F, 0.9F, std::abs(OverGround(p))),
                                     SmoothStep(0.6F, 0.4F, normal.y));
      const Limestone::ShadingPoint site = {p,
                                            normal,
                                            2,
                                            AmbientVisibility(field, p, normal, 0.8F),
                                            outcrop,
                                            1,
                                            Noise(p / 0.3F, seed_)};
      const Vec3 color = limestone.Shade(site).MeanColor();
      // Rain leaves dark streaks, and little light comes into the mouth.
      const float streak = SmoothStep(0.1F, 0.6F, FractalNoise(p * Vec3{1, 0.12F, 1}, 3, seed_));
      mesh.colors[v] = Lerp(soil, color * (1 - 0.5F * streak), outcrop) *
                       Lerp(1.0F, 0.45F, Saturate(-Distance(p) / kLiningTo));
      mesh.bindings[v] =
          outcrop + 0.3F * site.grain < 0.5F ? slope : limestone.Shade(site).MainBinding();
    });
  }

 private:
  struct Block {
    Vec3 middle;
    float retreat;   // How far its face stands back, in metres.
    float to_joint;  // Or to a parting between beds.
  };

  Stratigraphy::Layer BedAt(Vec3 p) const { return ground_.beds().At(p.y + level_); }

  Block BlockAt(Vec3 p) const {
    constexpr float kDefaultBed = 1.2F;
    const float height = p.y / kDefaultBed + 0.8F * Noise(p.y / 1.5F, seed_ + 4);
    Random bed = Random(seed_).Fork(Floor(height));
    // Each bed has joints of its own, which end at its partings.
    const float spacing = bed.Uniform(2.2F, 6), retreat = 0.55F * bed.Signed();
    const Vec3 origin = bed.InBox({{}, {spacing, 0, spacing}});
    JointSets::Cell cell =
        JointSets({.spacing = spacing, .azimuth = 90, .variation = 1, .origin = origin}, bed)
            .CellAt(p);
    const auto under = static_cast<float>(Floor(height));
    return {
        Lerp(p, cell.middle + kUp * ((under + 0.5F) * kDefaultBed), 0.6F),
        retreat + 0.5F * cell.random.Signed(),
        Smaller(cell.JointDistance(), kDefaultBed * Smaller(height - under, under + 1 - height))};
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
SparseSdf Carve(const Crag& crag, float voxel, const Box& cut, const Air& air, Context& context) {
  SparseSdf field(crag.box(), voxel);
  field.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels&) {
    const Vec3 middle = field.Position(corner + Int3{4, 4, 4});
    const float reach = 10 * voxel + 2.5F, distance = crag.Distance(middle);
    if (distance > reach) return SparseSdf::Content::kAir;
    if (distance < -reach && !cut.Grown(8 * voxel).Contains(middle))
      return SparseSdf::Content::kRock;
    for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
      const Vec3 p = field.Position(corner + SparseSdf::VoxelInBlock(i));
      const float own = distance < -reach ? distance : crag.Distance(p);
      values[i] =
          std::clamp(std::max(own, air(p, -own)) / voxel, -SparseSdf::kBand, SparseSdf::kBand);
    }
    return SparseSdf::Content::kMixed;
  });
  return field;
}

template <typename Shows>
Mesh SurfaceOf(const Crag& crag, const SparseSdf& field, const Shows& shows, MaterialSet& surface,
               Context& context) {
  constexpr float kCreaseDegrees = 50;
  Mesh mesh = DualContour(field, context).mesh;
  mesh.colors.resize(mesh.positions.size());
  const Box inner = field.bounds().Grown(-field.voxel_size());
  KeepWhere([&](Vec3 p) { return inner.Contains(p) && shows(p); }, mesh, context);
  crag.Paint(field, surface, mesh, context);
  mesh.crease_degrees = kCreaseDegrees;
  return mesh;
}

// The dark beyond the openings of the far part of a cave's block.
Mesh Darkness(const Box& block, uint32_t binding) {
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
  mesh.bindings.assign(8, binding);
  return mesh;
}

}  // namespace

Mesh CaveInItsCrag(const Parcel& parcel, const Ground& ground, Scene& scene, uint32_t seed,
                   Context& context) {
  const SparseSdf& cave = scene.voxels.field(context);
  const float voxel = cave.voxel_size();
  const Crag crag(parcel, ground, seed, context);
  std::vector<const Mesh*> parts = {&scene.mesh.Get(context)};
  for (const Mesh& detail : scene.details.Get(context)) parts.push_back(&detail);
  Mesh mesh = Merged(parts, context);
  const Box within = cave.bounds().Grown(-voxel / 2);
  KeepWhere(
      [&](Vec3 p) { return within.Contains(p) && (p.x > 0 || crag.Distance(p) < -kCaveFrom); },
      mesh, context);
  Append(Darkness(cave.bounds(), mesh.bindings[0]), mesh);

  // The passage runs on to the west, and the crag shuts its other openings.
  const Box open = cave.bounds().Grown(-2 * voxel);
  const auto passage = [&](Vec3 p) {
    p.x = std::max(p.x, open.low.x + 2 * voxel);
    return voxel * (open.Contains(p) ? cave.Value(cave.VoxelAt(p)) : -SparseSdf::kBand);
  };
  const auto air = [&](Vec3 p, float depth) {
    const float width =
        passage(p) +
        voxel * Lerp(-1.3F, 1.3F, SmoothStep(kCaveFrom + 0.1F, kLiningTo - 0.1F, depth));
    return passage(p) > -SparseSdf::kBand * voxel ? width : -1;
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
  MaterialSet unused;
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
