#pragma once

#include <vector>

#include "core/job/file_queue.h"
#include "core/job/scene_cache.h"
#include "core/output/file.h"

namespace lithogen {

struct JobResult {
  std::vector<OutputFile> files;  // The last is report.json.
  v1::Report report;
};

// Makes the scene and its files, on the threads of the caller's TBB arena. It throws nothing:
// a cancelled context gives CANCELLED.
absl::StatusOr<JobResult> Run(const Plan& plan, Context& context);
// The same, with a scene from `scenes` if `tenant` has left a fitting one there. The files
// that `sink` takes are in the result without their bytes.
absl::StatusOr<JobResult> Run(const Plan& plan, SceneCache& scenes, const std::string& tenant,
                              Context& context, const FileSink& sink = {});

}  // namespace lithogen
