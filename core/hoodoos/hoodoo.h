#pragma once

#include "core/hoodoos/joints.h"
#include "core/hoodoos/terrain.h"

namespace lithogen::hoodoos {

// Whether the block lies where rock may stand.
bool HasRoom(const Block& block, const Terrain& terrain, const Config& config);

// A block under the weather: how far each side reaches from the core at each level, and its top.
// While a joint is shut, the blocks on its two sides reach into each other.
class Hoodoo {
 public:
  Hoodoo(const Block& block, const Terrain& terrain, const Stratigraphy& strata,
         const Config& config, Random random);

  // The top of what stands beyond each side.
  using Neighbours = std::array<float, Block::kSides>;
  // Applies each process for `time` more, in the units of Config::Time. Rock only ever goes.
  void Weather(float time, const Neighbours& neighbours, const Config& config);
  // Lets fall what its neck cannot carry.
  void Collapse(const Config& config);

  // Takes it away, as if it had never stood.
  void Erase() {
    top_ = base_;
    first_volume_ = fallen_volume_ = 0;
    collapses_ = 0;
  }

  const Block& block() const { return block_; }
  // These are heights at the core.
  float base() const { return base_; }
  float top() const { return top_; }
  float Reach(int side, float height) const { return Sample(reach_[side], height); }
  float Hardness(float height) const { return Sample(hardness_, height); }
  // Of the cross-section, within the joints and up to `gaps` beyond them.
  float Area(float height, const Neighbours& gaps = {}) const;
  // Call it once, after the weather. From then on, volumes count the rock that reaches across a
  // joint from which the neighbour has retreated. A neighbour may be null.
  void MeasureSections(const std::array<const Hoodoo*, Block::kSides>& neighbours);

  // Of the rock under `height`, and under the land surface, which cuts the block's top.
  float Volume(float height = kInfinity) const;
  bool ever_stood() const { return first_volume_ > 0; }
  float removed_volume() const { return first_volume_ - Volume(); }
  float fallen_volume() const { return fallen_volume_; }
  float Dolomite(float height) const { return Sample(dolomite_, height); }
  // From 0 for fresh rock to 1 once its faces have their full relief.
  float Maturity() const { return Saturate(wear_ / kMatureWear); }
  // From 0 to 1: how well the caps at and above a height keep the weather out of its joints. It is
  // known after MeasureSections.
  float Cover(float height) const { return Sample(cover_, height); }
  int levels() const { return static_cast<int>(hardness_.size()); }
  int collapses() const { return collapses_; }
  // Whether no side touches a neighbour from `height` up.
  bool IsFreeAbove(float height) const;

 private:
  static constexpr float kMatureWear = 0.3F;

  float Sample(const std::vector<float>& by_level, float height) const;
  float HeightOf(int level) const { return base_ + step_ * static_cast<float>(level); }
  // The number of levels that stand.
  int Standing() const;
  void SetRates(int side, uint32_t seed, const Config& config);
  void WearSides(float wear, const Neighbours& neighbours, const Config& config);

  Block block_;
  float step_, corner_radius_;
  float base_, top_;
  float surface_;  // Of the land at the core.
  float pace_, rain_reach_, top_pace_, cap_;
  float wear_ = 0;  // Of its sides, so far.
  float first_volume_ = 0, fallen_volume_ = 0;
  int collapses_ = 0;
  std::vector<float> hardness_, dolomite_, sections_, cover_;
  // By side, then by level. A rate is the fraction of its reach that a side loses in a unit of
  // wear.
  std::array<std::vector<float>, Block::kSides> reach_, sheltered_rate_, open_rate_;
};

}  // namespace lithogen::hoodoos
