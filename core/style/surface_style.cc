#include "core/style/surface_style.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/material/coatings.h"

namespace lithogen {
namespace {

enum Cover { kWet, kMoss, kDust };

// The half width of each cover's edge, in units of its favour.
constexpr Vec3 kSoftness = {0.07F, 0.06F, 0.22F};

// The vertices that can be seen: not those on the sides and the floor of the scene's box.
std::vector<uint32_t> OpenVertices(const Mesh& mesh) {
  constexpr size_t kMaxCount = 30000;
  const Box box = Bounds(mesh);
  std::vector<uint32_t> open = {0};
  for (size_t v = 1; v < mesh.positions.size(); v += mesh.positions.size() / kMaxCount + 1) {
    if (MinComponent(Min(mesh.positions[v] - box.low, box.high - mesh.positions[v])) > 0)
      open.push_back(v);
  }
  return open;
}

}  // namespace

SurfaceStyle::SurfaceStyle(const StyleOptions& options, MaterialSet materials, const Mesh& overview,
                           const Context& context)
    : cover_(options.cover), materials_(std::move(materials)) {
  constexpr Vec3 kSilt = {0.42F, 0.34F, 0.25F};
  constexpr float kLocalDust = 0.3F;  // The share that the rock itself has shed.
  for (Material& material : materials_.materials) {
    if (options.material_seed && material.reseed)
      material.make = material.reseed(*options.material_seed);
  }
  const std::vector<uint32_t> open = OpenVertices(overview);
  std::vector<Vec3> rock = {overview.colors[0]};
  for (const uint32_t v : open) {
    if (!IsVegetation(overview.bindings[v])) rock.push_back(overview.colors[v]);
  }
  if (!options.palette.empty()) palette_.emplace(options.palette, rock);
  if (cover_ == Vec3{}) return;

  Vec3 mean;
  for (const Vec3 color : rock) mean += Recolor(color) / static_cast<float>(rock.size());
  dust_color_ = Lerp(kSilt, mean, kLocalDust);
  AddMaterials(options.material_seed.value_or(0));
  exposure_.emplace(overview, context);
  const std::vector<Vec3> normals = VertexNormals(overview, context);
  std::vector<Vec3> favours(open.size());
  context.ParallelFor(open.size(), 1024, [&](size_t i) {
    favours[i] = Favour(overview.positions[open[i]], normals[open[i]]);
  });
  // Each takes the share of the surface that favours it most.
  for (const int kind : {kWet, kMoss, kDust}) {
    const auto last = favours.begin() + Floor(cover_[kind] * static_cast<float>(open.size() - 1));
    std::ranges::nth_element(favours, last, std::greater(), [&](Vec3 own) { return own[kind]; });
    thresholds_[kind] = cover_[kind] == 1 ? (*last)[kind] - 1 : (*last)[kind];
  }
}

void SurfaceStyle::AddMaterials(uint32_t seed) {
  constexpr float kWetRoughness = 0.35F;  // A factor.
  const auto count = static_cast<uint32_t>(materials_.materials.size());
  first_wet_ = materials_.bindings.size();
  for (uint32_t i = 0; i < count && cover_[kWet] > 0; ++i) {
    Material wet = materials_.materials[i];
    wet.name += "_wet";
    wet.make = [dry = wet.make](int side, const Context& context) {
      return dry(side, context).WithRoughness(kWetRoughness);
    };
    materials_.Add(std::move(wet));
  }
  for (uint32_t i = 0; i < first_wet_ && cover_[kWet] > 0; ++i) {
    MaterialBinding wet = materials_.bindings[i];
    wet.wall += count;
    wet.cap += count;
    materials_.Add(wet);
  }
  const auto bind = [&](Material material) {
    const uint32_t index = materials_.Add(std::move(material));
    return materials_.Add(MaterialBinding{index, index});
  };
  if (cover_[kMoss] > 0) moss_ = bind(Moss(seed));
  if (cover_[kDust] > 0) dust_ = bind(Dust(seed));
}

bool SurfaceStyle::IsVegetation(uint32_t binding) const {
  return materials_.materials[materials_.bindings[binding].cap].is_vegetation;
}

Vec3 SurfaceStyle::Favour(Vec3 p, Vec3 normal) const {
  // In spacings of the exposure, which resolves neither.
  constexpr Vec3 kStreakSize = {0.7F, 9, 0.7F};
  constexpr float kPatchWidth = 7;
  // The weights of each cause, for wetness, moss and dust.
  constexpr Vec3 kByRunoff = {1, 0.55F, -0.9F}, kByShelter = {-0.25F, 0.1F, 0.55F},
                 kByUpward = {0, 0.3F, 1}, kByNorth = {0.04F, 0.22F, 0},
                 kByStreak = {0.25F, 0.06F, -0.15F}, kByPatch = {0.12F, 0.45F, 0.3F};
  const float spacing = exposure_->spacing();
  const auto [runoff, shelter] = exposure_->At(p, normal);
  const float streak = (1 - std::abs(normal.y)) * FractalNoise(p / (kStreakSize * spacing), 2, 1);
  return kByRunoff * runoff + kByShelter * shelter + kByUpward * normal.y - kByNorth * normal.z +
         kByStreak * streak + kByPatch * FractalNoise(p / (kPatchWidth * spacing), 5, 2);
}

Vec3 SurfaceStyle::Masks(Vec3 p, Vec3 normal) const {
  Vec3 masks;
  if (!exposure_) return masks;
  const Vec3 over = Favour(p, normal) - thresholds_;
  for (const int kind : {kWet, kMoss, kDust}) {
    if (cover_[kind] > 0) masks[kind] = SmoothStep(-kSoftness[kind], kSoftness[kind], over[kind]);
  }
  return masks;
}

MaterialBlend SurfaceStyle::Apply(MaterialBlend blend, Vec3 p, Vec3 normal) const {
  constexpr Vec3 kMossColor = {0.05F, 0.075F, 0.014F};
  // Light scatters twice in a film of water, so a wet colour is darker and more saturated.
  constexpr float kWetBrightness = 0.5F, kWetSaturation = 0.3F;
  constexpr float kDustTint = 0.45F, kMaxDustLayer = 0.62F;  // Under it, the rock still shows.
  const Vec3 masks = Masks(p, normal);
  const float dust = masks[kDust] * (1 - masks[kWet]);
  for (int layer = 0; layer < 2; ++layer) {
    Vec3& color = blend.colors[layer];
    if (!IsVegetation(blend.bindings[layer])) color = Recolor(color);
    color = Lerp(color, dust_color_, kDustTint * dust);
    const Vec3 hue = color / Larger(MaxComponent(color), 1e-6F);
    color = Lerp(color, color * Lerp(Splat(1), hue, kWetSaturation) * kWetBrightness, masks[kWet]);
    if (masks[kWet] > 0.5F) blend.bindings[layer] += first_wet_;
  }
  blend = Mix(blend, MaterialBlend::Of(dust_, dust_color_), kMaxDustLayer * dust);
  return Mix(blend, MaterialBlend::Of(moss_, kMossColor), masks[kMoss]);
}

void SurfaceStyle::Apply(Mesh& mesh, Vec3 pivot) const {
  const std::vector<Vec3> normals = VertexNormals(mesh);
  for (size_t v = 0; v < mesh.bindings.size(); ++v) {
    const MaterialBlend blend = Apply(MaterialBlend::Of(mesh.bindings[v], mesh.colors[v]),
                                      mesh.positions[v] + pivot, normals[v]);
    mesh.colors[v] = blend.MeanColor();
    mesh.bindings[v] = blend.MainBinding();
  }
}

}  // namespace lithogen
