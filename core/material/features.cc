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
  return 2.5F * canvas.texel() / (noise.max_wavelength_m * std::min(noise.stretch, 1.0F));
}

struct Bed {
  float top, thickness;
  float variation;
  int blocks;  // Across the canvas.
};

std::vector<Bed> DrawBeds(Canvas& canvas, const BeddingParams& params) {
  Random random = canvas.NextRandom();
  std::vector<Bed> beds;
  for (float top = 0; top < canvas.size(); top += beds.back().thickness) {
    float thickness = params.min_thickness_m *
                      std::pow(params.max_thickness_m / params.min_thickness_m, random.Uniform());
    if (top + thickness + params.min_thickness_m > canvas.size())
      thickness = 1.0001F * canvas.size() - top;
    // Joints are a few thicknesses apart.
    const float length = thickness * random.Uniform(1.5F, 4) + 2 * params.min_thickness_m;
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
  const Layer values = canvas.Fbm(params.noise);
  const float level =
      0.3F * std::log((1 - params.cover) / params.cover);  // Their spread is nearly logistic.
  const float edge = std::max(params.softness, TexelStep(canvas, params.noise));
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.color =
        t.color * Lerp(Splat(1), params.tint, SmoothStep(-edge, edge, values[at.index] - level));
  });
}

void AddFlakes(Canvas& canvas, const FlakeParams& params) {
  constexpr float kShells = 2.2F;  // For each unit of the values.
  const Layer values = canvas.Fbm(params.noise),
              wear = canvas.Fbm({.max_wavelength_m = params.noise.max_wavelength_m / 2,
                                 .min_wavelength_m = params.noise.max_wavelength_m / 8});
  const float sharpest = std::min(1.5F * kShells * TexelStep(canvas, params.noise), 1.0F);
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    // An edge is crisp only in places, or the shells would look like contour lines.
    const float level = kShells * values[at.index];
    const int shell = Floor(level);
    const float edge = Lerp(sharpest, 1.0F, SmoothStep(-0.2F, 0.5F, wear[at.index]));
    const float rise = Saturate((level - static_cast<float>(shell)) / edge);
    t.height += params.thickness_m * (static_cast<float>(shell) + rise);
    t.color =
        t.color * (Splat(1) + params.shade * Lerp(Hash2(shell, 1), Hash2(shell + 1, 1), rise));
  });
}

void AddChips(Canvas& canvas, const ChipParams& params) {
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
        const float inside = mark.inside + 0.05F * params.min_width_m * fray[mark.index];
        const float depth =
            Larger(Smaller(params.slope * (mark.lean + 0.45F * mark.radius), 1.5F * inside), 0);
        t.height -= depth;
        t.color =
            t.color *
            (Splat(1) +
             params.shade * (mark.tone * Saturate(depth / (0.3F * params.slope * mark.radius))));
      });
}

void AddPits(Canvas& canvas, const PitParams& params) {
  canvas.Scatter(params.scatter, [&](Texel& t, const Canvas::BrushSample& mark) {
    const float within = Saturate(mark.inside / mark.radius + 0.15F);
    t.height -=
        params.depth_radii * mark.radius * within * (2 - within) * (0.75F + 0.25F * mark.tone);
    t.color = t.color * (1 - params.darkness * mark.cover * (0.7F + 0.3F * mark.tone));
    t.roughness = Lerp(t.roughness, 0.95F, params.darkness * mark.cover);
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
      t.color = t.color * (1 - 0.3F * Saturate(1 + mark.inside / (0.25F * r)));
      return;
    }
    // A worn stone is a dome. A broken one has a flat, leaning top between steep sides.
    const float within = Saturate(mark.inside / r);
    const float dome = r * std::sqrt(within * (2 - within));
    const float block =
        Smaller(2.5F * r * within, r * (0.7F + 0.25F * mark.pick) + 0.7F * mark.lean);
    const float top =
        params.height_radii * (Lerp(dome, block, angularity) + 0.5F * r) + 0.03F * r * grain;
    const float shown = mark.cover * Saturate(0.5F + (top - t.height) / (0.1F * r));
    const Vec3 hue = {1 + 0.1F * mark.hue, 1, 1 - 0.14F * mark.hue};
    const float tone = 1 + params.variety * mark.tone * (0.5F + std::abs(mark.tone));
    t.color = Lerp(t.color, params.tint * hue * (tone * (1 + 0.22F * grain)), shown);
    t.height = Lerp(t.height, top, shown);
    t.roughness = Lerp(t.roughness, params.roughness + 0.08F * mark.pick, shown);
  });
}

void AddLichen(Canvas& canvas, const LichenParams& params) {
  const Layer colonies =
      canvas.Fbm({.max_wavelength_m = 0.22F, .min_wavelength_m = 0.03F, .persistence = 0.62F});
  const Layer lobes =
      canvas.Fbm({.max_wavelength_m = 0.005F, .min_wavelength_m = 0.0015F, .persistence = 0.9F});
  const float threshold = Lerp(0.45F, -0.25F, params.abundance);
  const auto grow = [&](const Canvas::ScatterParams& scatter, Vec3 color) {
    canvas.Scatter(scatter, [&](Texel& t, const Canvas::BrushSample& mark) {
      const float lobe = lobes[mark.index];
      const float inside = mark.inside + Smaller(0.3F * mark.radius, 0.0025F) * lobe;
      // The crust splits into small plates, and an old one dies back from its middle.
      const float whole = SmoothStep(-0.9F, -0.55F, lobe - 25 * Larger(inside - 0.004F, 0));
      const float cover = Saturate(0.5F + inside / canvas.texel()) * whole *
                          Saturate(2 * mark.radius / canvas.texel());
      const Vec3 own = color * Vec3{1 + 0.05F * mark.hue, 1, 1 - 0.1F * mark.hue} *
                       (1 + 0.22F * mark.tone + 0.2F * lobe);
      t.color = Lerp(t.color, own, cover);
      t.height += 0.00025F * cover * (1 + lobe);
      t.roughness = Lerp(t.roughness, 0.97F, cover);
    });
  };
  // Most are an ashen grey of the same brightness; the tint shows best in the few small ones.
  const Vec3 ashen = Lerp(params.tint, Splat(params.tint.y), 0.72F);
  grow({.min_width_m = 0.004F,
        .max_width_m = 0.03F,
        .cover = 0.02F * Saturate(params.abundance) + 0.0015F,
        .elongation = 1.25F},
       ashen * 0.8F);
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
        .threshold = threshold - 0.35F},
       params.tint * 0.85F);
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
  const Layer opening = canvas.Fbm({.max_wavelength_m = 2.5F * thick,
                                    .min_wavelength_m = thick / 4,
                                    .stretch = 0.12F,
                                    .persistence = 0.75F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    float v = at.v + 0.11F * thick * sag[at.index];
    v -= size * static_cast<float>(Floor(v / size));
    const int index = bed_of[Floor(v / size * kRows) & (kRows - 1)];
    const Bed& bed = beds[index];
    const float down = std::clamp(v - bed.top, 0.0F, bed.thickness),
                length = size / static_cast<float>(bed.blocks);

    const float x = (at.u + 0.08F * thick * stagger[at.index]) / length + 1 + 0.5F * bed.variation;
    const auto joint = [&](int i) {
      const int own = i % bed.blocks;
      return static_cast<float>(i) + 0.3F * Hash2(index, 3 * own) +
             0.3F * Hash2(index, 3 * own + 1) * (down - bed.thickness / 2) / length;
    };
    int block = Floor(x + 0.5F);
    block -= x < joint(block) ? 1 : 0;
    const float from_joint = length * Smaller(x - joint(block), joint(block + 1) - x);
    const float variation =
        params.jointing * Hash2(index, 3 * ((block + bed.blocks) % bed.blocks) + 2);

    const float open = SmoothStep(-0.35F, 0.6F, opening[at.index]);
    const float bevel = canvas.texel() + bed.thickness * (0.03F + 0.12F * open);
    const float in_bed = SmoothStep(0, bevel, Smaller(down, bed.thickness - down));
    const float in_block = SmoothStep(0, 0.6F * bevel, from_joint);
    // The rain rounds a bed's top back, and leaves its foot to overhang.
    const float stand =
        0.6F * bed.variation + 0.5F * variation * in_block + 0.5F * (down / bed.thickness - 0.5F);
    const float gap =
        open * (1 - in_bed * Lerp(1.0F, in_block, 0.6F * params.jointing * std::abs(variation)));
    t.height += params.relief * bed.thickness * (stand * in_bed - 0.7F * gap);
    t.color = t.color *
              (Splat(1) + params.shade * (Hash2(index, -1) + 0.35F * variation * in_block)) *
              (1 - 0.4F * gap * gap);
  });
}

}  // namespace lithogen
