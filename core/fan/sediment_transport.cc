#include "core/fan/sediment_transport.h"

namespace lithogen::fan {
namespace {

constexpr float kGravity = 9.81F;
// The transport capacity. In a unit of time, a flood of the default rain can carry a volume of its
// catchment area times the slope times this many reliefs.
constexpr float kCapacity = 1.4F;
// Neighbouring nodes each adjust to the other's height. This damping keeps them from oscillating.
constexpr float kDamping = 1.5F;
// Abrasion shrinks grains by a factor of e over this fraction of the map (Sternberg's law).
constexpr float kFiningLength = 0.4F;
constexpr float kSorting = 1.25F;  // A deposit is this many times coarser than the load.
// Gravel stalls on slopes under the first fraction of its least slope. The load that continues gets
// finer by a factor of e over the second fraction of the map.
constexpr float kStallSlopeRatio = 0.6F, kStallLength = 0.03F;
// Rivers have few grains between gravel and sand in size, so sand is deposited at this fraction of
// the load's mean size.
constexpr float kSandSizeRatio = 0.1F;
// Sand moves on this fraction of gravel's least slope, and its transport capacity is this many
// times greater.
constexpr float kSandSlopeRatio = 0.1F;
constexpr float kSandMobility = 4.0F;
// Silt seals the bed to this fraction of its infiltration. Grains of the second size, in
// millimetres, restore all of it.
constexpr float kSealedInfiltration = 0.1F;
constexpr float kCoarseSand = 1.0F;
// A flood wets a bed whose width is proportional to its discharge. So, where the ground can absorb
// the default rain, the discharge falls by a factor of e over this fraction of the map.
constexpr float kTransmissionLossLength = 0.09F;
// The runoff from less than this fraction of the map is sheet flow, which loses all its momentum to
// the bed.
constexpr float kSheetFlowCatchment = 0.001F;

// Returns the straight and the diagonal neighbour on either side of a heading, as indices into
// `kNeighbours`.
std::array<uint8_t, 2> NeighboursAround(float east, float south) {
  const bool along = std::abs(east) > std::abs(south);
  return {static_cast<uint8_t>(along ? (east > 0 ? 0 : 4) : (south > 0 ? 2 : 6)),
          static_cast<uint8_t>(south > 0 ? (east > 0 ? 1 : 3) : (east > 0 ? 7 : 5))};
}

bool HasBit(uint8_t bits, int direction) { return (bits >> direction & 1) != 0; }

}  // namespace

SedimentTransport::SedimentTransport(const Config& config, const Heightfield& grid)
    : config_(config),
      cell_(grid.spacing),
      capacity_(kCapacity * config.relief * config.parameters.transport() / kDefaultRain),
      min_slope_(config.LeastSlope()),
      energy_retained_(config.EnergyRetained(cell_)),
      sheet_flow_(kSheetFlowCatchment * kDefaultRain * static_cast<float>(grid.values.size())),
      collision_(config.parameters.collision()),
      fining_(std::exp(-cell_ / (kFiningLength * std::max(config.width, config.depth)))),
      stalling_(std::exp(-cell_ / (kStallLength * std::max(config.width, config.depth)))),
      transmission_loss_(
          cell_ / (kDefaultRain * kTransmissionLossLength * std::max(config.width, config.depth))) {
  for (int i = 0; i < 8; ++i) offsets_[i] = kNeighbours[i].z * grid.columns + kNeighbours[i].x;
}

void SedimentTransport::Run(const Drainage& drainage, const FlowInputs& inputs,
                            std::vector<FlowNode>& nodes, const Context& context) const {
  constexpr size_t kPrefetchDistance = 12;
  const std::vector<uint32_t>& order = drainage.order;
  for (size_t i = order.size(); i-- > 0;) {
    if (i >= 2 * kPrefetchDistance) {
      __builtin_prefetch(&nodes[order[i - 2 * kPrefetchDistance]]);
      const FlowNode* soon = &nodes[order[i - kPrefetchDistance]];
      for (const int direction : soon->receivers) __builtin_prefetch(soon + offsets_[direction]);
    }
    if (i % 65536 == 0) context.StopIfCancelled();
    TransportAt(nodes[order[i]], &inputs.height[order[i]], inputs.time);
  }
}

inline void SedimentTransport::TransportAt(FlowNode& stored, const float* height,
                                           float time) const {
  // In metres. A load smaller than this takes on the grain size of the bed.
  constexpr float kTraceLoad = 1e-6F;
  FlowNode node = stored;
  const float inverse_water = 1 / (node.water + 1e-20F);
  const float grain =
      Saturate((node.coarseness + kTraceLoad * node.grain) / (node.load + kTraceLoad));
  const float gravel = config_.GravelFraction(grain);
  node.infiltration *=
      Smaller(kSealedInfiltration + node.grain * config_.fresh_grain_size * (1 / kCoarseSand), 1);
  node.infiltration =
      Smaller(node.water, node.infiltration * Larger(node.water * transmission_loss_, 1));
  node.water -= node.infiltration;

  // This integrates the equation of motion over one cell. The part of the velocity that is not
  // along the new heading is lost to the bank.
  float momentum = 0;
  if (node.water > sheet_flow_) {
    const float east = node.momentum_x * inverse_water, south = node.momentum_z * inverse_water;
    ApplyMomentum(node, east, south, height);
    ErodeBank(node, &stored, east, south, height);
    const float onward = Square(Larger(east * node.heading_x + south * node.heading_z, 0));
    momentum =
        node.water * std::sqrt(energy_retained_ * Larger(onward + 2 * kGravity * node.drop, 0));
  }

  const float removed = ErodeOrDeposit(node, gravel, time);
  const float deposited = Larger(-removed, 0), eroded = Larger(removed - node.cover, 0);
  // The coarsest grains settle first, so the load gets finer as it shrinks.
  const float deposit_grain =
      Smaller(grain * Lerp(kSorting, 1.0F, deposited / (node.load + kTraceLoad)), 1);
  const float gained = removed + deposited - kMudFraction * eroded;
  node.coarseness = Larger(node.coarseness + gained * node.grain - deposited * deposit_grain, 0);
  node.load += gained - deposited;
  stored.grain = Lerp(node.grain, deposit_grain * Lerp(kSandSizeRatio, 1.0F, gravel),
                      deposited / (Smaller(node.cover, config_.min_cover) + deposited + 1e-20F));
  stored.cover = node.cover - removed;
  stored.water = node.water;
  stored.infiltration = node.infiltration;

  if (stored.cover > config_.min_cover) node.coarseness *= fining_;
  if (node.drop < kStallSlopeRatio * min_slope_ * node.run) node.coarseness *= stalling_;
  for (int direction = 0; direction < 2; ++direction) {
    FlowNode& next = (&stored)[offsets_[node.receivers[direction]]];
    const float fraction = direction == 0 ? node.fraction : 1 - node.fraction;
    next.water += fraction * node.water;
    next.load += fraction * node.load;
    next.coarseness += fraction * node.coarseness;
    next.momentum_x += fraction * momentum * node.heading_x;
    next.momentum_z += fraction * momentum * node.heading_z;
  }
}

// Turns the node's heading toward the velocity (east, south) with which the water arrives. Gravity
// deflects that velocity by the drop divided by twice the velocity head. Where a bank blocks the
// new heading, the water follows the slope.
inline void SedimentTransport::ApplyMomentum(FlowNode& node, float east, float south,
                                             const float* height) const {
  const float inertia = std::sqrt(east * east + south * south) * (1 / kGravity),
              pull = Larger(node.drop, 0) * cell_ / node.run;
  const float x = east * inertia + node.heading_x * pull,
              z = south * inertia + node.heading_z * pull;
  auto [straight, diagonal] = NeighboursAround(x, z);
  if (pull == 0 || !(HasBit(node.downstream, straight) || HasBit(node.downstream, diagonal)))
    return;
  if (!HasBit(node.downstream, straight)) straight = diagonal;
  if (!HasBit(node.downstream, diagonal)) diagonal = straight;
  node.receivers = {straight, diagonal};
  node.fraction =
      1 - Smaller(std::abs(x), std::abs(z)) / (Larger(std::abs(x), std::abs(z)) + 1e-20F);
  const Vec3 step =
      Lerp(ToVec3(kNeighbours[diagonal]), ToVec3(kNeighbours[straight]), node.fraction);
  const float stride = Length(step);
  node.heading_x = step.x / stride;
  node.heading_z = step.z / stride;
  node.run = stride * cell_;
  node.drop = *height - Lerp(height[offsets_[diagonal]], height[offsets_[straight]], node.fraction);
}

// Lateral erosion: the velocity head that the water loses in a turn erodes the outer bank.
inline void SedimentTransport::ErodeBank(FlowNode& node, FlowNode* around, float east, float south,
                                         const float* height) const {
  // A step erodes at most this fraction of the bank's height above the bed.
  constexpr float kMaxBankCut = 0.25F;
  // The bank above an undercut falls too, so the water removes this many times what it cuts.
  constexpr float kUndercutGain = 8;
  const float across = east * node.heading_z - south * node.heading_x;
  const float outward = across > 0 ? 1 : -1;
  const int direction = NeighboursAround(outward * node.heading_z, -outward * node.heading_x)[0];
  if (!HasBit(node.upstream, direction)) return;
  FlowNode& bank = around[offsets_[direction]];
  const float cut = collision_ * bank.erodibility * std::sqrt(node.water);
  const float removed =
      Smaller(kUndercutGain * cut / (1 + cut) * Square(across) * (0.5F / kGravity),
              kMaxBankCut * Larger(height[offsets_[direction]] - *height, 0));
  const float gained = removed - kMudFraction * Larger(removed - Larger(bank.cover, 0), 0);
  bank.cover -= removed;
  node.load += gained;
  node.coarseness += gained * bank.grain;
}

// Returns the thickness that the water erodes from a node, which is negative for deposition. The
// capacity law and the stream power law are both solved implicitly, for the resulting slope, so a
// step is stable at any load.
inline float SedimentTransport::ErodeOrDeposit(const FlowNode& node, float gravel,
                                               float time) const {
  const float capacity = capacity_ * time * node.water * Lerp(kSandMobility, 1.0F, gravel),
              threshold_slope = min_slope_ * Lerp(kSandSlopeRatio, 1.0F, gravel);
  const float spare_capacity =
      (capacity * (node.drop - threshold_slope * node.run) - node.load * node.run) /
      (node.run + kDamping * capacity);
  const float cut = node.erodibility * std::sqrt(node.water);
  const float rock = cut / (1 + cut) * Larger(node.drop, 0);
  return Larger(Larger(Smaller(spare_capacity, node.cover + rock), -node.load), node.slope_failure);
}

}  // namespace lithogen::fan
