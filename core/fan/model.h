#pragma once

#include <memory>

#include "core/fan/channels.h"
#include "core/fan/simulation.h"
#include "core/sample/rock_model.h"

namespace lithogen::fan {

// A terrain that also knows its channels.
class FanModel : public TerrainModel {
 public:
  using TerrainModel::TerrainModel;

  virtual const Channels& channels() const = 0;
};

// The eroded terrain, in the colours of `parameters`.
std::shared_ptr<const FanModel> MakeModel(std::shared_ptr<const SimulationResult> result,
                                          const Parameters& parameters, const Inputs& inputs,
                                          uint64_t seed);

}  // namespace lithogen::fan
