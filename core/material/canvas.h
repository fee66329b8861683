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

// A scalar for each texel of a canvas.
using Layer = std::vector<float>;

// A tileable square on which a procedural texture is painted. Sizes are in metres, so it has the
// same features at any resolution; those smaller than a texel fade out. u runs right, and v down.
class Canvas {
 public:
  struct Place {
    size_t index;
    float u, v;  // In metres.
  };

  // Fractional Brownian motion (fBm): octaves of value noise.
  struct FbmParams {
    float max_wavelength_m,
        min_wavelength_m;       // The width of a blotch, in the first and last octave.
    float stretch = 1;          // Height over width.
    float persistence = 0.58F;  // The amplitude ratio of two octaves. Broken rock has about this.
  };

  // Randomly placed spots, pits or stones.
  struct ScatterParams {
    float min_width_m, max_width_m;
    float cover;              // The fraction of the canvas that each doubling of width covers.
    float angularity = 0;     // From 0 for an ellipse to 1 for a polygon.
    float elongation = 1.3F;  // The largest ratio of length to width.
    // If set, shapes fall only where this is over `threshold`, and thin out toward it.
    const Layer* mask = nullptr;
    float threshold = 0;
  };

  // Random walks that taper to both ends, for cracks, veins or blades of grass.
  struct StrokeParams {
    float per_square_metre, length_m, width_m;
    float wander_rad = 0.4F;                  // The largest turn at each joint.
    float heading_rad = 0, spread_rad = kPi;  // From u toward v.
    int joints = 12;
  };

  struct CavityParams {
    float radius_m;
    float strength;  // The largest darkening, from 0 to 1.
  };

  // What a brush knows of a texel on or just beside a shape.
  struct BrushSample {
    size_t index;
    float radius;           // Of the shape, in metres.
    float inside;           // The distance within its outline, in metres.
    float cover;            // The fraction of the texel that it covers.
    float lean;             // The height of a random plane through its middle, of slope 0.9.
    float tone, hue, pick;  // Random values of the shape, each from -1 to 1.
  };

  Canvas(float size, int side, const Random& random, const Context& context);

  float size() const { return size_; }
  int side() const { return side_; }
  float texel() const { return size_ / static_cast<float>(side_); }
  const std::vector<Texel>& texels() const { return texels_; }
  // An independent random stream for each call.
  Random NextRandom() { return random_.Fork(++draws_); }

  // Mostly within [-1, 1]. Times a slope and `max_wavelength_m`, it is relief of that slope.
  Layer Fbm(const FbmParams& noise);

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

  using Brush = std::function<void(Texel&, const BrushSample&)>;
  // The smaller shapes come first. `brush` is called from many threads.
  void Scatter(const ScatterParams& scatter, const Brush& brush);
  // A stroke's `radius` is its half width there, and its `lean` runs from 0 to 1 along it.
  void Draw(const StrokeParams& strokes, const Brush& brush);

  // A cavity map: darkens what lies below its surroundings. Dirt and shadow gather there, and a
  // normal map alone casts none.
  void DarkenCavities(const CavityParams& params);

 private:
  size_t Index(int column, int row) const {
    return static_cast<size_t>(row & (side_ - 1)) * side_ + (column & (side_ - 1));
  }
  void Stamp(const ScatterParams& scatter, float u, float v, float radius, Random random,
             const Brush& brush);

  const float size_;
  const int side_;  // A power of two.
  const Random random_;
  const Context& context_;
  uint64_t draws_ = 0;
  std::vector<Texel> texels_;
};

}  // namespace lithogen
