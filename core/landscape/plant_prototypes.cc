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
  const int branches = afar ? 36 : 150, sprays = afar ? 4 : 52;
  const float spray_length = afar ? 0.11F : 0.03F;
  // A pine has a high, open crown, and a fir a low and pointed one.
  const float crown_base = Lerp(0.08F, 0.45F, pine), radius = Lerp(0.15F, 0.27F, pine);
  const Vec3 needles =
      kNeedleColor * Vec3{Lerp(0.6F, 1.35F, pine), Lerp(0.68F, 1.05F, pine), 0.85F};
  const Vec3 top = kUp + random.InBall() * Vec3{0.03F, 0, 0.03F};
  const uint32_t seed = random.Seed();
  PlantBuilder plant;
  plant.AddStem(kUp * -kRootDepth, top, 0.02F, afar ? 3 : 7, kBarkColor);
  for (int b = 0; b < branches; ++b) {
    const float share =
        std::pow((static_cast<float>(b) + 0.5F) / static_cast<float>(branches), 0.9F);
    const Vec3 root = top * Lerp(crown_base, 0.97F, share),
               outward = Compass(kGoldenAngle * static_cast<float>(b) + 30 * random.Signed());
    const float length = radius * std::pow(1.02F - share, Lerp(0.9F, 0.55F, pine)) *
                         SmoothStep(-0.25F, 0.15F, share) * random.Uniform(0.45F, 1.15F);
    // Low branches droop, and young ones rise.
    const Vec3 branch = (outward + kUp * (0.9F * share - 0.4F + 0.15F * random.Signed())) * length;
    if (!afar) plant.AddStem(root, root + branch, 0.003F, 2, kBarkColor);
    // Whole sectors of an old crown have died back.
    if (Noise(outward + kUp * (5 * share), seed) > Lerp(0.7F, 0.1F, pine)) continue;
    const float tone = random.Uniform(0.7F, 1.25F);
    const int count = 1 + Floor(static_cast<float>(sprays) * (0.25F + 1.3F * length / radius));
    for (int s = 0; s < count; ++s) {
      const float along = Lerp(afar ? 0.0F : 0.3F, afar ? 0.6F : 1.0F, std::sqrt(random.Uniform()));
      const Vec3 base = root + branch * along + kUp * (0.15F * length * Square(along)) +
                        random.InBall() * Vec3{1, 0.45F, 1} * (0.24F * length * along);
      const Vec3 way = Normalize(outward * 0.7F + random.InBall()) * spray_length;
      const Vec3 color = needles * (tone * Lerp(0.7F, 1.1F, along));
      plant.AddLeaf(Blade(base, way, (afar ? 0.5F : 0.3F) * spray_length, random),
                    Normalize(outward + kUp * 0.7F), color, color * Vec3{1.4F, 1.3F, 1.1F});
    }
  }
  return std::move(plant).Finish();
}

Asset::Part MakeShrub(Vec3 color, Random random) {
  constexpr int kStems = 26, kLeaves = 46;
  constexpr float kLeafLength = 0.05F;
  // Each is as tall, as lopsided and as dead as its own numbers say.
  const float tallness = random.Uniform(0.6F, 1.7F),
              dead_share = 0.1F + 0.6F * Square(random.Uniform());
  const uint32_t seed = random.Seed();
  PlantBuilder plant;
  for (int s = 0; s < kStems; ++s) {
    const Vec3 way = Normalize(Compass(kGoldenAngle * static_cast<float>(s)) +
                               kUp * (0.25F + 2.2F * Square(random.Uniform())));
    const Vec3 tip = way * Vec3{1, tallness, 1} *
                     (random.Uniform(0.2F, 0.5F) * (1.1F + 0.8F * Noise(way * 1.3F, seed)));
    plant.AddStem(way * (-kRootDepth / 2), tip, 0.012F, 3, kTwigColor * 0.6F);
    const bool is_dead = random.Chance(dead_share);
    const Vec3 own = is_dead ? kTwigColor * 1.3F : color * random.Uniform(0.75F, 1.3F);
    for (int i = 0; i < kLeaves; ++i) {
      const Vec3 spread = random.InBall() * 0.1F, base = tip * random.Uniform(0.5F, 1) + spread;
      const Vec3 leaf = Normalize(way + kUp * 0.5F + random.InBall()) * kLeafLength;
      plant.AddLeaf(is_dead ? Blade(base, leaf * 2, 0.1F * kLeafLength, random)
                            : Blade(base, leaf, 0.5F * kLeafLength, random),
                    Normalize(way + kUp * 0.6F + spread * 4), own * 0.85F, own * 1.25F);
    }
  }
  return std::move(plant).Finish();
}

Asset::Part MakeTuft(Vec3 color, Random random) {
  constexpr int kBlades = 70;
  constexpr float kWidth = 0.022F;
  constexpr Vec3 kStraw = {0.42F, 0.34F, 0.17F};
  PlantBuilder plant;
  for (int b = 0; b < kBlades; ++b) {
    const Vec3 outward = Compass(kGoldenAngle * static_cast<float>(b));
    const float lean = random.Uniform(), length = random.Uniform(0.45F, 1);
    const Vec3 base = outward * (0.2F * lean) - kUp * kRootDepth,
               knee =
                   base + Normalize(kUp + outward * (0.6F * lean)) * (0.62F * length + kRootDepth),
               tip = knee + Normalize(kUp + outward * (2 * lean) + random.InBall() * 0.3F) *
                                (0.42F * length);
    const Vec3 side = Normalize(Cross(kUp, outward + random.InBall())) * (kWidth / 2),
               normal = Normalize(outward * 0.6F + kUp);
    const Vec3 own = Lerp(color, kStraw, 0.6F * Square(random.Uniform()));
    plant.AddLeaf({knee - side, knee + side, base}, normal, own, own * 0.6F);
    plant.AddLeaf({knee - side, knee + side, tip}, normal, own, Lerp(own, kStraw, 0.4F));
  }
  return std::move(plant).Finish();
}

}  // namespace lithogen
