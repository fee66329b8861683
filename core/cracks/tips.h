#pragma once

#include "core/cracks/growth.h"

namespace lithogen::cracks {

struct Tip {
  uint32_t node = 0, crack = 0;
  int level = 0;
  Vec3 heading;
  bool fresh = true;  // It leaves its bud straight.
  // How many metres a blow can still drive it. Until then it is too fast to turn toward a crack.
  float drive = 0;
};

// The live tips, and the forces on them.
class Tips {
 public:
  Tips(Network& network, const Parameters& parameters, Random random);

  void Add(uint32_t node, Vec3 heading, int level, float drive = 0) {
    tips_.push_back({node, cracks_++, level, heading, /*fresh=*/true, drive});
  }
  // Spends a step of the drive of each tip that has any. One with much to spare may fork, and one
  // that runs out stops.
  void SpendDrive();
  // Moves a `share` of the tips by a step, among regions `region` wide. One that meets a crack or
  // the rim ends.
  void Advance(float region, float share, const Context& context);

  bool empty() const { return tips_.empty(); }
  // The direction in which a flaw at `spot` tears, if chance alone would have it tear along `any`.
  Vec3 Tear(const Spot& spot, Vec3 any) const;

  std::vector<Vec3> junctions;  // Every bud and meeting so far.

 private:
  // What lies ahead of a tip.
  struct Outlook {
    Vec3 foot;  // Toward the foot of the perpendicular on the nearest crack, if there is one.
    float distance = 0;
    uint32_t oncoming = Network::kNone;  // The node of a tip that it is about to pass.
  };

  // What one thread keeps while it moves the tips of a strip.
  struct Strip {
    Random random;
    Network::Slots slots;
    std::vector<Vec3> meetings;
  };

  // The direction that stress or a blow favours at `spot`, on the side of `heading`. Its length is
  // its strength.
  Vec3 Forced(const Spot& spot, Vec3 heading) const;
  // The line that the surface's curvature favours, on either side, and likewise.
  Vec3 Curved(const Spot& spot) const;
  std::vector<Vec3> Repulsions(float region, const Context& context) const;
  Outlook LookAhead(const Tip& tip) const;
  // Stops the tip of `crack`, if it is only just past a junction.
  void Shield(uint32_t junction, uint32_t crack);
  // Returns whether the tip lives on.
  bool Move(Tip& tip, Vec3 repulsion, float region, Strip& strip);

  Network& network_;
  const Parameters& parameters_;
  Random random_;
  Vec3 pull_;
  uint32_t cracks_ = 0;
  std::vector<Tip> tips_;
  enum State : uint8_t { kPassed, kLive, kMet };
  std::vector<State> states_;  // By node.
};

}  // namespace lithogen::cracks
