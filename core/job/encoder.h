#pragma once

#include <string>
#include <vector>

#include "core/job/levels.h"
#include "core/output/file.h"

namespace lithogen {

// Encodes each of the files `names`, and those that come with them, in parallel.
std::vector<OutputFile> EncodeOutputs(const Scene& scene, const Level& level,
                                      const std::vector<std::string>& names,
                                      const v1::OutputOptions& options, const Context& context);

}  // namespace lithogen
