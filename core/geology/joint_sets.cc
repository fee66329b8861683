#include "core/geology/joint_sets.h"

#include "core/base/noise.h"

namespace lithogen {
namespace {

constexpr float kBend = 2.2F, kBendLength = 15;  // In spacings.

}  // namespace

JointSets::JointSets(const Params& params, Random random)
    : params_(params), random_(random), along_(Compass(params.azimuth)), seed_(random.Seed()) {}

float JointSets::Bend(float across, float along) const {
  return kBend * params_.variation * Noise(Vec3{across, 0, along} / kBendLength, seed_);
}

Vec3 JointSets::Position(float across, float along) const {
  return params_.origin +
         (Strike(1) * (across + Bend(across, along)) + along_ * along) * params_.spacing;
}

// The gaps are skewed, as measured ones are: most are narrow, and a few are wide. They are drawn in
// groups of a fixed total, so a joint's place needs only those of its own group.
std::array<float, JointSets::kGaps + 1> JointSets::GroupPlaces(int group, Random& random) const {
  // In spacings, at a variation of 1. The mean gap stays about 1.
  constexpr float kGapRange = 1.15F, kMaxNarrowing = 0.38F;
  std::array<float, kGaps + 1> places = {};
  for (int i = 0; i < kGaps; ++i)
    places[i + 1] =
        places[i] + 1 + params_.variation * (kGapRange * Square(random.Uniform()) - kMaxNarrowing);
  const float start = static_cast<float>(kGaps * group) + (group < 0 ? -0.5F : 0.5F),
              total = places[kGaps];
  for (float& place : places) place = start + kGaps * place / total;
  return places;
}

JointSets::Gap JointSets::GapAt(float place, Random random) const {
  if (place >= -0.5F && place < 0.5F) return {-1, -0.5F, 0.5F};
  const int group = Floor((place - std::copysign(0.5F, place)) / kGaps);
  Random own = random.Fork(group);
  const auto places = GroupPlaces(group, own);
  int i = 0;
  while (i + 1 < kGaps && places[i + 1] <= place) ++i;
  return {(kGaps + 1) * group + i, places[i], places[i + 1]};
}

float JointSets::Stagger(float low, float high, Random strip) const {
  const bool is_central = low < 0 && high > 0;
  return params_.staggered && !is_central ? strip.Signed() : 0;
}

JointSets::Cell JointSets::CellAt(Vec3 p) const {
  constexpr int kIterations = 3;  // Of the fixed-point iteration that undoes the bend.
  const Vec3 q = (p - params_.origin) / params_.spacing;
  const float along = Dot(q, along_), bent = Dot(q, Strike(1));
  float across = bent;
  for (int i = 0; i < kIterations; ++i) across = bent - Bend(across, along);
  const Gap main = GapAt(across, random_.Fork(0));
  const Random strip = random_.Fork(1).Fork(main.number);
  const float shift = Stagger(main.low, main.high, strip);
  const Gap cross = GapAt(along - shift, strip.Fork(0));
  const auto to_nearest = [&](const Gap& gap, float place) {
    return ((2 * place < gap.low + gap.high ? gap.low : gap.high) - place) * params_.spacing;
  };
  return {Position((main.low + main.high) / 2, (cross.low + cross.high) / 2 + shift),
          {Strike(1) * to_nearest(main, across), along_ * to_nearest(cross, along - shift)},
          strip.Fork(1).Fork(cross.number)};
}

std::vector<std::pair<int, JointSets::Joint>> JointSets::Between(float low, float high,
                                                                 Random random) const {
  // At a variation of 1. The skew is in spacings, and the others are shares of the mean.
  constexpr float kMaxSkew = 0.15F, kFrostSpread = 0.4F;
  constexpr float kSeepageRange = 2.2F, kMaxSeepageDeficit = 0.7F;
  const float variation = params_.variation;
  std::vector<std::pair<int, Joint>> joints;
  for (int group = Floor(low / kGaps) - 1; group <= Floor(high / kGaps) + 1; ++group) {
    Random own = random.Fork(group);
    const auto places = GroupPlaces(group, own);
    for (int i = 0; i < (group == -1 ? kGaps + 1 : kGaps); ++i) {
      const Joint joint = {
          places[i], kMaxSkew * variation * own.Signed(),
          1 + kFrostSpread * variation * own.Signed(),
          1 + variation * (kSeepageRange * Square(own.Uniform()) - kMaxSeepageDeficit)};
      if (joint.place > low - 2 && joint.place < high + 2)
        joints.emplace_back((kGaps + 1) * group + i, joint);
    }
  }
  return joints;
}

void JointSets::ForEachBlock(const Box& box,
                             const std::function<void(const Bounds&, Random)>& visit) const {
  constexpr float kBendMargin = 1.5F;  // In units of kBend.
  const Vec3 middle = (box.Center() - params_.origin) / params_.spacing;
  const float across = Dot(middle, Strike(1)), along = Dot(middle, along_),
              reach =
                  Length(box.Size() * Vec3{1, 0, 1}) / (2 * params_.spacing) + kBendMargin * kBend;
  const auto mains = Between(across - reach, across + reach, random_.Fork(0));
  for (size_t i = 0; i + 1 < mains.size(); ++i) {
    const Random strip = random_.Fork(1).Fork(mains[i].first);
    const float shift = Stagger(mains[i].second.place, mains[i + 1].second.place, strip);
    auto crosses = Between(along - reach, along + reach, strip.Fork(0));
    for (auto& [number, joint] : crosses) joint.place += shift;
    for (size_t j = 0; j + 1 < crosses.size(); ++j) {
      visit({mains[i].second, mains[i + 1].second, crosses[j].second, crosses[j + 1].second},
            strip.Fork(1).Fork(crosses[j].first));
    }
  }
}

}  // namespace lithogen
