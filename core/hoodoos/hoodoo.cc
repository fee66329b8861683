#include "core/hoodoos/hoodoo.h"

#include "core/base/noise.h"

namespace lithogen::hoodoos {
namespace {

// Lengths in joint spacings.
constexpr float kOverlap = 0.3F;     // How far a fresh block reaches past its joints.
constexpr float kCoreSlack = 0.06F;  // The rock hardens toward a point this far behind the core.
constexpr float kShelterDepth = 3;   // Over this depth under a cap, its shelter falls to 1/e.
constexpr float kCapDepth = 1.1F;
constexpr float kLeanHeight = 1.3F, kLensHeight = 0.8F;
constexpr float kRind = 0.085F;         // The depth to which frost has loosened a face.
constexpr float kRindStrength = 0.04F;  // As a fraction of that of sound rock.
constexpr float kTall = 2;              // A taller block gets a deep notch under its top.

// The rates of the processes at strength 1, for a unit of wear.
constexpr float kIceRate = 1.4F, kAcidRate = 0.15F, kWindRate = 1.2F;
constexpr float kRainRate = 0.4F;                           // In units of Config::RainReach.
constexpr float kMinTopPace = 0.35F, kTopPaceRange = 1.9F;  // Factors of that, from block to block.
constexpr float kLaminaContrast = 0.3F;  // In hardness, between the courses of a weak bed.
constexpr float kGullyGain = 4.5F;
constexpr float kSheltered = 0.8F, kOpen = 1.25F, kLee = 0.3F;  // Of what rain and wind drive.
// Blown sand cuts hardest at this fraction of the base's depth above it.
constexpr float kSandHeight = 0.27F;

// How readily a bed dissolves: about 1 for mudstone, and 0 if it is indestructible.
float Weakness(float hardness) { return (kIndestructible - hardness) / hardness; }

// Without overburden the terrain itself is the top, and a block starts a little above it. A block
// that may not stand has its top at its base.
float FirstTop(const Block& block, const Terrain& terrain, const Config& config) {
  constexpr float kSamplesPerWidth = 2.2F;  // Of the terrain under the block.
  constexpr float kHeadroom = 0.25F;        // Over the terrain, in widths of the block.
  const Parameters& p = config.parameters;
  const float base = terrain.base.Sample(block.core), s = config.spacing * block.scale;
  float sum = 0, soil = 0, lowest = kInfinity, highest = -kInfinity;
  for (int i = 0; i < 9; ++i) {
    const Vec3 at = block.core + ToVec3({i % 3 - 1, 0, i / 3 - 1}) * (s / kSamplesPerWidth);
    const float height = terrain.first.Sample(at);
    soil += terrain.soil.values.empty() ? 0 : terrain.soil.Sample(at) / 9;
    sum += height;
    lowest = std::min(lowest, height);
    highest = std::max(highest, height);
  }
  if (config.frame.inputs().surface) return std::max(highest, base);
  if (!HasRoom(block, terrain, config)) return base;
  const auto overburden = static_cast<float>(p.overburden());
  if (config.frame.carves()) return highest + kHeadroom * s;
  if (overburden == 0) return terrain.first.Sample(block.core) + kHeadroom * s;
  // The thesis makes no prism where the ground is lower than u, or anywhere under the prism's top.
  const float prism = sum / 9 - overburden;
  if (lowest < overburden || lowest < prism) return base;
  return std::max(prism + soil, base);
}

// Gathered runoff carries off what the weather loosens, and so bares fresh rock.
float PaceOf(const Block& block, const Terrain& terrain, const Parameters& p) {
  const auto gathering = static_cast<float>(p.patchiness() * std::min(2 * p.rain(), 1.0));
  return terrain.open.Sample(block.core) *
         (1 + kGullyGain * gathering * terrain.runoff.Sample(block.core));
}

}  // namespace

bool HasRoom(const Block& block, const Terrain& terrain, const Config& config) {
  constexpr float kMinRoom = 0.3F;  // In its own widths.
  return terrain.room.Sample(block.core) >= kMinRoom * config.spacing * block.scale;
}

Hoodoo::Hoodoo(const Block& block, const Terrain& terrain, const Stratigraphy& strata,
               const Config& config, Random random)
    : block_(block),
      step_(config.LevelStep()),
      corner_radius_(config.CornerRadius() * block.scale),
      base_(terrain.base.Sample(block.core)),
      top_(FirstTop(block, terrain, config)),
      surface_(config.frame.inputs().surface ? kInfinity : terrain.first.Sample(block.core)),
      pace_(PaceOf(block, terrain, config.parameters)),
      rain_reach_(config.RainReach(top_ - base_)),
      top_pace_(kMinTopPace + kTopPaceRange * Square(random.Uniform())),
      cap_(config.parameters.caprock() *
           (1 - 0.5F * Square(random.Uniform()) * Saturate(Length(block.core) / config.spacing))) {
  // Dolomite lies in lenses, so `cap_` varies. It is whole in the middle of the scene.
  const Parameters& p = config.parameters;
  const int levels = Floor((top_ - base_) / step_) + 2;
  dolomite_.resize(levels);
  if (p.bedding() == Parameters::BEDDING_PER_BLOCK) {
    hardness_ = DrawBeds(levels, top_ - base_ > kTall * config.spacing, random.Fork(0));
    for (int k = 0; k < levels; ++k) {
      Random lamina = random.Fork(1).Fork(strata.At(HeightOf(k)).course);
      hardness_[k] += kLaminaContrast * static_cast<float>(p.lamination()) *
                      Weakness(hardness_[k]) * lamina.Signed();
    }
  } else {
    for (int k = 0; k < levels; ++k) {
      const Stratigraphy::Layer layer = strata.At(HeightOf(k) + strata.Lift(block.core));
      hardness_.push_back(layer.hardness);
      dolomite_[k] = layer.caprock;
    }
  }

  const uint32_t seed = random.Seed();
  for (int i = 0; i < Block::kSides; ++i) {
    reach_[i].assign(levels, block.sides[i].distance + kOverlap * config.spacing * block.scale);
    SetRates(i, seed, config);
  }
  first_volume_ = Volume();
  if (!config.frame.inputs().surface) surface_ = terrain.top.Sample(block.core);
}

void Hoodoo::SetRates(int side, uint32_t seed, const Config& config) {
  // Factors of the ice's rate: at the base, and what the top adds; in rock of no hardness, and what
  // each unit of hardness takes.
  constexpr float kIceAtBase = 0.3F, kIceGainToTop = 1.1F;
  constexpr float kIceInSoftRock = 1.3F, kIceLossPerHardness = 0.2F;
  // Factors of the acid's rate.
  constexpr float kLensSpread = 0.8F, kMinLens = 0.2F, kMaxLens = 1.15F;
  constexpr float kUnevenness = 0.2F;  // A share of a side's rates, at a ruggedness of 1.
  const Parameters& p = config.parameters;
  const Block::Side& own = block_.sides[side];
  const auto ruggedness = static_cast<float>(p.ruggedness());
  const float windward = Lerp(kLee, 1.0F, 0.5F + 0.5F * Dot(own.normal, Compass(p.wind_azimuth())));
  for (int k = 0; k < std::ssize(hardness_); ++k) {
    const float height = HeightOf(k) - base_,
                share = Saturate(height / std::max(top_ - base_, step_));
    // Joints open from the top down, and the acid is spent as it runs.
    const float ice = kIceRate * own.frost * (kIceAtBase + kIceGainToTop * share) *
                      (kIceInSoftRock - kIceLossPerHardness * hardness_[k]);
    // A weak bed thickens and thins out from block to block, so no two have the same necks.
    const float swell = Noise(height / (kLensHeight * config.spacing), seed + 9);
    const float lens = std::clamp(1 + kLensSpread * ruggedness * swell, kMinLens, kMaxLens);
    const float acid = kAcidRate * own.seepage * Weakness(hardness_[k]) * (1 + share) * lens;
    const float sand = height / (kSandHeight * config.base_depth);
    const float wind = kWindRate * windward * Square(sand * std::exp(1 - sand)) / hardness_[k];
    const float uneven = 1 + kUnevenness * ruggedness *
                                 Noise(height / (kLeanHeight * config.spacing), seed + 1 + side);
    // Ice works within a joint, but a neighbour keeps off the driven rain and the sand.
    const auto driven = static_cast<float>(p.acid() * acid + p.wind() * wind);
    sheltered_rate_[side].push_back((static_cast<float>(p.ice()) * ice + kSheltered * driven) *
                                    uneven);
    open_rate_[side].push_back((static_cast<float>(p.ice()) * ice + kOpen * driven) * uneven);
  }
}

void Hoodoo::Weather(float time, const Neighbours& neighbours, const Config& config) {
  constexpr int kTopSteps = 8;  // So that the top cannot skip a thin cap.
  // Added to every bed's, so the rain lowers even the hardest.
  constexpr float kBaseWeakness = 0.25F;
  time *= pace_;
  wear_ += time * config.WeatheringRate();
  WearSides(time * config.WeatheringRate(), neighbours, config);
  const float fall = time / kTopSteps * kRainRate * top_pace_ * rain_reach_ *
                     static_cast<float>(config.parameters.rain());
  for (int i = 0; i < kTopSteps; ++i) {
    // The rain works on a thickness of rock, so a cap stops it with most of the bed still there.
    const float height = top_ - step_;
    top_ = std::max(top_ - fall * (kBaseWeakness + Weakness(Hardness(height))) *
                               (1 - cap_ * Sample(dolomite_, height)),
                    base_);
  }
}

void Hoodoo::WearSides(float wear, const Neighbours& neighbours, const Config& config) {
  // The shares of the wear that a cap keeps off the rock under it, and also off itself.
  constexpr float kShelterProtection = 0.28F, kCapProtection = 0.1F;
  const float fade = std::exp(-step_ / (kShelterDepth * config.spacing));
  const float slack = kCoreSlack * config.spacing * block_.scale;
  const int standing = Standing();
  float shelter = 0;
  for (int k = static_cast<int>(hardness_.size()) - 1; k >= 0; --k) {
    // Only a bed that lies on top, in the open, is a cap.
    const float cap = cap_ * dolomite_[k] *
                      SmoothStep(kCapDepth * config.spacing, 0.5F * kCapDepth * config.spacing,
                                 top_ - HeightOf(k));
    if (k < standing) shelter = std::max(shelter * fade, cap);
    const float exposure = wear * (1 - kShelterProtection * shelter - kCapProtection * cap);
    for (int i = 0; i < Block::kSides; ++i) {
      const float rate = (HeightOf(k) < neighbours[i] ? sheltered_rate_ : open_rate_)[i][k];
      reach_[i][k] = (reach_[i][k] + slack) / (1 + exposure * rate) - slack;
    }
  }
}

void Hoodoo::Collapse(const Config& config) {
  constexpr float kMinCollapseVolume = 0.02F;  // In cubic joint spacings.
  const Parameters& p = config.parameters;
  const float strength = static_cast<float>(p.neck_strength()) * config.spacing;
  const float overhang = static_cast<float>(p.overhang_limit()) * Square(config.spacing);
  const float rind = kRind * config.spacing * block_.scale;
  float load = 0, widest = 0;
  for (int k = Standing() - 1; k >= 0; --k) {
    const float area = Area(HeightOf(k));
    const float sound = area * SmoothStep(2 * rind, 4 * rind, std::sqrt(area));
    const bool fails = p.collapse() && (load > strength * Lerp(sound, area, kRindStrength) ||
                                        widest - area > overhang);
    if (fails || area == 0) {
      // A spire that only wears away at its tip has not collapsed.
      collapses_ +=
          static_cast<int>(load > kMinCollapseVolume * config.spacing * Square(config.spacing));
      fallen_volume_ += load;
      top_ = HeightOf(k);
      load = widest = 0;
    }
    load += area * step_;
    widest = std::max(widest, area);
  }
}

float Hoodoo::Area(float height, const Neighbours& gaps) const {
  std::array<float, 2> half = {};
  for (int i = 0; i < Block::kSides; ++i) {
    half[i / 2] += std::min(Reach(i, height), block_.sides[i].distance + gaps[i]) / 2;
  }
  // Round corners take from a wide section, and eat a narrow one whole.
  constexpr float kLossPerRadius = 0.3F, kLossSavedPerHalfWidth = 0.2F, kLossGain = 1.25F;
  const float loss = std::max(kLossPerRadius * corner_radius_ -
                                  kLossSavedPerHalfWidth * std::max(half[0], half[1]),
                              0.0F) *
                     kLossGain;
  return 4 * std::max(half[0] - loss, 0.0F) * std::max(half[1] - loss, 0.0F);
}

void Hoodoo::MeasureSections(const std::array<const Hoodoo*, Block::kSides>& neighbours) {
  sheltered_rate_ = {};
  open_rate_ = {};
  cover_ = dolomite_;
  for (int k = Standing() - 2; k >= 0; --k) cover_[k] = std::max(cover_[k], cover_[k + 1]);
  for (float& cover : cover_) cover *= cap_;
  for (int k = 0; k < Standing(); ++k) {
    Neighbours gaps = {};
    for (int i = 0; i < Block::kSides; ++i) {
      const Hoodoo* other = neighbours[i];
      if (other == nullptr || !other->ever_stood() || HeightOf(k) < other->base_) continue;
      const int facing = i ^ 1;
      const float retreat =
          other->block_.sides[facing].distance - other->Reach(facing, HeightOf(k));
      gaps[i] = HeightOf(k) >= other->top_ ? kInfinity : std::max(retreat, 0.0F);
    }
    sections_.push_back(Area(HeightOf(k), gaps));
  }
}

float Hoodoo::Volume(float height) const {
  height = std::min(height, surface_);
  float volume = 0;
  for (int k = 0; k < Standing() && HeightOf(k) < height; ++k)
    volume += (sections_.empty() ? Area(HeightOf(k)) : sections_[k]) *
              std::min(step_, std::min(top_, height) - HeightOf(k));
  return volume;
}

bool Hoodoo::IsFreeAbove(float height) const {
  for (int i = 0; i < Block::kSides; ++i) {
    for (int k = 0; k < Standing(); ++k) {
      if (HeightOf(k) >= height && reach_[i][k] > block_.sides[i].distance) return false;
    }
  }
  return true;
}

int Hoodoo::Standing() const { return -Floor((base_ - top_) / step_ + 1e-3F); }

float Hoodoo::Sample(const std::vector<float>& by_level, float height) const {
  const float place = (height - base_) / step_;
  const int k = std::clamp(Floor(place), 0, static_cast<int>(by_level.size()) - 2);
  return Lerp(by_level[k], by_level[k + 1], Saturate(place - static_cast<float>(k)));
}

}  // namespace lithogen::hoodoos
