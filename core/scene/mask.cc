#include "core/scene/mask.h"

namespace lithogen {

Mask::Mask(std::shared_ptr<const v1::TerrainInput> picture)
    : picture_(std::move(picture)), white_(std::max(std::ranges::max(picture_->heights()), 1.0F)) {}

Mask Mask::Over(const Box& box) const {
  Mask placed = *this;
  placed.box_ = box;
  return placed;
}

Vec3 Mask::InPixels(Vec3 p) const {
  const Vec3 share = (p - box_.low) / Max(box_.Size(), Splat(1e-20F));
  return {Saturate(share.x) * static_cast<float>(picture_->columns() - 1), 0,
          Saturate(share.z) * static_cast<float>(picture_->rows() - 1)};
}

float Mask::Pixel(int column, int row) const {
  const auto columns = static_cast<int>(picture_->columns()),
             rows = static_cast<int>(picture_->rows());
  return Saturate(
      picture_->heights(std::min(row, rows - 1) * columns + std::min(column, columns - 1)) /
      white_);
}

float Mask::Sample(Vec3 p) const {
  const Vec3 place = InPixels(p);
  const Int3 at = Floor(place);
  const Vec3 share = place - ToVec3(at);
  return Lerp(Lerp(Pixel(at.x, at.z), Pixel(at.x + 1, at.z), share.x),
              Lerp(Pixel(at.x, at.z + 1), Pixel(at.x + 1, at.z + 1), share.x), share.z);
}

std::pair<float, float> Mask::Range(const Box& box) const {
  if (picture_ == nullptr) return {1, 1};
  const Int3 first = Floor(InPixels(box.low)), last = Floor(InPixels(box.high)) + Int3{1, 0, 1};
  const Vec3 pixel = box_.Size() / ToVec3({static_cast<int>(picture_->columns() - 1), 1,
                                           static_cast<int>(picture_->rows() - 1)});
  std::pair<float, float> range = {1, 0};
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column) {
      const float value =
          Sample(Min(Max(box_.low + ToVec3({column, 0, row}) * pixel, box.low), box.high));
      range = {std::min(range.first, value), std::max(range.second, value)};
    }
  }
  return range;
}

}  // namespace lithogen
