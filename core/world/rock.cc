#include "core/world/rock.h"

#include "core/columns/columns.h"
#include "core/hoodoos/hoodoos.h"
#include "core/scene/presets.h"

namespace lithogen::world {
namespace {

v1::HoodoosParameters HoodoosOf(Random random) {
  constexpr float kMinDip = 1.2F, kMaxDip = 2.6F;       // In degrees.
  constexpr double kTalus = 0.12, kJointSpacing = 5.4;  // A share, and metres.
  auto p = PresetParameters<v1::HoodoosParameters>(hoodoos::Describe(), "amphitheater");
  p.set_carve(true);
  p.set_talus(kTalus);
  p.set_joint_spacing(kJointSpacing);
  p.set_dip(random.Uniform(kMinDip, kMaxDip));
  p.set_dip_azimuth(random.Uniform(0, 360));
  p.set_joint_azimuth(random.Uniform(0, 180));
  return p;
}

v1::ColumnsParameters ColumnsOf(const Parameters& world) {
  constexpr double kDiameter = 0.9, kFooting = 5, kTide = 1.5;  // In metres.
  constexpr double kStepHeight = 0.7;                           // In diameters.
  constexpr double kCrossJoints = 0.5, kTalus = 0.5;            // Shares.
  auto p = PresetParameters<v1::ColumnsParameters>(columns::Describe(), "causeway");
  p.set_carve(true);
  p.set_column_diameter(kDiameter);
  p.set_height(world.cliff_height() + kFooting);
  p.set_relief(1);
  p.set_segment_length(2);
  p.set_cross_joints(kCrossJoints);
  p.set_step_height(kStepHeight);
  p.set_talus(kTalus);
  p.set_weathering_bias(0);
  p.set_tide_height(world.landscape() == Parameters::LANDSCAPE_COAST ? kTide : 0);
  return p;
}

// Normal faults of about one strike, evenly spread across the world.
void AddFaults(float size, Random random, Stratigraphy& strata) {
  constexpr float kSpacing = 3500, kMinThrow = 12, kMaxThrow = 45;  // In metres.
  constexpr float kStrikeSpread = 12;                               // In degrees, each way.
  constexpr int kMaxFaults = 6;
  const int count = std::min(1 + Floor(size / kSpacing), kMaxFaults);
  const float facing = random.Uniform(0, 360);
  for (int i = 0; i < count; ++i) {
    const Vec3 normal = Compass(facing + kStrikeSpread * random.Signed());
    const float place =
        (static_cast<float>(i) + random.Uniform()) / static_cast<float>(count) - 0.5F;
    // They drop to either side in turn, as horsts and grabens.
    strata.AddFault({{normal, place * size},
                     (i % 2 == 0 ? 1.0F : -1.0F) * random.Uniform(kMinThrow, kMaxThrow)});
  }
}

}  // namespace

Rock::Rock(const Parameters& parameters, uint64_t world_seed, float size)
    : seed(Random(world_seed).Fork(kRock).Seed()),
      hoodoos(HoodoosOf(Random(seed))),
      columns(ColumnsOf(parameters)) {
  Stratigraphy beds = hoodoos::EndlessStrata(hoodoos, seed);
  AddFaults(size, Random(world_seed).Fork(kFaults), beds);
  strata = std::make_shared<const Stratigraphy>(std::move(beds));
}

}  // namespace lithogen::world
