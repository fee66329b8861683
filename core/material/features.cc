#include "core/material/features.h"

namespace lithogen {
namespace {

// From -1 to 1, by two whole numbers.
float Luck(int a, int b) {
  uint32_t h = static_cast<uint32_t>(a) * 0x8da6b343 + static_cast<uint32_t>(b) * 0xd8163841;
  h = (h ^ (h >> 15)) * 0x2c1b3c6d;
  return static_cast<float>(static_cast<int32_t>((h ^ (h >> 13)) * 0x297a2d39)) * 0x1p-31F;
}

// How far clouds of this spectrum change from one texel to the next. No edge may be sharper.
float TexelStep(const Canvas& canvas, const Canvas::Spectrum& spectrum) {
  return 2.5F * canvas.texel() / (spectrum.widest * std::min(spectrum.tallness, 1.0F));
}

struct Bed {
  float top, thickness;
  float luck;
  int blocks;  // Across the canvas.
};

std::vector<Bed> DrawBeds(Canvas& canvas, const Bedding& bedding) {
  Random random = canvas.Chance();
  std::vector<Bed> beds;
  for (float top = 0; top < canvas.size(); top += beds.back().thickness) {
    float thickness =
        bedding.thinnest * std::pow(bedding.thickest / bedding.thinnest, random.Uniform());
    if (top + thickness + bedding.thinnest > canvas.size())
      thickness = 1.0001F * canvas.size() - top;
    // Joints are a few thicknesses apart.
    const float length = thickness * random.Uniform(1.5F, 4) + 2 * bedding.thinnest;
    beds.push_back({top, thickness, random.Signed(), Floor(canvas.size() / length) + 1});
  }
  return beds;
}

}  // namespace

void Polish(Canvas& canvas, float roughness, float spread, float grain) {
  const Layer patches = canvas.Clouds({8 * grain, grain, 1, 0.8F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.roughness = roughness + spread * patches[at.index];
  });
}

void Roughen(Canvas& canvas, const Canvas::Spectrum& spectrum, float slope, Vec3 crest) {
  const Layer bumps = canvas.Clouds(spectrum);
  const float depth = slope * spectrum.widest * std::min(spectrum.tallness, 1.0F);
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.height += depth * bumps[at.index];
    t.color = t.color * (Splat(1) + crest * bumps[at.index]);
  });
}

void Stain(Canvas& canvas, const Canvas::Spectrum& spectrum, float cover, Vec3 tint,
           float softness) {
  const Layer clouds = canvas.Clouds(spectrum);
  const float level = 0.3F * std::log((1 - cover) / cover);  // Their spread is nearly logistic.
  const float edge = std::max(softness, TexelStep(canvas, spectrum));
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.color = t.color * Lerp(Splat(1), tint, SmoothStep(-edge, edge, clouds[at.index] - level));
  });
}

void Flake(Canvas& canvas, const Canvas::Spectrum& spectrum, float thickness, Vec3 shade) {
  constexpr float kShells = 2.2F;  // For each unit of the clouds.
  const Layer clouds = canvas.Clouds(spectrum),
              wear = canvas.Clouds({spectrum.widest / 2, spectrum.widest / 8});
  const float sharpest = std::min(1.5F * kShells * TexelStep(canvas, spectrum), 1.0F);
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    // An edge is crisp only in places, or the shells would look like contour lines.
    const float level = kShells * clouds[at.index];
    const int shell = Floor(level);
    const float edge = Lerp(sharpest, 1.0F, SmoothStep(-0.2F, 0.5F, wear[at.index]));
    const float rise = Saturate((level - static_cast<float>(shell)) / edge);
    t.height += thickness * (static_cast<float>(shell) + rise);
    t.color = t.color * (Splat(1) + shade * Lerp(Luck(shell, 1), Luck(shell + 1, 1), rise));
  });
}

void Chip(Canvas& canvas, float least, float most, float cover, float slope, Vec3 shade) {
  const Layer fray = canvas.Clouds({least / 2, least / 8});
  canvas.Scatter({least, most, cover, 1, 1.7F}, [&](Texel& t, const Canvas::Mark& mark) {
    // A chip breaks off deep at one side, and runs out to nothing at the other.
    const float inside = mark.inside + 0.05F * least * fray[mark.index];
    const float depth =
        Larger(Smaller(slope * (mark.lean + 0.45F * mark.radius), 1.5F * inside), 0);
    t.height -= depth;
    t.color =
        t.color * (Splat(1) + shade * (mark.tone * Saturate(depth / (0.3F * slope * mark.radius))));
  });
}

void Pit(Canvas& canvas, const Canvas::Shower& shower, float depth, float darkness) {
  canvas.Scatter(shower, [&](Texel& t, const Canvas::Mark& mark) {
    const float within = Saturate(mark.inside / mark.radius + 0.15F);
    t.height -= depth * mark.radius * within * (2 - within) * (0.75F + 0.25F * mark.tone);
    t.color = t.color * (1 - darkness * mark.cover * (0.7F + 0.3F * mark.tone));
    t.roughness = Lerp(t.roughness, 0.95F, darkness * mark.cover);
  });
}

void Crack(Canvas& canvas, const Canvas::Strokes& strokes, float darkness) {
  canvas.Draw(strokes, [&](Texel& t, const Canvas::Mark& mark) {
    t.height -= 2 * mark.radius * mark.cover;
    t.color = t.color * (1 - darkness * mark.cover);
  });
}

void Strew(Canvas& canvas, const Clasts& clasts) {
  const float most = clasts.shower.most;
  const Layer face = canvas.Clouds({most / 4, most / 256, 1, 0.78F});
  const float angularity = clasts.shower.angularity;
  canvas.Scatter(clasts.shower, [&](Texel& t, const Canvas::Mark& mark) {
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
        clasts.height * (Lerp(dome, block, angularity) + 0.5F * r) + 0.03F * r * grain;
    const float shown = mark.cover * Saturate(0.5F + (top - t.height) / (0.1F * r));
    const Vec3 hue = {1 + 0.1F * mark.hue, 1, 1 - 0.14F * mark.hue};
    const float tone = 1 + clasts.variety * mark.tone * (0.5F + std::abs(mark.tone));
    t.color = Lerp(t.color, clasts.tint * hue * (tone * (1 + 0.22F * grain)), shown);
    t.height = Lerp(t.height, top, shown);
    t.roughness = Lerp(t.roughness, clasts.roughness + 0.08F * mark.pick, shown);
  });
}

void GrowLichen(Canvas& canvas, Vec3 tint, float plenty) {
  const Layer colonies = canvas.Clouds({0.22F, 0.03F, 1, 0.62F});
  const Layer lobes = canvas.Clouds({0.005F, 0.0015F, 1, 0.9F});
  const float threshold = Lerp(0.45F, -0.25F, plenty);
  const auto grow = [&](const Canvas::Shower& shower, Vec3 color) {
    canvas.Scatter(shower, [&](Texel& t, const Canvas::Mark& mark) {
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
  const Vec3 ashen = Lerp(tint, Splat(tint.y), 0.72F);
  grow({0.004F, 0.03F, 0.02F * Saturate(plenty) + 0.0015F, 0, 1.25F}, ashen * 0.8F);
  grow({0.003F, 0.024F, 0.65F, 0, 1.25F, &colonies, threshold}, ashen);
  grow({0.004F, 0.016F, 0.055F, 0, 1.4F, &colonies, threshold - 0.35F}, tint * 0.85F);
}

void LayBeds(Canvas& canvas, const Bedding& bedding) {
  const std::vector<Bed> beds = DrawBeds(canvas, bedding);
  const float size = canvas.size(), thick = bedding.thickest;
  constexpr int kRows = 8192;
  std::vector<int> bed_of(kRows);
  for (int row = 0, bed = 0; row < kRows; bed_of[row++] = bed) {
    if (size * (static_cast<float>(row) + 0.5F) / kRows > beds[bed].top + beds[bed].thickness)
      ++bed;
  }
  const Layer sag = canvas.Clouds({3 * thick, thick / 24, 0.5F, 0.6F});
  const Layer stagger = canvas.Clouds({thick, thick / 24, 1, 0.6F});
  const Layer opening = canvas.Clouds({2.5F * thick, thick / 4, 0.12F, 0.75F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    float v = at.v + 0.11F * thick * sag[at.index];
    v -= size * static_cast<float>(Floor(v / size));
    const int index = bed_of[Floor(v / size * kRows) & (kRows - 1)];
    const Bed& bed = beds[index];
    const float down = std::clamp(v - bed.top, 0.0F, bed.thickness),
                length = size / static_cast<float>(bed.blocks);

    const float x = (at.u + 0.08F * thick * stagger[at.index]) / length + 1 + 0.5F * bed.luck;
    const auto joint = [&](int i) {
      const int own = i % bed.blocks;
      return static_cast<float>(i) + 0.3F * Luck(index, 3 * own) +
             0.3F * Luck(index, 3 * own + 1) * (down - bed.thickness / 2) / length;
    };
    int block = Floor(x + 0.5F);
    block -= x < joint(block) ? 1 : 0;
    const float from_joint = length * Smaller(x - joint(block), joint(block + 1) - x);
    const float luck = bedding.jointing * Luck(index, 3 * ((block + bed.blocks) % bed.blocks) + 2);

    const float open = SmoothStep(-0.35F, 0.6F, opening[at.index]);
    const float bevel = canvas.texel() + bed.thickness * (0.03F + 0.12F * open);
    const float in_bed = SmoothStep(0, bevel, Smaller(down, bed.thickness - down));
    const float in_block = SmoothStep(0, 0.6F * bevel, from_joint);
    // The rain rounds a bed's top back, and leaves its foot to overhang.
    const float stand =
        0.6F * bed.luck + 0.5F * luck * in_block + 0.5F * (down / bed.thickness - 0.5F);
    const float gap =
        open * (1 - in_bed * Lerp(1.0F, in_block, 0.6F * bedding.jointing * std::abs(luck)));
    t.height += bedding.relief * bed.thickness * (stand * in_bed - 0.7F * gap);
    t.color = t.color * (Splat(1) + bedding.shade * (Luck(index, -1) + 0.35F * luck * in_block)) *
              (1 - 0.4F * gap * gap);
  });
}

}  // namespace lithogen
