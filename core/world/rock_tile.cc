#include "core/world/rock_tile.h"

#include <absl/container/flat_hash_map.h>

#include "core/bake/baker.h"
#include "core/geometry/decimate.h"

namespace lithogen::world {
namespace {

constexpr int kAtlasSide = 512;
constexpr float kAtlasUse = 0.45F;  // The share of an atlas that its charts fill.
constexpr size_t kTriangles = 6000;

Mesh Cut(const Mesh& whole, std::pair<size_t, size_t> run) {
  Mesh patch;
  patch.crease_degrees = whole.crease_degrees;
  absl::flat_hash_map<uint32_t, uint32_t> numbers;
  numbers.reserve(run.second - run.first);
  for (size_t i = run.first; i < run.second; ++i) {
    Triangle& t = patch.triangles.emplace_back(whole.triangles[i]);
    for (uint32_t& v : t) {
      const auto [number, is_new] = numbers.try_emplace(v, patch.positions.size());
      if (is_new) {
        patch.positions.push_back(whole.positions[v]);
        patch.colors.push_back(whole.colors[v]);
        patch.bindings.push_back(whole.bindings[v]);
      }
      v = number->second;
    }
  }
  return patch;
}

Mesh Lightened(Mesh mesh, float error, bool keeps_edges) {
  if (mesh.triangles.size() <= kTriangles) return mesh;
  Decimate(mesh, kTriangles, keeps_edges ? Decimation::kLockingBorder : Decimation::kCareful,
           error / MaxComponent(Bounds(mesh).Size()));
  std::erase_if(mesh.triangles,
                [&](const Triangle& t) { return LengthSquared(mesh.AreaNormal(t)) == 0; });
  Compact(mesh);
  return mesh;
}

}  // namespace

float CoarseError(const Parcel& parcel) {
  return std::min(TraitsOf(parcel).width / 32, 0.8F * TraitsOf(parcel).unseen);
}

float RockError(const Parcel& parcel, double area) {
  return std::min(8 * std::sqrt(static_cast<float>(area) / kAtlasUse) / kAtlasSide,
                  0.7F * CoarseError(parcel));
}

Asset MakeRockTile(const Workshop& workshop, const Address& tile, const Context& context) {
  const Parcel& parcel = workshop.world().parcels[tile.x];
  const auto rock = workshop.RockOf(tile.x, tile.level, context);
  const auto patch =
      std::make_shared<const Mesh>(Cut(rock->outcrop.mesh, rock->RunOf(tile.level, tile.y)));
  const float error = tile.level == 0 ? CoarseError(parcel) : RockError(parcel, Area(*patch));
  const bool is_last = tile.level == TraitsOf(parcel).levels;
  const auto light =
      is_last ? patch : std::make_shared<const Mesh>(Lightened(*patch, error / 3, tile.level > 0));
  if (light->triangles.empty()) return {};

  MaterialSet surface = rock->outcrop.surface;
  const std::string owner =
      absl::StrCat(parcel.kind(), " ", parcel.kind() == Parcel::KIND_CAVE ? tile.x : 0);
  for (Material& material : surface.materials) {
    material.make = [&, own = material](int side, const Context& job) {
      return workshop.TextureOf(owner, own, side, job);
    };
  }
  const Asset::Part full = MakeShadedPart("rock", {}, patch, context);
  const RayCaster caster(*patch, context);
  const BakeSource original = {ViewOfPart(full), caster, /*is_whole=*/false};
  return Bake({MakeShadedPart("rock", {}, light, context)}, surface, &original, kAtlasSide,
              context);
}

}  // namespace lithogen::world
