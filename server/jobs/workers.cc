#include "server/jobs/workers.h"

#include <tbb/task_arena.h>

#include "core/schema/failure.h"
#include "server/jobs/machine.h"

namespace lithogen::server {

absl::Status Workers::Start() {
  if (!state_.backend.shared) {
    const absl::MutexLock lock(&dispatch_mutex_);
    LITHOGEN_RETURN_IF_ERROR(dispatcher_.Recover());
  }
  const int threads = ThreadsPerJob(settings_.threads);
  for (int i = 0; i < settings_.workers; ++i)
    threads_.emplace_back([this, threads] { WorkerLoop(threads); });
  supervisor_.emplace(absl::Milliseconds(500), [this] { Supervise(); });
  return absl::OkStatus();
}

void Workers::WorkerLoop(int threads) {
  // Each worker has its own TBB arena, so that its threads never steal the tasks of another job.
  tbb::task_arena arena(threads);
  while (const auto busy = WaitForRun()) {
    const std::shared_ptr<Attempt> attempt = (*busy)->attempt;
    arena.execute([&] {
      const auto reservation = memory_.ReserveForJob(MemoryToReserve(attempt->run(), settings_));
      attempt->Execute();
    });
    std::unique_ptr<Lease> lease;
    {
      const absl::MutexLock lock(&mutex_);
      lease = std::move((*busy)->lease);
      busy_.erase(*busy);
    }
    // If the outcome could not be recorded, the ticket is not acknowledged, so the run is retried.
    if (!attempt->IsCurrent(state_.table.Find(attempt->run().id()).get())) lease->Ack();
    state_.table.WakeWaiters();
  }
}

std::optional<std::list<Workers::ActiveAttempt>::iterator> Workers::WaitForRun() {
  const absl::MutexLock dispatch_lock(&dispatch_mutex_);
  for (;;) {
    const uint64_t version = state_.table.version();
    if (closed_) return std::nullopt;
    absl::StatusOr<Dispatcher::Assignment> assignment = Dispatcher::Assignment{};
    if (!state_.store_full) assignment = dispatcher_.Next(settings_.memory - reserved_memory());
    if (!assignment.ok() || !assignment->run) {
      state_.table.WaitForVersionAfter(
          version, assignment.ok() ? assignment->retry_after : absl::Milliseconds(500));
      continue;
    }
    const auto attempt = std::make_shared<Attempt>(state_, settings_, scenes_, assignment->run);
    const absl::MutexLock lock(&mutex_);
    if (closed_ || !attempt->IsCurrent(state_.table.Find(assignment->run->id()).get()))
      attempt->Stop();
    return busy_.insert(busy_.end(), {attempt, std::move(assignment->lease)});
  }
}

void Workers::OnRunChanged(const std::string& run_id, const RunPtr& run) {
  const absl::MutexLock lock(&mutex_);
  for (const ActiveAttempt& busy : busy_) {
    // A record with a lower attempt number is a stale change from before this attempt began.
    if (busy.attempt->run().id() == run_id && !busy.attempt->IsCurrent(run.get()) &&
        (!run || run->attempts() >= busy.attempt->run().attempts())) {
      busy.attempt->Stop();
    }
  }
}

void Workers::Supervise() {
  std::vector<std::shared_ptr<Attempt>> overdue;
  records::Notice notice;
  {
    const absl::MutexLock lock(&mutex_);
    for (const ActiveAttempt& busy : busy_) {
      busy.lease->Renew();
      notice.add_held_runs(busy.attempt->run().id());
      if (absl::Microseconds(NowMicros() - busy.attempt->run().started_at()) > settings_.run_limit)
        overdue.push_back(busy.attempt);
    }
  }
  if (state_.backend.shared && !notice.held_runs().empty()) state_.Publish(notice);
  for (const auto& attempt : overdue) {
    attempt->Abort(Fail(absl::StatusCode::kDeadlineExceeded, "RUN_TIME_LIMIT",
                        absl::StrCat("the job ran longer than this server allows, ",
                                     absl::FormatDuration(settings_.run_limit), "; ask for less")));
  }
}

void Workers::Close() {
  closed_ = true;
  state_.table.WakeWaiters();
}

void Workers::Stop() {
  Close();
  {
    const absl::MutexLock lock(&mutex_);
    for (const ActiveAttempt& busy : busy_) busy.attempt->Stop();
  }
  threads_.clear();
  supervisor_.reset();
}

int Workers::busy() const {
  const absl::MutexLock lock(&mutex_);
  return static_cast<int>(busy_.size());
}

double Workers::reserved_memory() const {
  const absl::MutexLock lock(&mutex_);
  double bytes = 0;
  for (const ActiveAttempt& busy : busy_) bytes += MemoryToReserve(busy.attempt->run(), settings_);
  return bytes;
}

}  // namespace lithogen::server
