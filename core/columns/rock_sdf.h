#pragma once

#include "core/columns/outcrop.h"
#include "core/sample/rock_model.h"

namespace lithogen::columns {

// The stones, the massif, the bedrock and the ground as one solid. Joints are open between exposed
// stones and closed behind them. At Fidelity::kSimplified all are closed, and there are no chips.
MeshingHints FillRockSdf(const Outcrop& outcrop, Fidelity fidelity, SparseSdf& field,
                         Context& context);

// The stones from `first` up to `end`, with nothing else.
MeshingHints FillStonesSdf(const Outcrop& outcrop, const std::vector<Stone>& stones, size_t first,
                           size_t end, SparseSdf& field, Context& context);

}  // namespace lithogen::columns
