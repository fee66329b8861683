#include "core/fan/aquifer.h"

#include "core/ground/padded_grid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fan/aquifer.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

// Where stability would need more substeps than this, the flow between two nodes is capped. Their
// water tables are then practically level.
constexpr int kMaxSubsteps = 24;
// For stability, one substep moves at most this fraction of the difference in stored water.
constexpr float kStableFraction = 0.2F;

struct AquiferGrids {
  PaddedGrid<float> base, porosity, conductivity, capacity, stored, springs, table;
  PaddedGrid<float> has_east, has_south, eastward, southward;
  // The fraction of the stored water that leaves the map in a step, and the amount that has left.
  PaddedGrid<float> outflow_rate, outflow;
};

// Returns the Darcy flux from the nodes at `a` to those `offset` further on.
HWY_INLINE Floats DarcyFlux(const AquiferGrids& c, size_t a, int offset, float scale) {
  const size_t b = a + offset;
  const Floats head = Load(&c.table[a]) - Load(&c.table[b]);
  const Floats wet_a = Load(&c.table[a]) - Load(&c.base[a]),
               wet_b = Load(&c.table[b]) - Load(&c.base[b]);
  const Floats thickness =
      hn::Min(Select(head > Broadcast(0), wet_a, wet_b), (wet_a + wet_b) * 0.5F);
  const Floats rate =
      hn::Min((Load(&c.conductivity[a]) + Load(&c.conductivity[b])) * thickness * (scale / 2),
              kStableFraction * hn::Min(Load(&c.porosity[a]), Load(&c.porosity[b])));
  // A node gives at most a quarter of its water to each of its four neighbours.
  return hn::Max(hn::Min(rate * head, Load(&c.stored[a]) * 0.25F), Load(&c.stored[b]) * -0.25F);
}

// Stores the water that fits, moves the excess to the springs, and updates the water table.
HWY_INLINE void SpillExcess(AquiferGrids& c, size_t i, Floats stored) {
  const Floats excess = MaxZero(stored - Load(&c.capacity[i]));
  Store(stored - excess, &c.stored[i]);
  Store(Load(&c.springs[i]) + excess, &c.springs[i]);
  Store(Load(&c.base[i]) + (stored - excess) / (Load(&c.porosity[i]) + 1e-20F), &c.table[i]);
}

void StepAquifer(fan::Aquifer& aquifer) {
  const Heightfield& grid = aquifer.stored;
  const int count = static_cast<int>(aquifer.ground.size()), columns = grid.columns;
  const PaddedGrid<float> zero(grid);
  AquiferGrids c = {zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero};
  const double area = Square(grid.spacing);
  float fastest = 0;
  for (int i = 0; i < count; ++i) {
    const fan::Aquifer::Cell& g = aquifer.ground[i];
    const float arrived =
        aquifer.percolating.values[i] *
        Smaller(g.conductivity / Larger(g.surface - aquifer.WaterTable(i), 1e-6F), 1);
    aquifer.percolating.values[i] -= arrived;
    c.base[i] = g.base;
    c.porosity[i] = g.porosity;
    c.conductivity[i] = g.conductivity;
    c.capacity[i] = (g.surface - g.base) * g.porosity;
    c.stored[i] = Smaller(aquifer.stored.values[i] + arrived, c.capacity[i]);
    aquifer.evaporated += (aquifer.stored.values[i] + arrived - c.stored[i]) * area;
    c.outflow_rate[i] = g.conductivity * g.outflow_gradient / (g.porosity * grid.spacing);
    c.has_east[i] = i % columns + 1 < columns ? 1 : 0;
    c.has_south[i] = i + columns < count ? 1 : 0;
    fastest =
        Larger(fastest, g.conductivity * Smaller(c.stored[i], c.capacity[i]) / Square(g.porosity));
  }
  const int substeps = lithogen::Floor(Smaller(fastest / Square(grid.spacing) / kStableFraction,
                                               kMaxSubsteps - 1.0F)) +
                       1;
  const float scale = 1 / (static_cast<float>(substeps) * Square(grid.spacing));
  for (int i = 0; i < count; i += kLanes) SpillExcess(c, i, Load(&c.stored[i]));
  for (int step = 0; step < substeps; ++step) {
    for (int i = 0; i < count; i += kLanes) {
      Store(DarcyFlux(c, i, 1, scale) * Load(&c.has_east[i]), &c.eastward[i]);
      Store(DarcyFlux(c, i, columns, scale) * Load(&c.has_south[i]), &c.southward[i]);
    }
    for (int i = 0; i < count; i += kLanes) {
      const Floats gain = Load(&c.eastward[i] - 1) - Load(&c.eastward[i]) +
                          Load(&c.southward[i] - columns) - Load(&c.southward[i]);
      const Floats stored = MaxZero(Load(&c.stored[i]) + gain),
                   outflow = stored *
                             hn::Min(Load(&c.outflow_rate[i]) * (1 / static_cast<float>(substeps)),
                                     Broadcast(kStableFraction));
      Store(Load(&c.outflow[i]) + outflow, &c.outflow[i]);
      SpillExcess(c, i, stored - outflow);
    }
  }
  for (int i = 0; i < count; ++i) {
    aquifer.stored.values[i] = c.stored[i];
    aquifer.springs.values[i] += c.springs[i];
    aquifer.outflow += c.outflow[i] * area;
  }
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(StepAquifer);

double fan::Aquifer::Fill() {
  double depth = 0;
  for (size_t i = 0; i < ground.size(); ++i)
    depth += stored.values[i] = (ground[i].surface - ground[i].base) * ground[i].porosity;
  return depth * Square(stored.spacing);
}

void fan::Aquifer::Step() { HWY_DYNAMIC_DISPATCH(StepAquifer)(*this); }

}  // namespace lithogen
#endif  // HWY_ONCE
