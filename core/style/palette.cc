#include "core/style/palette.h"

#include "core/base/color.h"

namespace lithogen {

PaletteMap::PaletteMap(std::vector<Vec3> palette, const std::vector<Vec3>& rock)
    : palette_(std::move(palette)) {
  constexpr size_t kLevels = 9;
  // Levels differ by this factor at least, or rock of one tone would turn into noise.
  constexpr float kMinStep = 1.03F, kDarkest = 1e-4F;
  std::ranges::stable_sort(palette_, {}, Luminance);
  std::vector<float> all(rock.size());
  std::ranges::transform(rock, all.begin(), Luminance);
  std::ranges::sort(all);
  for (size_t i = 0; i < kLevels; ++i) {
    levels_.push_back(std::max(all[(2 * i + 1) * all.size() / (2 * kLevels)],
                               i > 0 ? kMinStep * levels_.back() : kDarkest));
  }
}

Vec3 PaletteMap::operator()(Vec3 color) const {
  const float own = Luminance(color), within = std::clamp(own, levels_.front(), levels_.back());
  const size_t above = std::min<size_t>(std::ranges::upper_bound(levels_, within) - levels_.begin(),
                                        levels_.size() - 1);
  const float rank =
      static_cast<float>(above) - (levels_[above] - within) / (levels_[above] - levels_[above - 1]);
  const float place =
      rank / static_cast<float>(levels_.size() - 1) * static_cast<float>(palette_.size() - 1);
  const size_t first = Floor(place);
  // Beyond the levels, crevices stay darker and highlights brighter.
  return Min(Lerp(palette_[first], palette_[std::min(first + 1, palette_.size() - 1)],
                  place - static_cast<float>(first)) *
                 (own / within),
             Splat(1));
}

}  // namespace lithogen
