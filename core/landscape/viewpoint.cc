#include "core/landscape/viewpoint.h"
#include <utility>
#include "core/geometry/camera.h"

namespace lithogen {
namespace {

constexpr int kAzimuths = 20, kRayColumns = 16, kRayRows = 10;
constexpr float kAspect = 1.6F;
constexpr float kEyeHeight = 1.7F;  // In metres.

// What a ray may show.
enum Sight { kRock, kSky, kDistance, kSea, kGround, kForeground, kBlocked, kCutSide, kSights };
// The score of a pixel of each, and the fraction of the picture beyond which it adds no more.
constexpr std::array<float, kSights> kScores = {1, 0.9F, 1.9F, 1.1F, 0.15F, -0.3F, -1, -4};
constexpr std::array<float, kSights> kShares = {0.55F, 0.17F, 0.16F, 0.17F, 1, 1, 1, 1};

constexpr float kEnoughRock = 0.33F;

class ViewScorer {
 public:
  ViewScorer(const ViewSearch& search, const Landscape* landscape, const Context& context)
      : search_(search),
        has_landscape_(landscape != nullptr),
        lowest_(std::ranges::min(search.skyline.values)),
        highest_rock_(std::ranges::max(search.skyline.values)),
        highest_(highest_rock_) {
    constexpr float kNodes = 110;
    const Box around = search.box.Grown(kReach * search.distance);
    land_ = Heightfield(around, PlanSize(around) / kNodes, lowest_);
    if (landscape == nullptr) return;
    land_.Fill(context, [&](Vec3 p) { return landscape->At(p, land_.spacing / 2).position.y; });
    highest_ = std::max(highest_, std::ranges::max(land_.values));
    sea_level_ = landscape->traits().sea_level.value_or(-kInfinity);
  }

  float Score(const Viewpoint& view) const {
    const Camera camera(view.eye, view.target, view.field_of_view, kRayColumns, kRayRows);
    std::array<float, kSights> shares = {};
    for (int i = 0; i < kRayColumns * kRayRows; ++i) {
      const Vec3 pixel = ToVec3({i % kRayColumns, i / kRayColumns, 0}) + Splat(0.5F);
      const auto [sight, weight, place] = March(view, camera.Through(pixel));
      shares[sight] += weight / (kRayColumns * kRayRows);
    }
    // The setting counts only around enough of the rock.
    const float setting = Saturate(shares[kRock] / kEnoughRock);
    if (!has_landscape_) shares[kForeground] += std::exchange(shares[kDistance], 0);
    float sum = 0;
    for (int sight = 0; sight < kSights; ++sight) {
      sum += kScores[sight] * std::min(shares[sight], kShares[sight]) *
             (sight != kRock && kScores[sight] > 0 ? setting : 1);
    }
    return sum;
  }

  // The fraction of the rock in view that the sun reaches.
  float SunlitShare(const Viewpoint& view, Vec3 to_sun) const {
    const Heightfield& skyline = search_.skyline;
    const Camera camera(view.eye, view.target, view.field_of_view, kRayColumns, kRayRows);
    float lit = 0, all = 1e-6F;
    for (int i = 0; i < kRayColumns * kRayRows; ++i) {
      const Vec3 direction =
          camera.Through(ToVec3({i % kRayColumns, i / kRayColumns, 0}) + Splat(0.5F));
      const Seen seen = March(view, direction);
      if (seen.sight != kRock) continue;
      Vec3 p = seen.place + (to_sun - direction) * skyline.spacing;
      while (p.y < highest_ &&
             p.y > (PlanDistance(search_.box, p) == 0 ? skyline : land_).Sample(p))
        p += to_sun * skyline.spacing;
      lit += p.y >= highest_ ? 1.0F : 0.0F;
      ++all;
    }
    return lit / all;
  }

 private:
  static constexpr float kReach = 1.8F;  // Of the land around the box, in the camera's distances.

  struct Seen {
    Sight sight;
    float weight;
    Vec3 place = {};  // Of rock.
  };

  Seen March(const Viewpoint& view, Vec3 direction) const {
    constexpr float kTooNear = 0.33F, kFar = 1.5F;  // In the search's distances.
    constexpr float kSeamWidth = 0.12F;
    constexpr float kStep = 0.04F;            // As a fraction of the way so far.
    constexpr float kRangeTangent = 0.04F;    // Distant ranges rise about so high.
    constexpr float kForegroundReach = 1.5F;  // In units of kTooNear.
    // A seam counts as these shares of a cut side. The slope is a tangent.
    constexpr float kNearSeamWeight = 0.25F, kSteepSeamWeight = 0.4F, kSteepSeamSlope = 0.8F;
    constexpr float kMinRockInterest = 0.3F;
    // Sines of a ray's elevation. Under the first, near rock is underfoot. Over the second, near
    // ground blocks the view.
    constexpr float kUnderfootSine = -0.15F, kBlockingSine = -0.1F;
    constexpr float kFlatTopSlope = 0.4F, kFaceSlope = 1.5F;           // Tangents.
    constexpr float kFlatTopWeight = 0.1F, kWalkableTopWeight = 0.6F;  // Shares of that of a face.
    const Heightfield& skyline = search_.skyline;
    const float distance = search_.distance;
    bool was_inside = PlanDistance(search_.box, view.eye) == 0;
    for (float t = skyline.spacing; t < (1 + kReach) * search_.distance;
         t += PlanDistance(search_.box, view.eye + direction * t) < kStep * t
                  ? skyline.spacing
                  : Larger(skyline.spacing, kStep * t)) {
      const Vec3 p = view.eye + direction * t;
      if (p.y > highest_ && direction.y >= 0) break;
      const bool inside = PlanDistance(search_.box, p) == 0, enters = inside && !was_inside;
      was_inside = inside;
      const float height = (inside ? skyline : land_).Sample(p);
      if (p.y < sea_level_ && height < sea_level_) return {kSea, 1};
      if (p.y > height) continue;
      if (enters && p.y > (has_landscape_ ? land_.Sample(p) : lowest_) + skyline.spacing)
        return {kCutSide, 1};
      // From near, the seam between the scene and its surroundings shows.
      if (enters && t < 2 * kTooNear * distance && p.y > (lowest_ + highest_rock_) / 2)
        return {kCutSide, kNearSeamWeight};
      if (!inside && has_landscape_ && PlanDistance(search_.box, p) < kSeamWidth * distance &&
          Length(land_.Slope(p, land_.spacing)) > kSteepSeamSlope)
        return {kCutSide, kSteepSeamWeight};
      const float interest =
          inside ? search_.interest.Sample(p + direction * (skyline.spacing / 2)) : 0;
      if (t < kTooNear * distance) {
        if (search_.walks_on_rock && interest > 0.5F && direction.y < kUnderfootSine)
          return {kRock, 0.5F, p};
        return {interest > 0.5F || direction.y > kBlockingSine ? kBlocked : kForeground, 1};
      }
      if (interest < kMinRockInterest &&
          (t < kTooNear * distance * kForegroundReach || (!inside && !has_landscape_)))
        return {kForeground, 1};
      if (interest < kMinRockInterest) return {t > kFar * distance ? kDistance : kGround, 1};
      // A steep face shows more of the rock than a flat top does.
      const float steep =
          SmoothStep(kFlatTopSlope, kFaceSlope, Length(skyline.Slope(p, skyline.spacing)));
      return {kRock, Lerp(search_.walks_on_rock ? kWalkableTopWeight : kFlatTopWeight, 1.0F, steep),
              p};
    }
    return {direction.y > kRangeTangent ? kSky : kDistance, 1};
  }

  const ViewSearch& search_;
  const bool has_landscape_;
  const float lowest_, highest_rock_;
  Heightfield land_;
  float highest_, sea_level_ = -kInfinity;
};

// Puts the eye over the ground, unless there is rock or water there.
bool StandOnGround(const ViewSearch& search, const Landscape& landscape, Viewpoint& view) {
  constexpr float kSpacing = 0.25F;  // In metres.
  const float ground = landscape.At(view.eye, kSpacing).position.y;
  float rock = -kInfinity;
  for (int i = 0; i < 9 && PlanDistance(search.box, view.eye) == 0; ++i) {
    rock = Larger(rock, search.skyline.Sample(view.eye + ToVec3({i % 3 - 1, 0, i / 3 - 1}) *
                                                             search.skyline.spacing));
  }
  view.eye.y = Larger(ground, rock) + kEyeHeight;
  return (search.walks_on_rock || rock < ground + search.skyline.spacing) &&
         Larger(ground, rock) > landscape.traits().sea_level.value_or(-kInfinity);
}

}  // namespace

void FrameInterest(ViewSearch& search, float distance_factor) {
  const Heightfield& skyline = search.skyline;
  Heightfield near = search.interest;
  near.Blur(1);  // The blur brings the ground at the subject's foot into the picture.
  Box subject;
  for (int row = 0; row < skyline.rows; ++row) {
    for (int column = 0; column < skyline.columns; ++column) {
      if (near.At(column, row) > 0)
        subject.Add(skyline.Position(column, row) + kUp * skyline.At(column, row));
    }
  }
  if (subject.low.x > subject.high.x) subject = search.box;
  const Vec3 size = subject.Size();
  search.roams = false;
  search.middle = subject.Center();
  search.levels = {subject.low.y, subject.high.y};
  search.distance = distance_factor * std::max({size.x, size.z, kAspect * size.y});
}

Viewpoint FindViewpoint(const ViewSearch& search, const Landscape* landscape,
                        const Context& context) {
  // In search distances.
  constexpr float kCloseView = 0.62F, kMiddleView = 0.8F, kLongView = 1.05F;
  constexpr float kTargetOffset = 0.2F;   // From the middle, in sizes of the box.
  constexpr float kAzimuthPhase = 0.37F;  // In steps. It keeps the views off the box's axes.
  // The last is from the air. The others are on foot, where a closer view has a wider lens.
  const std::vector<float> closeness = landscape != nullptr
                                           ? std::vector{kCloseView, kMiddleView, kLongView, 1.0F}
                                           : std::vector{1.0F};
  const auto [lowest, highest] = std::ranges::minmax(search.skyline.values);
  Heightfield smooth = search.skyline;
  smooth.Blur(20);
  std::vector<Viewpoint> views;
  for (int target_index = 0; target_index < (search.roams ? 9 : 1); ++target_index) {
    Vec3 target =
        search.middle + ToVec3({(target_index + 1) % 3 - 1, 0, (target_index / 3 + 1) % 3 - 1}) *
                            search.box.Size() * kTargetOffset;
    const auto [foot, top] =
        search.levels.value_or(std::pair(lowest, search.roams ? smooth.Sample(target) : highest));
    target.y = Lerp(foot, top, search.aim);
    for (int i = 0; i < kAzimuths; ++i) {
      const float azimuth = 360 * (static_cast<float>(i) + kAzimuthPhase) / kAzimuths;
      for (const float share : closeness) {
        views.push_back(
            {target + (Compass(azimuth) + kUp * search.rise) * (share * search.distance), target,
             std::atan(std::tan(search.field_of_view * kPi / 360) / share) * 360 / kPi, azimuth});
      }
    }
  }
  constexpr float kNoFooting = -10, kWideLensCost = 0.003F;  // The second is for each degree.
  // A site has its own terrain, which may offer no good place to stand.
  const bool on_site =
      landscape != nullptr && PlanSize(landscape->traits().known) > PlanSize(search.box);
  constexpr float kSiteFlightCost = 0.15F, kFlightCost = 0.5F;  // In units of the score.
  const float flight_cost = on_site ? kSiteFlightCost : kFlightCost;
  constexpr float kMaxDip = 0.27F;  // In fields of view. It keeps the horizon in the picture.
  const ViewScorer scorer(search, landscape, context);
  std::vector<float> scores(views.size());
  context.ParallelFor(views.size(), 4, [&](size_t i) {
    Viewpoint& view = views[i];
    const bool flies = i % closeness.size() + 1 == closeness.size();
    const bool can_stand = flies
                               ? landscape == nullptr ||
                                     landscape->At(view.eye, 1).position.y + kEyeHeight < view.eye.y
                               : StandOnGround(search, *landscape, view);
    if (!flies) {
      const float reach = Length((view.target - view.eye) * Vec3{1, 0, 1});
      view.target.y = std::max(
          view.target.y, view.eye.y - reach * std::tan(kMaxDip * view.field_of_view * kPi / 180));
    }
    scores[i] = can_stand ? scorer.Score(view) - kWideLensCost * view.field_of_view -
                                (flies ? flight_cost : 0)
                          : kNoFooting;
  });
  Viewpoint best = views[std::ranges::max_element(scores) - scores.begin()];
  if (landscape != nullptr && landscape->traits().sea_level)
    best.eye.y = Larger(best.eye.y, *landscape->traits().sea_level + kEyeHeight);
  // Light from the side shows relief best, as long as most of the rock is lit.
  constexpr float kBestShare = 0.78F, kSunTangent = 0.62F, kFrontalCost = 0.003F;
  constexpr float kWalkableSunGain = 1.3F;  // Of the tangent, where the rock is underfoot.
  // The sun's bearings from that of the eye, in degrees.
  constexpr std::array<float, 6> kSunBearings = {-85.0F, 85.0F, -68.0F, 68.0F, -50.0F, 50.0F};
  float least = kInfinity;
  for (const float aside : kSunBearings) {
    const Vec3 to_sun =
        Normalize(Compass(best.azimuth + aside) +
                  kUp * (kSunTangent * (search.walks_on_rock ? kWalkableSunGain : 1)));
    const float cost =
        std::abs(scorer.SunlitShare(best, to_sun) - kBestShare) - kFrontalCost * std::abs(aside);
    if (cost < least) best.to_sun = to_sun;
    least = std::min(least, cost);
  }
  return best;
}

}  // namespace lithogen
