#pragma once

#include "core/fan/routing.h"

namespace lithogen::fan {

// The share of worn rock that is mud, which no running water drops.
inline constexpr float kMudShare = 0.12F;

// One flood's way from the ridges down: it soaks in, turns, takes and leaves at each node.
class Sweep {
 public:
  Sweep(const Setting& setting, const Heightfield& lattice);

  // `nodes` have been routed over `course`.
  void Run(const Drainage& drainage, const Course& course, std::vector<Node>& nodes,
           const Context& context) const;

 private:
  void Carry(Node& stored, const float* height, float time) const;
  void Veer(Node& node, float east, float south, const float* height) const;
  void CutBank(Node& node, Node* around, float east, float south, const float* height) const;
  float Exchange(const Node& node, float gravel, float time) const;

  const Setting& setting_;
  const float cell_, capacity_, least_slope_, keep_, thin_, collision_, fining_, stalling_,
      soaking_;
  std::array<int, 8> offsets_;
};

}  // namespace lithogen::fan
