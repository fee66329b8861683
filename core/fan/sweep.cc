#include "core/fan/sweep.h"

namespace lithogen::fan {
namespace {

constexpr float kGravity = 9.81F;
// In a unit of time, the usual flood carries its catchment's area times this many reliefs times the
// slope.
constexpr float kCapacity = 1.4F;
// Keeps neighbours, which each settle against the other, from ringing.
constexpr float kDamping = 1.5F;
constexpr float kFiningLength = 0.4F;  // Of the map, for wear to shrink grains by e.
constexpr float kSorting = 1.25F;      // What settles is this much coarser than the load.
// On less than this share of its least slope, gravel stalls. What runs on fines by e over this
// share of the map.
constexpr float kStall = 0.6F, kStallLength = 0.03F;
// Nature has few grains between gravel and sand, so sand settles at this share of its load's size.
constexpr float kSandShare = 0.1F;
// Sand moves on this share of gravel's least slope, and this many times more of it.
constexpr float kSandSlope = 0.1F;
constexpr float kSandMobility = 4.0F;
// The share of its infiltration that ground keeps under silt, and the millimetres of grain that
// give it back whole.
constexpr float kSealed = 0.1F;
constexpr float kCoarseSand = 1.0F;
// A flood wets a bed as wide as it is large. So it soaks away by e over this share of the map,
// where the ground can take the usual rain.
constexpr float kSoakLength = 0.09F;
// The runoff of less than this share of the map is a sheet, which the bed robs of all momentum.
constexpr float kSheet = 0.001F;

// The two neighbours on either side of a heading, in the order of kNeighbours.
std::array<uint8_t, 2> WaysAround(float east, float south) {
  const bool along = std::abs(east) > std::abs(south);
  return {static_cast<uint8_t>(along ? (east > 0 ? 0 : 4) : (south > 0 ? 2 : 6)),
          static_cast<uint8_t>(south > 0 ? (east > 0 ? 1 : 3) : (east > 0 ? 7 : 5))};
}

bool Has(uint8_t bits, int way) { return (bits >> way & 1) != 0; }

}  // namespace

Sweep::Sweep(const Setting& setting, const Heightfield& lattice)
    : setting_(setting),
      cell_(lattice.spacing),
      capacity_(kCapacity * setting.relief * setting.parameters.transport() / kUsualRain),
      least_slope_(setting.LeastSlope()),
      keep_(setting.KeptEnergy(cell_)),
      thin_(kSheet * kUsualRain * static_cast<float>(lattice.values.size())),
      collision_(setting.parameters.collision()),
      fining_(std::exp(-cell_ / (kFiningLength * std::max(setting.width, setting.depth)))),
      stalling_(std::exp(-cell_ / (kStallLength * std::max(setting.width, setting.depth)))),
      soaking_(cell_ / (kUsualRain * kSoakLength * std::max(setting.width, setting.depth))) {
  for (int i = 0; i < 8; ++i) offsets_[i] = kNeighbours[i].z * lattice.columns + kNeighbours[i].x;
}

void Sweep::Run(const Drainage& drainage, const Course& course, std::vector<Node>& nodes,
                const Context& context) const {
  constexpr size_t kAhead = 12;
  const std::vector<uint32_t>& order = drainage.order;
  for (size_t i = order.size(); i-- > 0;) {
    if (i >= 2 * kAhead) {
      __builtin_prefetch(&nodes[order[i - 2 * kAhead]]);
      const Node* soon = &nodes[order[i - kAhead]];
      for (const int way : soon->ways) __builtin_prefetch(soon + offsets_[way]);
    }
    if (i % 65536 == 0) context.StopIfCancelled();
    Carry(nodes[order[i]], &course.height[order[i]], course.time);
  }
}

inline void Sweep::Carry(Node& stored, const float* height, float time) const {
  constexpr float kTrace = 1e-6F;  // In metres. Water with less of a load takes after its bed.
  Node node = stored;
  const float slowness = 1 / (node.water + 1e-20F);
  const float grain = Saturate((node.coarseness + kTrace * node.grain) / (node.load + kTrace));
  const float gravel = setting_.Gravel(grain);
  node.intake *= Smaller(kSealed + node.grain * setting_.fresh_size * (1 / kCoarseSand), 1);
  node.intake = Smaller(node.water, node.intake * Larger(node.water * soaking_, 1));
  node.water -= node.intake;

  // The equation of motion, over one cell. What does not head the new way is lost to the bank.
  float momentum = 0;
  if (node.water > thin_) {
    const float east = node.momentum_x * slowness, south = node.momentum_z * slowness;
    Veer(node, east, south, height);
    CutBank(node, &stored, east, south, height);
    const float onward = Square(Larger(east * node.heading_x + south * node.heading_z, 0));
    momentum = node.water * std::sqrt(keep_ * Larger(onward + 2 * kGravity * node.drop, 0));
  }

  const float taken = Exchange(node, gravel, time);
  const float left = Larger(-taken, 0), worn = Larger(taken - node.cover, 0);
  // The coarsest settle first, so the load fines as it dwindles.
  const float settled = Smaller(grain * Lerp(kSorting, 1.0F, left / (node.load + kTrace)), 1);
  const float gained = taken + left - kMudShare * worn;
  node.coarseness = Larger(node.coarseness + gained * node.grain - left * settled, 0);
  node.load += gained - left;
  stored.grain = Lerp(node.grain, settled * Lerp(kSandShare, 1.0F, gravel),
                      left / (Smaller(node.cover, setting_.least_cover) + left + 1e-20F));
  stored.cover = node.cover - taken;
  stored.water = node.water;
  stored.intake = node.intake;

  if (stored.cover > setting_.least_cover) node.coarseness *= fining_;
  if (node.drop < kStall * least_slope_ * node.run) node.coarseness *= stalling_;
  for (int way = 0; way < 2; ++way) {
    Node& next = (&stored)[offsets_[node.ways[way]]];
    const float share = way == 0 ? node.share : 1 - node.share;
    next.water += share * node.water;
    next.load += share * node.load;
    next.coarseness += share * node.coarseness;
    next.momentum_x += share * momentum * node.heading_x;
    next.momentum_z += share * momentum * node.heading_z;
  }
}

// Water that arrives at the velocity (east, south) runs on, and gravity turns it by its drop over
// twice its head. Where a bank bars that way, it follows the slope.
inline void Sweep::Veer(Node& node, float east, float south, const float* height) const {
  const float inertia = std::sqrt(east * east + south * south) * (1 / kGravity),
              pull = Larger(node.drop, 0) * cell_ / node.run;
  const float x = east * inertia + node.heading_x * pull,
              z = south * inertia + node.heading_z * pull;
  auto [straight, diagonal] = WaysAround(x, z);
  if (pull == 0 || !(Has(node.open, straight) || Has(node.open, diagonal))) return;
  if (!Has(node.open, straight)) straight = diagonal;
  if (!Has(node.open, diagonal)) diagonal = straight;
  node.ways = {straight, diagonal};
  node.share = 1 - Smaller(std::abs(x), std::abs(z)) / (Larger(std::abs(x), std::abs(z)) + 1e-20F);
  const Vec3 way = Lerp(ToVec3(kNeighbours[diagonal]), ToVec3(kNeighbours[straight]), node.share);
  const float stride = Length(way);
  node.heading_x = way.x / stride;
  node.heading_z = way.z / stride;
  node.run = stride * cell_;
  node.drop = *height - Lerp(height[offsets_[diagonal]], height[offsets_[straight]], node.share);
}

// The head that the water loses in turning wears the bank on the outside of the turn.
inline void Sweep::CutBank(Node& node, Node* around, float east, float south,
                           const float* height) const {
  const float across = east * node.heading_z - south * node.heading_x;
  const float outward = across > 0 ? 1 : -1;
  const int way = WaysAround(outward * node.heading_z, -outward * node.heading_x)[0];
  if (!Has(node.above, way)) return;
  Node& bank = around[offsets_[way]];
  const float cut = collision_ * bank.cutting * std::sqrt(node.water);
  const float taken = Smaller(cut / (1 + cut) * Square(across) * (0.5F / kGravity),
                              0.25F * Larger(height[offsets_[way]] - *height, 0));
  const float gained = taken - kMudShare * Larger(taken - Larger(bank.cover, 0), 0);
  bank.cover -= taken;
  node.load += gained;
  node.coarseness += gained * bank.grain;
}

// The thickness that the water takes from a node; negative where it leaves some. Both laws are
// solved for the slope that results, so no load is too large for a step.
inline float Sweep::Exchange(const Node& node, float gravel, float time) const {
  const float carry = capacity_ * time * node.water * Lerp(kSandMobility, 1.0F, gravel),
              least = least_slope_ * Lerp(kSandSlope, 1.0F, gravel);
  const float spare = (carry * (node.drop - least * node.run) - node.load * node.run) /
                      (node.run + kDamping * carry);
  const float cut = node.cutting * std::sqrt(node.water);
  const float rock = cut / (1 + cut) * Larger(node.drop, 0);
  return Larger(Larger(Smaller(spare, node.cover + rock), -node.load), node.slide);
}

}  // namespace lithogen::fan
