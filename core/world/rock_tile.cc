#include "core/world/rock_tile.h"

#include "core/bake/baker.h"
#include "core/geometry/decimate.h"

namespace lithogen::world {
namespace {

constexpr float kVoxelsAcross = 80;

float VoxelOf(const World& world, const Address& tile) {
  return SideOf(world, tile) / kVoxelsAcross * static_cast<float>(world.parameters.voxel_scale());
}

// `daylight` gives the share of the sky that a point sees, beyond what the nearby surface hides.
RockPatch SampleWindow(const std::shared_ptr<const RockModel>& model, const Sampling& sampling,
                       Fidelity fidelity, const std::function<float(Vec3)>& daylight,
                       const Context& job) {
  constexpr float kDarkestCrevice = 0.15F;
  if (MinComponent(sampling.window->Within(model->traits().bounds).Size()) < sampling.voxel)
    return {};
  Context context = Context::Within(job);
  const Sampler sampler(model, sampling, fidelity);
  const Surface& surface = sampler.base().Get(context);
  if (surface.states.empty()) return {};
  RockPatch patch = {sampler.ForRays({}, context), {}, model->materials()};
  for (size_t v = 0; v < patch.part.mesh->positions.size(); ++v) {
    const float open = v < surface.states.size() ? surface.states[v].point.visibility : 1;
    patch.visibility.push_back(Lerp(kDarkestCrevice, 1.0F, open) *
                               daylight(patch.part.mesh->positions[v]));
  }
  return patch;
}

RockPatch SampleOutcrop(const Models& models, const Address& tile, const Context& context) {
  constexpr float kBuriedDepth = 0.15F;    // In metres, and as much again for each metre of voxel.
  constexpr float kDeepestShade = 0.55F;   // Of the skylight, at the foot of the tallest hoodoos.
  constexpr float kMinVoxelsInColumn = 6;  // With fewer, its joints are closed.
  const World& world = models.world();
  const bool is_hoodoos = tile.kind == Address::kHoodoos;
  const Box plan = PlanOf(world, tile);
  const auto span =
      is_hoodoos ? SpanOfHoodoos(world.ground, plan) : SpanOfColumns(world.ground, plan);
  if (!span) return {};
  const auto outcrop =
      is_hoodoos ? models.Hoodoos(plan.Center(), SideOf(world, tile) > kNearSquare, context)
                 : models.Columns(plan.Center(), context);
  const WorldWindow& window = *outcrop->window;
  float voxel = VoxelOf(world, tile);
  if (!is_hoodoos)
    voxel = std::min(voxel, static_cast<float>(world.ground.rock().columns.column_diameter()));
  // Only the part that has rock is sampled.
  const float reach = (is_hoodoos ? 2 : kFallenReach) + 2 * voxel;
  Box box;
  const Int3 first = window.top.Node(plan.low - Splat(reach)),
             last = window.top.Node(plan.high + Splat(reach + window.top.spacing));
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column) {
      const Vec3 p = window.top.Position(column, row);
      const float top = window.top.At(column, row), floor = window.floor.At(column, row);
      if (top <= floor || window.inland.At(column, row) < 0) continue;
      box.Add(p + Vec3{-reach, floor - reach, -reach});
      box.Add(p + Vec3{reach, top + 2 * voxel, reach});
    }
  }
  box.low = Max(box.low, {plan.low.x, -kInfinity, plan.low.z});
  box.high = Min(box.high, {plan.high.x, kInfinity, plan.high.z});
  const auto is_buried = [&](Vec3 p) {
    return p.y < window.floor.Sample(p) - kBuriedDepth * (is_hoodoos ? 1 + voxel : 0);
  };
  const auto daylight = [&](Vec3 p) {
    return is_hoodoos ? Lerp(1.0F, kDeepestShade,
                             Saturate((window.top.Sample(p) - p.y) / Ground::kHoodooHeight))
                      : 1;
  };
  const bool is_closed =
      !is_hoodoos && world.ground.rock().columns.column_diameter() < kMinVoxelsInColumn * voxel;
  RockPatch patch = SampleWindow(
      outcrop->model,
      {.voxel = voxel, .window = box.Within(CellOf(world, tile)), .is_buried = is_buried},
      is_closed ? Fidelity::kSimplified : Fidelity::kFull, daylight, context);
  // The ground among the hoodoos has their materials too.
  patch.materials = models.Cached(std::move(patch.materials), is_hoodoos ? "ground" : "columns");
  return patch;
}

RockPatch SampleMud(const Models& models, const Address& tile, const Context& context) {
  constexpr float kSunk = 0.09F;  // In metres. Where the mud ends, its plates dip under the ground.
  const World& world = models.world();
  const auto mud = models.Mud(context);
  const Box plan = PlanOf(world, tile);
  const Vec3 middle = CrackedMud::MiddleOf(plan.Center());
  Box window = plan.Moved(-middle);
  window.high.y = 1;
  const float voxel = std::min(VoxelOf(world, tile), mud->range.coarsest);
  RockPatch patch = SampleWindow(
      mud->model,
      {.voxel = voxel,
       .window = window,
       .is_buried = [&](Vec3 p) { return p.y < mud->bed - voxel; }},
      Fidelity::kFull, [&](Vec3 p) { return Saturate(0.5F + (p.y - mud->bed) / kSunk); }, context);
  if (!patch.part.mesh) return patch;
  const GroundCover& cover = world.CoverOf(kAllMeshed);
  Heightfield lift(plan.Moved(-middle), plan.Size().x / 8);
  lift.Fill(context, [&](Vec3 p) {
    return world.ground.Height(p + middle) - mud->bed - kSunk * (1 - cover.MudAt(p + middle));
  });
  // The plates take the colour of the playa.
  std::array<Vec3, 4> tints;
  for (int i = 0; i < 4; ++i) {
    const Vec3 corner = plan.low + plan.Size() * ToVec3({i % 2, 0, i / 2});
    tints[i] = cover.Shade({.position = corner + kUp * world.ground.Height(corner), .slope = {}})
                   .MeanColor() /
               mud->mean_color;
  }
  const auto mesh = std::make_shared<Mesh>(*patch.part.mesh);
  for (size_t v = 0; v < mesh->positions.size(); ++v) {
    const Vec3 share = (mesh->positions[v] - window.low) / window.Size();
    const Vec3 tint =
        Lerp(Lerp(tints[0], tints[1], share.x), Lerp(tints[2], tints[3], share.x), share.z);
    mesh->colors[v] = mesh->colors[v] * tint;
    mesh->blends[v] = mesh->blends[v].Tinted(tint);
  }
  patch.part.mesh = mesh;
  patch.place = [middle, lift](Vec3 p) { return p + middle + kUp * lift.Sample(p); };
  patch.materials = models.Cached(std::move(patch.materials), "mud");
  return patch;
}

RockPatch SampleCave(const Models& models, const Address& tile, const Context& context) {
  constexpr float kShortestStraws = 2;  // A scale over 1 leaves out those that a voxel would hide.
  const World& world = models.world();
  const Cave& cave = world.caves[tile.cave()];
  const auto model = models.CaveOf(tile.cave(), /*has_inside=*/tile.level > 0, context);
  RockPatch patch = SampleWindow(
      model,
      {.voxel = VoxelOf(world, tile),
       .window = CellOf(world, tile),
       .size = {.scale = kShortestStraws},
       .is_buried = [&](Vec3 p) { return model->IsBuried(p); }},
      Fidelity::kFull, [&](Vec3 p) { return model->Daylight(p); }, context);
  patch.place = [cave](Vec3 p) { return cave.ToWorld(p); };
  patch.turn = [cave](Vec3 v) { return cave.Turned(v); };
  patch.materials = models.Cached(std::move(patch.materials),
                                  tile.level > 0 ? absl::StrCat("cave ", tile.cave()) : "crag");
  return patch;
}

Mesh Simplified(const Mesh& source, float tolerance, size_t max_triangles) {
  Mesh mesh;
  mesh.positions = source.positions;
  mesh.colors = source.colors;
  mesh.bindings = source.bindings;
  mesh.triangles = source.triangles;
  Decimate(mesh, 0, Decimation::kCareful, tolerance / MaxComponent(Bounds(mesh).Size()));
  if (mesh.triangles.size() > max_triangles) Decimate(mesh, max_triangles, Decimation::kCareful);
  std::erase_if(mesh.triangles,
                [&](const Triangle& t) { return LengthSquared(mesh.AreaNormal(t)) == 0; });
  Compact(mesh);
  return mesh;
}

}  // namespace

RockPatch SampleRock(const Models& models, const Address& tile, const Context& context) {
  return tile.kind == Address::kMud    ? SampleMud(models, tile, context)
         : tile.kind == Address::kCave ? SampleCave(models, tile, context)
                                       : SampleOutcrop(models, tile, context);
}

Asset MakeRockTile(const Models& models, const Address& tile, Origin& origin,
                   const Context& context) {
  // Of the tile's side: two or three pixels, at most. Rounded rock hides more error than flat
  // faces.
  const bool is_hoodoos = tile.kind == Address::kHoodoos;
  const float tolerance = is_hoodoos ? 1.0F / 150 : 1.0F / 220;
  constexpr size_t kMaxTriangles = 9000;
  constexpr float kAtlasUse = 0.55F;  // The share of an atlas that its charts fill.
  constexpr int kAtlasStep = 32, kMinAtlas = 64, kMaxAtlas = 448;
  const RockPatch patch = SampleRock(models, tile, context);
  if (!patch.part.mesh) return {};
  const float side = SideOf(models.world(), tile);
  const auto light =
      std::make_shared<const Mesh>(Simplified(*patch.part.mesh, tolerance * side, kMaxTriangles));
  if (light->triangles.empty()) return {};
  // Along the tile's side. From afar the materials hardly show, and the maps need only hold the
  // shape. A tile of hoodoos has several times the surface of any other.
  constexpr float kDistantTexels = 150, kHoodooTexels = 200;
  const float texels = std::sqrt(static_cast<float>(Area(*light)) / kAtlasUse) *
                       (side > kNearSquare ? kDistantTexels
                        : is_hoodoos       ? kHoodooTexels
                                           : kTileTexels) /
                       side;
  const RayCaster caster(*patch.part.mesh, context);
  const BakeSource source = {ViewOfPart(patch.part), caster, patch.visibility};
  Asset asset = Bake(
      {MakeShadedPart("rock", {}, light, context)}, patch.materials, &source,
      std::clamp((Floor(texels) / kAtlasStep + 1) * kAtlasStep, kMinAtlas, kMaxAtlas), context);
  Asset::Part& part = asset.parts[0];
  const auto mesh = std::make_shared<Mesh>(*part.mesh);
  if (patch.place) std::ranges::transform(mesh->positions, mesh->positions.begin(), patch.place);
  const Vec3 base = ToVec3(Floor(mesh->positions[0]));
  origin = {base.x, base.y, base.z};
  for (Vec3& p : mesh->positions) p += -base;
  part.mesh = mesh;
  if (!patch.turn) return asset;
  const auto shading = std::make_shared<Shading>(*part.primitives[0].shading);
  for (Vec3& normal : shading->normals) normal = patch.turn(normal);
  for (Tangent& tangent : shading->tangents) tangent.direction = patch.turn(tangent.direction);
  part.primitives[0].shading = shading;
  return asset;
}

}  // namespace lithogen::world
