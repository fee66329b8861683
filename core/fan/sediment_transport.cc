#include "core/fan/sediment_transport.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fan/sediment_transport.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

using fan::FlowNode;
using LaneArray = std::array<float, kLanes>;

constexpr float kGravity = 9.81F;
// Neighbouring nodes each adjust to the other's height. This damping keeps them from oscillating.
constexpr float kDamping = 1.5F;
constexpr float kSorting = 1.25F;  // A deposit is this many times coarser than the load.
// Rivers have few grains between gravel and sand in size, so sand is deposited at this fraction of
// the load's mean size.
constexpr float kSandSizeRatio = 0.1F;
// Sand moves on this fraction of gravel's least slope, and its transport capacity is this many
// times greater.
constexpr float kSandSlopeRatio = 0.1F;
constexpr float kSandMobility = 4.0F;
// Gravel stalls on slopes under this fraction of its least slope.
constexpr float kStallSlopeRatio = 0.6F;

// A step to a neighbour, and its index in `kNeighbours`.
struct GridStep {
  Floats x, z, index;
};

HWY_INLINE GridStep SelectStep(Mask which, const GridStep& a, const GridStep& b) {
  return {Select(which, a.x, b.x), Select(which, a.z, b.z), Select(which, a.index, b.index)};
}

// The straight and the diagonal neighbour on either side of a heading.
HWY_INLINE std::array<GridStep, 2> StepsAround(Floats east, Floats south) {
  const Floats zero = Broadcast(0), one = Broadcast(1);
  const Mask along = hn::Abs(east) > hn::Abs(south);
  const Floats x = Select(east > zero, one, zero - one), z = Select(south > zero, one, zero - one);
  return {{{Select(along, x, zero), Select(along, zero, z), Select(along, 2 - 2 * x, 4 - 2 * z)},
           {x, z, 4 - z * (2 + x)}}};
}

// Up to kLanes nodes of one wavefront.
class NodeBatch {
 public:
  // `indices` has kLanes valid entries, of which the first `count` are the batch.
  HWY_INLINE NodeBatch(const fan::TransportLaws& laws, const fan::FlowInputs& inputs,
                       FlowNode* nodes, const int32_t* indices, int count)
      : laws_(laws),
        inputs_(inputs),
        nodes_(nodes),
        indices_(indices),
        count_(count),
        index_(hn::LoadU(IntTag(), indices)),
        water_(Read(&FlowNode::water)),
        load_(Read(&FlowNode::load)),
        coarseness_(Read(&FlowNode::coarseness)),
        run_(Read(&FlowNode::run)),
        drop_(Read(&FlowNode::drop)),
        bed_grain_(Read(&FlowNode::grain)),
        load_grain_(
            ClampLanes((coarseness_ + kTraceLoad * bed_grain_) / (load_ + kTraceLoad), 0, 1)) {}

  // Integrates the equation of motion over one cell. The part of the velocity that is not along
  // the new heading is lost to the bank.
  HWY_INLINE void Flow() {
    const Floats per_water = 1 / (water_ + Read(&FlowNode::infiltration));
    const Floats east = Read(&FlowNode::momentum_x) * per_water,
                 south = Read(&FlowNode::momentum_z) * per_water;
    Floats heading_x = Read(&FlowNode::heading_x), heading_z = Read(&FlowNode::heading_z);
    ApplyMomentum(east, south, heading_x, heading_z);
    ErodeBank(east * heading_z - south * heading_x, heading_x, heading_z);
    const Floats onward = MaxZero(east * heading_x + south * heading_z);
    const Floats momentum =
        water_ * hn::Sqrt(laws_.energy_retained * MaxZero(onward * onward + 2 * kGravity * drop_));
    Store(momentum * heading_x, momentum_x_.data());
    Store(momentum * heading_z, momentum_z_.data());
  }

  // Erodes or deposits, and passes the water and its load on to the receivers.
  HWY_INLINE void Finish(const std::array<int, 8>& offsets) {
    const Floats cover = Read(&FlowNode::cover), one = Broadcast(1);
    const Floats gravel = ClampLanes((load_grain_ * laws_.fresh_grain_size - fan::kSandSize) *
                                         (1 / (fan::kGravelSize - fan::kSandSize)),
                                     0, 1);
    const Floats removed = ErodeOrDeposit(cover, gravel), deposited = MaxZero(0 - removed);
    // The coarsest grains settle first, so the load gets finer as it shrinks.
    const Floats deposit_grain =
        hn::Min(load_grain_ * Mix(Broadcast(kSorting), one, deposited / (load_ + kTraceLoad)), one);
    const Floats gained = removed + deposited - fan::kMudFraction * MaxZero(removed - cover);
    const Floats coarseness =
        MaxZero(coarseness_ + gained * bed_grain_ - deposited * deposit_grain) *
        Select(cover - removed > Broadcast(laws_.min_cover), Broadcast(laws_.fining), one) *
        Select(drop_ < kStallSlopeRatio * laws_.min_slope * run_, Broadcast(laws_.stalling), one);
    LaneArray grains, covers, loads, coarsenesses;
    Store(Mix(bed_grain_, deposit_grain * Mix(Broadcast(kSandSizeRatio), one, gravel),
              deposited / (hn::Min(cover, Broadcast(laws_.min_cover)) + deposited + 1e-20F)),
          grains.data());
    Store(cover - removed, covers.data());
    Store(load_ + (gained - deposited), loads.data());
    Store(coarseness, coarsenesses.data());
    for (int k = 0; k < count_; ++k) {
      FlowNode& node = nodes_[indices_[k]];
      node.grain = grains[k];
      node.cover = covers[k];
      for (int side = 0; side < 2; ++side) {
        FlowNode& next = (&node)[offsets[node.receivers[side]]];
        const float fraction = side == 0 ? node.fraction : 1 - node.fraction;
        next.water += fraction * node.water;
        next.load += fraction * loads[k];
        next.coarseness += fraction * coarsenesses[k];
        next.momentum_x += fraction * momentum_x_[k];
        next.momentum_z += fraction * momentum_z_[k];
      }
    }
  }

 private:
  // In metres. A load smaller than this takes on the grain size of the bed.
  static constexpr float kTraceLoad = 1e-6F;

  HWY_INLINE Floats Read(float FlowNode::*field, Ints index) const {
    static_assert(sizeof(FlowNode) == 16 * sizeof(float));
    return GatherAt(&(nodes_->*field), hn::ShiftLeft<4>(index));
  }
  HWY_INLINE Floats Read(float FlowNode::*field) const { return Read(field, index_); }

  HWY_INLINE Ints IndexAfter(const GridStep& step) const {
    return index_ + hn::ConvertTo(IntTag(), step.z * static_cast<float>(laws_.columns) + step.x);
  }
  HWY_INLINE Floats HeightAt(Ints index) const { return GatherAt(&inputs_.height[0], index); }

  // Whether each node has the bit for `step` in one of its masks of neighbours.
  HWY_INLINE Mask HasBit(uint8_t FlowNode::*mask, const GridStep& step) const {
    std::array<uint32_t, kLanes> masks;
    for (int k = 0; k < kLanes; ++k) masks[k] = nodes_[indices_[k]].*mask;
    const Bits shifted = hn::LoadU(BitsTag(), masks.data()) >>
                         hn::BitCast(BitsTag(), hn::ConvertTo(IntTag(), step.index));
    return hn::RebindMask(FloatTag(), hn::TestBit(shifted, BroadcastBits(1)));
  }

  // Turns the heading toward the velocity (east, south) with which the water arrives. Gravity
  // deflects that velocity by the drop divided by twice the velocity head. Where a bank blocks the
  // new heading, the water follows the slope.
  HWY_INLINE void ApplyMomentum(Floats east, Floats south, Floats& heading_x, Floats& heading_z) {
    const Floats inertia = hn::Sqrt(east * east + south * south) * (1 / kGravity),
                 pull = MaxZero(drop_) * laws_.cell / run_;
    const Floats x = east * inertia + heading_x * pull, z = south * inertia + heading_z * pull;
    const auto [straight, diagonal] = StepsAround(x, z);
    const Mask has_straight = HasBit(&FlowNode::downstream, straight),
               has_diagonal = HasBit(&FlowNode::downstream, diagonal),
               turns = hn::And(pull > Broadcast(0), hn::Or(has_straight, has_diagonal));
    const GridStep first = SelectStep(has_straight, straight, diagonal),
                   second = SelectStep(has_diagonal, diagonal, straight);
    const Floats fraction =
        1 - hn::Min(hn::Abs(x), hn::Abs(z)) / (hn::Max(hn::Abs(x), hn::Abs(z)) + 1e-20F);
    const Floats step_x = Mix(second.x, first.x, fraction),
                 step_z = Mix(second.z, first.z, fraction),
                 stride = hn::Sqrt(step_x * step_x + step_z * step_z);
    heading_x = Select(turns, step_x / stride, heading_x);
    heading_z = Select(turns, step_z / stride, heading_z);
    run_ = Select(turns, stride * laws_.cell, run_);
    drop_ = Select(
        turns,
        HeightAt(index_) - Mix(HeightAt(IndexAfter(second)), HeightAt(IndexAfter(first)), fraction),
        drop_);
    LaneArray firsts, seconds, fractions;
    Store(Select(turns, first.index, Broadcast(-1)), firsts.data());
    Store(second.index, seconds.data());
    Store(fraction, fractions.data());
    for (int k = 0; k < count_; ++k) {
      if (firsts[k] < 0) continue;
      FlowNode& node = nodes_[indices_[k]];
      node.receivers = {static_cast<uint8_t>(firsts[k]), static_cast<uint8_t>(seconds[k])};
      node.fraction = fractions[k];
    }
  }

  // Lateral erosion: the velocity head that the water loses in a turn erodes the outer bank.
  // `across` is the part of its velocity that is across the new heading.
  HWY_INLINE void ErodeBank(Floats across, Floats heading_x, Floats heading_z) {
    // A step erodes at most this fraction of the bank's height above the bed.
    constexpr float kMaxBankCut = 0.25F;
    // The bank above an undercut falls too, so the water removes this many times what it cuts.
    constexpr float kUndercutGain = 8;
    const Floats outward = Select(across > Broadcast(0), Broadcast(1), Broadcast(-1));
    const GridStep aside = StepsAround(outward * heading_z, 0 - outward * heading_x)[0];
    const Ints bank = IndexAfter(aside);
    const Floats cut = laws_.collision * Read(&FlowNode::erodibility, bank) * hn::Sqrt(water_);
    const Floats removed =
        hn::Min(kUndercutGain * cut / (1 + cut) * across * across * (0.5F / kGravity),
                kMaxBankCut * MaxZero(HeightAt(bank) - HeightAt(index_)));
    std::array<int32_t, kLanes> banks;
    LaneArray gains;
    hn::StoreU(bank, IntTag(), banks.data());
    Store(Select(HasBit(&FlowNode::upstream, aside), removed, Broadcast(0)), gains.data());
    // Two nodes may share a bank.
    for (int k = 0; k < count_; ++k) {
      const float cover = std::exchange(nodes_[banks[k]].cover, nodes_[banks[k]].cover - gains[k]);
      gains[k] -= fan::kMudFraction * Larger(gains[k] - Larger(cover, 0), 0);
    }
    load_ = load_ + Load(gains.data());
    coarseness_ = coarseness_ + Load(gains.data()) * Read(&FlowNode::grain, bank);
  }

  // Returns the thickness that the water erodes, which is negative for deposition. The capacity
  // law and the stream power law are both solved implicitly, for the resulting slope, so a step is
  // stable at any load.
  HWY_INLINE Floats ErodeOrDeposit(Floats cover, Floats gravel) const {
    const Floats one = Broadcast(1);
    const Floats capacity = laws_.capacity * inputs_.time * water_ *
                            Mix(Broadcast(kSandMobility), one, gravel),
                 threshold_slope = laws_.min_slope * Mix(Broadcast(kSandSlopeRatio), one, gravel);
    const Floats spare_capacity =
        (capacity * (drop_ - threshold_slope * run_) - load_ * run_) / (run_ + kDamping * capacity);
    const Floats cut = Read(&FlowNode::erodibility) * hn::Sqrt(water_);
    const Floats rock = cut / (1 + cut) * MaxZero(drop_);
    return hn::Max(hn::Max(hn::Min(spare_capacity, cover + rock), 0 - load_),
                   Read(&FlowNode::slope_failure));
  }

  const fan::TransportLaws& laws_;
  const fan::FlowInputs& inputs_;
  FlowNode* const nodes_;
  const int32_t* const indices_;
  const int count_;
  const Ints index_;
  Floats water_, load_, coarseness_, run_, drop_, bed_grain_, load_grain_;
  LaneArray momentum_x_ = {}, momentum_z_ = {};  // What leaves. Sheet flow loses all to the bed.
};

void TransportAll(const fan::TransportLaws& laws, const fan::Wavefronts& wavefronts,
                  const fan::FlowInputs& inputs, FlowNode* nodes, const Context& context) {
  std::array<int, 8> offsets;
  for (int i = 0; i < 8; ++i) offsets[i] = kNeighbours[i].z * laws.columns + kNeighbours[i].x;
  std::vector<int32_t> sheet, channel;
  for (size_t level = 0; level < wavefronts.size(); ++level) {
    if (level % 64 == 0) context.StopIfCancelled();
    const std::span<const uint32_t> front = wavefronts[level];
    // The entries past the last that is used are inner nodes too, so lanes may read them.
    sheet.resize(std::max(sheet.size(), front.size() + kLanes), static_cast<int32_t>(front[0]));
    channel.resize(sheet.size(), static_cast<int32_t>(front[0]));
    int sheets = 0, channels = 0;
    for (const uint32_t index : front) {
      FlowNode& node = nodes[index];
      node.infiltration =
          Smaller(node.water, node.infiltration * Larger(node.water * laws.transmission_loss, 1));
      node.water -= node.infiltration;
      // Nothing happens on dry, stable ground.
      const bool is_active = Larger(node.water + node.load, node.slope_failure) > 0,
                 is_channel = node.water > laws.sheet_flow;
      sheet[sheets] = channel[channels] = static_cast<int32_t>(index);
      sheets += static_cast<int>(is_active) - static_cast<int>(is_channel);
      channels += static_cast<int>(is_channel);
    }
    for (int i = 0; i < sheets; i += kLanes)
      NodeBatch(laws, inputs, nodes, &sheet[i], std::min(sheets - i, kLanes)).Finish(offsets);
    for (int i = 0; i < channels; i += kLanes) {
      NodeBatch batch(laws, inputs, nodes, &channel[i], std::min(channels - i, kLanes));
      batch.Flow();
      batch.Finish(offsets);
    }
  }
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {
namespace {

// The transport capacity. In a unit of time, a flood of the default rain can carry a volume of its
// catchment area times the slope times this many reliefs.
constexpr float kCapacity = 1.4F;
// Abrasion shrinks grains by a factor of e over this fraction of the map (Sternberg's law).
constexpr float kFiningLength = 0.4F;
// A flood wets a bed whose width is proportional to its discharge. So, where the ground can absorb
// the default rain, the discharge falls by a factor of e over this fraction of the map.
constexpr float kTransmissionLossLength = 0.09F;
// The runoff from less than this fraction of the map is sheet flow, which loses all its momentum to
// the bed.
constexpr float kSheetFlowCatchment = 0.001F;

// Past stalled gravel, the load gets finer by a factor of e over this fraction of the map.
constexpr float kStallLength = 0.03F;
}  // namespace

fan::TransportLaws::TransportLaws(const Config& config, const Heightfield& grid)
    : cell(grid.spacing),
      capacity(kCapacity * config.relief * config.parameters.transport() / kDefaultRain),
      min_slope(config.LeastSlope()),
      energy_retained(config.EnergyRetained(cell)),
      sheet_flow(kSheetFlowCatchment * kDefaultRain * static_cast<float>(grid.values.size())),
      collision(config.parameters.collision()),
      fining(std::exp(-cell / (kFiningLength * std::max(config.width, config.depth)))),
      stalling(std::exp(-cell / (kStallLength * std::max(config.width, config.depth)))),
      transmission_loss(
          cell / (kDefaultRain * kTransmissionLossLength * std::max(config.width, config.depth))),
      fresh_grain_size(config.fresh_grain_size),
      min_cover(config.min_cover),
      columns(grid.columns) {}

HWY_EXPORT(TransportAll);

void fan::TransportSediment(const TransportLaws& laws, const Wavefronts& wavefronts,
                            const FlowInputs& inputs, FlowNode* nodes, const Context& context) {
  HWY_DYNAMIC_DISPATCH(TransportAll)(laws, wavefronts, inputs, nodes, context);
}

}  // namespace lithogen
#endif  // HWY_ONCE
