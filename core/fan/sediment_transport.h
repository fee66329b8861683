#pragma once

#include "core/fan/flow_routing.h"

namespace lithogen::fan {

// This fraction of eroded rock is mud, which running water never deposits.
inline constexpr float kMudFraction = 0.12F;

// Moves one flood from the ridges down, in drainage order. At each node the water infiltrates,
// turns, erodes and deposits.
class SedimentTransport {
 public:
  SedimentTransport(const Config& config, const Heightfield& grid);

  // `RouteFlow` must have prepared `nodes` from `inputs`.
  void Run(const Drainage& drainage, const FlowInputs& inputs, std::vector<FlowNode>& nodes,
           const Context& context) const;

 private:
  void TransportAt(FlowNode& stored, const float* height, float time) const;
  void ApplyMomentum(FlowNode& node, float east, float south, const float* height) const;
  void ErodeBank(FlowNode& node, FlowNode* around, float east, float south,
                 const float* height) const;
  float ErodeOrDeposit(const FlowNode& node, float gravel, float time) const;

  const Config& config_;
  const float cell_, capacity_, min_slope_, energy_retained_, sheet_flow_, collision_, fining_,
      stalling_, transmission_loss_;
  std::array<int, 8> offsets_;
};

}  // namespace lithogen::fan
