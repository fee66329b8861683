#include "core/material/relief_maps.h"

namespace lithogen {

void SetHeightMap(std::span<const float> heights, int side, TextureSet& maps) {
  constexpr float kMinRange = 1e-4F;  // In metres.
  const auto [low, high] = std::ranges::minmax(heights);
  maps.height_range = std::max(high - low, kMinRange);
  maps.height = {side, side, std::vector<uint8_t>(2 * heights.size()), 1, 16};
  for (size_t i = 0; i < heights.size(); ++i) {
    const int level = Floor(UINT16_MAX * Saturate((heights[i] - low) / maps.height_range) + 0.5F);
    maps.height.bytes[2 * i] = level >> 8;
    maps.height.bytes[2 * i + 1] = level & 255;
  }
}

std::vector<float> HorizonOcclusion(std::span<const float> heights, int side, float texel,
                                    const Context& context) {
  constexpr int kDirections = 8, kSteps = 5;
  constexpr float kReach = 1.0F / 40;  // Of the side. Each step goes half as far as the last.
  constexpr float kTwistDegrees = 17;  // From step to step, so that no edge shows as a copy.
  struct Tap {
    Int3 offset;
    float per_metre;
  };
  std::array<std::array<Tap, kSteps>, kDirections> taps;
  for (int i = 0; i < kDirections * kSteps; ++i) {
    const int way = i / kSteps, step = i % kSteps;
    const float texels = Larger(std::ldexp(kReach * static_cast<float>(side), -step), 1);
    const Int3 offset = Floor(Compass(360.0F * static_cast<float>(way) / kDirections +
                                      kTwistDegrees * static_cast<float>(step)) *
                                  texels +
                              Vec3{0.5F, 0, 0.5F});
    taps[way][step] = {offset, 1 / (Length(ToVec3(offset)) * texel)};
  }
  std::vector<float> open(heights.size());
  context.ParallelFor(side, 16, [&](int y) {
    const float* own = &heights[static_cast<size_t>(y) * side];
    std::vector<float> steepest(side), shifted(side);
    for (const auto& way : taps) {
      std::ranges::fill(steepest, 0);
      for (const Tap& tap : way) {
        const float* row = &heights[static_cast<size_t>((y + tap.offset.z + side) % side) * side];
        std::rotate_copy(row, row + (tap.offset.x + side) % side, row + side, shifted.begin());
        for (int x = 0; x < side; ++x)
          steepest[x] = Larger(steepest[x], (shifted[x] - own[x]) * tap.per_metre);
      }
      // Of cosine-weighted light, the squared cosine of the horizon's elevation gets through.
      for (int x = 0; x < side; ++x)
        open[static_cast<size_t>(y) * side + x] += 1 / ((1 + Square(steepest[x])) * kDirections);
    }
  });
  return open;
}

void AddReliefMaps(const MipTexture& texture, float repeat, TextureSet& maps,
                   const Context& context) {
  const int side = texture.side();
  const float texel = 1 / static_cast<float>(side);
  std::vector<float> heights(static_cast<size_t>(side) * side);
  context.ParallelFor(side, 16, [&](size_t y) {
    for (int x = 0; x < side; ++x) {
      const Uv uv = {(static_cast<float>(x) + 0.5F) * texel,
                     (static_cast<float>(y) + 0.5F) * texel};
      heights[y * side + x] = texture.Height(uv, 0) * texture.height_deviation() * repeat;
    }
  });
  SetHeightMap(heights, side, maps);
  maps.occlusion = Image::Square(side, 1);
  std::ranges::transform(HorizonOcclusion(heights, side, repeat * texel, context),
                         maps.occlusion.bytes.begin(), UnitByte);
}

}  // namespace lithogen
