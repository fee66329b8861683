#pragma once

#include <memory>

#include "core/geology/gullies.h"
#include "core/geometry/rock_noise_table.h"
#include "core/hoodoos/badland.h"
#include "core/material/limestone.h"
#include "core/sample/rock_model.h"

namespace lithogen::hoodoos {

// The eroded land, in the colours of `config`.
class Model : public RockModel {
 public:
  Model(std::shared_ptr<const Badland> land, const Config& config, const Context& context);

  const Badland& land() const { return *land_; }
  const Config& config() const { return config_; }
  const Stratigraphy& strata() const { return strata_; }
  const Limestone& limestone() const { return limestone_; }
  const RockNoiseTable& knobs() const { return knobs_; }

  // The gullies in the talus that are too small for its grid.
  Gullies Rills(Vec3 p, float spacing) const;
  // Averaged over `spacing` metres of height.
  Vec3 BedColor(Vec3 p, float spacing) const;

  MeshingHints FillSdf(SparseSdf& sdf, Fidelity fidelity, Context& context) const override;
  SurfaceSample SampleSurface(const SurfacePoint& point) const override;

 private:
  Vec3 SlopeColor(Vec3 p, float spacing) const;

  const std::shared_ptr<const Badland> land_;
  const Parameters parameters_;
  const Config config_;
  const uint32_t seed_;
  const Vec3 soil_;
  const Stratigraphy strata_;
  const HardnessColors hardness_colors_;
  const RockNoiseTable knobs_;
  const Limestone limestone_;
  Heightfield smooth_ground_;
};

}  // namespace lithogen::hoodoos
