#include "core/cracks/textures.h"

#include <utility>

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/material/uv_raster.h"

namespace lithogen::cracks {
namespace {

constexpr float kBleed = 2;  // Texels around each triangle, so that filtering finds no gap.
constexpr float kGritHeight = 0.0012F;  // In metres, for twice the brightness.
constexpr float kCrumb = 0.045F;        // In cells.
constexpr float kCrumbDepth = 0.3F;     // Of its top, in thicknesses of a plate.
constexpr float kCrushed = 0.11F;       // The reach of a blow, as a share of the size.
constexpr uint32_t kCrumbKey = 8;

// `paint(texel, bytes)` sets the bytes of one texel.
template <typename Paint>
Picture Painted(int side, int channels, int bits, const Context& context, const Paint& paint) {
  const size_t count = static_cast<size_t>(side) * side, stride = channels * bits / 8;
  Picture picture = {side, side, std::vector<uint8_t>(count * stride), channels, bits};
  context.ParallelFor(count, 65536,
                      [&](size_t texel) { paint(texel, &picture.bytes[texel * stride]); });
  return picture;
}

// Cracks line up across a pull, and so has the stone's older grain.
Marble MarbleOf(const Pattern& pattern) {
  const Parameters& p = pattern.parameters;
  return Marble({LinearColor(p.color()), LinearColor(p.crack_color()),
                 Normalize(Cross(FromMessage(p.stress_direction()), kUp), {1, 0, 0}),
                 MaxComponent(pattern.network.substrate.box().Size()),
                 static_cast<uint32_t>(pattern.seed)});
}

}  // namespace

Textures::Textures(const Pattern& pattern, int side, float foot, const Context& context)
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
  if (is_marble) pasts_.resize(cover_.size());
  if (pattern.parameters.material() == Parameters::MATERIAL_MUD) {
    const Material face = pattern.mud.Face();
    mud_ = face.make(SideFor(face, texel_width_), context);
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
  pasts_ = std::vector<Marble::Past>();
}

void Textures::Bake(size_t texel, const Spot& spot, float width) {
  const Pattern::Look look = pattern_.At(spot);
  const Parameters& p = pattern_.parameters;
  const Vec3 at = spot.position;
  // The share of the texel that the crack covers, even if it is the narrower.
  const float cover = cover_[texel] =
      Saturate(0.5F - look.edge / width) - Saturate(0.5F - (look.edge + look.width) / width);
  if (p.material() == Parameters::MATERIAL_MARBLE) {
    pattern_.network.substrate.Unwrap(at, [&](Vec3 point, float weight) {
      const Marble::Past past = marble_.PastAt(point, width);
      for (const auto part : {&Marble::Past::clouds, &Marble::Past::veins, &Marble::Past::swell,
                              &Marble::Past::sugar})
        pasts_[texel].*part += weight * past.*part;
    });
  } else if (p.material() == Parameters::MATERIAL_GLAZE) {
    const float patch = pattern_.Grain(at, 3), mottle = pattern_.Grain(at, 0.5F);
    const float bare =
        foot_ > 0 ? SmoothStep(width, -width, at.y - foot_ * (1 + 0.12F * patch)) : 0;
    texels_[texel] = glaze_.At(
        {at, look.way, cover, look.age, bare, patch, mottle, Crushed(at), pattern_.Loose(look)},
        width);
  } else {
    texels_[texel] = MudAt(spot, look, cover, width);
  }
}

// A blow grinds the glass under it to powder, and around that to splinters.
float Textures::Crushed(Vec3 p) const {
  const std::optional<Spot>& blow = pattern_.network.blow;
  if (!blow) return 0;
  const Vec3 way =
      (p - blow->position) / (kCrushed * MaxComponent(pattern_.network.substrate.box().Size()));
  const float away = Length(way);
  if (away > 1) return 0;
  // Splinters point at the blow. Each has parted from the pane at its own depth, and is pale at its
  // edges.
  const auto seed = static_cast<uint32_t>(pattern_.seed);
  float pale = 0;
  for (const float count : {2.5F, 6.0F, 15.0F}) {
    const float splinter = Noise(Normalize(way) * (count + 5 * away), seed + Floor(count));
    const float within = splinter + 0.75F - 1.6F * std::sqrt(away);
    pale += SmoothStep(0, 0.03F, within) * (0.16F + 0.3F * SmoothStep(0.2F, 0, within));
  }
  return Saturate(pale + SmoothStep(0.2F, 0.05F, away) *
                             (0.6F + 0.4F * pattern_.Facets(p, 0.05F, kCrumbKey).x));
}

Texel Textures::MudAt(const Spot& spot, const Pattern::Look& look, float cover, float width) const {
  const Parameters& p = pattern_.parameters;
  const Vec3 at = spot.position, facing = Abs(spot.normal);
  const Look grit = mud_.At({(facing.x > Larger(facing.y, facing.z) ? at.y : at.x) / mud_repeat_,
                             (facing.z > Larger(facing.x, facing.y) ? at.y : at.z) / mud_repeat_},
                            width / mud_repeat_);
  // The face steps down where a lamina has broken off.
  float depth = 0, gone = 1;
  for (int lamina = 0; lamina + 1 < Pattern::kLaminae && gone > 0; ++lamina) {
    const float spall = pattern_.Spall(at, look, lamina);
    gone *= Saturate(0.5F + (spall - look.edge) / width) * Saturate(spall / width);
    depth += gone / Pattern::kLaminae;
  }
  // A crack goes down as it opens, but for the crumbs in it.
  const float crumbs = static_cast<float>(p.crumbling()) * look.age;
  const float crumb =
      cover > 0 ? SmoothStep(0, 0.1F, pattern_.Facets(at, kCrumb, kCrumbKey).x + crumbs - 0.75F) *
                      Saturate(-look.edge / width)
                : 0;
  depth = Lerp(depth, Lerp(std::max(depth, look.age), kCrumbDepth, crumb), cover);
  Mud::Site site = pattern_.MudAt(at, look.edge);
  site.depth = depth;
  site.exposure = (1 - 0.6F * depth) * (1 - cover * (1 - crumb) * (0.7F + 0.3F * look.age));
  const float relief =
      Pattern::kLumps * pattern_.Grain(at, 0.3F) - depth * static_cast<float>(p.thickness());
  // A bright grain stands a little proud.
  return {pattern_.mud.Color(site) * grit.color,
          look.lift + pattern_.cell * relief + kGritHeight * grit.color.y, grit.roughness};
}

void Textures::BakeMesh(const Context& context) {
  const Substrate& substrate = pattern_.network.substrate;
  const Mesh& mesh = substrate.mesh();
  const auto texels_of = [&](size_t t) {
    return UvArea(mesh, t) * Square(static_cast<float>(side_));
  };
  double texels = 0;
  for (size_t t = 0; t < mesh.triangles.size(); ++t) texels += texels_of(t);
  texel_width_ = static_cast<float>(std::sqrt(substrate.area() / std::max(texels, 1.0)));
  RasterizeUvs(mesh, side_, kBleed, context, [&](std::span<const TexelOnMesh> run) {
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

// Impurities seep from the cracks through the random sites that are open. A low-pass filter
// then turns that into veins.
void Textures::Percolate(const Context& context) {
  const int sites = std::min(side_, 1024), margin = 24;
  const auto site_of = [&](size_t texel) {
    return texel / side_ * sites / side_ * sites + texel % side_ * sites / side_;
  };
  std::vector<uint8_t> stained(static_cast<size_t>(sites) * sites);
  std::vector<int> front;
  for (size_t texel = 0; texel < cover_.size(); ++texel) {
    if (cover_[texel] > 0.3F && std::exchange(stained[site_of(texel)], 1) == 0)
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
    texels_[texel] = marble_.At(pasts_[texel], {cover_[texel], vein.Sample(p), haze.Sample(p)});
  });
}

Swatch Textures::MakeSwatch(const Context& context) const {
  return {texels_, texel_width_, /*headroom=*/0, pattern_.network.substrate.period() > 0, context};
}

Picture Textures::Mask(const Context& context) const {
  return Painted(side_, 1, 8, context,
                 [&](size_t texel, uint8_t* bytes) { *bytes = UnitByte(cover_[texel]); });
}

Picture Textures::Height(const Context& context) const {
  const auto range = std::ranges::minmax(texels_, {}, &Texel::height);
  return Painted(side_, 1, 16, context, [&](size_t texel, uint8_t* bytes) {
    const auto level = std::lround(65535 * (texels_[texel].height - range.min.height) /
                                   std::max(range.max.height - range.min.height, 1e-30F));
    bytes[0] = level >> 8;
    bytes[1] = level & 255;
  });
}

}  // namespace lithogen::cracks
