#include "client/decode/palette_reader.h"

#include "client/decode/raster_reader.h"
#include "core/base/color.h"

namespace lithogen::decode {
namespace {

// An even sample of the opaque pixels, in linear RGB.
absl::StatusOr<std::vector<Vec3>> SamplePixels(const std::vector<File>& files) {
  constexpr size_t kSamples = 200'000;
  std::vector<Vec3> pixels;
  Options options;
  options.set_mask(true);
  int channel = 0;
  for (const char* name : {"red", "green", "blue"}) {
    options.set_channel(name);
    LITHOGEN_ASSIGN_OR_RETURN(const Raster raster, ReadRasters(files, options));
    const size_t stride = raster.size() / kSamples + 1;
    pixels.resize(raster.size() / stride);
    for (size_t i = 0; i < pixels.size(); ++i)
      pixels[i][channel] = SrgbToLinear(Saturate(raster.values[i * stride]));
    ++channel;
  }
  std::erase_if(pixels, [](Vec3 pixel) { return !(Luminance(pixel) > 0); });
  return pixels;
}

bool IsSkyOrFoliage(Vec3 color) {
  // Ratios of two channels, in linear RGB, and a luminance.
  constexpr float kSkyBlue = 1.35F, kLeafGreen = 1.04F, kLeafNotBlue = 1.4F, kCloud = 0.8F;
  return color.z > kSkyBlue * color.x || Luminance(color) > kCloud ||
         (color.y > kLeafGreen * color.x && color.y > kLeafNotBlue * color.z);
}

}  // namespace

absl::Status ReadPalette(const std::vector<File>& files, v1::Input& input) {
  constexpr int kColors = 5;
  // The quantiles of luminance between which the rock is lit, and neither in shadow nor glaring.
  constexpr double kDarkest = 0.3, kBrightest = 0.97;
  // Much of a photograph's contrast is light and shade. This power of it is the rock's own.
  constexpr float kContrast = 0.55F;
  constexpr size_t kMinRockShare = 20;  // One pixel in so many.
  LITHOGEN_ASSIGN_OR_RETURN(std::vector<Vec3> pixels, SamplePixels(files));
  if (pixels.empty()) return Invalid("it is black all over, so it has no colours to take");
  const size_t others = std::ranges::count_if(pixels, IsSkyOrFoliage);
  if ((pixels.size() - others) * kMinRockShare > pixels.size()) {
    std::erase_if(pixels, IsSkyOrFoliage);
  } else {
    input.add_notes("it is nearly all blue, green or white; took those as the rock's colours");
  }
  std::ranges::stable_sort(pixels, {}, Luminance);
  const auto rank = [&](double share) {
    return static_cast<size_t>((kDarkest + (kBrightest - kDarkest) * share) *
                               static_cast<double>(pixels.size()));
  };
  const float middle = Luminance(pixels[rank(0.5)]);
  for (int i = 0; i < kColors; ++i) {
    const size_t first = rank(1.0 * i / kColors),
                 end = std::max(rank((i + 1.0) / kColors), first + 1);
    Vec3 mean;
    for (size_t k = first; k < end; ++k) mean += pixels[k] / static_cast<float>(end - first);
    mean = Min(mean * std::pow(Luminance(mean) / middle, kContrast - 1), Splat(1));
    const auto rounded = [](float linear) { return std::round(LinearToSrgb(linear) * 1e3) / 1e3; };
    v1::Color& color = *input.mutable_palette()->add_colors();
    color.set_r(rounded(mean.x));
    color.set_g(rounded(mean.y));
    color.set_b(rounded(mean.z));
  }
  return absl::OkStatus();
}

}  // namespace lithogen::decode
