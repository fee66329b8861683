#include "lithogen/core.h"

#include <tbb/task_arena.h>

#include "core/job/run.h"
#include "core/schema/checksum.h"
#include "core/schema/input.h"

namespace lithogen {

absl::StatusOr<std::string> AddInput(v1::Input input, GenerateOptions& options) {
  LITHOGEN_RETURN_IF_ERROR(CheckInput(input));
  input.clear_notes();
  const std::string name = Sha256(input.SerializeAsString());
  options.inputs[name] = std::make_shared<const v1::Input>(std::move(input));
  return name;
}

absl::StatusOr<Generated> Generate(const google::protobuf::Message& request,
                                   const GenerateOptions& options) {
  const auto find = [&](const std::string& name) {
    return options.inputs.contains(name) ? options.inputs.at(name) : nullptr;
  };
  LITHOGEN_ASSIGN_OR_RETURN(const Plan plan, MakePlan(request, options.memory_bytes, find));
  Context::Listeners listeners;
  listeners.progress = [&](std::string_view stage, double fraction) {
    if (options.on_progress && !options.on_progress(stage, fraction)) throw Cancelled();
  };
  Context context(listeners);
  tbb::task_arena arena(options.threads > 0 ? options.threads : tbb::task_arena::automatic);
  LITHOGEN_ASSIGN_OR_RETURN(JobResult product, arena.execute([&] { return Run(plan, context); }));
  Generated generated = {std::move(product.report), {}};
  for (OutputFile& file : product.files) generated.files[file.name] = std::move(file.bytes);
  return generated;
}

}  // namespace lithogen
