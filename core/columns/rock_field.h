#pragma once

#include <vector>

#include "core/base/lazy.h"
#include "core/columns/stones.h"
#include "core/geometry/convex_union.h"

namespace lithogen::columns {

// Shut joints leave the rock's bare outline, without chips.
enum class Joints { kOpen, kShut };

// The stones, the massif, the bedrock and the ground as one solid.
struct RockField {
  Joints joints = Joints::kOpen;
  Lazy<SparseField> field;
  ConvexUnion solids;
  std::vector<const Stone*> stone_of_owner = {nullptr};  // Owner 0 is all that is not a stone.
};

// Open joints are so between exposed stones and closed behind them. `stones` must outlive the
// result.
RockField BuildRockField(const std::vector<Stone>& stones, const CentreLines& lines,
                         const LavaBody& lava, const Landform& land, const Massif& massif,
                         Joints joints, const Setting& setting, Context& context);

}  // namespace lithogen::columns
