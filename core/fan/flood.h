#pragma once

#include <optional>

#include "core/fan/aquifer.h"
#include "core/fan/sediment_transport.h"

namespace lithogen::fan {

// Simulates hydraulic erosion and deposition on one grid. The water particles that reach a node in
// a step merge into one, so a step visits each node once, from the ridges down.
class FloodSimulator {
 public:
  FloodSimulator(TerrainState& land, Aquifer& aquifer, const Geology& geology, const Config& config,
                 const Context& context);

  // Runs one step of duration `time`. A landscape of `age` 1 takes a total time of 1.
  void Step(float time, const Random& random, const Context& context);

  // Returns the discharge of the springs in the last step, in metres of water.
  Heightfield Springs() const;

 private:
  struct FlowOrder {
    explicit FlowOrder(const Heightfield& grid) : drainage(grid) {}
    void Update(std::span<const float> heights, const Context& context) {
      drainage.FillDepressions(heights, context);
      wavefronts.Schedule(drainage, context);
    }

    Drainage drainage;
    Wavefronts wavefronts;
  };

  void PrepareInputs(const Random& random, const Context& context);
  float SeepageWeight(size_t node) const;
  void UpdateAquifer();
  void ApplyResults(const Context& context);
  float EdgeHeightChange(int column, int row) const;
  void ApplyRow(int row, int aquifer_row, Budgets& budgets);

  TerrainState& land_;
  Aquifer& aquifer_;
  const Geology& geology_;
  const Config& config_;
  const float cell_;
  const TransportLaws laws_;
  const bool groundwater_;
  FlowOrder order_;
  // It is computed on another thread, during the last step that uses `order_`.
  std::optional<FlowOrder> next_order_;
  Heightfield bars_;  // The deflection of the flow. Each step reads another part of it.
  FlowInputs inputs_;
  Heightfield seepage_weights_;  // The mean of `SeepageWeight` over each node of the aquifer.
  const float min_channel_flow_;
  std::vector<FlowNode> nodes_;
  std::vector<Geology::LateralVariation> aquifer_variations_;
  std::vector<int> aquifer_columns_;
  int steps_ = 0;
};

}  // namespace lithogen::fan
