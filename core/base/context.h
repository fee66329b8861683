#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace lithogen {

struct Mesh;

// Thrown to unwind a cancelled job. `Run` catches it, so it never leaves the core.
struct Cancelled : std::exception {};

// Carries progress, previews and cancellation through every stage of a job.
// `Cancel` and `StopIfCancelled` are thread-safe; the rest belongs to the job's own thread.
class Context {
 public:
  struct Listeners {
    std::function<void(std::string_view stage, double fraction)> progress;
    std::function<void(std::string_view stage, const Mesh& mesh)> preview;
  };
  struct Timing {
    std::string stage;
    double seconds = 0;
  };

  Context() = default;
  explicit Context(Listeners listeners) : listeners_(std::move(listeners)) {}

  // A context for a part of `job`'s work: it is cancelled with it, and reports nothing.
  static Context Within(const Context& job) { return Context(&job); }

  void Cancel() { cancelled_ = true; }
  void StopIfCancelled() const {
    if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
    if (job_ != nullptr) job_->StopIfCancelled();
  }

  // Starts a stage, which ends when the job is `until` (0 to 1) done.
  void BeginStage(std::string_view name, double until);
  // Reports that `share` (0 to 1) of the current stage is done.
  void Advance(double share);
  // Sends a view of the current stage. `make` runs only if someone listens.
  void Preview(const std::function<Mesh()>& make) const;
  // Ends the last stage and returns how long each one took.
  std::vector<Timing> Finish();

  // Calls `body(begin, end)` in parallel on ranges of at most `grain` of the indices below `count`.
  // Ranges start at multiples of `grain` at any thread count. Cancellation is checked before each,
  // so one should last well under a second.
  void ParallelRanges(size_t count, size_t grain,
                      const std::function<void(size_t, size_t)>& body) const;

  // Runs both at once, if there is a thread to spare. `foreground` stays on this thread, so it may
  // report progress.
  static void Overlap(const std::function<void()>& foreground,
                      const std::function<void()>& background);

  template <typename Body>
  void ParallelFor(size_t count, size_t grain, const Body& body) const {
    ParallelRanges(count, grain, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) body(i);
    });
  }

 private:
  explicit Context(const Context* job) : job_(job) {}

  void EndStage();

  const Context* job_ = nullptr;
  Listeners listeners_;
  std::atomic<bool> cancelled_ = false;
  std::vector<Timing> timings_;
  std::chrono::steady_clock::time_point stage_start_;
  double stage_from_ = 0, stage_until_ = 0, fraction_ = 0;
};

}  // namespace lithogen
