#include "core/hoodoos/walls.h"

#include "core/base/color.h"

namespace lithogen::hoodoos {
namespace {

constexpr int kAngles = Walls::kAngles;
// A value for each angle of one level. Depths are fractions of Walls::kMaxDepth.
using Ring = std::array<float, kAngles>;

int Before(int angle) { return angle == 0 ? kAngles - 1 : angle - 1; }
int After(int angle) { return angle == kAngles - 1 ? 0 : angle + 1; }

// From 0 for dolomite to 1 for mudstone.
float Softness(float hardness) { return Saturate(kIndestructible - hardness); }

// The film of water on the faces, as it descends from level to level.
class Runoff {
 public:
  Runoff() { water_.fill(1); }

  // Moves down one level. The water turns toward its wetter neighbours, and cuts by what it has.
  void Descend(float softness, Random random, Ring& depth, Ring& mud) {
    constexpr float kTurning = 0.5F;   // The most of its water that moves aside in one level.
    constexpr float kWander = 0.5F;    // Random slopes, relative to the pull of a full groove.
    constexpr float kRenewal = 0.1F;   // The share that drips off, and that fresh rain replaces.
    constexpr float kHalfFlow = 2.5F;  // Cuts half of the full depth. The mean flow is 1.
    constexpr float kPickup = 0.45F, kSettling = 0.06F;  // Shares of the mud, in one level.
    constexpr float kHardDepth = 0.55F;                  // Of a groove in the hardest rock.
    constexpr float kMudSoftnessStart = 0.6F, kMudSoftnessEnd = 0.95F;  // Softer beds yield mud.
    constexpr float kOwnFlowWeight = 0.6F, kSideFlowWeight = 0.2F;      // A blur around the ring.
    constexpr float kGrooveScale = 0.6F;  // The depth of a groove at kHalfFlow.
    const float loose = kPickup * SmoothStep(kMudSoftnessStart, kMudSoftnessEnd, softness);
    Ring wander;
    for (float& slope : wander) slope = kWander * random.Signed();
    // The shares of each node's water that turn to the next angle and to the one before.
    PaddedRing onward, back, carried;
    for (int i = 1; i <= kAngles; ++i) {
      const float pull = groove_[i + 1] - groove_[i - 1] + wander[i - 1];
      const float held = Smaller(Larger(2 * groove_[i] - groove_[i + 1] - groove_[i - 1], 0), 1);
      const float turned = kTurning * Smaller(std::abs(pull), 1) * (1 - held);
      onward[i] = pull > 0 ? turned : 0;
      back[i] = turned - onward[i];
      carried[i] = Lerp(load_[i] * (1 - kSettling), water_[i], loose);
    }
    for (PaddedRing* ring : {&onward, &back, &carried}) Wrap(*ring);
    const PaddedRing water = water_;
    const auto moved = [&](const PaddedRing& v, int i) {
      return v[i] * (1 - onward[i] - back[i]) + v[i - 1] * onward[i - 1] + v[i + 1] * back[i + 1];
    };
    for (int i = 1; i <= kAngles; ++i) {
      water_[i] = Lerp(moved(water, i), 1.0F, kRenewal);
      load_[i] = moved(carried, i) * (1 - kRenewal);
    }
    Wrap(water_);
    for (int i = 1; i <= kAngles; ++i) {
      const float flow =
          kOwnFlowWeight * water_[i] + kSideFlowWeight * (water_[i - 1] + water_[i + 1]);
      groove_[i] = 2 * Square(flow) / (Square(flow) + Square(kHalfFlow));
      depth[i - 1] = kGrooveScale * groove_[i] * Lerp(kHardDepth, 1.0F, softness);
      mud[i - 1] = Smaller(load_[i], 1);
    }
    Wrap(groove_);
  }

 private:
  // A ring from index 1, between copies of its last and first values.
  using PaddedRing = std::array<float, kAngles + 2>;
  static void Wrap(PaddedRing& ring) {
    ring.front() = ring[kAngles];
    ring.back() = ring[1];
  }

  PaddedRing water_, load_ = {}, groove_ = {};
};

// Spheroidal and cavernous weathering. The durability of the rock varies from node to node.
void WeatherByCurvature(const std::vector<float>& softness, int first_level, const Random& random,
                        std::vector<Ring>& depths) {
  constexpr int kRounds = 3;
  constexpr float kSpheroidal = 0.16F, kCavernous = 0.1F;  // Per unit of curvature, in one round.
  constexpr float kFlawDepth = 0.9F, kFlawShare = 0.07F;
  constexpr float kHardFlawDepth = 0.4F;  // A share of kFlawDepth, in the hardest rock.
  for (size_t k = 0; k < depths.size(); ++k) {
    Random flaws = random.Fork(first_level + k);
    for (float& depth : depths[k])
      depth +=
          kFlawDepth * Larger(1 - flaws.Uniform() / kFlawShare, 0) * (kHardFlawDepth + softness[k]);
  }
  for (int round = 0; round < kRounds; ++round) {
    const std::vector<Ring> before = depths;
    for (size_t k = 1; k + 1 < depths.size(); ++k) {
      for (int i = 0; i < kAngles; ++i) {
        // Positive where it stands out from its neighbours.
        const float curvature = before[k][Before(i)] + before[k][After(i)] + before[k - 1][i] +
                                before[k + 1][i] - 4 * before[k][i];
        depths[k][i] += (0.5F + 0.5F * softness[k]) * kSpheroidal * Larger(curvature, 0) +
                        Square(softness[k]) * kCavernous * Smaller(Larger(-curvature, 0), 0.5F);
      }
    }
  }
}

}  // namespace

Walls::Walls(const Hoodoo& hoodoo, float ground, const Config& config, Random random)
    : step_(config.LevelStep()) {
  constexpr int kMargin = 4;      // In levels. The weathering reads three to each side.
  constexpr int kHeadStart = 12;  // In levels. The water has gathered before it reaches the top.
  if (hoodoo.top() <= Larger(ground, hoodoo.base())) return;
  const auto level_at = [&](float height) { return Floor((height - hoodoo.base()) / step_); };
  const int first = level_at(ground) - kMargin, last = level_at(hoodoo.top()) + 1 + kMargin;
  lowest_ = hoodoo.base() + step_ * static_cast<float>(first);
  depth_scale_ = kMaxDepth * config.spacing * hoodoo.block().scale *
                 static_cast<float>(config.parameters.ruggedness()) * hoodoo.Maturity();
  std::vector<Ring> depths(last - first + 1), muds(depths.size());
  std::vector<float> softness(depths.size());
  Runoff runoff;
  for (int level = hoodoo.levels() + kMargin + kHeadStart; level >= first; --level) {
    const size_t k = std::min(level, last) - first;
    softness[k] = Softness(hoodoo.Hardness(hoodoo.base() + step_ * static_cast<float>(level)));
    runoff.Descend(softness[k], random.Fork(0).Fork(level), depths[k], muds[k]);
  }
  WeatherByCurvature(softness, first, random.Fork(1), depths);
  depths_.resize(depths.size() * kStride);
  muds_.resize(depths_.size());
  for (size_t k = 0; k < depths.size(); ++k) {
    for (auto [from, to] :
         {std::pair(&depths[k], &depths_[k * kStride]), {&muds[k], &muds_[k * kStride]}}) {
      std::ranges::transform(*from, to, UnitByte);
      std::copy_n(to, kStride - kAngles, to + kAngles);
    }
  }
}

float Walls::Mud(Meridian line, float height) const {
  if (muds_.empty()) return 0;
  const float place = (height - lowest_) / step_;
  const int level = std::clamp(Floor(place), 0, levels() - 2);
  const auto ring = [&](size_t k) {
    const uint8_t* mud = &muds_[k * kStride + line.angle];
    return Lerp<float>(mud[0], mud[1], line.share);
  };
  return Lerp(ring(level), ring(level + 1), Saturate(place - static_cast<float>(level))) / 255;
}

}  // namespace lithogen::hoodoos
