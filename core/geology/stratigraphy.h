#pragma once

#include <vector>

#include "core/base/random.h"

namespace lithogen {

inline constexpr float kIndestructible = 2;  // The greatest hardness. Mudstone has about 1.

// One column of beds, in world coordinates. A point's *level* is the height at which its bed passes
// x = z = 0. The column repeats above and below, so every point has a bed.
class Stratigraphy {
 public:
  struct Bed {
    float thickness, hardness;
    Vec3 color;  // Linear RGB.
    bool is_caprock = false;
  };
  // An upright fault. The beds on the side that its normal points to have dropped by `throw_m`.
  struct Fault {
    Plane plane;
    float throw_m;
  };
  struct Params {
    std::vector<Bed> beds;  // From `top` down. They repeat.
    float top;              // A level.
    // The column reaches this far above `top`, and below level 0.
    float margin = 0;
    float step;            // Between the levels that it is stored at, in metres.
    Vec3 dip = {};         // A point's level is its height plus its dot product with this.
    float lamination = 0;  // How much the courses of a bed differ, from 0 to about 1.
  };
  struct Layer {
    float hardness = 1;
    float caprock = 0;  // From 0 to 1.
    Vec3 color;
    int course = 0;  // Layers between the same two bedding planes share this index.
  };

  Stratigraphy(const Params& params, Random random);

  // Hard and soft beds of about `thickness` metres in turn. Their colours are tints with a mean
  // near 1, from which they differ by up to `contrast`.
  static Stratigraphy Interbedded(float thickness, Vec3 contrast, Vec3 dip, Random random);

  void AddFault(const Fault& fault) { faults_.push_back(fault); }

  Vec3 dip() const { return dip_; }
  // A point's level minus its height.
  float Lift(Vec3 p) const {
    float lift = Dot(dip_, p);
    for (const Fault& fault : faults_) lift += fault.plane.Distance(p) > 0 ? fault.throw_m : 0;
    return lift;
  }
  Layer At(float level) const;
  Layer At(Vec3 p) const { return At(p.y + Lift(p)); }
  // The mean colour over `height` metres around `p`.
  Vec3 ColorAt(Vec3 p, float height) const;
  // How far differential erosion raises an even slope at `p`, in metres. Hard beds become cliffs,
  // and soft ones benches.
  float TerraceOffset(Vec3 p) const;

  Vec3 mean_color() const { return mean_color_; }
  // The top of the highest indestructible bed, or minus infinity.
  float safe_level() const { return safe_level_; }

 private:
  // The index of the layer under a level, and how far the level lies toward the next.
  std::pair<size_t, float> Locate(float level) const;
  void ComputeTerraces();

  Vec3 dip_;
  std::vector<Fault> faults_;
  float step_, lowest_;
  float safe_level_ = -kInfinity;
  std::vector<Layer> layers_;
  std::vector<float> terraces_;
  Vec3 mean_color_;
};

}  // namespace lithogen
