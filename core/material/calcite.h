#pragma once

#include "core/geology/stratigraphy.h"
#include "core/material/material_set.h"

namespace lithogen {

// Calcite, and the cave that it grows in. Colours are linear RGB.
class Calcite {
 public:
  struct Params {
    Vec3 pure, stained, rock;
    float streak_width;  // In metres.
    uint32_t seed;
    // Scales the maps of calcite. A thin film on a small stone builds finer forms.
    float grain = 1;
    float ripple_spacing = 0.01F;  // In metres.
  };
  // The material bindings of its surface.
  enum Kind : uint32_t { kWet, kDry, kRock, kMud, kBuried, kKinds };
  // A point of the cave itself.
  struct Wall {
    Vec3 position, normal;
    float seepage;  // From 0 to 1.
    float stain;
  };

  static constexpr float kBedThickness = 0.42F;  // Of the limestone, in metres.

  explicit Calcite(const Params& params);

  const Stratigraphy& beds() const { return beds_; }

  MaterialSet MakeMaterials() const;

  // From pure at 0 to fully stained at 1.
  Vec3 Stained(float stain) const;
  // Water of the given stain runs down in streaks, each of which keeps to its own colour.
  // `flow` is from 0 where it has dried up to 1.
  MaterialBlend Deposit(Vec3 p, float stain, float flow) const;
  // Rock, which water crusts over, and mud on the floor.
  MaterialBlend On(const Wall& wall) const;
  // Rock that has been cut through.
  Vec3 Bed(Vec3 p) const;
  // Dirt and shadow gather where `exposure` to the air is under 1.
  static Vec3 CreviceTint(float exposure);
  // The film drops its clay and iron in a `hollow`, and leaves a crest, where that is negative,
  // clean.
  Vec3 TintByConcavity(Vec3 color, float hollow) const;

 private:
  Params params_;
  Stratigraphy beds_;
};

}  // namespace lithogen
