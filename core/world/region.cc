#include "core/world/region.h"

#include "core/geometry/soundness.h"
#include "core/geometry/terrain_block.h"
#include "core/world/cave_mouth.h"

namespace lithogen::world {
namespace {

struct Grown {
  Parcel parcel;
  Outcrop outcrop;
};

Mesh GroundBlock(const Ground& ground, const Heightfield& heights, const Context& context) {
  constexpr Vec3 kSea = {0.01F, 0.04F, 0.06F};
  Mesh mesh = TerrainBlock(heights, 0);
  mesh.colors.assign(mesh.positions.size(), Splat(0.08F));
  mesh.coats.resize(mesh.positions.size());
  context.ParallelFor(heights.values.size(), 4096, [&](size_t v) {
    const Vec3 p = mesh.positions[v];
    const Ground::Spot spot =
        ground.SpotAt(p, Length(heights.Slope(p, heights.spacing)), heights.spacing);
    mesh.colors[v] = spot.depth > 0 ? kSea : spot.color;
    mesh.coats[v] = spot.coat;
  });
  MendMesh(mesh, context);
  return mesh;
}

// Its coats join those of `surface`, and it is cut off at the region's edge.
Mesh Placed(Grown& grown, const Box& region, Surface& surface) {
  Mesh mesh = std::move(grown.outcrop.mesh);
  const Surface& own = grown.outcrop.surface;
  const auto material = [&](uint32_t index) {
    Material named = own.materials[index];
    named.name += absl::StrCat("_", grown.parcel.kind());
    const auto found = std::ranges::find(surface.materials, named.name, &Material::name);
    return found != surface.materials.end()
               ? static_cast<uint32_t>(found - surface.materials.begin())
               : surface.Add(std::move(named));
  };
  for (uint32_t& coat : mesh.coats) coat += surface.coats.size();
  for (Coat coat : own.coats) {
    coat.wall = material(coat.wall);
    coat.cap = material(coat.cap);
    coat.origin += MiddleOf(grown.parcel);
    surface.Add(coat);
  }
  for (Vec3& p : mesh.positions) p += MiddleOf(grown.parcel);
  std::erase_if(mesh.triangles,
                [&](const Triangle& t) { return !region.Contains(mesh.positions[t[0]]); });
  Compact(mesh);
  return mesh;
}

// The ground, with the rock added and the caves taken away.
SparseField Volume(const Heightfield& heights, const Box& region, const std::vector<Grown>& rock,
                   Context& context) {
  const float voxel = heights.spacing;
  SparseField field(region, voxel);
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners&) {
    for (int i = 0; i < SparseField::kBlockVoxels; ++i) {
      const Vec3 p = field.Position(corner + SparseField::VoxelInBlock(i));
      float value = (p.y - heights.Sample(p)) / voxel;
      if (std::abs(value) < 20) value /= std::sqrt(1 + LengthSquared(heights.Slope(p, voxel)));
      for (const auto& [parcel, outcrop] : rock) {
        if (!outcrop.field ||
            LengthSquared((p - MiddleOf(parcel)) * Vec3{1, 0, 1}) > Square(HabitOf(parcel).width))
          continue;
        const Vec3 own = InParcel(parcel, p) - kUp * outcrop.level;
        if (!outcrop.field->bounds().Grown(-3 * outcrop.field->voxel_size()).Contains(own))
          continue;
        const float theirs = outcrop.field->Value(outcrop.field->VoxelAt(own));
        value =
            parcel.kind() == Parcel::KIND_CAVE ? std::max(value, theirs) : std::min(value, theirs);
      }
      values[i] = std::clamp(value, -SparseField::kBand, SparseField::kBand);
    }
    const auto [low, high] = std::ranges::minmax(values);
    if (low == SparseField::kBand) return SparseField::Content::kAir;
    return high == -SparseField::kBand ? SparseField::Content::kRock : SparseField::Content::kMixed;
  });
  return field;
}

void StageRegion(const World& world, Scene& scene, const Context& context) {
  const Parameters& p = world.parameters;
  const auto side = static_cast<float>(p.region_size());
  const Vec3 middle = {static_cast<float>(p.region_x()), 0, static_cast<float>(p.region_z())};
  Heightfield heights =
      Heightfield::Centered(kRegionCells + 1, kRegionCells + 1, side / kRegionCells);
  heights.west += middle.x;
  heights.north += middle.z;
  heights.Fill(context, [&](Vec3 at) { return world.ground.Height(at); });
  Mesh ground = GroundBlock(world.ground, heights, context);
  Box region = Bounds(ground);
  const auto rock = std::make_shared<std::vector<Grown>>();
  for (const Parcel& parcel : world.parcels) {
    if (MaxComponent(Abs(MiddleOf(parcel) - middle)) > (side + HabitOf(parcel).width) / 2) continue;
    const float voxel =
        std::max(std::min(heights.spacing, HabitOf(parcel).coarse), world.FineVoxel(parcel));
    Grown& grown = rock->emplace_back(
        Grown{parcel, GrowOutcrop(parcel, world.ground, world.seed, voxel, Keep::kField, context)});
    region.high.y = std::max(region.high.y, BoundsOf(parcel, world.ground).high.y);
    Mesh mesh = Placed(grown, region, scene.surface);
    if (!mesh.triangles.empty()) scene.details.push_back(std::move(mesh));
    if (parcel.kind() == Parcel::KIND_CAVE) OpenGround(parcel, grown.outcrop, {}, ground);
  }
  Compact(ground);
  scene.mesh = std::move(ground);
  scene.voxels.field =
      Lazy<SparseField>::From([=](Context& job) { return Volume(heights, region, *rock, job); });
  scene.view.target = middle + kUp * heights.Sample(middle);
  const Vec3 way = Normalize(Compass(170) * 0.05F - heights.Slope(middle, side / 2), Compass(170));
  scene.view.eye = scene.view.target + (way + kUp * 0.45F) * (0.9F * side);
  scene.view.to_sun = Normalize(way + Cross(way, kUp) * 1.3F + kUp);
  scene.view.shade_reach = 0.05F * side;
}

}  // namespace

void Stage(const std::shared_ptr<const World>& world, Scene& scene, const Context& context) {
  const Ground& ground = world->ground;
  scene.surface = ground.surface();
  scene.view.field_of_view = 42;
  scene.view.plain_color = Splat(0.03F);
  if (ground.has_sea()) scene.view.sea_level = 0.05F;
  if (world->parameters.region_size() > 0) return StageRegion(*world, scene, context);
  const auto heights = scene.maps.rasters.at("height");
  scene.mesh =
      Lazy<Mesh>::From([=](Context& job) { return GroundBlock(world->ground, heights(), job); });
  scene.voxels.field =
      Lazy<SparseField>::From([=](Context& job) { return TerrainField(heights(), 0, job); });
  const float span = std::max(ground.box().Size().x, ground.box().Size().z);
  const Vec3 way = Compass(ground.has_sea() ? 340 : 168);
  scene.view.target = way * (ground.has_sea() ? 0.12F * span : 0) + kUp * ground.Height({});
  scene.view.eye = scene.view.target + (way + kUp * 0.5F) * (0.72F * span);
  scene.view.to_sun = Normalize(Compass(262) + kUp * 0.5F);
  scene.view.shade_reach = 0.05F * span;
}

}  // namespace lithogen::world
