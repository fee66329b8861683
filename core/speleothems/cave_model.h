#pragma once

#include <memory>

#include "core/material/calcite.h"
#include "core/sample/rock_model.h"
#include "core/speleothems/flowstone.h"
#include "core/speleothems/host_rock.h"

namespace lithogen::speleothems {

// The result of the simulation. No colour and no voxel size changes it.
struct Cave {
  Fractures fractures;
  std::unique_ptr<const HostRock> host;
  Box bounds = {};  // The host's, less what a cutaway removes.
  bool is_users = false, has_drips = false;
  // In the order in which they grew: the canopies, which are the first formations, then the films,
  // the rimstone and all other formations.
  Deposits deposits = {};
  size_t canopies = 0;
  std::vector<std::vector<Capsule>> films = {};
  std::vector<PoolCascade> cascades = {};
  std::vector<Heightfield> bare_floors = {};
  View view = {};
  std::map<std::string, Statistic> statistics = {};
};

// The cave in the colours of `calcite`.
std::shared_ptr<const RockModel> MakeCaveModel(std::shared_ptr<const Cave> cave,
                                               const Parameters& parameters, const Calcite& calcite,
                                               uint32_t seed, const Context& context);

}  // namespace lithogen::speleothems
