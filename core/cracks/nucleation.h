#pragma once

#include <functional>

#include "core/cracks/tips.h"
#include "core/geometry/point_grid.h"

namespace lithogen::cracks {

// Places the nucleation sites of one level, which the paper calls buds, about `spacing` apart, and
// starts the crack tips of each.
class Nucleator {
 public:
  // Returns the probability that a bud opens at a point. It is called from many threads.
  using Probability = std::function<float(Vec3)>;

  Nucleator(Network& network, Tips& tips, const Parameters& parameters, int level, float spacing);

  // Tries to place `count` buds, of which the fraction `y_fraction` are Y-shaped.
  void Place(size_t count, double y_fraction, const Probability& probability, const Random& stream,
             const Context& context);
  // Starts the `rays` radial tips that an impact at `point` drives outward.
  void AddImpactRays(const SubstratePoint& point, uint32_t rays, Random& random);

 private:
  struct NucleationSite {
    SubstratePoint point;
    std::optional<Network::Contact> crack;  // The nearest crack.
    float clearance = 0;
    bool y_shaped = false;
    Vec3 start = {};
    float zone_radius = 0;
  };

  std::optional<NucleationSite> SampleSite(double bud, double count, double y_fraction,
                                           const Probability& probability, Random random) const;
  std::optional<NucleationSite> EvaluateSite(const SubstratePoint& point, bool y_shaped) const;
  SubstratePoint MoveTowardImpact(const SubstratePoint& point, Random& random) const;
  bool IsForbidden(const NucleationSite& site) const;
  void Nucleate(const NucleationSite& site, Random& random);
  void EmitTips(const SubstratePoint& point, int rays, Random& random);
  void AddForbiddenZone(Vec3 p);

  Network& network_;
  Tips& tips_;
  const bool use_zones_;
  const int level_;
  const float spacing_;
  PointGrid junction_grid_;
};

}  // namespace lithogen::cracks
