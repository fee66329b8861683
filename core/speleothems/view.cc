#include "core/speleothems/view.h"

#include "core/base/random.h"
#include "core/speleothems/cavity.h"
#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {
namespace {

constexpr float kEyeHeight = 1.7F;           // In metres.
constexpr int kAzimuths = 48, kWindow = 11;  // The picture spans this many.
constexpr std::array<float, 5> kRises = {-0.34F, -0.16F, 0, 0.2F, 0.42F};

struct EyeCandidate {
  Vec3 eye;
  float headroom = 0;
  Vec3 ahead = {};
  float depth = 0;  // Of the further things in the picture.
  float worth = -kInfinity;
};

std::vector<EyeCandidate> FindEyeCandidates(const SparseSdf& field, const Context& context) {
  constexpr size_t kWanted = 200, kMaxTrials = 20000;
  constexpr float kMinEyeDrop = 0.55F;  // Under the ceiling, as a share of the headroom.
  std::vector<EyeCandidate> stands;
  Random random(0);
  for (size_t trial = 0; trial < kMaxTrials && stands.size() < kWanted; ++trial) {
    context.StopIfCancelled();
    for (const Span& span : SpansAt(field, random.InBox(field.bounds()))) {
      const float height = std::min(span.Height(), span.ceiling.y - field.bounds().low.y);
      if (height > 3 * field.voxel_size())
        stands.push_back(
            {span.ceiling - kUp * std::max(kMinEyeDrop * height, height - kEyeHeight), height});
    }
  }
  return stands;
}

// What a ray sees is worth, and how far that is. `scale` is the height of the highest rooms.
std::pair<float, float> ScoreRay(const SparseSdf& field, Vec3 eye, Vec3 way, float scale) {
  constexpr float kRimstoneInterest = 3, kRockInterest = 0.4F;  // As multiples of a formation's.
  // In `scale`: where things stop blocking the view, and where they start to give it depth.
  constexpr float kNearFadeStart = 0.2F, kNearFadeEnd = 0.7F, kFarStart = 0.6F, kFarEnd = 2.2F;
  constexpr float kBaseWeight = 0.4F, kFarBonus = 0.9F;  // Factors of the interest.
  const float distance = Clearance(field, eye, way);
  const Vec3 hit = eye + way * distance;
  if (!field.IsRock(hit)) return {-1, std::min(distance, 2 * scale)};
  const uint32_t label = field.Label(field.VoxelAt(hit));
  const float interest = label == kRimstone         ? kRimstoneInterest
                         : label >= kFirstFormation ? 1
                                                    : kRockInterest;
  const float near = SmoothStep(kNearFadeEnd * scale, kNearFadeStart * scale, distance);
  return {
      interest * (1 - near) *
              (kBaseWeight + kFarBonus * SmoothStep(kFarStart * scale, kFarEnd * scale, distance)) -
          2 * near * near,
      distance};
}

void Turn(const SparseSdf& field, float scale, EyeCandidate& stand) {
  constexpr float kCrowdingFadeStart = 0.1F, kCrowdingFadeEnd = 0.4F;  // In `scale`.
  constexpr float kWeightLossPerAzimuth = 0.1F;  // From the middle of the picture, which has 1.
  constexpr float kFarDepth = 1.35F;             // As a multiple of the root mean square depth.
  std::array<float, kAzimuths> worths = {}, depths = {};
  const auto azimuth = [](int i) { return Compass(360 * static_cast<float>(i) / kAzimuths); };
  float crowding = 0;  // A visitor, or a lamp held beside the camera, needs room on every side.
  for (int i = 0; i < kAzimuths; ++i) {
    for (const float rise : kRises) {
      const auto [worth, distance] =
          ScoreRay(field, stand.eye, Normalize(azimuth(i) + kUp * rise), scale);
      worths[i] += worth;
      depths[i] = std::max(depths[i], distance);
      crowding += 0.5F * SmoothStep(kCrowdingFadeEnd * scale, kCrowdingFadeStart * scale, distance);
    }
  }
  for (int first = 0; first < kAzimuths; ++first) {
    float worth = -crowding, depth = 0;
    for (int i = 0; i < kWindow; ++i) {
      // The middle of a picture counts for more.
      worth += worths[(first + i) % kAzimuths] *
               (1 - kWeightLossPerAzimuth * static_cast<float>(std::abs(i - kWindow / 2)));
      depth += Square(depths[(first + i) % kAzimuths]) / kWindow;
    }
    if (worth <= stand.worth) continue;
    stand = {stand.eye, stand.headroom, azimuth(first + kWindow / 2), kFarDepth * std::sqrt(depth),
             worth};
  }
}

// Lamps as a show cave has them.
View Light(const SparseSdf& field, const EyeCandidate& stand) {
  constexpr float kPitch = 0.07F;     // Rise over run.
  constexpr float kFieldOfView = 56;  // In degrees.
  // Each lamp tries these turns to the right, in about radians.
  constexpr std::array<float, 7> kSwings = {0.0F, 0.08F, -0.08F, 0.16F, -0.16F, 0.3F, -0.3F};
  constexpr float kMaxClearanceShare = 0.8F;  // Of the way to the rock.
  constexpr float kMinGain = 1.1F;            // A later turn must reach this many times as far.
  // In the picture's depths. The lamps' places are from the eye.
  constexpr float kLampRadius = 0.08F;
  constexpr float kNearRight = -0.27F, kNearAhead = 0.33F, kNearDrop = 0.03F;
  constexpr float kMiddleRight = 0.3F, kMiddleAhead = 0.55F, kMiddleDrop = 0.02F;
  constexpr float kFarLeft = 0.15F, kFarAhead = 0.95F;
  // In linear RGB, and the light on a face one depth away.
  constexpr Vec3 kNearColor = {1, 0.96F, 0.9F}, kMiddleColor = {1, 0.92F, 0.8F},
                 kFarColor = {0.75F, 0.87F, 1};
  constexpr float kNearIntensity = 0.055F, kMiddleIntensity = 0.035F, kFarIntensity = 0.012F;
  const Vec3 ahead = stand.ahead, right = Cross(ahead, kUp);
  const float depth = stand.depth;
  View view = {stand.eye, stand.eye + ahead + kUp * kPitch, kFieldOfView};
  view.inside = true;
  view.lamp_radius = kLampRadius * depth;
  // Each lamp stands where the eye can see it, short of any rock.
  const auto lamp = [&](Vec3 offset, Vec3 light) {
    Vec3 best;
    for (const float swing : kSwings) {
      const Vec3 way = Normalize(Normalize(offset) + right * swing);
      const Vec3 reached = way * std::min(Length(offset) * depth,
                                          kMaxClearanceShare * Clearance(field, stand.eye, way));
      if (Length(reached) > kMinGain * Length(best)) best = reached;
    }
    return Lamp{stand.eye + best, light * Square(depth)};
  };
  // They stand low and to the sides, so their light grazes the rock and leaves the distance dark.
  view.lamps = {
      lamp(right * kNearRight + ahead * kNearAhead - kUp * kNearDrop, kNearColor * kNearIntensity),
      lamp(ahead * kMiddleAhead + right * kMiddleRight - kUp * kMiddleDrop,
           kMiddleColor * kMiddleIntensity),
      lamp(ahead * kFarAhead - right * kFarLeft, kFarColor * kFarIntensity)};
  return view;
}

}  // namespace

std::optional<View> ChooseInteriorView(const SparseSdf& field, const Context& context) {
  std::vector<EyeCandidate> stands = FindEyeCandidates(field, context);
  if (stands.empty()) return std::nullopt;
  std::ranges::stable_sort(stands, std::greater(), &EyeCandidate::headroom);
  const float scale = stands[stands.size() / 10].headroom;
  stands.resize((2 * stands.size() + 2) / 3);
  context.ParallelFor(stands.size(), 4, [&](size_t i) { Turn(field, scale, stands[i]); });
  return Light(field, std::ranges::max(stands, {}, &EyeCandidate::worth));
}

}  // namespace lithogen::speleothems
