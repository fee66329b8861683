#include "core/material/swatch.h"

#include "core/base/color.h"
#include "core/base/lists.h"

namespace lithogen {
namespace {

constexpr int kColorSteps = 8192;  // Finer than the darkest step of sRGB.

const auto kBytes = [] {
  std::array<uint8_t, kColorSteps + 1> bytes;
  for (int i = 0; i <= kColorSteps; ++i)
    bytes[i] = UnitByte(LinearToSrgb(static_cast<float>(i) / kColorSteps));
  return bytes;
}();

const auto kLinear = [] {
  std::array<float, 256> values;
  for (int i = 0; i < 256; ++i) values[i] = SrgbToLinear(static_cast<float>(i) / 255);
  return values;
}();

// The mean of `value(texel)`, summed in a fixed order.
template <typename Function>
Vec3 Mean(std::span<const Texel> texels, const Context& context, const Function& value) {
  constexpr size_t kGrain = 4096;
  std::vector<Vec3> sums(texels.size() / kGrain + 1);
  context.ParallelRuns(texels.size(), kGrain, [&](size_t begin, size_t end) {
    Vec3 sum;
    for (size_t i = begin; i < end; ++i) sum += value(texels[i]);
    sums[begin / kGrain] = sum;
  });
  Vec3 mean;
  for (const Vec3 sum : sums) mean += sum / static_cast<float>(texels.size());
  return Max(mean, Splat(1e-6F));
}

void Add(const Look& look, float weight, Look& sum) {
  sum.color += look.color * weight;
  sum.normal += look.normal * weight;
  sum.roughness += look.roughness * weight;
}

}  // namespace

uint8_t ColorByte(float linear) { return kBytes[Floor(Saturate(linear) * kColorSteps + 0.5F)]; }

Swatch::Packed Swatch::Pack(const Look& look) {
  const Vec3 n = Splat(0.5F) + look.normal / 2;
  return {{ColorByte(look.color.x), ColorByte(look.color.y), ColorByte(look.color.z)},
          {UnitByte(n.x), UnitByte(n.y), UnitByte(n.z)},
          UnitByte(look.roughness),
          0};
}

Look Swatch::Unpack(const Packed& packed) {
  const auto& [color, normal, roughness, unused] = packed;
  return {{kLinear[color[0]], kLinear[color[1]], kLinear[color[2]]},
          ToVec3({normal[0], normal[1], normal[2]}) / 127.5F - Splat(1),
          static_cast<float>(roughness) / 255};
}

Swatch::Swatch(std::span<const Texel> texels, float width, float headroom, bool wraps,
               const Context& context) {
  Vec3 scale = Splat(1);
  if (headroom > 0) {
    scale = scale / (Mean(texels, context, [](const Texel& t) { return t.color; }) * headroom);
    gain_ = gain_ / Mean(texels, context,
                         [&](const Texel& t) { return Min(Max(t.color * scale, {}), Splat(1)); });
  }
  const int side = static_cast<int>(std::lround(std::sqrt(static_cast<double>(texels.size()))));
  std::vector<Level> levels;
  levels.push_back({side, {}});
  Resize(levels[0].texels, texels.size(), context);
  const auto fold = [&](int i) -> size_t {
    return i < 0 ? (wraps ? side - 1 : 0) : i == side ? (wraps ? 0 : side - 1) : i;
  };
  context.ParallelFor(side, 16, [&](int y) {
    const Texel *row = &texels[fold(y) * side], *above = &texels[fold(y - 1) * side],
                *below = &texels[fold(y + 1) * side];
    for (int x = 0; x < side; ++x) {
      const Vec3 normal = {row[fold(x - 1)].height - row[fold(x + 1)].height,
                           below[x].height - above[x].height, 2 * width};
      levels[0].texels[fold(y) * side + x] =
          Pack({row[x].color * scale, Normalize(normal), row[x].roughness});
    }
  });
  while (levels.back().side > 1) {
    const Level& fine = levels.back();
    Level coarse = {fine.side / 2,
                    std::vector<Packed>(static_cast<size_t>(fine.side / 2) * (fine.side / 2))};
    context.ParallelFor(coarse.side, 16, [&](size_t y) {
      for (size_t x = 0; x < static_cast<size_t>(coarse.side); ++x) {
        Look mean = {{}, {}, 0};
        for (int i = 0; i < 4; ++i)
          Add(Unpack(fine.texels[(2 * y + i / 2) * fine.side + 2 * x + i % 2]), 0.25F, mean);
        coarse.texels[y * coarse.side + x] = Pack(mean);
      }
    });
    levels.push_back(std::move(coarse));
  }
  levels_ = std::make_shared<const std::vector<Level>>(std::move(levels));
}

TextureSet Swatch::Pictures(const Context& context) const {
  const auto& [side, texels] = levels_->front();
  TextureSet set = {Picture::Square(side, 3), Picture::Square(side, 3), Picture::Square(side, 1)};
  context.ParallelFor(texels.size(), 65536, [&](size_t i) {
    const Packed& texel = levels_->front().texels[i];
    std::ranges::copy(texel.color, &set.color.bytes[3 * i]);
    std::ranges::copy(texel.normal, &set.normal.bytes[3 * i]);
    set.roughness.bytes[i] = texel.roughness;
  });
  return set;
}

Look Swatch::At(Uv uv, float footprint) const {
  // The level whose texels are nearest to the footprint; reading between four of them blurs more.
  const Level* level = levels_->data();
  while (level->side > 1 && footprint * static_cast<float>(level->side) > 1.4F) ++level;
  const int side = level->side;
  std::array<std::array<size_t, 2>, 2> taps;
  Uv share;
  for (int axis = 0; axis < 2; ++axis) {
    const float within = std::clamp(uv[axis], -1e6F, 1e6F);
    const float place =
        (within - static_cast<float>(Floor(within))) * static_cast<float>(side) - 0.5F;
    const int first = Floor(place);
    share[axis] = place - static_cast<float>(first);
    taps[axis] = {static_cast<size_t>(first < 0 ? side - 1 : first),
                  static_cast<size_t>(first + 1 >= side ? 0 : first + 1)};
  }
  Look look = {{}, {}, 0};
  for (int i = 0; i < 4; ++i) {
    Add(Unpack(level->texels[taps[1][i / 2] * side + taps[0][i % 2]]),
        (i % 2 == 0 ? 1 - share[0] : share[0]) * (i / 2 == 0 ? 1 - share[1] : share[1]), look);
  }
  look.color = look.color * gain_;
  return look;
}

}  // namespace lithogen
