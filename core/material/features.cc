#include "core/material/features.h"

namespace lithogen {
namespace {

// From -1 to 1, by two whole numbers.
float Hash2(int a, int b) {
  uint32_t h = static_cast<uint32_t>(a) * 0x8da6b343 + static_cast<uint32_t>(b) * 0xd8163841;
  h = (h ^ (h >> 15)) * 0x2c1b3c6d;
  return static_cast<float>(static_cast<int32_t>((h ^ (h >> 13)) * 0x297a2d39)) * 0x1p-31F;
}

// How far values of this spectrum change from one texel to the next. No edge may be sharper.
float TexelStep(const Canvas& canvas, const Canvas::FbmParams& noise) {
  constexpr float kTypicalGradient = 2.5F;  // In units of the noise for each wavelength.
  return kTypicalGradient * canvas.texel() /
         (noise.max_wavelength_m * std::min(noise.stretch, 1.0F));
}

struct Bed {
  float top, thickness;
  float variation;
  int blocks;  // Across the canvas.
};

std::vector<Bed> DrawBeds(Canvas& canvas, const BeddingParams& params) {
  constexpr float kMinJointSpacing = 1.5F, kMaxJointSpacing = 4;  // In thicknesses of the bed.
  Random random = canvas.NextRandom();
  std::vector<Bed> beds;
  for (float top = 0; top < canvas.size(); top += beds.back().thickness) {
    float thickness = params.min_thickness_m *
                      std::pow(params.max_thickness_m / params.min_thickness_m, random.Uniform());
    if (top + thickness + params.min_thickness_m > canvas.size())
      thickness = 1.0001F * canvas.size() - top;
    // Joints are a few thicknesses apart.
    const float length =
        thickness * random.Uniform(kMinJointSpacing, kMaxJointSpacing) + 2 * params.min_thickness_m;
    beds.push_back({top, thickness, random.Signed(), Floor(canvas.size() / length) + 1});
  }
  return beds;
}

}  // namespace

void SetRoughness(Canvas& canvas, const RoughnessParams& params) {
  const Layer patches = canvas.Fbm({.max_wavelength_m = 8 * params.grain_m,
                                    .min_wavelength_m = params.grain_m,
                                    .persistence = 0.8F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.roughness = params.mean + params.spread * patches[at.index];
  });
}

void AddBumps(Canvas& canvas, const BumpParams& params) {
  const Layer bumps = canvas.Fbm(params.noise);
  const float depth =
      params.slope * params.noise.max_wavelength_m * std::min(params.noise.stretch, 1.0F);
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.height += depth * bumps[at.index];
    t.color = t.color * (Splat(1) + params.crest_tint * bumps[at.index]);
  });
}

void AddStains(Canvas& canvas, const StainParams& params) {
  constexpr float kLogisticScale = 0.3F;  // The spread of the noise is nearly logistic.
  const Layer values = canvas.Fbm(params.noise);
  const float level = kLogisticScale * std::log((1 - params.cover) / params.cover);
  const float edge = std::max(params.softness, TexelStep(canvas, params.noise));
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.color =
        t.color * Lerp(Splat(1), params.tint, SmoothStep(-edge, edge, values[at.index] - level));
  });
}

void AddFlakes(Canvas& canvas, const FlakeParams& params) {
  constexpr float kShells = 2.2F;                       // For each unit of the values.
  constexpr float kMinEdgeWidth = 1.5F;                 // In texels.
  constexpr float kWearStart = -0.2F, kWearEnd = 0.5F;  // In units of the noise.
  const Layer values = canvas.Fbm(params.noise),
              wear = canvas.Fbm({.max_wavelength_m = params.noise.max_wavelength_m / 2,
                                 .min_wavelength_m = params.noise.max_wavelength_m / 8});
  const float sharpest = std::min(kMinEdgeWidth * kShells * TexelStep(canvas, params.noise), 1.0F);
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    // An edge is crisp only in places, or the shells would look like contour lines.
    const float level = kShells * values[at.index];
    const int shell = Floor(level);
    const float edge = Lerp(sharpest, 1.0F, SmoothStep(kWearStart, kWearEnd, wear[at.index]));
    const float rise = Saturate((level - static_cast<float>(shell)) / edge);
    t.height += params.thickness_m * (static_cast<float>(shell) + rise);
    t.color =
        t.color * (Splat(1) + params.shade * Lerp(Hash2(shell, 1), Hash2(shell + 1, 1), rise));
  });
}

void AddChips(Canvas& canvas, const ChipParams& params) {
  constexpr float kFrayWidth = 0.05F;  // A share of the smallest chip's width.
  constexpr float kRunOut = 0.45F;     // In radii, from the middle to where a scar has no depth.
  constexpr float kWallSlope = 1.5F;   // Rise over run.
  constexpr float kShadeRamp = 0.3F;   // In radii: the run over which a scar takes its full shade.
  const Layer fray = canvas.Fbm(
      {.max_wavelength_m = params.min_width_m / 2, .min_wavelength_m = params.min_width_m / 8});
  canvas.Scatter(
      {.min_width_m = params.min_width_m,
       .max_width_m = params.max_width_m,
       .cover = params.cover,
       .angularity = 1,
       .elongation = 1.7F},
      [&](Texel& t, const Canvas::BrushSample& mark) {
        // A chip breaks off deep at one side, and runs out to nothing at the other.
        const float inside = mark.inside + kFrayWidth * params.min_width_m * fray[mark.index];
        const float depth = Larger(
            Smaller(params.slope * (mark.lean + kRunOut * mark.radius), kWallSlope * inside), 0);
        t.height -= depth;
        t.color = t.color *
                  (Splat(1) +
                   params.shade *
                       (mark.tone * Saturate(depth / (kShadeRamp * params.slope * mark.radius))));
      });
}

void AddPits(Canvas& canvas, const PitParams& params) {
  constexpr float kLipWidth = 0.15F;  // In radii, outside the outline.
  // Shares of the largest depth and darkness, from pit to pit.
  constexpr float kMeanDepth = 0.75F, kDepthSpread = 0.25F;
  constexpr float kMeanDarkness = 0.7F, kDarknessSpread = 0.3F;
  constexpr float kPitRoughness = 0.95F;
  canvas.Scatter(params.scatter, [&](Texel& t, const Canvas::BrushSample& mark) {
    const float within = Saturate(mark.inside / mark.radius + kLipWidth);
    t.height -= params.depth_radii * mark.radius * within * (2 - within) *
                (kMeanDepth + kDepthSpread * mark.tone);
    t.color = t.color *
              (1 - params.darkness * mark.cover * (kMeanDarkness + kDarknessSpread * mark.tone));
    t.roughness = Lerp(t.roughness, kPitRoughness, params.darkness * mark.cover);
  });
}

void AddCracks(Canvas& canvas, const CrackParams& params) {
  canvas.Draw(params.strokes, [&](Texel& t, const Canvas::BrushSample& mark) {
    t.height -= 2 * mark.radius * mark.cover;
    t.color = t.color * (1 - params.darkness * mark.cover);
  });
}

void ScatterClasts(Canvas& canvas, const ClastParams& params) {
  const float most = params.scatter.max_width_m;
  const Layer face = canvas.Fbm(
      {.max_wavelength_m = most / 4, .min_wavelength_m = most / 256, .persistence = 0.78F});
  const float angularity = params.scatter.angularity;
  canvas.Scatter(params.scatter, [&](Texel& t, const Canvas::BrushSample& mark) {
    const float r = mark.radius, grain = face[mark.index];
    if (mark.cover == 0) {
      // It shades the ground at its foot.
      constexpr float kShadowDarkness = 0.3F, kShadowWidth = 0.25F;  // The width is in radii.
      t.color = t.color * (1 - kShadowDarkness * Saturate(1 + mark.inside / (kShadowWidth * r)));
      return;
    }
    // A worn stone is a dome. A broken one has a flat, leaning top between steep sides.
    constexpr float kSideSlope = 2.5F, kTopLean = 0.7F;  // Rise over run, and a share of `lean`.
    constexpr float kTopHeight = 0.7F, kTopHeightSpread = 0.25F;  // In radii.
    constexpr float kGrainRelief = 0.03F, kBlendHeight = 0.1F;    // In radii.
    const float within = Saturate(mark.inside / r);
    const float dome = r * std::sqrt(within * (2 - within));
    const float block =
        Smaller(kSideSlope * r * within,
                r * (kTopHeight + kTopHeightSpread * mark.pick) + kTopLean * mark.lean);
    const float top =
        params.height_radii * (Lerp(dome, block, angularity) + 0.5F * r) + kGrainRelief * r * grain;
    const float shown = mark.cover * Saturate(0.5F + (top - t.height) / (kBlendHeight * r));
    constexpr float kRedSpread = 0.1F, kBlueSpread = 0.14F, kGrainContrast = 0.22F;  // Relative.
    constexpr float kRoughnessSpread = 0.08F;
    const Vec3 hue = {1 + kRedSpread * mark.hue, 1, 1 - kBlueSpread * mark.hue};
    const float tone = 1 + params.variety * mark.tone * (0.5F + std::abs(mark.tone));
    t.color = Lerp(t.color, params.tint * hue * (tone * (1 + kGrainContrast * grain)), shown);
    t.height = Lerp(t.height, top, shown);
    t.roughness = Lerp(t.roughness, params.roughness + kRoughnessSpread * mark.pick, shown);
  });
}

void AddLichen(Canvas& canvas, const LichenParams& params) {
  const Layer colonies =
      canvas.Fbm({.max_wavelength_m = 0.22F, .min_wavelength_m = 0.03F, .persistence = 0.62F});
  const Layer lobes =
      canvas.Fbm({.max_wavelength_m = 0.005F, .min_wavelength_m = 0.0015F, .persistence = 0.9F});
  constexpr float kSparseThreshold = 0.45F, kDenseThreshold = -0.25F;  // Of `colonies`.
  const float threshold = Lerp(kSparseThreshold, kDenseThreshold, params.abundance);
  const auto grow = [&](const Canvas::ScatterParams& scatter, Vec3 color) {
    canvas.Scatter(scatter, [&](Texel& t, const Canvas::BrushSample& mark) {
      constexpr float kLobeRadii = 0.3F, kMaxLobeLength = 0.0025F;  // The length is in metres.
      const float lobe = lobes[mark.index];
      const float inside = mark.inside + Smaller(kLobeRadii * mark.radius, kMaxLobeLength) * lobe;
      // The crust splits into small plates, and an old one dies back from its middle.
      constexpr float kPlateStart = -0.9F, kPlateEnd = -0.55F;        // In units of the noise.
      constexpr float kLiveRimWidth = 0.004F, kDiebackPerMetre = 25;  // The width is in metres.
      const float whole = SmoothStep(kPlateStart, kPlateEnd,
                                     lobe - kDiebackPerMetre * Larger(inside - kLiveRimWidth, 0));
      const float cover = Saturate(0.5F + inside / canvas.texel()) * whole *
                          Saturate(2 * mark.radius / canvas.texel());
      constexpr float kRedSpread = 0.05F, kBlueSpread = 0.1F;  // Relative, as are the next two.
      constexpr float kToneSpread = 0.22F, kLobeContrast = 0.2F;
      constexpr float kCrustThickness = 0.00025F;  // In metres.
      constexpr float kCrustRoughness = 0.97F;
      const Vec3 own = color * Vec3{1 + kRedSpread * mark.hue, 1, 1 - kBlueSpread * mark.hue} *
                       (1 + kToneSpread * mark.tone + kLobeContrast * lobe);
      t.color = Lerp(t.color, own, cover);
      t.height += kCrustThickness * cover * (1 + lobe);
      t.roughness = Lerp(t.roughness, kCrustRoughness, cover);
    });
  };
  // Most are an ashen grey of the same brightness; the tint shows best in the few small ones.
  constexpr float kDesaturation = 0.72F;
  constexpr float kStrayCover = 0.0015F, kStrayCoverByAbundance = 0.02F;  // Outside the colonies.
  constexpr float kStrayBrightness = 0.8F, kTintedBrightness = 0.85F;
  constexpr float kTintedReach = 0.35F;  // Beyond the colonies, in units of their noise.
  const Vec3 ashen = Lerp(params.tint, Splat(params.tint.y), kDesaturation);
  grow({.min_width_m = 0.004F,
        .max_width_m = 0.03F,
        .cover = kStrayCoverByAbundance * Saturate(params.abundance) + kStrayCover,
        .elongation = 1.25F},
       ashen * kStrayBrightness);
  grow({.min_width_m = 0.003F,
        .max_width_m = 0.024F,
        .cover = 0.65F,
        .elongation = 1.25F,
        .mask = &colonies,
        .threshold = threshold},
       ashen);
  grow({.min_width_m = 0.004F,
        .max_width_m = 0.016F,
        .cover = 0.055F,
        .elongation = 1.4F,
        .mask = &colonies,
        .threshold = threshold - kTintedReach},
       params.tint * kTintedBrightness);
}

void AddBeds(Canvas& canvas, const BeddingParams& params) {
  const std::vector<Bed> beds = DrawBeds(canvas, params);
  const float size = canvas.size(), thick = params.max_thickness_m;
  constexpr int kRows = 8192;
  std::vector<int> bed_of(kRows);
  for (int row = 0, bed = 0; row < kRows; bed_of[row++] = bed) {
    if (size * (static_cast<float>(row) + 0.5F) / kRows > beds[bed].top + beds[bed].thickness)
      ++bed;
  }
  const Layer sag = canvas.Fbm({.max_wavelength_m = 3 * thick,
                                .min_wavelength_m = thick / 24,
                                .stretch = 0.5F,
                                .persistence = 0.6F});
  const Layer stagger =
      canvas.Fbm({.max_wavelength_m = thick, .min_wavelength_m = thick / 24, .persistence = 0.6F});
  constexpr float kSeamLength = 2.5F;  // Of an open stretch, in the thickest beds.
  const Layer opening = canvas.Fbm({.max_wavelength_m = kSeamLength * thick,
                                    .min_wavelength_m = thick / 4,
                                    .stretch = 0.12F,
                                    .persistence = 0.75F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    constexpr float kSag = 0.11F, kStagger = 0.08F;  // Of seams and joints, in the thickest beds.
    float v = at.v + kSag * thick * sag[at.index];
    v -= size * static_cast<float>(Floor(v / size));
    const int index = bed_of[Floor(v / size * kRows) & (kRows - 1)];
    const Bed& bed = beds[index];
    const float down = std::clamp(v - bed.top, 0.0F, bed.thickness),
                length = size / static_cast<float>(bed.blocks);

    const float x =
        (at.u + kStagger * thick * stagger[at.index]) / length + 1 + 0.5F * bed.variation;
    const auto joint = [&](int i) {
      constexpr float kJitter = 0.3F, kMaxTilt = 0.3F;  // In blocks, and as a tangent.
      const int own = i % bed.blocks;
      return static_cast<float>(i) + kJitter * Hash2(index, 3 * own) +
             kMaxTilt * Hash2(index, 3 * own + 1) * (down - bed.thickness / 2) / length;
    };
    int block = Floor(x + 0.5F);
    block -= x < joint(block) ? 1 : 0;
    const float from_joint = length * Smaller(x - joint(block), joint(block + 1) - x);
    const float variation =
        params.jointing * Hash2(index, 3 * ((block + bed.blocks) % bed.blocks) + 2);

    constexpr float kOpenStart = -0.35F, kOpenEnd = 0.6F;    // In units of the noise.
    constexpr float kMinBevel = 0.03F, kBevelRange = 0.12F;  // In thicknesses of the bed.
    constexpr float kJointBevel = 0.6F;                      // A share of a seam's.
    const float open = SmoothStep(kOpenStart, kOpenEnd, opening[at.index]);
    const float bevel = canvas.texel() + bed.thickness * (kMinBevel + kBevelRange * open);
    const float in_bed = SmoothStep(0, bevel, Smaller(down, bed.thickness - down));
    const float in_block = SmoothStep(0, kJointBevel * bevel, from_joint);
    // The rain rounds a bed's top back, and leaves its foot to overhang.
    constexpr float kBedOffset = 0.6F, kSeamDepth = 0.7F;  // Shares of the relief.
    constexpr float kJointDepth = 0.6F;                    // A share of a seam's.
    constexpr float kBlockShade = 0.35F;                   // A share of a bed's.
    constexpr float kSeamDarkness = 0.4F;
    const float stand = kBedOffset * bed.variation + 0.5F * variation * in_block +
                        0.5F * (down / bed.thickness - 0.5F);
    const float gap =
        open *
        (1 - in_bed * Lerp(1.0F, in_block, kJointDepth * params.jointing * std::abs(variation)));
    t.height += params.relief * bed.thickness * (stand * in_bed - kSeamDepth * gap);
    t.color = t.color *
              (Splat(1) + params.shade * (Hash2(index, -1) + kBlockShade * variation * in_block)) *
              (1 - kSeamDarkness * gap * gap);
  });
}

}  // namespace lithogen
