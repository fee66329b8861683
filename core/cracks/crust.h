#pragma once

#include "absl/container/flat_hash_map.h"
#include "core/cracks/pattern.h"
#include "core/geometry/sparse_sdf.h"

namespace lithogen::cracks {

// How a plate has settled. It tilts its own way, and rests on the bed at its lowest point.
struct PlateRest {
  Vec3 middle, tilt;  // The tilt is a gradient.
  float lowest = kInfinity;

  // The height of its underside over the bed, where it has curled up by `lift`.
  float HeightAt(Vec3 p, float lift, const Pattern& pattern) const;
};
using RestHeights = absl::flat_hash_map<uint32_t, PlateRest>;
RestHeights SettlePlates(const Pattern& pattern, const Context& context);

// The largest voxel that leaves the plates apart, and the box that holds them at that.
float CoarsestPlateVoxel(const Parameters& parameters);
Box PlatesBox(const Parameters& parameters);

// A part of a square of dried mud, stored as a layered heightfield with one entry for each column
// of voxels.
class Crust {
 public:
  // The least width of a crack, in voxels. A narrower one would close in places.
  static constexpr float kMinSlot = 1.45F;

  // The layers along one vertical line. Heights are in metres above the floor of the scene.
  struct CrustColumn {
    float top = 0, thickness = 0;  // These describe the plate or, in a crack, the nearest plate.
    float bottom =
        0;          // The plate's underside, which is inside the bed unless the plate has peeled.
    float bed = 0;  // The top of the bed, including the silt and the crumbs on it.
    // The distance from the edge of each lamina, positive inside it.
    std::array<float, Pattern::kLaminae> edges = {};
    float width = 0;  // The width of the nearest crack.
    uint32_t plate = 0;
    bool has_crumb = false;

    float LaminaThickness() const { return thickness / Pattern::kLaminae; }
    int LaminaAt(float y) const {
      return std::clamp(Floor((top - y) / LaminaThickness()), 0, Pattern::kLaminae - 1);
    }
  };

  // It covers the voxels of `field`.
  Crust(const Pattern& pattern, const RestHeights& rest, const SparseSdf& field,
        const Context& context);

  float voxel() const { return voxel_; }
  // The height of the bed before anything lay on it.
  float bed() const { return bed_; }
  // Returns the column whose middle is nearest to `p`.
  const CrustColumn& ColumnAt(Vec3 p) const {
    return columns_[Index(Floor((p - first_) / voxel_ + Splat(0.5F)))];
  }

 private:
  struct Crumb;

  size_t Index(Int3 coords) const {
    const Int3 at = Clamp(coords, {}, size_ - Int3{1, 1, 1});
    return static_cast<size_t>(at.z) * size_.x + at.x;
  }
  // Beyond the square, the crust wraps if it is tileable, and otherwise repeats its edge.
  Vec3 OnSquare(Vec3 p) const;
  CrustColumn MeasureColumn(Vec3 p, const Pattern::CrackSample& sample) const;
  void Settle(Vec3 p, CrustColumn& column) const;
  std::vector<Crumb> DropCrumbs(const Box& box, const Context& context) const;
  Crumb Land(Vec3 position, float radius, Random& random) const;
  void Add(const Crumb& crumb);

  const Pattern& pattern_;
  const RestHeights& rest_;
  const float voxel_, bed_, adhesion_;
  const Int3 size_;
  const Vec3 first_;
  std::vector<CrustColumn> columns_;
};

}  // namespace lithogen::cracks
