#pragma once

#include "core/cracks/pattern.h"

namespace lithogen::cracks {

// A square of dried mud, as a plumb line through it at each column of voxels.
class Crust {
 public:
  // In voxels. No crack is narrower here, or it would close in places.
  static constexpr float kLeastSlot = 1.45F;

  // Heights are in metres over the floor of the scene.
  struct Plumb {
    float top = 0, thickness = 0;  // Of the plate; in a crack, of the nearest.
    float foot = 0;                // Its underside, which is within the bed unless it has peeled.
    float bed = 0;                 // With the silt and the crumbs on it.
    std::array<float, Pattern::kLaminae> edges = {};  // How far within each lamina it is.
    float width = 0;                                  // Of the nearest crack.
    uint32_t plate = 0;
    bool has_crumb = false;

    float Lamina() const { return thickness / Pattern::kLaminae; }
    int LaminaAt(float y) const {
      return std::clamp(Floor((top - y) / Lamina()), 0, Pattern::kLaminae - 1);
    }
  };

  Crust(const Pattern& pattern, const Context& context);

  // The box that holds it.
  static Box BoxOf(const Parameters& parameters);

  float voxel() const { return voxel_; }
  // The height of the bed before anything lay on it.
  float bed() const { return kBedVoxels * voxel_; }
  // Under the middle of a voxel. Beyond the square it wraps, or stays as at the edge.
  const Plumb& Under(Vec3 p) const {
    return plumbs_[Index(Floor((p - first_) / voxel_ + Splat(0.5F)))];
  }

 private:
  static constexpr float kBedVoxels = 3;

  size_t Index(Int3 column) const {
    const auto fold = [&](int i) {
      return wraps_ ? (i % side_ + side_) % side_ : std::clamp(i, 0, side_ - 1);
    };
    return static_cast<size_t>(fold(column.z)) * side_ + fold(column.x);
  }
  Vec3 Position(int index) const {
    return first_ + ToVec3({index % side_, 0, index / side_}) * voxel_;
  }
  Plumb Sound(const Pattern& pattern, Vec3 p, const Pattern::Look& look) const;
  void Settle(const Pattern& pattern, const Context& context);
  void Drop(Vec3 place, float radius, float wedging, Random& random);

  int side_;
  float voxel_;
  bool wraps_;
  Vec3 first_;
  std::vector<Plumb> plumbs_;
};

}  // namespace lithogen::cracks
