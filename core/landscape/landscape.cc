#include "core/landscape/landscape.h"

#include "core/base/noise.h"
#include "core/geology/gullies.h"
#include "core/geology/joint_blocks.h"
#include "core/ground/valleys.h"

namespace lithogen {
namespace {

constexpr size_t kEdgeSamples = 4096;
constexpr int kEdgeLevels = 11;
constexpr float kRangeNodes = 120;        // Along the side of a range's grid.
constexpr float kNearestHorizon = 14000;  // In metres.

Vec3 Flat(Vec3 p) { return {p.x, 0, p.z}; }

std::vector<std::vector<float>> BlurAroundEdge(std::vector<float> values) {
  std::vector<std::vector<float>> levels = {std::move(values)};
  for (size_t step = 1; levels.size() < kEdgeLevels; step *= 2) {
    const std::vector<float>& fine = levels.back();
    std::vector<float> blurred(kEdgeSamples);
    for (size_t i = 0; i < kEdgeSamples; ++i) {
      blurred[i] =
          (fine[(i - step) % kEdgeSamples] + 2 * fine[i] + fine[(i + step) % kEdgeSamples]) / 4;
    }
    levels.push_back(std::move(blurred));
  }
  return levels;
}

// The height of a tableland, from that of the peaks that would stand there. Both are about 1 at
// most. A concave slope of debris leads up to a cliff.
float MesaProfile(float peak) {
  constexpr float kCliffFoot = 0.56F, kRim = 0.72F, kCliffShare = 0.3F, kTopSlope = 0.12F;
  constexpr float kLinearShare = 0.45F, kQuadraticShare = 0.55F;  // Of the debris slope's rise.
  const float slope = Smaller(peak / kRim, 1);
  return (1 - kCliffShare) * slope * (kLinearShare + kQuadraticShare * slope) +
         kCliffShare * SmoothStep(kCliffFoot, kRim, peak) + kTopSlope * Larger(peak - kRim, 0);
}

}  // namespace

std::vector<Range> RangesToHorizon(float inner, float rise, float mesa, Vec3 toward) {
  constexpr float kWidth = 3.4F;  // A range's outer distance, over its inner.
  constexpr float kOverlap = 0.85F, kValleysAcross = 4.5F;
  constexpr float kGain = 1.1F;       // Each rises this much higher into the sky than the last.
  constexpr float kHighest = 1700;    // In metres.
  constexpr float kMesaDecay = 0.8F;  // Each keeps this share of the last one's `mesa`.
  std::vector<Range> ranges;
  do {
    ranges.push_back({.inner = inner,
                      .outer = kWidth * inner,
                      .height = std::min(rise * inner * (1 + kWidth) / 2, kHighest),
                      .valley_spacing = (kWidth - 1) * inner / kValleysAcross,
                      .mesa = mesa,
                      .toward = toward});
    inner *= kWidth * kOverlap;
    rise *= kGain;
    mesa *= kMesaDecay;
  } while (ranges.back().outer < kNearestHorizon || ranges.size() < 2);
  return ranges;
}

Landscape::Landscape(std::shared_ptr<const GroundModel> model)
    : model_(std::move(model)),
      known_(model_->traits().known),
      perimeter_(2 * (known_.Size().x + known_.Size().z)) {
  if (!traits().is_outdoors) return;
  edge_over_plain_ = Lazy<EdgeLevels>::From([this](Context&) {
    std::vector<float> heights(kEdgeSamples);
    for (size_t i = 0; i < kEdgeSamples; ++i)
      heights[i] = model_->Height(EdgePoint(i), perimeter_ / kEdgeSamples) - traits().plain;
    return BlurAroundEdge(std::move(heights));
  });
  for (const Range& range : traits().ranges) {
    ranges_.push_back(
        Lazy<Heightfield>::From([this, &range, random = Random(traits().seed).Fork(ranges_.size())](
                                    Context& job) { return CarveRange(range, random, job); }));
    horizon_ = std::max(horizon_, range.outer);
  }
  edge_over_ranges_ = Lazy<EdgeLevels>::From([this](Context& job) {
    std::vector<float> heights = edge_over_plain_.Get(job)[0];
    for (size_t i = 0; i < kEdgeSamples; ++i) heights[i] -= RangesAt(EdgePoint(i));
    return BlurAroundEdge(std::move(heights));
  });
}

Heightfield Landscape::CarveRange(const Range& range, Random random, const Context& context) const {
  constexpr float kHighEdge = 0.4F;   // Of the range's height: it goes on from an edge this high.
  constexpr float kFootShare = 0.3F;  // Of the height is blurred, and makes concave lower slopes.
  constexpr float kSteepest = 0.8F;   // The range is lower if its slopes would be steeper.
  // In widths of the belt: the lobes of its outline, and the lowland along its two sides.
  constexpr float kLobeWidth = 0.75F, kMeanMargin = 0.14F, kMarginSpread = 0.14F;
  constexpr float kMinLobe = -0.8F;   // Of the noise, so that some margin is always left.
  constexpr float kEdgeReach = 0.7F;  // In widths of the belt: how far the known ground guides it.
  constexpr float kMinLandHeight = 0.05F;  // In grid spacings.
  const uint32_t seed = random.Seed();
  const float width = range.outer - range.inner;
  const auto is_base_level = [&](Vec3 p) {
    const float distance = PlanDistance(known_, p), across = (distance - range.inner) / width;
    const float lobes = FractalNoise(p / (kLobeWidth * width), 3, seed);
    const float margin = range.inner > 0 ? Smaller(across, 1 - across) : 1 - across;
    if (margin < kMeanMargin + kMarginSpread * std::clamp(lobes, kMinLobe, 1.0F)) return true;
    const float chance =
        2 * range.cover - 1 - lobes + Dot(Normalize(Flat(p - known_.Center()), {}), range.toward);
    if (range.inner > 0) return chance < 0;
    const float high =
        std::clamp(4 * (EdgeAt(edge_over_plain_.Get(context), p) / range.height - kHighEdge), -1.0F,
                   1.0F) +
        Larger(Dot(Normalize(Flat(p - known_.Center()), {}), range.toward), 0);
    return Lerp(high, chance, SmoothStep(0, kEdgeReach, across)) < 0;
  };
  const Box box = known_.Grown(range.outer);
  const float spacing = PlanSize(box) / kRangeNodes;
  const Heightfield rise = CarveValleys({.box = box,
                                         .spacing = spacing,
                                         .gully_spacing = range.valley_spacing,
                                         .is_base_level = is_base_level,
                                         .later_rounds = 4},
                                        random, context)
                               .rise;
  std::vector<float> land = rise.values;
  std::erase_if(land, [&](float height) { return height < kMinLandHeight * spacing; });
  if (land.empty()) return rise.Zeroed();
  const auto summit = land.begin() + static_cast<ptrdiff_t>(land.size() * 19 / 20);
  std::ranges::nth_element(land, summit);
  const float full = std::max(*summit, range.height / kSteepest);
  Heightfield heights = rise, feet = rise;
  feet.Blur(10);
  for (size_t i = 0; i < rise.values.size(); ++i)
    heights.values[i] = Lerp(rise.values[i], feet.values[i], kFootShare) / full;
  return heights;
}

float Landscape::RangesAt(Vec3 p) const {
  constexpr float kFadeWidth = 0.12F;                              // In widths of the belt.
  constexpr float kWarpWavelength = 2.6F, kWarpAmplitude = 0.55F;  // In grid cells.
  const float distance = PlanDistance(known_, p);
  float sum = 0;
  for (size_t i = 0; i < ranges_.size(); ++i) {
    const Range& range = traits().ranges[i];
    const float fade = kFadeWidth * (range.outer - range.inner);
    if (distance < range.inner - fade || distance > range.outer) continue;
    // Domain warping bends the grid's straight valleys.
    const Heightfield& heights = ranges_[i].Get(uncancelled_);
    const float cell = heights.spacing;
    const Vec3 q = p / (kWarpWavelength * cell);
    const float peak =
        Larger(heights.SampleCubic(p + Vec3{Noise(q, traits().seed), 0, Noise(q, ~traits().seed)} *
                                           (kWarpAmplitude * cell)),
               0);
    sum += range.height * Lerp(peak, MesaProfile(peak), range.mesa) *
           SmoothStep(range.inner - fade, range.inner, distance) *
           SmoothStep(range.outer, range.outer - fade, distance);
  }
  return sum;
}

// The samples go clockwise from the north-west corner.
Vec3 Landscape::EdgePoint(size_t index) const {
  const Vec3 size = known_.Size();
  const float along = perimeter_ * static_cast<float>(index) / kEdgeSamples;
  const auto part = [&](float from, float length) {
    return std::clamp(along - from, 0.0F, length);
  };
  return Flat(known_.low) + Vec3{part(0, size.x) - part(size.x + size.z, size.x), 0,
                                 part(size.x, size.z) - part(2 * size.x + size.z, size.z)};
}

float Landscape::EdgeAt(const EdgeLevels& edge, Vec3 p) const {
  constexpr float kMeander = 0.35F;  // As a fraction of the distance.
  const float distance = PlanDistance(known_, p);
  const Vec3 size = known_.Size();
  const Vec3 at = Min(Max(Flat(p - known_.low), {}), size), inset = Min(at, size - at);
  const bool on_north_or_south = inset.z < inset.x;
  float along = on_north_or_south ? (2 * at.z < size.z ? at.x : 2 * size.x + size.z - at.x)
                                  : (2 * at.x < size.x ? perimeter_ - at.z : size.x + at.z);
  along += kMeander * Smaller(distance, perimeter_ / 8) *
           FractalNoise(p * (10 / perimeter_), 2, traits().seed + 1);
  const float step = perimeter_ / kEdgeSamples, place = along / step + kEdgeSamples;
  const float level =
      Smaller(std::log2(1 + traits().edge_blur * distance / step), kEdgeLevels - 1.001F);
  const auto read = [&](int index) {
    const size_t i = Floor(place);
    return Lerp(edge[index][i % kEdgeSamples], edge[index][(i + 1) % kEdgeSamples],
                place - static_cast<float>(i));
  };
  return Lerp(read(Floor(level)), read(Floor(level) + 1), level - static_cast<float>(Floor(level)));
}

float Landscape::Landform(Vec3 p) const {
  constexpr float kLongest = 3;  // In reaches.
  const float fade = 1 - PlanDistance(known_, p) / (kLongest * traits().reach);
  return traits().plain + RangesAt(p) +
         (fade > 0 ? EdgeAt(edge_over_ranges_.Get(uncancelled_), p) * fade * fade * fade : 0);
}

GroundPoint Landscape::At(Vec3 p, float spacing) const {
  constexpr float kWidestGully = 0.07F;  // As a fraction of the distance from the middle.
  constexpr float kSwellSlope = 0.035F;  // The plain rises and falls about so steeply.
  const float distance = PlanDistance(known_, p), beyond = PlanDistance(traits().scene, p);
  if (distance == 0 || !traits().is_outdoors) {
    const auto height = [&](float x, float z) {
      return model_->Height(p + Vec3{x, 0, z} * spacing, spacing);
    };
    const float own = height(0, 0);
    return {{p.x, own, p.z},
            Vec3{height(1, 0) - own, 0, height(0, 1) - own} / spacing,
            0,
            spacing,
            beyond};
  }
  p = Flat(p);
  const float widest = Smaller(distance, kWidestGully * (distance + 2 * PlanSize(known_)));
  const float step = Larger(widest / 4, spacing);
  const float swell_width = 0.5F * PlanSize(known_);
  const auto smooth = [&](Vec3 at) {
    return Landform(at) + kSwellSlope * Smaller(PlanDistance(known_, at), swell_width) *
                              FractalNoise(at / swell_width, 2, traits().seed + 2);
  };
  float height = smooth(p);
  const Vec3 slope =
      Vec3{smooth(p + Vec3{step, 0, 0}) - height, 0, smooth(p + Vec3{0, 0, step}) - height} / step;
  const Gullies gullies = CutGullies(p, slope,
                                     {.widest = widest,
                                      .narrowest = 2 * spacing,
                                      .depth = traits().gully_depth,
                                      .seed = traits().seed});
  GroundPoint point = {p + kUp * (height + gullies.offset), gullies.slope, gullies.crest, spacing,
                       beyond};
  if (const Stratigraphy* beds = traits().beds) {
    // Debris buries the beds of gentle slopes. A ledge follows the gullies only in part.
    constexpr float kFollowed = 0.4F, kHighestLedge = 0.3F;   // The second is in widest gullies.
    constexpr float kBuriedSlope = 0.15F, kBareSlope = 0.7F;  // Tangents.
    const float bare = SmoothStep(kBuriedSlope, kBareSlope, Length(slope)),
                limit = kHighestLedge * widest;
    const auto offset = [&](float rise) {
      const float own = beds->TerraceOffset(p + kUp * (height + kFollowed * gullies.offset + rise));
      return bare * own * limit / (limit + std::abs(own));
    };
    const float under = offset(-spacing / 2), over = offset(spacing / 2);
    point.position.y += (under + over) / 2;
    point.slope += slope * ((over - under) / spacing);
  }
  const std::optional<JointSets>& joints = traits().joints;
  if (const float width = joints ? joints->spacing() : traits().column_width; spacing < width / 2) {
    constexpr float kSteepest = 6;
    constexpr float kJointedSlopeStart = 0.75F, kJointedSlopeEnd = 1.3F;  // Tangents.
    constexpr float kMinJointBlur = 1.6F;                                 // In sample spacings.
    const float steepness = Length(slope);
    const float jointed = SmoothStep(kJointedSlopeStart, kJointedSlopeEnd, steepness) *
                          SmoothStep(width / 2, width / 4, spacing) *
                          SmoothStep(0, width, distance);
    if (jointed > 0) {
      const Vec3 face = slope * Smaller(kSteepest / steepness, 1);
      const float blur = Larger(kMinJointBlur * spacing, width / 8);
      point.position.y += jointed * (joints ? BlockOffset(p, face, *joints, blur)
                                            : ColumnOffset(p, face, width, blur, traits().seed));
    }
  }
  return point;
}

}  // namespace lithogen
