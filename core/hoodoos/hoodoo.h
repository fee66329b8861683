#pragma once

#include "core/hoodoos/joints.h"
#include "core/hoodoos/terrain.h"

namespace lithogen::hoodoos {

// A block under the weather: how far each side reaches from the core at each level, and its top.
// While a joint is shut, the blocks on its two sides reach into each other.
class Hoodoo {
 public:
  Hoodoo(const Block& block, const Terrain& terrain, const Strata& strata, const Setting& setting,
         Random random);

  // The top of what stands beyond each side.
  using Neighbours = std::array<float, Block::kSides>;
  // Applies `wear` more of each process. Rock only ever goes.
  void Weather(float wear, const Neighbours& neighbours, const Setting& setting);
  // Lets fall what its neck cannot carry.
  void Collapse(const Setting& setting);

  const Block& block() const { return block_; }
  // These are heights at the core.
  float base() const { return base_; }
  float top() const { return top_; }
  float Reach(int side, float height) const { return Sample(reach_[side], height); }
  float Hardness(float height) const { return Sample(hardness_, height); }
  // Of the cross-section, within the joints.
  float Area(float height) const;

  // Of the rock under `height`.
  float Volume(float height = kInfinity) const;
  bool ever_stood() const { return first_volume_ > 0; }
  float removed_volume() const { return first_volume_ - Volume(); }
  float fallen_volume() const { return fallen_volume_; }
  float Dolomite(float height) const { return Sample(dolomite_, height); }
  int collapses() const { return collapses_; }
  // Whether no side touches a neighbour from `height` up.
  bool IsFreeAbove(float height) const;

 private:
  float Sample(const std::vector<float>& by_level, float height) const;
  float HeightOf(int level) const { return base_ + step_ * static_cast<float>(level); }
  // The number of levels that stand.
  int Standing() const;
  void SetRates(int side, uint32_t seed, const Setting& setting);
  void WearSides(float wear, const Neighbours& neighbours, const Setting& setting);

  Block block_;
  float step_, corner_radius_;
  float base_, top_;
  float pace_, top_pace_, cap_;
  float first_volume_ = 0, fallen_volume_ = 0;
  int collapses_ = 0;
  std::vector<float> hardness_, dolomite_;
  // By side, then by level. A rate is the share of its reach that a side loses in a unit of wear.
  std::array<std::vector<float>, Block::kSides> reach_, sheltered_rate_, open_rate_;
};

}  // namespace lithogen::hoodoos
