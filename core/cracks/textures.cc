#include "core/cracks/textures.h"

#include <utility>

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/material/uv_raster.h"

namespace lithogen::cracks {
namespace {

// Each triangle is padded by this many texels, so that filtering finds no gap.
constexpr float kPadding = 2;
// The height of a grain that is twice as bright as the mean, in metres.
constexpr float kGritHeight = 0.0012F;
constexpr float kCrumbSize = 0.045F;  // The size of a crumb, in cells.
constexpr float kCrumbDepth = 0.3F;   // The depth of a crumb's top, in thicknesses of a plate.
// The radius that an impact crushes, as a fraction of the size.
constexpr float kCrushedRadius = 0.11F;
constexpr uint32_t kCrumbKey = 8;

// `paint(texel, bytes)` sets the bytes of one texel.
template <typename Paint>
Image MakeImage(int side, int channels, int bits, const Context& context, const Paint& paint) {
  const size_t count = static_cast<size_t>(side) * side, stride = channels * bits / 8;
  Image picture = {side, side, std::vector<uint8_t>(count * stride), channels, bits};
  context.ParallelFor(count, 65536,
                      [&](size_t texel) { paint(texel, &picture.bytes[texel * stride]); });
  return picture;
}

// Cracks line up across the direction of tension, and the stone's older veins do the same.
Marble MarbleOf(const Pattern& pattern) {
  const Parameters& p = pattern.parameters;
  return Marble({LinearColor(p.color()), LinearColor(p.crack_color()),
                 Normalize(Cross(FromMessage(p.stress_direction()), kUp), {1, 0, 0}),
                 MaxComponent(pattern.network.substrate.box().Size()),
                 static_cast<uint32_t>(pattern.seed)});
}

}  // namespace

CrackTextures::CrackTextures(const Pattern& pattern, int side, float foot, const Context& context)
    : pattern_(pattern),
      side_(side),
      foot_(foot),
      glaze_(LinearColor(pattern.parameters.color()), LinearColor(pattern.parameters.crack_color()),
             pattern.cell, static_cast<uint32_t>(pattern.seed)),
      marble_(MarbleOf(pattern)),
      texel_width_(std::sqrt(pattern.network.substrate.area()) / static_cast<float>(side_)),
      cover_(static_cast<size_t>(side_) * side_),
      texels_(cover_.size(), {LinearColor(pattern.parameters.color())}) {
  const Substrate& substrate = pattern.network.substrate;
  const bool is_marble = pattern.parameters.material() == Parameters::MATERIAL_MARBLE;
  if (is_marble) old_veining_.resize(cover_.size());
  if (pattern.parameters.material() == Parameters::MATERIAL_MUD) {
    const Material face = pattern.mud.Face();
    mud_ = face.make(TextureSizeFor(face, texel_width_), context);
    // A square that wraps holds a whole number of repeats.
    const float period = substrate.period();
    mud_repeat_ = period > 0 ? period / std::ceil(period / face.size) : face.size;
  }
  if (substrate.is_flat()) {
    context.ParallelFor(cover_.size(), 8192, [&](int texel) {
      Bake(texel,
           {substrate.box().low +
            (ToVec3({texel % side_, 0, texel / side_}) + Vec3{0.5F, 0, 0.5F}) * texel_width_},
           texel_width_);
    });
  } else {
    BakeMesh(context);
  }
  if (is_marble) Percolate(context);
  old_veining_ = std::vector<Marble::Veining>();
}

void CrackTextures::Bake(size_t texel, const SubstratePoint& point, float width) {
  // The height of the unglazed foot varies by this fraction.
  constexpr float kFootVariation = 0.12F;
  const Pattern::CrackSample sample = pattern_.At(point);
  const Parameters& p = pattern_.parameters;
  const Vec3 at = point.position;
  // The fraction of the texel that the crack covers, by a box filter. It holds even if the crack is
  // narrower than the texel.
  const float cover = cover_[texel] =
      Saturate(0.5F - sample.edge / width) - Saturate(0.5F - (sample.edge + sample.width) / width);
  if (p.material() == Parameters::MATERIAL_MARBLE) {
    pattern_.network.substrate.ForEachPeriodicSample(at, [&](Vec3 copy, float weight) {
      const Marble::Veining veining = marble_.VeiningAt(copy, width);
      for (const auto part : {&Marble::Veining::clouds, &Marble::Veining::veins,
                              &Marble::Veining::swell, &Marble::Veining::sugar})
        old_veining_[texel].*part += weight * veining.*part;
    });
  } else if (p.material() == Parameters::MATERIAL_GLAZE) {
    const float patch = pattern_.Fbm(at, 3), mottle = pattern_.Fbm(at, 0.5F);
    const float bare =
        foot_ > 0 ? SmoothStep(width, -width, at.y - foot_ * (1 + kFootVariation * patch)) : 0;
    texels_[texel] = glaze_.At({at, sample.offset, cover, sample.age, bare, patch, mottle,
                                Crushed(at), pattern_.Detachment(sample)},
                               width);
  } else {
    texels_[texel] = MudAt(point, sample, cover, width);
  }
}

// Returns how crushed the glaze is, from 0 to 1. An impact grinds the glass under it to powder, and
// the glass around that to splinters.
float CrackTextures::Crushed(Vec3 p) const {
  // A splinter lies where its noise plus this bias exceeds the falloff times the square root of the
  // distance. Distances are in crushed radii.
  constexpr float kSplinterBias = 0.75F, kSplinterFalloff = 1.6F;
  // The widths, in units of that noise, of a splinter's outline and of its pale rim.
  constexpr float kOutlineWidth = 0.03F, kRimWidth = 0.2F;
  // The paleness of a splinter, and what its rim adds.
  constexpr float kSplinterPaleness = 0.16F, kRimPaleness = 0.3F;
  // The powder fades out between these distances.
  constexpr float kPowderEnd = 0.2F, kPowderCore = 0.05F;
  // The powder's mean paleness, its variation, and the size of its grains in cells.
  constexpr float kPowderPaleness = 0.6F, kPowderVariation = 0.4F, kPowderGrain = 0.05F;
  const std::optional<SubstratePoint>& impact = pattern_.network.impact;
  if (!impact) return 0;
  const Vec3 offset = (p - impact->position) /
                      (kCrushedRadius * MaxComponent(pattern_.network.substrate.box().Size()));
  const float away = Length(offset);
  if (away > 1) return 0;
  // Splinters point at the impact. Each has separated from the pane at its own depth, and is pale
  // at its edges.
  const auto seed = static_cast<uint32_t>(pattern_.seed);
  // The frequencies of three sizes of splinter, in cycles per radian around the impact.
  constexpr float kWideSplinters = 2.5F, kMediumSplinters = 6.0F, kFineSplinters = 15.0F;
  float pale = 0;
  for (const float count : {kWideSplinters, kMediumSplinters, kFineSplinters}) {
    const float splinter = Noise(Normalize(offset) * (count + 5 * away), seed + Floor(count));
    const float within = splinter + kSplinterBias - kSplinterFalloff * std::sqrt(away);
    pale += SmoothStep(0, kOutlineWidth, within) *
            (kSplinterPaleness + kRimPaleness * SmoothStep(kRimWidth, 0, within));
  }
  return Saturate(
      pale +
      SmoothStep(kPowderEnd, kPowderCore, away) *
          (kPowderPaleness + kPowderVariation * pattern_.FacetNoise(p, kPowderGrain, kCrumbKey).x));
}

Texel CrackTextures::MudAt(const SubstratePoint& point, const Pattern::CrackSample& sample,
                           float cover, float width) const {
  // A crumb lies where the noise plus the crumbling exceeds this threshold, with an edge this soft.
  constexpr float kCrumbThreshold = 0.75F, kCrumbSoftness = 0.1F;
  // The ambient occlusion at a plate's full depth, in a new crack, and what a crack's age adds.
  constexpr float kDepthOcclusion = 0.6F, kCrackOcclusion = 0.7F, kAgeOcclusion = 0.3F;
  const Parameters& p = pattern_.parameters;
  const Vec3 at = point.position, facing = Abs(point.normal);
  const MaterialSample grit =
      mud_.At({(facing.x > Larger(facing.y, facing.z) ? at.y : at.x) / mud_repeat_,
               (facing.z > Larger(facing.x, facing.y) ? at.y : at.z) / mud_repeat_},
              width / mud_repeat_);
  // The face steps down where a lamina has broken off.
  float depth = 0, gone = 1;
  for (int lamina = 0; lamina + 1 < Pattern::kLaminae && gone > 0; ++lamina) {
    const float spall = pattern_.Spall(at, sample, lamina);
    gone *= Saturate(0.5F + (spall - sample.edge) / width) * Saturate(spall / width);
    depth += gone / Pattern::kLaminae;
  }
  // A crack deepens as it opens, except where crumbs lie in it.
  const float crumbs = static_cast<float>(p.crumbling()) * sample.age;
  const float crumb = cover > 0 ? SmoothStep(0, kCrumbSoftness,
                                             pattern_.FacetNoise(at, kCrumbSize, kCrumbKey).x +
                                                 crumbs - kCrumbThreshold) *
                                      Saturate(-sample.edge / width)
                                : 0;
  depth = Lerp(depth, Lerp(std::max(depth, sample.age), kCrumbDepth, crumb), cover);
  Mud::ShadingPoint shading = pattern_.MudAt(at, sample.edge);
  shading.depth = depth;
  shading.exposure = (1 - kDepthOcclusion * depth) *
                     (1 - cover * (1 - crumb) * (kCrackOcclusion + kAgeOcclusion * sample.age));
  const float relief = Pattern::kLumps * pattern_.Fbm(at, Pattern::kLumpWidth) -
                       depth * static_cast<float>(p.thickness());
  // A bright grain stands slightly higher.
  return {pattern_.mud.Color(shading) * grit.color,
          sample.lift + pattern_.cell * relief + kGritHeight * grit.color.y, grit.roughness};
}

void CrackTextures::BakeMesh(const Context& context) {
  const Substrate& substrate = pattern_.network.substrate;
  const Mesh& mesh = substrate.mesh();
  const auto texels_of = [&](size_t t) {
    return UvArea(mesh, t) * Square(static_cast<float>(side_));
  };
  double texels = 0;
  for (size_t t = 0; t < mesh.triangles.size(); ++t) texels += texels_of(t);
  texel_width_ = static_cast<float>(std::sqrt(substrate.area() / std::max(texels, 1.0)));
  RasterizeUvs(mesh, side_, kPadding, context, [&](std::span<const TexelOnMesh> run) {
    for (const auto& [index, triangle, weights] : run) {
      const Triangle& t = mesh.triangles[triangle];
      const Vec3 p = mesh.positions[t[0]] * weights.x + mesh.positions[t[1]] * weights.y +
                     mesh.positions[t[2]] * weights.z;
      Bake(index,
           {Min(Max(p, substrate.box().low), substrate.box().high), Normalize(mesh.AreaNormal(t))},
           std::sqrt(Length(mesh.AreaNormal(t)) / 2 / std::max(texels_of(triangle), 1e-12F)));
    }
  });
}

// Site percolation: impurities spread from the cracks through the sites that are randomly open. A
// low-pass filter then turns the stained sites into veins.
void CrackTextures::Percolate(const Context& context) {
  // A texel is a source of stain if a crack covers more than this fraction of it.
  constexpr float kMinSourceCover = 0.3F;
  const int sites = std::min(side_, 1024), margin = 24;
  const auto site_of = [&](size_t texel) {
    return texel / side_ * sites / side_ * sites + texel % side_ * sites / side_;
  };
  std::vector<uint8_t> stained(static_cast<size_t>(sites) * sites);
  std::vector<int> front;
  for (size_t texel = 0; texel < cover_.size(); ++texel) {
    if (cover_[texel] > kMinSourceCover && std::exchange(stained[site_of(texel)], 1) == 0)
      front.push_back(static_cast<int>(site_of(texel)));
  }
  const Random random = Random(pattern_.seed).Fork(2);
  const bool wraps = pattern_.network.substrate.period() > 0;
  const auto fold = [&](int i) {
    return wraps ? (i % sites + sites) % sites : std::clamp(i, 0, sites - 1);
  };
  while (!front.empty()) {
    const int x = front.back() % sites, y = front.back() / sites;
    front.pop_back();
    for (const int next : {y * sites + fold(x - 1), y * sites + fold(x + 1),
                           fold(y - 1) * sites + x, fold(y + 1) * sites + x}) {
      if (random.Fork(next).Chance(pattern_.parameters.percolation()) &&
          std::exchange(stained[next], 1) == 0)
        front.push_back(next);
    }
  }
  Heightfield vein =
      Heightfield::Centered(sites + 2 * margin, sites + 2 * margin, 1 / static_cast<float>(sites));
  for (int i = 0; i < vein.columns * vein.rows; ++i)
    vein.values[i] =
        stained[fold(i / vein.columns - margin) * sites + fold(i % vein.columns - margin)];
  vein.Blur(2);
  Heightfield haze = vein;
  haze.Blur(60);
  context.ParallelFor(cover_.size(), 65536, [&](int texel) {
    const Vec3 p =
        (ToVec3({texel % side_, 0, texel / side_}) + Splat(0.5F)) / static_cast<float>(side_) -
        Splat(0.5F);
    texels_[texel] =
        marble_.At(old_veining_[texel], {cover_[texel], vein.Sample(p), haze.Sample(p)});
  });
}

MipTexture CrackTextures::MakeTexture(const Context& context) const {
  return {texels_, texel_width_, /*headroom=*/0, pattern_.network.substrate.period() > 0, context};
}

Image CrackTextures::Mask(const Context& context) const {
  return MakeImage(side_, 1, 8, context,
                   [&](size_t texel, uint8_t* bytes) { *bytes = UnitByte(cover_[texel]); });
}

Image CrackTextures::Height(const Context& context) const {
  const auto range = std::ranges::minmax(texels_, {}, &Texel::height);
  return MakeImage(side_, 1, 16, context, [&](size_t texel, uint8_t* bytes) {
    const auto level = std::lround(65535 * (texels_[texel].height - range.min.height) /
                                   std::max(range.max.height - range.min.height, 1e-30F));
    bytes[0] = level >> 8;
    bytes[1] = level & 255;
  });
}

}  // namespace lithogen::cracks
