#include "core/world/outcrop.h"

#include <absl/strings/str_format.h>

#include "core/base/noise.h"
#include "core/columns/columns.h"
#include "core/hoodoos/hoodoos.h"
#include "core/material/asset.h"
#include "core/scene/scene_frame.h"
#include "core/speleothems/speleothems.h"
#include "core/world/cave_mouth.h"
#include "core/world/phenomena.h"

namespace lithogen::world {
namespace {

// A value over the parcel's plan, from one over the world's.
template <typename Function>
Heightfield Survey(const Parcel& parcel, float spacing, const Context& context,
                   const Function& value) {
  const int nodes = 2 * Floor(TraitsOf(parcel).width / spacing / 2) + 7;
  Heightfield field = Heightfield::Centered(nodes, nodes, spacing);
  field.Fill(context, [&](Vec3 p) { return value(InWorld(parcel, p)); });
  return field;
}

// How far `p` lies within where the parcel's rock may stand.
float Room(const Parcel& parcel, const Ground& ground, Vec3 p, uint32_t seed) {
  const float radius = TraitsOf(parcel).width / 2, within = radius - Length(p - MiddleOf(parcel));
  if (parcel.kind() == Parcel::KIND_HOODOOS)
    return within + radius * (0.45F * FractalNoise(p / radius, 2, seed) - 0.12F);
  const float reach = parcel.kind() == Parcel::KIND_CLIFF ? 4.5F : 8,
              inland = ground.DistanceIntoLava(p);
  return std::min({within + 2, inland + reach, 7 - inland});
}

absl::StatusOr<Scene> GrowScene(const Parcel& parcel, const Ground& ground, uint64_t seed,
                                float voxel, const Context& context) {
  const ParcelTraits& traits = TraitsOf(parcel);
  const std::string size = absl::StrFormat(R"("width": %f, "depth": %f, "voxel_size": %f)",
                                           traits.width, traits.depth, voxel);
  if (parcel.kind() == Parcel::KIND_CAVE) {
    // Calcite grows only where the hill covers the passage.
    Heightfield covered = Heightfield::Centered(33, 10, traits.width / 32);
    const float roof = CaveLevel(parcel, ground) + traits.height;
    covered.Fill(context, [&](Vec3 p) {
      return Saturate((ground.Height(InWorld(parcel, p)) - roof + 0.5F) / 2);
    });
    Inputs inputs;
    inputs.masks.emplace("drip_density", Mask(AsInput(covered)));
    return Grow(speleothems::Describe(), "passage",
                absl::StrFormat(R"({%s, "height": %f})", size, traits.height), inputs, seed,
                context);
  }
  const float spacing = traits.width / 80;
  Inputs inputs;
  inputs.site = {0, 0};
  inputs.terrain =
      AsInput(Survey(parcel, spacing, context, [&](Vec3 p) { return ground.FoundationHeight(p); }));
  inputs.masks.emplace("rock", Mask(AsInput(Survey(parcel, spacing, context, [&](Vec3 p) {
                         return Saturate(0.5F + Room(parcel, ground, p, seed) / 8);
                       }))));
  if (parcel.kind() == Parcel::KIND_HOODOOS) {
    return Grow(hoodoos::Describe(), "amphitheater",
                absl::StrFormat(R"({%s, "height": %f})", size, traits.height), inputs, seed,
                context);
  }
  const float thickness = ground.LavaThickness(MiddleOf(parcel));
  const bool cliff = parcel.kind() == Parcel::KIND_CLIFF;
  return Grow(columns::Describe(), cliff ? "cliff" : "causeway",
              absl::StrFormat(
                  R"({%s, "height": %f, "relief": 0.95, %s "landform": "%s", "tide_height": %f})",
                  size, cliff ? 1.15F * thickness : 0.8F * thickness + 1.3F,
                  cliff ? R"("column_diameter": 1.25, "ground_color": [0.3, 0.28, 0.27],)" : "",
                  cliff ? "block" : "shore", ground.has_sea() ? 0.03F * traits.width + 1.1F : 0),
              inputs, seed, context);
}

// Leaves out what lies under the ground.
void Trim(const Parcel& parcel, const Ground& ground, float level, float voxel, Mesh& mesh,
          const Context& context) {
  const Heightfield heights =
      Survey(parcel, voxel, context, [&](Vec3 p) { return ground.Height(p); });
  const float margin = 0.25F * TraitsOf(parcel).coarse;
  KeepWhere([&](Vec3 p) { return p.y + level - heights.Sample(p) > -margin; }, mesh, context);
}

}  // namespace

bool Outcrop::IsHollow(const Parcel& parcel, Vec3 p) const {
  const Vec3 own = InParcel(parcel, p) - kUp * level;
  return field && field->bounds().Grown(-field->voxel_size()).Contains(own) && !field->IsRock(own);
}

uint32_t SeedOf(const Parcel& parcel, uint64_t world_seed) {
  Random random = Random(world_seed).Fork(kRock).Fork(parcel.kind());
  // No ground tells one cave from another.
  if (parcel.kind() == Parcel::KIND_CAVE)
    random = random.Fork(Floor(parcel.x())).Fork(Floor(parcel.z()));
  return random.Seed();
}

void KeepWhere(const std::function<bool(Vec3)>& shows, Mesh& mesh, const Context& context) {
  std::vector<uint8_t> shown(mesh.positions.size());
  context.ParallelFor(shown.size(), 8192,
                      [&](size_t v) { shown[v] = shows(mesh.positions[v]) ? 1 : 0; });
  std::erase_if(mesh.triangles,
                [&](const Triangle& t) { return shown[t[0]] + shown[t[1]] + shown[t[2]] == 0; });
  Compact(mesh);
  mesh.triangles.shrink_to_fit();
}

Outcrop GrowOutcrop(const Parcel& parcel, const Ground& ground, uint64_t seed, float voxel,
                    Keep keep, const Context& context) {
  absl::StatusOr<Scene> scene = GrowScene(parcel, ground, SeedOf(parcel, seed), voxel, context);
  Outcrop outcrop;
  if (IsNoRoom(scene.status())) return outcrop;
  if (!scene.ok()) throw std::runtime_error(std::string(scene.status().message()));
  if (parcel.kind() == Parcel::KIND_CAVE) {
    Context own = Context::Within(context);
    outcrop.mesh = CaveInItsCrag(parcel, ground, *scene, SeedOf(parcel, seed), own);
    outcrop.level = CaveLevel(parcel, ground);
  } else {
    outcrop.mesh = scene->mesh.Get(context);
    // A scene's own ground sinks just under the world's.
    outcrop.level = static_cast<float>(std::get<Table>(scene->statistics.at("origin")).at("y")) -
                    0.6F * TraitsOf(parcel).coarse;
    Trim(parcel, ground, outcrop.level, voxel, outcrop.mesh, context);
  }
  for (Vec3& p : outcrop.mesh.positions) p = Turned(parcel, p) + kUp * outcrop.level;
  outcrop.surface = std::move(scene->surface);
  for (MaterialBinding& binding : outcrop.surface.bindings) {
    for (Vec3* v : {&binding.across, &binding.up, &binding.front, &binding.origin})
      *v = Turned(parcel, *v);
    binding.origin.y += outcrop.level;
    binding.water_level += outcrop.level;
  }
  if (keep == Keep::kField) outcrop.field = scene->voxels.field(context).Clone();
  return outcrop;
}

}  // namespace lithogen::world
