#pragma once

#include "core/material/surface.h"

namespace lithogen {

// Calcite, and the cave that it grows in. Colours are linear RGB.
class Calcite {
 public:
  struct Recipe {
    Vec3 pure, stained, rock;
    float streak_width;  // In metres.
    uint32_t seed;
    float grain =
        1;  // Scales the maps of calcite. A thin film on a small stone builds finer forms.
  };
  // The coats of its surface.
  enum Kind : uint32_t { kWet, kDry, kRock, kMud, kBuried, kKinds };
  struct Spot {
    Vec3 color;
    uint32_t coat;
  };
  // A point of the cave itself.
  struct Wall {
    Vec3 position, normal;
    float seepage;  // From 0 to 1.
    float stain;
  };

  explicit Calcite(const Recipe& recipe) : recipe_(recipe) {}

  Surface MakeSurface() const;

  // From pure at 0 to fully stained at 1.
  Vec3 Stained(float stain) const;
  // Water of the given stain runs down in streaks, each of which keeps to its own colour.
  // `flow` is from 0 where it has dried up to 1.
  Spot Deposit(Vec3 p, float stain, float flow) const;
  // Rock, which water crusts over, and mud on the floor.
  Spot On(const Wall& wall) const;
  // Rock that has been cut through.
  Vec3 Bed(Vec3 p) const;
  // Dirt and shadow gather where `exposure` to the air is under 1.
  static Vec3 Sheltered(Vec3 color, float exposure);
  // The film drops its clay and iron in a `hollow`, and leaves a crest, where that is negative,
  // clean.
  Vec3 Lodged(Vec3 color, float hollow) const;

 private:
  Recipe recipe_;
};

}  // namespace lithogen
