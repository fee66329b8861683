#pragma once

#include <functional>
#include <vector>

#include "core/base/context.h"
#include "core/base/random.h"

namespace lithogen {

// A material at one point.
struct Texel {
  Vec3 color = Splat(1);  // Linear RGB, relative to the material's plain colour.
  float height = 0;       // In metres.
  float roughness = 0.9F;
};

// A value for each texel of a canvas.
using Layer = std::vector<float>;

// A square of a surface that wraps around. Everything on it is given in metres, so it has the same
// features at any `side`; those too small for a texel fade out. u runs across, and v down.
class Canvas {
 public:
  struct Place {
    size_t index;
    float u, v;
  };

  // Blotches of all widths from `widest` to `finest`.
  struct Spectrum {
    float widest, finest;
    float tallness = 1;  // Height over width.
    float keep = 0.58F;  // Strength of each half width. Broken rock has about this.
  };

  // Spots, pits or stones.
  struct Shower {
    float least, most;     // Widths.
    float cover;           // The share of the canvas that each doubling of width covers.
    float angularity = 0;  // From round at 0 to a polygon at 1.
    float length = 1.3F;   // The most, over the width.
    // If set, marks fall only where this is over `threshold`, and thin out toward there.
    const Layer* where = nullptr;
    float threshold = 0;
  };
  // A texel on or just beside a mark.
  struct Mark {
    size_t index;
    float radius;
    float inside;           // Metres within the outline.
    float cover;            // The share of the texel that is within it.
    float lean;             // The height of a random plane through the middle, at most 1 in 1.
    float tone, hue, pick;  // The mark's own chance, each from -1 to 1.
  };

  // Cracks, veins or blades, which taper to both ends.
  struct Strokes {
    float per_square_metre, length, width;
    float wander = 0.4F;              // In radians, at each of its joints.
    float heading = 0, spread = kPi;  // In radians, from u toward v.
    int joints = 12;
  };

  Canvas(float size, int side, const Random& random, const Context& context);

  float size() const { return size_; }
  int side() const { return side_; }
  float texel() const { return size_ / static_cast<float>(side_); }
  const std::vector<Texel>& texels() const { return texels_; }
  // A stream of its own for each call.
  Random Chance() { return random_.Fork(++draws_); }

  // Mostly within [-1, 1]. Times a slope and `widest`, it is relief of that slope.
  Layer Clouds(const Spectrum& spectrum);

  // Calls `paint(texel, place)` everywhere, in parallel.
  template <typename Function>
  void Paint(const Function& paint) {
    context_.ParallelFor(side_, 16, [&](size_t row) {
      const float step = texel(), v = (static_cast<float>(row) + 0.5F) * step;
      for (int column = 0; column < side_; ++column) {
        const size_t index = row * side_ + column;
        paint(texels_[index], Place{index, (static_cast<float>(column) + 0.5F) * step, v});
      }
    });
  }

  using Brush = std::function<void(Texel&, const Mark&)>;
  // The smaller marks come first. `brush` is called from many threads.
  void Scatter(const Shower& shower, const Brush& brush);
  // A stroke's `radius` is its half width there, and its `lean` runs from 0 to 1 along it.
  void Draw(const Strokes& strokes, const Brush& brush);

  // Darkens what lies below its surroundings within `reach`, by up to `strength`. Dirt and shadow
  // gather there, and a normal map alone casts none.
  void ShadeHollows(float reach, float strength);

 private:
  size_t Index(int column, int row) const {
    return static_cast<size_t>(row & (side_ - 1)) * side_ + (column & (side_ - 1));
  }
  void Stamp(const Shower& shower, float u, float v, float radius, Random random,
             const Brush& brush);

  const float size_;
  const int side_;  // A power of two.
  const Random random_;
  const Context& context_;
  uint64_t draws_ = 0;
  std::vector<Texel> texels_;
};

}  // namespace lithogen
