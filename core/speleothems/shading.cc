#include "core/speleothems/shading.h"

#include "core/base/color.h"

namespace lithogen::speleothems {

Calcite CalciteOf(const Parameters& parameters, float streak_width, uint32_t seed, float grain) {
  return Calcite({LinearColor(parameters.calcite_color()), LinearColor(parameters.stained_color()),
                  LinearColor(parameters.rock_color()), streak_width, seed, grain,
                  static_cast<float>(parameters.ripple_spacing())});
}

MaterialBlend On(const Formation& formation, const Calcite& calcite, Vec3 p) {
  // Stain and flow run from about 0 to 1. Each has a value at the root, and a change by the tip.
  constexpr float kRootStainGain = 0.08F, kTipStainLoss = 0.25F;
  constexpr float kRootFlow = 0.45F, kTipFlowGain = 0.55F;
  const float youth =
      Square(Saturate(formation.sense * (p.y - formation.root.y) / formation.length));
  return calcite.Deposit(p, formation.stain + kRootStainGain - kTipStainLoss * youth,
                         kRootFlow + kTipFlowGain * youth);
}

void Paint(const Formation& formation, const Calcite& calcite, Mesh& mesh) {
  for (const Vec3 p : mesh.positions) {
    const MaterialBlend spot = On(formation, calcite, p);
    mesh.colors.push_back(spot.MeanColor());
    mesh.bindings.push_back(spot.MainBinding());
  }
}

float ReliefOn(const Formation& formation, float grain, Vec3 p) {
  constexpr float kFullRadius = 1.5F;  // In grains.
  const int ring = std::clamp(Floor(formation.sense * (p.y - formation.root.y) / formation.Step()),
                              0, formation.rings() - 1);
  return Saturate(formation.Radius(ring, 0) / (kFullRadius * grain));
}

}  // namespace lithogen::speleothems
