#include "core/fan/aquifer.h"

#include "core/ground/nodewise.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fan/aquifer.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

// Past this, the flow between two nodes is capped: their tables are then as good as level.
constexpr int kMostSubsteps = 24;
constexpr float kStableShare = 0.2F;  // Of the difference in stored water, for one substep.

struct Cells {
  Nodewise<float> base, porosity, conductivity, room, stored, springs, table;
  Nodewise<float> has_east, has_south, eastward, southward;
  Nodewise<float> leak, leaked;  // The share that leaves the map in a step, and how much has.
};

// What flows from the nodes at `a` to those `offset` further on.
HWY_INLINE Floats Darcy(const Cells& c, size_t a, int offset, float scale) {
  const size_t b = a + offset;
  const Floats head = Load(&c.table[a]) - Load(&c.table[b]);
  const Floats wet_a = Load(&c.table[a]) - Load(&c.base[a]),
               wet_b = Load(&c.table[b]) - Load(&c.base[b]);
  const Floats thickness = hn::Min(Pick(head > All(0), wet_a, wet_b), (wet_a + wet_b) * 0.5F);
  const Floats rate =
      hn::Min((Load(&c.conductivity[a]) + Load(&c.conductivity[b])) * thickness * (scale / 2),
              kStableShare * hn::Min(Load(&c.porosity[a]), Load(&c.porosity[b])));
  return hn::Max(hn::Min(rate * head, Load(&c.stored[a]) * 0.25F), Load(&c.stored[b]) * -0.25F);
}

// What rises above the surface joins the springs.
HWY_INLINE void Spill(Cells& c, size_t i, Floats stored) {
  const Floats excess = Positive(stored - Load(&c.room[i]));
  Store(stored - excess, &c.stored[i]);
  Store(Load(&c.springs[i]) + excess, &c.springs[i]);
  Store(Load(&c.base[i]) + (stored - excess) / (Load(&c.porosity[i]) + 1e-20F), &c.table[i]);
}

void StepAquifer(fan::Aquifer& aquifer) {
  const Heightfield& lattice = aquifer.stored;
  const int count = static_cast<int>(aquifer.ground.size()), columns = lattice.columns;
  const Nodewise<float> zero(lattice);
  Cells c = {zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero};
  const double area = Square(lattice.spacing);
  float fastest = 0;
  for (int i = 0; i < count; ++i) {
    const fan::Aquifer::Ground& g = aquifer.ground[i];
    const float arrived = aquifer.soaking.values[i] *
                          Smaller(g.conductivity / Larger(g.surface - aquifer.Table(i), 1e-6F), 1);
    aquifer.soaking.values[i] -= arrived;
    c.base[i] = g.base;
    c.porosity[i] = g.porosity;
    c.conductivity[i] = g.conductivity;
    c.room[i] = (g.surface - g.base) * g.porosity;
    c.stored[i] = Smaller(aquifer.stored.values[i] + arrived, c.room[i]);
    aquifer.evaporated += (aquifer.stored.values[i] + arrived - c.stored[i]) * area;
    c.leak[i] = g.conductivity * g.outfall / (g.porosity * lattice.spacing);
    c.has_east[i] = i % columns + 1 < columns ? 1 : 0;
    c.has_south[i] = i + columns < count ? 1 : 0;
    fastest =
        Larger(fastest, g.conductivity * Smaller(c.stored[i], c.room[i]) / Square(g.porosity));
  }
  const int substeps = lithogen::Floor(Smaller(fastest / Square(lattice.spacing) / kStableShare,
                                               kMostSubsteps - 1.0F)) +
                       1;
  const float scale = 1 / (static_cast<float>(substeps) * Square(lattice.spacing));
  for (int i = 0; i < count; i += kLanes) Spill(c, i, Load(&c.stored[i]));
  for (int step = 0; step < substeps; ++step) {
    for (int i = 0; i < count; i += kLanes) {
      Store(Darcy(c, i, 1, scale) * Load(&c.has_east[i]), &c.eastward[i]);
      Store(Darcy(c, i, columns, scale) * Load(&c.has_south[i]), &c.southward[i]);
    }
    for (int i = 0; i < count; i += kLanes) {
      const Floats gain = Load(&c.eastward[i] - 1) - Load(&c.eastward[i]) +
                          Load(&c.southward[i] - columns) - Load(&c.southward[i]);
      const Floats stored = Positive(Load(&c.stored[i]) + gain),
                   leaked = stored * hn::Min(Load(&c.leak[i]) * (1 / static_cast<float>(substeps)),
                                             All(kStableShare));
      Store(Load(&c.leaked[i]) + leaked, &c.leaked[i]);
      Spill(c, i, stored - leaked);
    }
  }
  for (int i = 0; i < count; ++i) {
    aquifer.stored.values[i] = c.stored[i];
    aquifer.springs.values[i] += c.springs[i];
    aquifer.outflow += c.leaked[i] * area;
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
