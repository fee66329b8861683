#include "core/base/context.h"

#include <tbb/parallel_for.h>
#include <tbb/task_group.h>

#include <algorithm>

#include "core/base/mesh.h"

namespace lithogen {

void Context::BeginStage(std::string_view name, double until) {
  EndStage();
  timings_.push_back({std::string(name)});
  stage_from_ = stage_until_;
  stage_until_ = std::max(stage_until_, until);
  Advance(0);
}

void Context::Advance(double share) {
  StopIfCancelled();
  const double reached = stage_from_ + (stage_until_ - stage_from_) * std::clamp(share, 0.0, 1.0);
  fraction_ = std::max(fraction_, reached);
  if (listeners_.progress && !timings_.empty()) {
    listeners_.progress(timings_.back().stage, fraction_);
  }
}

void Context::Preview(const std::function<Mesh()>& make) const {
  if (listeners_.preview && !timings_.empty()) listeners_.preview(timings_.back().stage, make());
}

std::vector<Context::Timing> Context::Finish() {
  stage_until_ = 1;
  Advance(1);
  EndStage();
  return std::move(timings_);
}

void Context::ParallelRanges(size_t count, size_t grain,
                             const std::function<void(size_t, size_t)>& body) const {
  tbb::parallel_for(size_t{0}, (count + grain - 1) / grain, [&](size_t run) {
    StopIfCancelled();
    body(run * grain, std::min(count, (run + 1) * grain));
  });
  // A loop nested in a cancelled one returns early without an exception of its own.
  if (tbb::is_current_task_group_canceling()) throw Cancelled();
}

void Context::Overlap(const std::function<void()>& foreground,
                      const std::function<void()>& background) {
  tbb::task_group group;
  group.run(background);
  if (group.run_and_wait(foreground) == tbb::canceled) throw Cancelled();
}

void Context::EndStage() {
  const auto now = std::chrono::steady_clock::now();
  if (!timings_.empty()) {
    timings_.back().seconds = std::chrono::duration<double>(now - stage_start_).count();
  }
  stage_start_ = now;
}

}  // namespace lithogen
