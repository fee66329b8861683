#pragma once

#include <functional>

#include "core/cracks/tips.h"
#include "core/geometry/point_grid.h"

namespace lithogen::cracks {

// Places the buds of one level, about `spacing` apart, and gives each its tips.
class Budder {
 public:
  // The chance that a bud opens at a point. It is called from many threads.
  using Chance = std::function<float(Vec3)>;

  Budder(Network& network, Tips& tips, const Parameters& parameters, int level, float spacing);

  // Tries `count` buds, of which `y_share` are Y-shaped.
  void Place(size_t count, double y_share, const Chance& chance, const Random& stream,
             const Context& context);
  // Tips that a blow at `spot` drives out on all sides.
  void Strike(const Spot& spot, uint32_t rays, Random& random);

 private:
  struct Site {
    Spot spot;
    std::optional<Network::Contact> crack;  // The nearest.
    float room = 0;
    bool y_shaped = false;
    Vec3 start = {};
    float zone = 0;
  };

  std::optional<Site> Scout(double bud, double count, double y_share, const Chance& chance,
                            Random random) const;
  std::optional<Site> Survey(const Spot& spot, bool y_shaped) const;
  Spot NearImpact(const Spot& spot, Random& random) const;
  bool IsForbidden(const Site& site) const;
  void Take(const Site& site, Random& random);
  void Star(const Spot& spot, int rays, Random& random);
  void Forbid(Vec3 p);

  Network& network_;
  Tips& tips_;
  const bool zones_;
  const int level_;
  const float spacing_;
  PointGrid taken_;
};

}  // namespace lithogen::cracks
