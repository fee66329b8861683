#include "core/speleothems/storeys.h"

#include "core/base/noise.h"
#include "core/ground/distance.h"

namespace lithogen::speleothems {
namespace {

constexpr int kReaches = 6;          // Of one conduit.
constexpr float kMeander = 0.2F;     // In its lengths.
constexpr float kMixing = 0.22F;     // Mixed waters dissolve anew, and widen a junction by this.
constexpr float kWallRock = 0.75F;   // The least rock around the cave, in metres.
constexpr float kJointBlock = 1.5F;  // The width of what falls as one, in metres.
constexpr float kSafeSpan = 1.5F;    // No roof falls nearer to a wall than this, in metres.
// The rock under the lowest floor: in metres, more for each metre of the passage's half width, and
// at most as a share of the block's height.
constexpr float kMinFoundation = 0.3F, kFoundationPerWidth = 0.1F, kMaxFoundation = 0.15F;

// A straight piece of a passage.
struct Reach {
  std::array<Vec3, 2> ends;
  std::array<float, 2> half_widths;
};

class PassageBuilder {
 public:
  PassageBuilder(const Network& network, const CaveDimensions& dimensions, float spacing,
                 uint32_t seed)
      : network_(network),
        dimensions_(dimensions),
        size_(dimensions.half_width),
        spacing_(spacing),
        seed_(seed),
        foundation_(std::min(kMinFoundation + kFoundationPerWidth * size_,
                             kMaxFoundation * dimensions.box.high.y)),
        pitch_((dimensions.box.high.y - foundation_) / static_cast<float>(dimensions.storeys)),
        branches_(network.junctions.size()) {
    for (const Conduit& conduit : network.conduits) {
      ++branches_[conduit.from];
      ++branches_[conduit.to];
    }
  }

  // The bedding plane dips toward the spring.
  float Level(int storey, Vec3 p) const {
    constexpr float kDip = 0.04F;      // Rise over run.
    constexpr float kMaxRise = 0.11F;  // As a share of a storey's height.
    const float rise = std::min(kDip * dimensions_.box.Size().x, kMaxRise * pitch_);
    return foundation_ + pitch_ * static_cast<float>(storey) +
           rise * Saturate((p.x - dimensions_.box.low.x) / dimensions_.box.Size().x);
  }
  // Of the highest roof that leaves rock above it.
  float Limit(int storey) const {
    constexpr float kRockBetweenStoreys = 1.6F, kTopCover = 0.6F;  // In metres.
    constexpr float kMaxCover = 0.2F;  // As a share of a storey's height.
    return foundation_ + pitch_ * static_cast<float>(storey + 1) -
           std::min(storey + 1 < dimensions_.storeys ? kRockBetweenStoreys : kTopCover,
                    kMaxCover * pitch_);
  }

  std::vector<Reach> Reaches(int storey) const {
    constexpr float kMeanderFrequency = 2.2F, kMeanderPhase = 0.3F;  // In cycles along a conduit.
    constexpr float kMouthWidth = 0.4F, kWidthSwing = 0.25F;  // As shares of the passage's width.
    // In half widths of the main passage.
    constexpr float kMouthStart = 0.1F, kMouthEnd = 1.5F, kSwingLength = 1.3F;
    std::vector<Reach> reaches;
    for (uint32_t i = 0; i < network_.conduits.size(); ++i) {
      const Conduit& conduit = network_.conduits[i];
      const Junction &a = network_.junctions[conduit.from], &b = network_.junctions[conduit.to];
      if (a.storey != storey || b.storey != storey) continue;
      const auto at = [&](int step) {
        const float t = static_cast<float>(step) / kReaches;
        const float swing = kMeander * std::sin(kPi * t) *
                            Noise(kMeanderFrequency * t + kMeanderPhase, seed_ + 2 * i);
        const Vec3 p = Lerp(a.place, b.place, t) + Cross(b.place - a.place, kUp) * swing;
        const int branches = branches_[t < 0.5F ? conduit.from : conduit.to];
        const float mixing = branches > 2 ? kMixing * Square(2 * t - 1) : 0;
        // Toward the west face, the passage narrows to its mouth.
        const float mouth =
            Lerp(kMouthWidth, 1.0F,
                 SmoothStep(kMouthStart * size_, kMouthEnd * size_, p.x - dimensions_.box.low.x));
        return std::pair(p,
                         size_ * conduit.width * mouth *
                             (1 + mixing + kWidthSwing * Noise(p / (kSwingLength * size_), seed_)));
      };
      for (int step = 0; step < kReaches; ++step)
        reaches.push_back(
            {{at(step).first, at(step + 1).first}, {at(step).second, at(step + 1).second}});
    }
    return reaches;
  }

  Storey Shape(int index, const std::vector<Reach>& reaches, const Context& context) const {
    // In half widths of the main passage.
    constexpr float kReliefReach = 0.3F, kBankWidth = 0.75F, kMudWavelength = 0.8F;
    constexpr float kBankHeight = 0.13F, kMudRelief = 0.05F;
    constexpr float kOpeningFadeStart = 1.3F, kOpeningFadeEnd = 2.4F;  // From the spring.
    constexpr float kMaxWallRock = 0.2F;  // In half widths of the block.
    // As shares of a storey's height: the roof left to fall, and the fillet where an arch meets it.
    constexpr float kMaxSpareRoof = 0.12F, kRoofFillet = 0.2F;
    const float beyond =
        2 + kReliefReach * size_ + 12 * spacing_;  // The walls' relief reaches less far.
    const Heightfield plan(dimensions_.box, spacing_);
    Storey storey = {{dimensions_.box, spacing_, -beyond}, plan, plan};
    context.ParallelFor(plan.rows, 4, [&](int row) {
      for (const Reach& reach : reaches) Widen(reach, row, beyond, storey);
    });
    storey.room.Blur(4);
    storey.ceiling.Blur(4);
    const Vec3 half = dimensions_.box.high;
    const float rock = std::min(kWallRock, kMaxWallRock * std::min(half.x, half.z));
    const Vec3 spring = network_.junctions[0].place;
    storey.room.Fill(context, [&, room = storey.room](Vec3 p) {
      const float open = index == 0 ? SmoothStep(kOpeningFadeEnd * size_, kOpeningFadeStart * size_,
                                                 Length(p - spring))
                                    : 0;
      const float walls =
          std::min({half.x - p.x, half.z - std::abs(p.z), p.x + half.x + 3 * size_ * open}) - rock;
      return SmoothMin(room.Sample(p), walls, 0.5F * size_);
    });
    // The stream has left mud in banks, and keeps a bed between them.
    storey.floor.Fill(context, [&](Vec3 p) {
      const float bank = SmoothStep(kBankWidth * size_, 0, storey.room.Sample(p));
      return Level(index, p) +
             std::min(size_, 0.5F * pitch_) *
                 (kBankHeight * bank +
                  kMudRelief * FractalNoise(p / (kMudWavelength * size_), 4, seed_ + 1));
    });
    storey.ceiling.Fill(context, [&, height = storey.ceiling](Vec3 p) {
      const float spare = std::min(2 * kBedThickness, kMaxSpareRoof * pitch_);
      return SmoothMin(Level(index, p) + height.Sample(p), Limit(index) - spare,
                       kRoofFillet * pitch_);
    });
    return storey;
  }

 private:
  // The roof is an arch, with a slot along the joint that guided the water.
  void Widen(const Reach& reach, int row, float beyond, Storey& storey) const {
    constexpr float kArchExtent = 1.7F, kSlotHalfWidth = 0.3F;  // In the passage's half widths.
    constexpr float kArchDrop = 0.3F, kSlotHeight = 0.1F;       // As shares of its height.
    const float margin = std::max(reach.half_widths[0], reach.half_widths[1]) + beyond;
    const Int3 first = storey.room.Node(Min(reach.ends[0], reach.ends[1]) - Splat(margin)),
               last =
                   storey.room.Node(Max(reach.ends[0], reach.ends[1]) + Splat(margin + spacing_));
    if (row < first.z || row > last.z) return;
    const Vec3 along = reach.ends[1] - reach.ends[0];
    for (int column = first.x; column <= last.x; ++column) {
      const Vec3 offset = storey.room.Position(column, row) - reach.ends[0];
      const float t = Saturate(Dot(offset, along) / LengthSquared(along));
      const float away = Length(offset - along * t),
                  half = Lerp(reach.half_widths[0], reach.half_widths[1], t);
      // A lesser stream cuts a passage that is narrow, more than low.
      const float height = dimensions_.tallness * std::sqrt(half * size_);
      const float out = std::min(away / half, kArchExtent);
      float &room = storey.room.At(column, row), &roof = storey.ceiling.At(column, row);
      room = Larger(room, half - away);
      roof = Larger(roof, height * (1 - kArchDrop * out * out +
                                    kSlotHeight * SmoothStep(kSlotHalfWidth, 0, out)));
    }
  }

  const Network& network_;
  const CaveDimensions& dimensions_;
  const float size_, spacing_;
  const uint32_t seed_;
  const float foundation_, pitch_;
  std::vector<int> branches_;
};

// The further a block of the roof is from the walls, the more of its beds fall.
void BreakDown(float limit, const Fractures& fractures, Random random, Storey& storey,
               std::vector<Fall>& falls, const Context& context) {
  constexpr float kStoping = 0.55F;  // The roof's rise for each metre of span too much.
  // In metres: how much the fallen thickness varies, over what width, and what always stays up.
  constexpr float kFallSwing = 1.4F, kFallPatchWidth = 5, kFallThreshold = 0.1F;
  const uint32_t seed = random.Seed();
  const JointSets joints = fractures.JointsAt(kJointBlock, random);
  const auto middle = [&](Vec3 p) { return joints.CellAt(p).middle; };
  const Heightfield span = DistanceWithin(storey.room, context);
  const auto fallen = [&](Vec3 block) {
    const float excess = span.Sample(block) - kSafeSpan;
    return excess > 0 ? kStoping * std::min(excess, 2.0F) +
                            kFallSwing * Noise(block / kFallPatchWidth + Splat(0.5F), seed) -
                            kFallThreshold
                      : 0;
  };
  const Heightfield before = storey.ceiling;
  storey.ceiling.Fill(context, [&](Vec3 p) {
    const Vec3 block = middle(p);
    if (fallen(block) <= 0) return before.Sample(p);
    const auto bed =
        static_cast<float>(Floor((before.Sample(block) + fallen(block)) / kBedThickness));
    return std::max(before.Sample(p), std::min(bed * kBedThickness, limit));
  });
  for (int row = 0; row < before.rows; ++row) {
    for (int column = 0; column < before.columns; ++column) {
      const Vec3 block = middle(before.Position(column, row));
      if (before.Node(block) == Int3{column, 0, row} && fallen(block) > 0.5F * kBedThickness)
        falls.push_back({block + kUp * storey.floor.Sample(block), kJointBlock});
    }
  }
}

}  // namespace

PassageLayout LayOutStoreys(const Network& network, const CaveDimensions& dimensions,
                            const Fractures& fractures, float spacing, Random random,
                            const Context& context) {
  const PassageBuilder builder(network, dimensions, spacing, random.Seed());
  PassageLayout survey;
  for (int index = 0; index < dimensions.storeys; ++index) {
    const std::vector<Reach> reaches = builder.Reaches(index);
    for (const Reach& reach : reaches) survey.length += Length(reach.ends[1] - reach.ends[0]);
    survey.storeys.push_back(builder.Shape(index, reaches, context));
    BreakDown(builder.Limit(index), fractures, random.Fork(index), survey.storeys.back(),
              survey.falls, context);
  }
  const auto add_shaft = [&](const Junction& foot, int top_storey, float width) {
    constexpr float kShaftRadius = 0.7F;     // In half widths of a passage with the same flow.
    constexpr float kMaxShaftRadius = 0.9F;  // As a share of the distance to the walls.
    const float radius =
        std::min(kShaftRadius * dimensions.half_width * width,
                 kMaxShaftRadius * survey.storeys[foot.storey].room.Sample(foot.place));
    if (radius > 0)
      survey.shafts.push_back(
          {foot.place + kUp * survey.storeys[foot.storey].floor.Sample(foot.place), radius,
           builder.Limit(top_storey)});
  };
  for (const Conduit& conduit : network.conduits) {
    const Junction &upper = network.junctions[conduit.from], &lower = network.junctions[conduit.to];
    if (upper.storey != lower.storey) add_shaft(lower, upper.storey, conduit.width);
  }
  for (const Junction& crossing : network.junctions) {
    if (crossing.sink > 0) add_shaft(crossing, crossing.storey, std::sqrt(crossing.sink));
  }
  const Storey& lowest = survey.storeys[0];
  int widest = 0;
  for (int row = 0; row < lowest.room.rows; ++row)
    widest = lowest.room.At(0, row) > lowest.room.At(0, widest) ? row : widest;
  survey.entrance = lowest.room.Position(0, widest) + kUp * lowest.floor.At(0, widest);
  return survey;
}

}  // namespace lithogen::speleothems
