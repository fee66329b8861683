#include "core/fan/flow_routing.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fan/flow_routing.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

// The coefficient of the stream power law. In a unit of time, rock erodes by this times the slope
// times the square root of the area whose default rain would give the discharge.
constexpr float kIncision = 1.1F;
constexpr float kJitter = 0.42F;  // The random deflection, relative to a downhill pull of 1.
// The plain is old fill, whose grains are this fraction of the fresh size.
constexpr float kPlainGrain = 0.03F;
// In a unit of time, slope failure removes at most this fraction of the relief.
constexpr float kMaxFailure = 0.6F;

// Silt seals the bed to this fraction of its infiltration. Grains of the second size, in
// millimetres, restore all of it.
constexpr float kSealedInfiltration = 0.1F;
constexpr float kCoarseSand = 1.0F;

// A neighbour that may receive water. Its height is infinite if water cannot flow there.
struct Receiver {
  Floats index, x, z, height;
};

struct FlowSplit {
  Receiver first, second;
  Floats fraction;
  Floats downstream, upstream;  // These are bit masks, as in `FlowNode`.
};

struct ExposedLayer {
  Floats hardness, instability, infiltration;
};

HWY_INLINE Receiver SelectReceiver(Mask which, const Receiver& a, const Receiver& b) {
  return {Select(which, a.index, b.index), Select(which, a.x, b.x), Select(which, a.z, b.z),
          Select(which, a.height, b.height)};
}

// D-infinity routing, after Tarboton (1997). The water heads down the gradient, deflected by the
// bars of its bed and by random jitter, and splits between the two neighbours on either side of
// that heading. So the flow shows no streaks along the grid.
HWY_INLINE FlowSplit SplitFlow(const Drainage& drainage, const fan::FlowInputs& inputs, size_t i) {
  const Ints rank = hn::LoadU(IntTag(), &drainage.rank[i]);
  const Floats water_level = Load(&inputs.water_level[i]), blocked = Broadcast(kInfinity);
  std::array<Receiver, 8> receivers;
  Receiver steepest = {Broadcast(0), Broadcast(1), Broadcast(0), water_level};
  Floats downstream_bits = Broadcast(0), upstream_bits = Broadcast(0);
  Floats slope = Broadcast(-kInfinity), down_x = Broadcast(0), down_z = Broadcast(0);
  for (int w = 0; w < 8; ++w) {
    const Vec3 step = ToVec3(kNeighbours[w]);
    const float inverse_length = w % 2 == 0 ? 1 : 1 / std::numbers::sqrt2_v<float>;
    const int offset = drainage.offsets[w];
    const Mask earlier =
        hn::RebindMask(FloatTag(), hn::LoadU(IntTag(), &drainage.rank[i] + offset) < rank);
    const Floats grade = (water_level - Load(&inputs.water_level[i] + offset)) * inverse_length;
    const Mask downstream = hn::And(earlier, grade >= Broadcast(0)),
               steeper = hn::And(earlier, grade > slope);
    const Floats bit = Broadcast(static_cast<float>(1 << w));
    downstream_bits = downstream_bits + Select(downstream, bit, Broadcast(0));
    upstream_bits = upstream_bits + Select(earlier, Broadcast(0), bit);
    receivers[w] = {Broadcast(static_cast<float>(w)), Broadcast(step.x), Broadcast(step.z),
                    Load(&inputs.height[i] + offset)};
    steepest = SelectReceiver(steeper, receivers[w], steepest);
    slope = Select(steeper, grade, slope);
    receivers[w].height = Select(downstream, receivers[w].height, blocked);
    const Floats pull = Select(downstream, grade * grade * inverse_length, Broadcast(0));
    down_x = down_x + pull * step.x;
    down_z = down_z + pull * step.z;
  }
  const Mask flat = hn::Abs(down_x) + hn::Abs(down_z) < Broadcast(1e-15F);
  down_x = Select(flat, steepest.x, down_x);
  down_z = Select(flat, steepest.z, down_z);
  const Floats unit = 1 / hn::Sqrt(down_x * down_x + down_z * down_z),
               deflection = Load(&inputs.deflection[i]);
  const Bits random_bits =
      HashBits(hn::Iota(BitsTag(), static_cast<uint32_t>(i)) * BroadcastBits(0x8da6b343) +
               BroadcastBits(inputs.seed));
  const Floats x = (down_x - down_z * deflection) * unit + ToSignedUnit(random_bits) * kJitter;
  const Floats z =
      (down_z + down_x * deflection) * unit + ToSignedUnit(HashBits(random_bits)) * kJitter;
  const Mask east = x > Broadcast(0), south = z > Broadcast(0);
  const Receiver straight =
      SelectReceiver(hn::Abs(x) > hn::Abs(z), SelectReceiver(east, receivers[0], receivers[4]),
                     SelectReceiver(south, receivers[2], receivers[6]));
  const Receiver diagonal = SelectReceiver(south, SelectReceiver(east, receivers[1], receivers[3]),
                                           SelectReceiver(east, receivers[7], receivers[5]));
  const Receiver first =
      SelectReceiver(straight.height < blocked, straight,
                     SelectReceiver(diagonal.height < blocked, diagonal, steepest));
  return {first, SelectReceiver(diagonal.height < blocked, diagonal, first),
          1 - hn::Min(hn::Abs(x), hn::Abs(z)) / (hn::Max(hn::Abs(x), hn::Abs(z)) + 1e-12F),
          downstream_bits, upstream_bits};
}

HWY_INLINE void ExposeLayer(Mask where, const fan::Geology::Layer& layer, Floats east, Floats belt,
                            ExposedLayer& top) {
  const fan::Stratum& west = layer.west;
  top = {Select(where, west.hardness * belt * (1 + (layer.east_hardness - 1) * east), top.hardness),
         Select(where, Broadcast(west.instability), top.instability),
         Select(where, west.infiltration * (1 + (layer.east_infiltration - 1) * east),
                top.infiltration)};
}

HWY_INLINE ExposedLayer FindExposedLayer(const fan::Geology& geology, const fan::FlowInputs& inputs,
                                         size_t i, Floats cover, Floats eroded) {
  const Floats east = Load(&inputs.east[i]), belt = Load(&inputs.belt[i]),
               patch = Load(&inputs.patch[i]);
  ExposedLayer top = {Broadcast(1), Broadcast(0), Broadcast(0)};
  float layer_top = -kInfinity;
  for (const fan::Geology::Layer& layer : geology.layers()) {
    const Mask reached = eroded >= Broadcast(layer_top);
    if (hn::AllFalse(FloatTag(), reached)) break;
    ExposeLayer(reached, layer, east, belt, top);
    layer_top = layer.bottom;
  }
  ExposeLayer(cover > Broadcast(inputs.min_cover), geology.alluvium(), east, Broadcast(1), top);
  return {top.hardness * patch, top.instability, top.infiltration / (patch + 1e-30F)};
}

void RouteRange(const fan::TerrainState& land, const fan::Geology& geology,
                const Drainage& drainage, const fan::FlowInputs& inputs, size_t begin, size_t end,
                fan::FlowNode* nodes) {
  // Each unit of instability lowers the critical slope by this fraction.
  constexpr float kInstabilityEffect = 0.2F;
  // The critical slope is multiplied by a factor that rises with hardness from 0.6 toward 1.4. It
  // is 1 at a hardness of 1.
  constexpr float kSoftSlopeFactor = 0.6F, kHardSlopeGain = 0.8F;
  // A step removes at most this fraction of the height above the critical slope.
  constexpr float kMaxFailureFraction = 0.3F;
  const float cell = land.initial.spacing;
  const float incision = kIncision * inputs.time / std::sqrt(fan::kDefaultRain);
  for (size_t i = begin; i < end; i += kLanes) {
    const auto left = static_cast<ptrdiff_t>(end - i);
    const Floats cover = Load(&land.sediment.values[i], left);
    const ExposedLayer top =
        FindExposedLayer(geology, inputs, i, cover, Load(&land.eroded.values[i], left));
    // Water that infiltrates or emerges weakens the ground.
    const Floats springs = Load(&inputs.springs[i]) * inputs.spring_scale;
    const Floats weakness =
        top.instability *
        (1 + ClampLanes((Load(&inputs.soaked[i]) + springs) * (1 / inputs.rainfall), 0, 1));
    const Floats critical_slope =
        inputs.failure_slope * (1 - kInstabilityEffect * weakness) *
        (kSoftSlopeFactor + kHardSlopeGain * top.hardness / (1 + top.hardness));
    const FlowSplit split = SplitFlow(drainage, inputs, i);
    const Floats x = Mix(split.second.x, split.first.x, split.fraction),
                 z = Mix(split.second.z, split.first.z, split.fraction);
    const Floats stride = hn::Sqrt(x * x + z * z),
                 drop = Load(&inputs.height[i]) -
                        Mix(split.second.height, split.first.height, split.fraction);
    std::array<float, kLanes> water, first, second, fraction, run, fall, infiltration, erodibility,
        slope_failure, east, south, downstream, upstream, grain;
    Store(x / stride, east.data());
    Store(z / stride, south.data());
    Store(split.downstream, downstream.data());
    Store(split.upstream, upstream.data());
    const Floats bed_grain =
        Select(cover > Broadcast(0), Load(&land.grain.values[i], left),
               ClampLanes(Load(&land.upland.values[i], left) * 100, kPlainGrain, 1));
    Store(bed_grain, grain.data());
    Store(Load(&inputs.rain[i]) + springs, water.data());
    Store(split.first.index, first.data());
    Store(split.second.index, second.data());
    Store(split.fraction, fraction.data());
    Store(stride * cell, run.data());
    Store(drop, fall.data());
    Store(top.infiltration *
              ClampLanes(kSealedInfiltration + bed_grain * (inputs.fresh_grain_size / kCoarseSand),
                         0, 1),
          infiltration.data());
    Store(incision * (1 + weakness) / (top.hardness * stride), erodibility.data());
    // Slope failure needs no water.
    Store(hn::Min(Smaller(kMaxFailureFraction, 1000 * inputs.time) *
                      (drop - critical_slope * stride * cell),
                  Broadcast(kMaxFailure * inputs.relief * inputs.time)),
          slope_failure.data());
    for (int k = 0; k < kLanes && k < left; ++k) {
      nodes[i + k] = {
          .water = water[k],
          .load = 0,
          .coarseness = 0,
          .momentum_x = 0,
          .momentum_z = 0,
          .receivers = {static_cast<uint8_t>(first[k]), static_cast<uint8_t>(second[k])},
          .downstream = static_cast<uint8_t>(downstream[k]),
          .upstream = static_cast<uint8_t>(upstream[k]),
          .fraction = fraction[k],
          .heading_x = east[k],
          .heading_z = south[k],
          .run = run[k],
          .drop = fall[k],
          .infiltration = infiltration[k],
          .erodibility = erodibility[k],
          .slope_failure = slope_failure[k],
          .cover = land.sediment.values[i + k],
          .grain = grain[k]};
    }
  }
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(RouteRange);

void fan::RouteFlow(const TerrainState& land, const Geology& geology, const Drainage& drainage,
                    const FlowInputs& inputs, size_t begin, size_t end, FlowNode* nodes) {
  HWY_DYNAMIC_DISPATCH(RouteRange)(land, geology, drainage, inputs, begin, end, nodes);
}

}  // namespace lithogen
#endif  // HWY_ONCE
