#pragma once

#include "core/fan/aquifer.h"
#include "core/fan/sweep.h"

namespace lithogen::fan {

// Water particles on one lattice, and the work that they do. The particles that reach a node in a
// step merge into one, so a step visits each node once, from the ridges down.
class Flood {
 public:
  Flood(Land& land, Aquifer& aquifer, const Geology& geology, const Setting& setting,
        const Context& context);

  // One step, which stands for `time`; the whole of age 1 is 1.
  void Step(float time, const Random& random, const Context& context);

  // The springs of the last step, in metres of water.
  Heightfield Springs() const;

 private:
  void Survey(const Random& random, const Context& context);
  float Outlet(size_t node) const;
  void UpdateAquifer();
  void Settle(const Context& context);
  float EdgeGain(int column, int row) const;
  void SettleRow(int row, int aquifer_row, Budgets& budgets);

  Land& land_;
  Aquifer& aquifer_;
  const Geology& geology_;
  const Setting& setting_;
  const float cell_;
  const Sweep sweep_;
  const bool groundwater_;
  // The order of a sweep is found during the sweep before, on another thread.
  Drainage drainage_, next_drainage_;
  Course course_;
  Heightfield outlets_;  // The mean of `Outlet` over each node of the aquifer.
  const float least_channel_;
  std::vector<Node> nodes_;
  std::vector<Geology::Site> aquifer_sites_;
  std::vector<int> aquifer_columns_;
  int steps_ = 0;
};

}  // namespace lithogen::fan
