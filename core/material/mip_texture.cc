#include "core/material/mip_texture.h"

#include "core/base/color.h"
#include "core/base/containers.h"

namespace lithogen {
namespace {

constexpr int kColorSteps = 8192;  // Finer than the darkest step of sRGB.

constexpr float kHeightSteps = 2048;  // In a standard deviation.
constexpr float kNormalSteps = 127;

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
  context.ParallelRanges(texels.size(), kGrain, [&](size_t begin, size_t end) {
    Vec3 sum;
    for (size_t i = begin; i < end; ++i) sum += value(texels[i]);
    sums[begin / kGrain] = sum;
  });
  Vec3 mean;
  for (const Vec3 sum : sums) mean += sum / static_cast<float>(texels.size());
  return mean;
}

// Completes a unit normal from its x and y.
Vec3 WithZ(Vec3 n) { return {n.x, n.y, std::sqrt(Larger(1 - n.x * n.x - n.y * n.y, 1e-4F))}; }

void Add(const MaterialSample& look, float weight, MaterialSample& sum) {
  sum.color += look.color * weight;
  sum.normal += look.normal * weight;
  sum.roughness += look.roughness * weight;
  sum.height += look.height * weight;
}

}  // namespace

uint8_t SrgbByte(float linear) { return kBytes[Floor(Saturate(linear) * kColorSteps + 0.5F)]; }

MipTexture::Packed MipTexture::Pack(const MaterialSample& look) {
  constexpr float kMaxHeight = 15.0F;  // In standard deviations. It fits 16 bits.
  const auto step = [](float v) { return static_cast<int8_t>(Floor(v * kNormalSteps + 0.5F)); };
  return {{SrgbByte(look.color.x), SrgbByte(look.color.y), SrgbByte(look.color.z)},
          UnitByte(look.roughness),
          {step(look.normal.x), step(look.normal.y)},
          static_cast<int16_t>(
              Floor(std::clamp(look.height, -kMaxHeight, kMaxHeight) * kHeightSteps + 0.5F))};
}

MaterialSample MipTexture::Unpack(const Packed& packed) {
  const auto& [color, roughness, normal, height] = packed;
  return {{kLinear[color[0]], kLinear[color[1]], kLinear[color[2]]},
          ToVec3({normal[0], normal[1], 0}) / kNormalSteps,
          static_cast<float>(roughness) / 255,
          static_cast<float>(height) / kHeightSteps};
}

MipTexture::MipLevel MipTexture::Halved(const MipLevel& fine, const Context& context) {
  const size_t side = fine.side / 2;
  MipLevel coarse = {fine.side / 2, std::vector<Packed>(side * side)};
  context.ParallelFor(side, 16, [&](size_t y) {
    for (size_t x = 0; x < side; ++x) {
      MaterialSample mean = {{}, {}, 0};
      for (int i = 0; i < 4; ++i)
        Add(Unpack(fine.texels[(2 * y + i / 2) * fine.side + 2 * x + i % 2]), 0.25F, mean);
      coarse.texels[y * side + x] = Pack(mean);
    }
  });
  return coarse;
}

MipTexture::MipTexture(std::span<const Texel> texels, float width, float headroom, bool wraps,
                       const Context& context) {
  constexpr float kTiny = 1e-6F;
  Vec3 scale = Splat(1);
  if (headroom > 0) {
    const Vec3 mean = Mean(texels, context, [](const Texel& t) { return t.color; });
    scale = scale / (Max(mean, Splat(kTiny)) * headroom);
    const auto stored = [&](const Texel& t) { return Min(Max(t.color * scale, {}), Splat(1)); };
    gain_ = gain_ / Max(Mean(texels, context, stored), Splat(kTiny));
  }
  const Vec3 moments = Mean(texels, context, [](const Texel& t) {
    return Vec3{t.height, Square(t.height), 0};
  });
  const float deviation = std::sqrt(std::max(moments.y - Square(moments.x), Square(kTiny)));
  const int side = static_cast<int>(std::lround(std::sqrt(static_cast<double>(texels.size()))));
  height_deviation_ = deviation / (width * static_cast<float>(side));
  std::vector<MipLevel> levels;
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
          Pack({row[x].color * scale, Normalize(normal), row[x].roughness,
                (row[x].height - moments.x) / deviation});
    }
  });
  while (levels.back().side > 1) levels.push_back(Halved(levels.back(), context));
  levels_ = std::make_shared<const std::vector<MipLevel>>(std::move(levels));
}

TextureSet MipTexture::ToImages(float displaced, const Context& context) const {
  const int side = this->side();
  TextureSet set = {Image::Square(side, 3), Image::Square(side, 3), Image::Square(side, 1)};
  const float texel = 1 / static_cast<float>(side), step = std::max(displaced / 2, texel);
  context.ParallelFor(levels_->front().texels.size(), 16384, [&](size_t i) {
    const Packed& packed = levels_->front().texels[i];
    Vec3 normal = WithZ(Unpack(packed).normal);
    if (displaced > 0 && displaced < 1) {
      const size_t row = i / side;
      const float u = (static_cast<float>(i % side) + 0.5F) * texel,
                  v = (static_cast<float>(row) + 0.5F) * texel;
      const Vec3 fall = {Height({u - step, v}, displaced) - Height({u + step, v}, displaced),
                         Height({u, v + step}, displaced) - Height({u, v - step}, displaced), 0};
      normal = Normalize(normal - fall * (normal.z * height_deviation_ / (2 * step)));
    }
    std::ranges::copy(packed.color, &set.color.bytes[3 * i]);
    for (int c = 0; c < 3; ++c) set.normal.bytes[3 * i + c] = UnitByte(0.5F + normal[c] / 2);
    set.roughness.bytes[i] = packed.roughness;
  });
  return set;
}

MipTexture MipTexture::WithRoughness(float factor) const {
  const auto levels = std::make_shared<std::vector<MipLevel>>(*levels_);
  for (MipLevel& level : *levels) {
    for (Packed& texel : level.texels)
      texel.roughness = UnitByte(factor * static_cast<float>(texel.roughness) / 255);
  }
  MipTexture copy = *this;
  copy.levels_ = levels;
  return copy;
}

template <typename Add>
void MipTexture::Bilinear(const MipLevel& level, Uv uv, const Add& add) {
  const int side = level.side;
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
  for (int i = 0; i < 4; ++i) {
    add(level.texels[taps[1][i / 2] * side + taps[0][i % 2]],
        (i % 2 == 0 ? 1 - share[0] : share[0]) * (i / 2 == 0 ? 1 - share[1] : share[1]));
  }
}

MaterialSample MipTexture::At(Uv uv, float footprint) const {
  // The level whose texels are nearest to the footprint; reading between four of them blurs more.
  constexpr float kMaxFootprint = 1.4F;  // In texels.
  const MipLevel* level = levels_->data();
  while (level->side > 1 && footprint * static_cast<float>(level->side) > kMaxFootprint) ++level;
  MaterialSample look = {{}, {}, 0};
  Bilinear(*level, uv,
           [&](const Packed& texel, float weight) { Add(Unpack(texel), weight, look); });
  look.color = look.color * gain_;
  look.normal = WithZ(look.normal);
  return look;
}

float MipTexture::Height(Uv uv, float footprint) const {
  const MipLevel* level = levels_->data();
  while (level->side > 1 && footprint * static_cast<float>(level->side) >= 2) ++level;
  const float coarser =
      level->side > 1 ? Saturate(footprint * static_cast<float>(level->side) - 1) : 0;
  float sum = 0;
  for (const float share : {1 - coarser, coarser}) {
    if (share == 0) break;
    Bilinear(*level++, uv, [&](const Packed& texel, float weight) {
      sum += share * weight * static_cast<float>(texel.height);
    });
  }
  return sum / kHeightSteps;
}

}  // namespace lithogen
