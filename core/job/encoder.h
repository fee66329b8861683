#pragma once

#include <string>
#include <vector>

#include "core/output/file.h"
#include "core/scene/scene.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

// Encodes the scene as each of the files `names`, in parallel. Every option must be set.
std::vector<OutputFile> EncodeOutputs(const Scene& scene, const std::vector<std::string>& names,
                                      const v1::OutputOptions& options, const Context& context);

}  // namespace lithogen
