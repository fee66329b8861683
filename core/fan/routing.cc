#include "core/fan/routing.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fan/routing.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

// In a unit of time, rock wears by this times the slope and the root of the area whose usual rain
// passes.
constexpr float kIncision = 1.1F;
constexpr float kJitter = 0.42F;  // Beside a pull of 1 down the slope.
// The plain is old fill, whose grains are this share of the fresh size.
constexpr float kPlainGrain = 0.03F;
// In a unit of time, slopes lose at most this many reliefs by failure.
constexpr float kMostFailure = 0.6F;

// The way to a neighbour. Its height is infinite if water cannot go there.
struct Way {
  Floats index, x, z, height;
};

struct Parting {
  Way first, second;
  Floats share;
  Floats open, above;  // As in a node.
};

struct Topsoil {
  Floats hardness, instability, infiltration;
};

HWY_INLINE Way Choose(Mask which, const Way& a, const Way& b) {
  return {Pick(which, a.index, b.index), Pick(which, a.x, b.x), Pick(which, a.z, b.z),
          Pick(which, a.height, b.height)};
}

// The water heads down the gradient, bent by the bars of its bed and by chance, and parts between
// the two neighbours on either side of that heading. So the lattice leaves no streaks.
HWY_INLINE Parting Steer(const Drainage& drainage, const fan::Course& course, size_t i) {
  const Ints rank = hn::LoadU(IntTag(), &drainage.rank[i]);
  const Floats level = Load(&course.level[i]), shut = All(kInfinity);
  std::array<Way, 8> ways;
  Way steepest = {All(0), All(1), All(0), level};
  Floats open_bits = All(0), above_bits = All(0);
  Floats slope = All(-kInfinity), down_x = All(0), down_z = All(0);
  for (int w = 0; w < 8; ++w) {
    const Vec3 step = ToVec3(kNeighbours[w]);
    const float shrink = w % 2 == 0 ? 1 : 1 / std::numbers::sqrt2_v<float>;
    const int offset = drainage.offsets[w];
    const Mask earlier =
        hn::RebindMask(FloatTag(), hn::LoadU(IntTag(), &drainage.rank[i] + offset) < rank);
    const Floats grade = (level - Load(&course.level[i] + offset)) * shrink;
    const Mask open = hn::And(earlier, grade >= All(0)), steeper = hn::And(earlier, grade > slope);
    const Floats bit = All(static_cast<float>(1 << w));
    open_bits = open_bits + Pick(open, bit, All(0));
    above_bits = above_bits + Pick(earlier, All(0), bit);
    ways[w] = {All(static_cast<float>(w)), All(step.x), All(step.z),
               Load(&course.height[i] + offset)};
    steepest = Choose(steeper, ways[w], steepest);
    slope = Pick(steeper, grade, slope);
    ways[w].height = Pick(open, ways[w].height, shut);
    const Floats pull = Pick(open, grade * grade * shrink, All(0));
    down_x = down_x + pull * step.x;
    down_z = down_z + pull * step.z;
  }
  const Mask flat = hn::Abs(down_x) + hn::Abs(down_z) < All(1e-15F);
  down_x = Pick(flat, steepest.x, down_x);
  down_z = Pick(flat, steepest.z, down_z);
  const Floats unit = 1 / hn::Sqrt(down_x * down_x + down_z * down_z),
               swing = Load(&course.swing[i]);
  const Bits chance = Scrambled(
      hn::Iota(BitsTag(), static_cast<uint32_t>(i)) * AllBits(0x8da6b343) + AllBits(course.seed));
  const Floats x = (down_x - down_z * swing) * unit + SignedUnits(chance) * kJitter;
  const Floats z = (down_z + down_x * swing) * unit + SignedUnits(Scrambled(chance)) * kJitter;
  const Mask east = x > All(0), south = z > All(0);
  const Way straight = Choose(hn::Abs(x) > hn::Abs(z), Choose(east, ways[0], ways[4]),
                              Choose(south, ways[2], ways[6]));
  const Way diagonal =
      Choose(south, Choose(east, ways[1], ways[3]), Choose(east, ways[7], ways[5]));
  const Way first =
      Choose(straight.height < shut, straight, Choose(diagonal.height < shut, diagonal, steepest));
  return {first, Choose(diagonal.height < shut, diagonal, first),
          1 - hn::Min(hn::Abs(x), hn::Abs(z)) / (hn::Max(hn::Abs(x), hn::Abs(z)) + 1e-12F),
          open_bits, above_bits};
}

HWY_INLINE void Expose(Mask where, const fan::Geology::Layer& layer, Floats east, Floats belt,
                       Topsoil& top) {
  const fan::Stratum& west = layer.west;
  top = {Pick(where, west.hardness * belt * (1 + (layer.east_hardness - 1) * east), top.hardness),
         Pick(where, All(west.instability), top.instability),
         Pick(where, west.infiltration * (1 + (layer.east_infiltration - 1) * east),
              top.infiltration)};
}

HWY_INLINE Topsoil FindTopsoil(const fan::Geology& geology, const fan::Course& course, size_t i,
                               Floats cover, Floats worn) {
  const Floats east = Load(&course.east[i]), belt = Load(&course.belt[i]),
               patch = Load(&course.patch[i]);
  Topsoil top = {All(1), All(0), All(0)};
  float above = -kInfinity;
  for (const fan::Geology::Layer& layer : geology.layers()) {
    const Mask reached = worn >= All(above);
    if (hn::AllFalse(FloatTag(), reached)) break;
    Expose(reached, layer, east, belt, top);
    above = layer.bottom;
  }
  Expose(cover > All(course.least_cover), geology.alluvium(), east, All(1), top);
  return {top.hardness * patch, top.instability, top.infiltration / (patch + 1e-30F)};
}

void RouteRun(const fan::Land& land, const fan::Geology& geology, const Drainage& drainage,
              const fan::Course& course, size_t begin, size_t end, fan::Node* nodes) {
  const float cell = land.first.spacing;
  const float incision = kIncision * course.time / std::sqrt(fan::kUsualRain);
  for (size_t i = begin; i < end; i += kLanes) {
    const auto left = static_cast<ptrdiff_t>(end - i);
    const Floats cover = Load(&land.sediment.values[i], left);
    const Topsoil top = FindTopsoil(geology, course, i, cover, Load(&land.worn.values[i], left));
    // Water that soaks in or wells up loosens the ground.
    const Floats springs = Load(&course.springs[i]) * course.spring_scale;
    const Floats loose =
        top.instability *
        (1 + Within((Load(&course.soaked[i]) + springs) * (1 / course.rainfall), 0, 1));
    const Floats steepest = course.failure_slope * (1 - 0.2F * loose) *
                            (0.6F + 0.8F * top.hardness / (1 + top.hardness));
    const Parting way = Steer(drainage, course, i);
    const Floats x = Blend(way.second.x, way.first.x, way.share),
                 z = Blend(way.second.z, way.first.z, way.share);
    const Floats stride = hn::Sqrt(x * x + z * z),
                 drop = Load(&course.height[i]) -
                        Blend(way.second.height, way.first.height, way.share);
    std::array<float, kLanes> water, first, second, share, run, fall, intake, cutting, slide, east,
        south, open, above, grain;
    Store(x / stride, east.data());
    Store(z / stride, south.data());
    Store(way.open, open.data());
    Store(way.above, above.data());
    Store(Pick(cover > All(0), Load(&land.grain.values[i], left),
               Within(Load(&land.upland.values[i], left) * 100, kPlainGrain, 1)),
          grain.data());
    Store(Load(&course.rain[i]) + springs, water.data());
    Store(way.first.index, first.data());
    Store(way.second.index, second.data());
    Store(way.share, share.data());
    Store(stride * cell, run.data());
    Store(drop, fall.data());
    Store(top.infiltration, intake.data());
    Store(incision * (1 + loose) / (top.hardness * stride), cutting.data());
    // Slope failure needs no water.
    Store(hn::Min(Smaller(0.3F, 1000 * course.time) * (drop - steepest * stride * cell),
                  All(kMostFailure * course.relief * course.time)),
          slide.data());
    for (int k = 0; k < kLanes && k < left; ++k) {
      nodes[i + k] = {.water = water[k],
                      .load = 0,
                      .coarseness = 0,
                      .momentum_x = 0,
                      .momentum_z = 0,
                      .ways = {static_cast<uint8_t>(first[k]), static_cast<uint8_t>(second[k])},
                      .open = static_cast<uint8_t>(open[k]),
                      .above = static_cast<uint8_t>(above[k]),
                      .share = share[k],
                      .heading_x = east[k],
                      .heading_z = south[k],
                      .run = run[k],
                      .drop = fall[k],
                      .intake = intake[k],
                      .cutting = cutting[k],
                      .slide = slide[k],
                      .cover = land.sediment.values[i + k],
                      .grain = grain[k]};
    }
  }
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(RouteRun);

void fan::Route(const Land& land, const Geology& geology, const Drainage& drainage,
                const Course& course, size_t begin, size_t end, Node* nodes) {
  HWY_DYNAMIC_DISPATCH(RouteRun)(land, geology, drainage, course, begin, end, nodes);
}

}  // namespace lithogen
#endif  // HWY_ONCE
