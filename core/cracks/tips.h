#pragma once

#include "core/cracks/growth.h"

namespace lithogen::cracks {

struct Tip {
  uint32_t node = 0, crack = 0;
  int level = 0;
  Vec3 heading;
  bool fresh = true;  // A new tip takes its first step straight ahead.
  // The distance in metres that an impact can still drive the tip. Until that is spent, the tip is
  // too fast to turn toward a crack.
  float drive = 0;
};

// The live tips, and the forces on them.
class Tips {
 public:
  Tips(Network& network, const Parameters& parameters, Random random);

  void Add(uint32_t node, Vec3 heading, int level, float drive = 0) {
    tips_.push_back({node, cracks_++, level, heading, /*fresh=*/true, drive});
  }
  // Deducts one step from the drive of each tip that has any. A tip with much drive left may fork,
  // and a tip whose drive runs out stops.
  void SpendDrive();
  // Moves a random `fraction` of the tips by one step, among regions that are `region` wide. A tip
  // that meets a crack or the rim ends there.
  void Advance(float region, float fraction, const Context& context);

  bool empty() const { return tips_.empty(); }
  // Returns the direction in which a flaw at `point` opens: the random direction `any`, biased by
  // stress and curvature.
  Vec3 OpeningDirection(const SubstratePoint& point, Vec3 any) const;

  std::vector<Vec3> junctions;  // The positions of all buds and junctions so far.

 private:
  // The nearest crack ahead of a tip.
  struct Obstacle {
    // The direction to the foot of the perpendicular on that crack, or zero if there is none.
    Vec3 foot;
    float distance = 0;
    uint32_t oncoming = Network::kNone;  // The node of an oncoming tip that is about to be passed.
  };

  // The state of one thread while it moves the tips of a strip.
  struct Strip {
    Random random;
    Network::Slots slots;
    std::vector<Vec3> meetings;
  };

  // Returns the direction that stress or an impact favours at `point`, on the side of `heading`.
  // The vector's length is its strength.
  Vec3 StressForce(const SubstratePoint& point, Vec3 heading) const;
  // Returns the axis that the surface's curvature favours, with an arbitrary sign. The vector's
  // length is its strength.
  Vec3 CurvatureForce(const SubstratePoint& point) const;
  std::vector<Vec3> Repulsions(float region, const Context& context) const;
  Obstacle LookAhead(const Tip& tip) const;
  // Stress shielding: stops the tip of `crack` if it is only just past a junction.
  void Shield(uint32_t junction, uint32_t crack);
  // Moves a tip by one step. Returns whether it is still growing.
  bool Move(Tip& tip, Vec3 repulsion, float region, Strip& strip);

  Network& network_;
  const Parameters& parameters_;
  Random random_;
  Vec3 pull_;
  uint32_t cracks_ = 0;
  std::vector<Tip> tips_;
  enum State : uint8_t { kPassed, kLive, kMet };
  std::vector<State> states_;  // Indexed by node.
};

}  // namespace lithogen::cracks
