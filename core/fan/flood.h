#pragma once

#include "core/fan/aquifer.h"
#include "core/fan/routing.h"

namespace lithogen::fan {

// Water particles on one lattice, and the work that they do. The particles that reach a node in a
// step merge into one, so a step visits each node once, from the ridges down.
class Flood {
 public:
  // `vigour` multiplies what the water can carry.
  Flood(Land& land, Aquifer& aquifer, const Geology& geology, const Setting& setting, float vigour,
        const Context& context);

  // One step, which stands for `time`; the whole of age 1 is 1.
  void Step(float time, const Random& random, const Context& context);

  // The springs of the last step, in metres of water.
  Heightfield Springs() const;

 private:
  void Survey(const Random& random, const Context& context);
  void UpdateAquifer();
  void Sweep(const Context& context);
  void Carry(Node& stored) const;
  float Exchange(const Node& node, float impact) const;
  void Settle(const Context& context);
  void SettleRow(int row, int aquifer_row, Budgets& budgets);

  Land& land_;
  Aquifer& aquifer_;
  const Geology& geology_;
  const Setting& setting_;
  const float cell_, capacity_, least_slope_, keep_, collision_, fining_, soaking_;
  const bool groundwater_;
  // The order of a sweep is found during the sweep before, on another thread.
  Drainage drainage_, next_drainage_;
  Course course_;
  std::vector<Node> nodes_;
  std::vector<Geology::Site> aquifer_sites_;
  std::vector<int> aquifer_columns_;
};

}  // namespace lithogen::fan
