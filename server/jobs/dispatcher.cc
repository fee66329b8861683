#include "server/jobs/dispatcher.h"

#include <set>

#include "core/job/registry.h"
#include "core/schema/status.h"
#include "server/jobs/crash_markers.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

// A ticket is pushed right after its record is written. If it is still missing after this long, the
// server died between the two steps.
constexpr absl::Duration kMaxTicketDelay = absl::Seconds(3);
// Every lease expires during an outage of the back end. Afterwards, its holder gets this long to
// renew it.
constexpr absl::Duration kOutageGrace = absl::Seconds(4);

// The lanes to which the ticket of a running run may be redelivered.
std::vector<std::string> LanesOfTicket(const records::Run& run) {
  if (!run.lane().empty()) return {run.lane()};
  // An older server, which records no lane, took the ticket at the priority of one of the run's
  // jobs.
  std::vector<std::string> lanes;
  records::Run earlier = run;
  for (const records::Claim& claim : run.claims()) {
    earlier.set_priority(claim.priority());
    lanes.push_back(LaneOf(earlier));
  }
  return lanes;
}

}  // namespace

absl::Status Requeue(const records::Run& interrupted, SharedState& state,
                     const Settings& settings) {
  const bool crashed = state.volume.Stat(CrashMarkerPath(interrupted)).ok();
  const auto interrupt = [&](records::Run& run) {
    if (run.state() != v1::JOB_STATE_RUNNING || run.attempts() != interrupted.attempts())
      return false;
    Interrupt(crashed, settings.max_interruptions, run);
    return true;
  };
  LITHOGEN_ASSIGN_OR_RETURN(const bool wrote, state.table.Update(interrupted.id(), interrupt));
  if (!wrote) return absl::OkStatus();
  state.metrics.Record(Metric::kInterruptions, 1);
  Log(Level::kWarning, crashed ? "job crashed its server" : "job lost its server",
      {{"job_id", interrupted.claims(0).job_id()}, {"tenant", interrupted.tenant()}});
  if (crashed) state.volume.Remove(CrashMarkerPath(interrupted)).IgnoreError();
  return state.backend.queue->Push(LaneOf(interrupted), interrupted.id());
}

bool Dispatcher::NeedsAnotherServer(const records::Run& run) {
  if (!state_.backend.shared) return false;
  const auto own = std::ranges::find(Generators(), run.phenomenon(), &Phenomenon::name);
  if (own != Generators().end() && std::cmp_less_equal(run.model_version(), own->model_version))
    return run.memory_bytes() > settings_.memory;
  newer_run_log_.Log(Level::kWarning, "a job waits for a worker of a newer model version",
                     {{"job_id", run.claims(0).job_id()},
                      {"phenomenon", run.phenomenon()},
                      {"model_version", static_cast<double>(run.model_version())}});
  return true;
}

absl::Status Dispatcher::Recover() {
  std::vector<RunPtr> runs = state_.table.Active();
  std::ranges::sort(runs, {}, [](const RunPtr& run) {
    return std::pair(run->state() == v1::JOB_STATE_RUNNING, run->queued_at());
  });
  for (const RunPtr& run : runs) {
    LITHOGEN_RETURN_IF_ERROR(run->state() == v1::JOB_STATE_RUNNING
                                 ? Requeue(*run, state_, settings_)
                                 : state_.backend.queue->Push(LaneOf(*run), run->id()));
  }
  return absl::OkStatus();
}

std::vector<RunPtr> Dispatcher::LaneHeads(const std::vector<RunPtr>& active) {
  absl::flat_hash_map<std::string, int> running;
  absl::flat_hash_map<std::string, RunPtr> lanes;
  for (const RunPtr& run : active) {
    if (run->state() == v1::JOB_STATE_RUNNING) {
      ++running[run->tenant()];
      last_start_times_[run->tenant()] =
          std::max(last_start_times_[run->tenant()], run->started_at());
    } else if (!NeedsAnotherServer(*run)) {
      RunPtr& head = lanes[LaneOf(*run)];
      if (!head || run->queued_at() < head->queued_at()) head = run;
    }
  }
  std::vector<RunPtr> heads;
  for (const auto& [lane, head] : lanes) heads.push_back(head);
  std::ranges::sort(heads, {}, [&](const RunPtr& run) {
    return std::tuple(running[run->tenant()], last_start_times_[run->tenant()], -run->priority(),
                      run->queued_at());
  });
  return heads;
}

absl::StatusOr<Dispatcher::Assignment> Dispatcher::Next(double free_memory) {
  const std::vector<RunPtr> active = state_.table.Active();
  if (state_.backend.shared && absl::Now() - last_redelivery_poll_ >= absl::Seconds(1)) {
    // A dead worker's ticket may be redelivered to a lane that has no waiting run, so those lanes
    // are polled too.
    last_redelivery_poll_ = absl::Now();
    std::set<std::string> lanes;
    for (const RunPtr& run : active) {
      if (run->state() == v1::JOB_STATE_RUNNING)
        std::ranges::copy(LanesOfTicket(*run), std::inserter(lanes, lanes.end()));
    }
    for (const RunPtr& head : LaneHeads(active)) lanes.erase(LaneOf(*head));
    for (const std::string& lane : lanes) {
      if (auto assignment = TakeFrom(lane, free_memory); !assignment.ok() || assignment->run)
        return assignment;
    }
  }
  Assignment none;
  for (const RunPtr& head : LaneHeads(active)) {
    if (MemoryToReserve(*head, settings_) > free_memory) break;
    if (auto assignment = TakeFrom(LaneOf(*head), free_memory); !assignment.ok() || assignment->run)
      return assignment;
    none.retry_after = std::min(none.retry_after, RepairMissingTicket(*head));
  }
  return none;
}

absl::Duration Dispatcher::RepairMissingTicket(const records::Run& head) {
  const absl::Time now = absl::Now();
  const absl::Duration waited = now - ticketless_since_.try_emplace(head.id(), now).first->second;
  if (waited > kMaxTicketDelay) state_.backend.queue->Push(LaneOf(head), head.id()).IgnoreError();
  absl::erase_if(ticketless_since_, [&](const auto& entry) {
    return now - entry.second > (entry.first == head.id() ? 1 : 2) * kMaxTicketDelay;
  });
  return std::max(waited / 2, absl::Milliseconds(1));
}

absl::StatusOr<RunPtr> Dispatcher::Start(const std::string& lane, const Lease& lease) {
  const auto started = std::make_shared<records::Run>();
  const auto start = [&](records::Run& run) {
    if (run.state() != v1::JOB_STATE_QUEUED) return false;
    run.set_state(v1::JOB_STATE_RUNNING);
    run.set_attempts(run.attempts() + 1);
    run.set_ticket(lease.ticket());
    run.set_lane(lane);
    run.set_started_at(NowMicros());
    *started = run;
    return true;
  };
  LITHOGEN_ASSIGN_OR_RETURN(const bool mine, state_.table.Update(lease.run_id(), start));
  if (!mine) return nullptr;
  last_start_times_[started->tenant()] = started->started_at();
  return started;
}

absl::StatusOr<Dispatcher::Assignment> Dispatcher::TakeFrom(const std::string& lane,
                                                            double free_memory) {
  // These leases are held until the function returns, so that it can reach the tickets behind them.
  std::vector<std::unique_ptr<Lease>> passed_over;
  for (;;) {
    LITHOGEN_ASSIGN_OR_RETURN(std::unique_ptr<Lease> lease, state_.backend.queue->Take(lane));
    if (!lease) return Assignment{};
    LITHOGEN_RETURN_IF_ERROR(state_.table.Sync());
    const RunPtr found = state_.table.Find(lease->run_id());
    if (found && found->state() == v1::JOB_STATE_QUEUED) {
      if (NeedsAnotherServer(*found)) {
        passed_over.push_back(std::move(lease));
        continue;
      }
      if (MemoryToReserve(*found, settings_) > free_memory) return Assignment{};
      LITHOGEN_ASSIGN_OR_RETURN(const RunPtr started, Start(lane, *lease));
      if (started) return Assignment{started, std::move(lease)};
    }
    const RunPtr held = state_.table.Find(lease->run_id());
    if (held && held->state() == v1::JOB_STATE_RUNNING && held->ticket() == lease->ticket()) {
      if (held != found || absl::Now() - state_.table.last_outage() < kOutageGrace) {
        lease->LeaveToHolder();
        continue;
      }
      LITHOGEN_RETURN_IF_ERROR(Requeue(*held, state_, settings_));
    }
    lease->Ack();
  }
}

}  // namespace lithogen::server
