#include <numeric>

#include "core/base/noise.h"
#include "core/landscape/prototypes.h"

namespace lithogen {
namespace {

constexpr Vec3 kBarkColor = {0.085F, 0.058F, 0.04F}, kTwigColor = {0.15F, 0.125F, 0.1F};
constexpr float kRootDepth = 0.12F;
constexpr float kGoldenAngle = 137.5F;  // In degrees.

// Collects loose triangles. Their normals lean outward, so that a crown is lit as a whole.
class PlantBuilder {
 public:
  void AddLeaf(std::array<Vec3, 3> corners, Vec3 outward, Vec3 base_color, Vec3 tip_color) {
    constexpr float kOwnShare = 0.45F;
    Vec3 normal = Normalize(Cross(corners[1] - corners[0], corners[2] - corners[0]));
    if (Dot(normal, outward) < 0) {
      std::swap(corners[0], corners[1]);
      normal = -normal;
    }
    const auto first = static_cast<uint32_t>(mesh_.positions.size());
    for (int i = 0; i < 3; ++i) {
      mesh_.positions.push_back(corners[i]);
      mesh_.colors.push_back(i < 2 ? base_color : tip_color);
      shading_.normals.push_back(Normalize(Lerp(outward, normal, kOwnShare)));
    }
    mesh_.triangles.push_back({first, first + 1, first + 2});
  }

  // A cone that ends at `tip`.
  void AddStem(Vec3 base, Vec3 tip, float radius, int sides, Vec3 color) {
    const Vec3 axis = Normalize(tip - base), side = Perpendicular(axis);
    const auto spoke = [&](int i) {
      const Vec3 turn = Compass(360 * static_cast<float>(i) / static_cast<float>(sides));
      return side * turn.x + Cross(axis, side) * turn.z;
    };
    for (int i = 0; i < sides; ++i) {
      AddLeaf({base + spoke(i) * radius, base + spoke(i + 1) * radius, tip},
              Normalize(spoke(i) + spoke(i + 1), spoke(i)), color, color);
    }
  }

  Asset::Part Finish() && {
    shading_.sources.resize(mesh_.positions.size());
    std::iota(shading_.sources.begin(), shading_.sources.end(), 0);
    return {"plant",
            {},
            std::make_shared<const Mesh>(std::move(mesh_)),
            {{0, std::make_shared<const Shading>(std::move(shading_))}}};
  }

 private:
  Mesh mesh_;
  Shading shading_;
};

// A narrow triangle from `base` along `way`, turned at random about it.
std::array<Vec3, 3> Blade(Vec3 base, Vec3 way, float width, Random& random) {
  const Vec3 side = Normalize(Cross(way, random.InBall()), {1, 0, 0}) * (width / 2);
  return {base - side, base + side, base + way};
}

}  // namespace

Asset::Part MakeConifer(bool afar, float pine, Random random) {
  // Lengths are in heights of the tree.
  constexpr float kNearSprayLength = 0.03F, kFarSprayLength = 0.11F;
  constexpr float kTrunkRadius = 0.02F, kBranchRadius = 0.003F, kMaxLean = 0.03F;
  constexpr float kFirCrownBase = 0.08F, kPineCrownBase = 0.45F, kCrownTop = 0.97F;
  constexpr float kFirRadius = 0.15F, kPineRadius = 0.27F;
  // Factors of the needles' colour.
  constexpr float kFirRed = 0.6F, kPineRed = 1.35F, kFirGreen = 0.68F, kPineGreen = 1.05F;
  constexpr float kNeedleBlue = 0.85F;
  const int branches = afar ? 36 : 150, sprays = afar ? 4 : 52;
  const float spray_length = afar ? kFarSprayLength : kNearSprayLength;
  // A pine has a high, open crown, and a fir a low and pointed one.
  const float crown_base = Lerp(kFirCrownBase, kPineCrownBase, pine),
              radius = Lerp(kFirRadius, kPineRadius, pine);
  const Vec3 needles = kNeedleColor * Vec3{Lerp(kFirRed, kPineRed, pine),
                                           Lerp(kFirGreen, kPineGreen, pine), kNeedleBlue};
  const Vec3 top = kUp + random.InBall() * Vec3{kMaxLean, 0, kMaxLean};
  const uint32_t seed = random.Seed();
  PlantBuilder plant;
  plant.AddStem(kUp * -kRootDepth, top, kTrunkRadius, afar ? 3 : 7, kBarkColor);
  for (int b = 0; b < branches; ++b) {
    constexpr float kBranchHeightExponent = 0.9F;  // Under 1, it crowds the branches upward.
    // In shares of the crown's height: where its outline closes, and where its underside widens.
    constexpr float kApex = 1.02F, kUndersideStart = -0.25F, kUndersideEnd = 0.15F;
    constexpr float kFirTaper = 0.9F, kPineTaper = 0.55F;  // Exponents of the outline. 1 is a cone.
    constexpr float kMinBranchLength = 0.45F, kMaxBranchLength = 1.15F;  // Of the outline's radius.
    const float share = std::pow((static_cast<float>(b) + 0.5F) / static_cast<float>(branches),
                                 kBranchHeightExponent);
    const Vec3 root = top * Lerp(crown_base, kCrownTop, share),
               outward = Compass(kGoldenAngle * static_cast<float>(b) + 30 * random.Signed());
    const float length = radius * std::pow(kApex - share, Lerp(kFirTaper, kPineTaper, pine)) *
                         SmoothStep(kUndersideStart, kUndersideEnd, share) *
                         random.Uniform(kMinBranchLength, kMaxBranchLength);
    // Low branches droop, and young ones rise.
    constexpr float kDroop = 0.4F, kRiseToTop = 0.9F, kPitchSpread = 0.15F;  // Tangents.
    const Vec3 branch =
        (outward + kUp * (kRiseToTop * share - kDroop + kPitchSpread * random.Signed())) * length;
    if (!afar) plant.AddStem(root, root + branch, kBranchRadius, 2, kBarkColor);
    // Whole sectors of an old crown have died back.
    constexpr float kFirDieback = 0.7F, kPineDieback = 0.1F;  // Thresholds of the noise.
    if (Noise(outward + kUp * (5 * share), seed) > Lerp(kFirDieback, kPineDieback, pine)) continue;
    constexpr float kMinTone = 0.7F, kMaxTone = 1.25F;            // Factors of the colour.
    constexpr float kMinSprays = 0.25F, kSpraysPerRadius = 1.3F;  // Shares of `sprays`.
    const float tone = random.Uniform(kMinTone, kMaxTone);
    const int count =
        1 + Floor(static_cast<float>(sprays) * (kMinSprays + kSpraysPerRadius * length / radius));
    for (int s = 0; s < count; ++s) {
      // In lengths of the branch.
      constexpr float kNearFoliageStart = 0.3F, kFarFoliageEnd = 0.6F;
      constexpr float kTipUpturn = 0.15F, kFoliageRadius = 0.24F;
      constexpr float kFoliageFlatness = 0.45F;  // Its height over its width.
      constexpr float kOutwardBias = 0.7F;  // Of a spray's direction, against a random unit ball.
      constexpr float kNearSprayWidth = 0.3F;  // In its lengths.
      constexpr float kNormalRise = 0.7F;      // A tangent.
      // Factors of the colour: along the branch, and at the tip of a spray.
      constexpr float kInnerTone = 0.7F, kOuterTone = 1.1F;
      constexpr Vec3 kNewGrowthTint = {1.4F, 1.3F, 1.1F};
      const float along = Lerp(afar ? 0.0F : kNearFoliageStart, afar ? kFarFoliageEnd : 1.0F,
                               std::sqrt(random.Uniform()));
      const Vec3 base =
          root + branch * along + kUp * (kTipUpturn * length * Square(along)) +
          random.InBall() * Vec3{1, kFoliageFlatness, 1} * (kFoliageRadius * length * along);
      const Vec3 way = Normalize(outward * kOutwardBias + random.InBall()) * spray_length;
      const Vec3 color = needles * (tone * Lerp(kInnerTone, kOuterTone, along));
      plant.AddLeaf(Blade(base, way, (afar ? 0.5F : kNearSprayWidth) * spray_length, random),
                    Normalize(outward + kUp * kNormalRise), color, color * kNewGrowthTint);
    }
  }
  return std::move(plant).Finish();
}

Asset::Part MakeShrub(bool afar, Vec3 color, Random random) {
  constexpr int kStems = 26, kLeaves = 46, kFarLeaves = 2;
  constexpr float kLeafLength = 0.05F, kFarLeafLength = 0.26F;  // In widths of the shrub.
  const float leaf_length = afar ? kFarLeafLength : kLeafLength;
  // Each is as tall, as lopsided and as dead as its own numbers say.
  constexpr float kMinTallness = 0.6F, kMaxTallness = 1.7F;      // Factors of its height.
  constexpr float kMinDeadShare = 0.1F, kDeadShareRange = 0.6F;  // Of its stems.
  const float tallness = random.Uniform(kMinTallness, kMaxTallness),
              dead_share = kMinDeadShare + kDeadShareRange * Square(random.Uniform());
  const uint32_t seed = random.Seed();
  PlantBuilder plant;
  for (int s = 0; s < kStems; ++s) {
    constexpr float kMinStemRise = 0.25F, kStemRiseRange = 2.2F;  // Tangents.
    // In widths of the shrub.
    constexpr float kMinStemLength = 0.2F, kMaxStemLength = 0.5F, kStemRadius = 0.012F;
    // The lobes of its outline scale the stems' lengths. The frequency is in cycles per radian.
    constexpr float kLobeMean = 1.1F, kLobeAmplitude = 0.8F, kLobeFrequency = 1.3F;
    // Factors of the colour.
    constexpr float kStemTone = 0.6F, kDeadTone = 1.3F, kMinLeafTone = 0.75F, kMaxLeafTone = 1.3F;
    const Vec3 way = Normalize(Compass(kGoldenAngle * static_cast<float>(s)) +
                               kUp * (kMinStemRise + kStemRiseRange * Square(random.Uniform())));
    const Vec3 tip = way * Vec3{1, tallness, 1} *
                     (random.Uniform(kMinStemLength, kMaxStemLength) *
                      (kLobeMean + kLobeAmplitude * Noise(way * kLobeFrequency, seed)));
    if (!afar) plant.AddStem(way * (-kRootDepth / 2), tip, kStemRadius, 3, kTwigColor * kStemTone);
    const bool is_dead = random.Chance(dead_share);
    const Vec3 own =
        is_dead ? kTwigColor * kDeadTone : color * random.Uniform(kMinLeafTone, kMaxLeafTone);
    for (int i = 0; i < (afar ? kFarLeaves : kLeaves); ++i) {
      constexpr float kFoliageRadius = 0.1F;  // Around the stem, in widths of the shrub.
      constexpr float kTwigWidth = 0.1F;      // In lengths of a leaf.
      constexpr float kNormalRise = 0.6F;     // Added to the stem's unit direction.
      constexpr float kBaseTone = 0.85F, kTipTone = 1.25F;  // Factors of the colour.
      const Vec3 spread = random.InBall() * kFoliageRadius,
                 base = tip * random.Uniform(0.5F, 1) + spread;
      const Vec3 leaf = Normalize(way + kUp * 0.5F + random.InBall()) * leaf_length;
      plant.AddLeaf(
          is_dead
              ? Blade(base, leaf * 2, kTwigWidth * leaf_length, random)
              : Blade(afar ? base - leaf / 2 : base, leaf, (afar ? 1 : 0.5F) * leaf_length, random),
          Normalize(way + kUp * kNormalRise + spread * 4), own * kBaseTone, own * kTipTone);
    }
  }
  return std::move(plant).Finish();
}

Asset::Part MakeTuft(Vec3 color, Random random) {
  constexpr int kBlades = 70;
  constexpr float kWidth = 0.022F;
  constexpr Vec3 kStraw = {0.42F, 0.34F, 0.17F};
  constexpr float kMinBladeLength = 0.45F, kBaseRadius = 0.2F;  // In heights of the tuft.
  constexpr float kLowerLength = 0.62F, kUpperLength = 0.42F;  // Shares of a blade, about its knee.
  constexpr float kMaxLowerLean = 0.6F, kTipJitter = 0.3F, kNormalLean = 0.6F;  // Tangents.
  constexpr float kMaxDryness = 0.6F, kTipDryness = 0.4F;  // Shares of the colour of straw.
  constexpr float kBaseTone = 0.6F;                        // A factor of the colour.
  PlantBuilder plant;
  for (int b = 0; b < kBlades; ++b) {
    const Vec3 outward = Compass(kGoldenAngle * static_cast<float>(b));
    const float lean = random.Uniform(), length = random.Uniform(kMinBladeLength, 1);
    const Vec3 base = outward * (kBaseRadius * lean) - kUp * kRootDepth,
               knee = base + Normalize(kUp + outward * (kMaxLowerLean * lean)) *
                                 (kLowerLength * length + kRootDepth),
               tip = knee + Normalize(kUp + outward * (2 * lean) + random.InBall() * kTipJitter) *
                                (kUpperLength * length);
    const Vec3 side = Normalize(Cross(kUp, outward + random.InBall())) * (kWidth / 2),
               normal = Normalize(outward * kNormalLean + kUp);
    const Vec3 own = Lerp(color, kStraw, kMaxDryness * Square(random.Uniform()));
    plant.AddLeaf({knee - side, knee + side, base}, normal, own, own * kBaseTone);
    plant.AddLeaf({knee - side, knee + side, tip}, normal, own, Lerp(own, kStraw, kTipDryness));
  }
  return std::move(plant).Finish();
}

}  // namespace lithogen
