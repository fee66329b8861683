#include "core/world/region.h"

#include "core/geometry/mesh_validation.h"
#include "core/geometry/terrain_block.h"
#include "core/world/cave_mouth.h"

namespace lithogen::world {
namespace {

struct ParcelRock {
  Parcel parcel;
  Outcrop outcrop;
};

Mesh GroundBlock(const Ground& ground, const Heightfield& heights, const Context& context) {
  constexpr Vec3 kSea = {0.01F, 0.04F, 0.06F};
  Mesh mesh = TerrainBlock(heights, 0);
  mesh.colors.assign(mesh.positions.size(), Splat(0.08F));
  mesh.bindings.resize(mesh.positions.size());
  context.ParallelFor(heights.values.size(), 4096, [&](size_t v) {
    const Vec3 p = mesh.positions[v];
    const Ground::GroundSample here =
        ground.SampleSurface(p, Length(heights.Slope(p, heights.spacing)), heights.spacing);
    mesh.colors[v] = here.depth > 0 ? kSea : here.color;
    mesh.bindings[v] = here.binding;
  });
  FixDegeneracies(mesh, context);
  return mesh;
}

// Returns the outcrop's mesh in the world's frame, clipped to the region. Its material bindings are
// appended to those of `surface`.
Mesh PlaceOutcrop(ParcelRock& grown, const Box& region, MaterialSet& surface) {
  Mesh mesh = std::move(grown.outcrop.mesh);
  const MaterialSet& own = grown.outcrop.surface;
  const auto material = [&](uint32_t index) {
    Material named = own.materials[index];
    named.name += absl::StrCat("_", grown.parcel.kind());
    const auto found = std::ranges::find(surface.materials, named.name, &Material::name);
    return found != surface.materials.end()
               ? static_cast<uint32_t>(found - surface.materials.begin())
               : surface.Add(std::move(named));
  };
  for (uint32_t& binding : mesh.bindings) binding += surface.bindings.size();
  for (MaterialBinding binding : own.bindings) {
    binding.wall = material(binding.wall);
    binding.cap = material(binding.cap);
    binding.origin += MiddleOf(grown.parcel);
    surface.Add(binding);
  }
  for (Vec3& p : mesh.positions) p += MiddleOf(grown.parcel);
  std::erase_if(mesh.triangles,
                [&](const Triangle& t) { return !region.Contains(mesh.positions[t[0]]); });
  Compact(mesh);
  return mesh;
}

// Returns the signed distance field of the ground, with the rock added and the caves subtracted.
SparseSdf RegionSdf(const Heightfield& heights, const Box& region,
                    const std::vector<ParcelRock>& rock, Context& context) {
  const float voxel = heights.spacing;
  SparseSdf field(region, voxel);
  field.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels&) {
    for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
      const Vec3 p = field.Position(corner + SparseSdf::VoxelInBlock(i));
      float value = (p.y - heights.Sample(p)) / voxel;
      if (std::abs(value) < 20) value /= std::sqrt(1 + LengthSquared(heights.Slope(p, voxel)));
      for (const auto& [parcel, outcrop] : rock) {
        if (!outcrop.field ||
            LengthSquared((p - MiddleOf(parcel)) * Vec3{1, 0, 1}) > Square(TraitsOf(parcel).width))
          continue;
        const Vec3 own = InParcel(parcel, p) - kUp * outcrop.level;
        if (!outcrop.field->bounds().Grown(-3 * outcrop.field->voxel_size()).Contains(own))
          continue;
        const float theirs = outcrop.field->Value(outcrop.field->VoxelAt(own));
        value =
            parcel.kind() == Parcel::KIND_CAVE ? std::max(value, theirs) : std::min(value, theirs);
      }
      values[i] = std::clamp(value, -SparseSdf::kBand, SparseSdf::kBand);
    }
    const auto [low, high] = std::ranges::minmax(values);
    if (low == SparseSdf::kBand) return SparseSdf::Content::kAir;
    return high == -SparseSdf::kBand ? SparseSdf::Content::kRock : SparseSdf::Content::kMixed;
  });
  return field;
}

LazySdf OnDemand(std::function<SparseSdf(Context&)> make) {
  return [sdf = Lazy<SparseSdf>::From(std::move(make))](const Context& job) -> const SparseSdf& {
    return sdf.Get(job);
  };
}

void PopulateRegion(const World& world, Scene& scene, const Context& context) {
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
  const auto rock = std::make_shared<std::vector<ParcelRock>>();
  std::vector<Mesh> details;
  for (const Parcel& parcel : world.parcels) {
    if (MaxComponent(Abs(MiddleOf(parcel) - middle)) > (side + TraitsOf(parcel).width) / 2)
      continue;
    const float voxel =
        std::max(std::min(heights.spacing, TraitsOf(parcel).coarse), world.FineVoxel(parcel));
    ParcelRock& grown = rock->emplace_back(ParcelRock{
        parcel, GrowOutcrop(parcel, world.ground, world.seed, voxel, Keep::kField, context)});
    region.high.y = std::max(region.high.y, BoundsOf(parcel, world.ground).high.y);
    Mesh mesh = PlaceOutcrop(grown, region, scene.surface);
    if (!mesh.triangles.empty()) details.push_back(std::move(mesh));
    if (parcel.kind() == Parcel::KIND_CAVE) OpenGround(parcel, grown.outcrop, {}, ground);
  }
  Compact(ground);
  scene.mesh = std::move(ground);
  scene.details = std::move(details);
  scene.voxels.field =
      OnDemand([=](Context& job) { return RegionSdf(heights, region, *rock, job); });
  scene.view.target = middle + kUp * heights.Sample(middle);
  const Vec3 direction =
      Normalize(Compass(170) * 0.05F - heights.Slope(middle, side / 2), Compass(170));
  scene.view.eye = scene.view.target + (direction + kUp * 0.45F) * (0.9F * side);
  scene.view.to_sun = Normalize(direction + Cross(direction, kUp) * 1.3F + kUp);
}

}  // namespace

void PopulateScene(const std::shared_ptr<const World>& world, Scene& scene,
                   const Context& context) {
  const Ground& ground = world->ground;
  scene.surface = ground.surface();
  scene.view.field_of_view = 42;
  scene.view.ground_color = Splat(0.03F);
  if (ground.has_sea()) scene.view.sea_level = 0.05F;
  if (world->parameters.region_size() > 0) return PopulateRegion(*world, scene, context);
  const auto heights = scene.maps.rasters.at("height");
  scene.mesh =
      Lazy<Mesh>::From([=](Context& job) { return GroundBlock(world->ground, heights(), job); });
  scene.voxels.field = OnDemand([=](Context& job) { return TerrainSdf(heights(), 0, job); });
  const float span = std::max(ground.box().Size().x, ground.box().Size().z);
  const Vec3 direction = Compass(ground.has_sea() ? 340 : 168);
  scene.view.target = direction * (ground.has_sea() ? 0.12F * span : 0) + kUp * ground.Height({});
  scene.view.eye = scene.view.target + (direction + kUp * 0.5F) * (0.72F * span);
  scene.view.to_sun = Normalize(Compass(262) + kUp * 0.5F);
}

}  // namespace lithogen::world
