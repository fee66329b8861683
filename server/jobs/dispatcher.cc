#include "server/jobs/dispatcher.h"

#include <set>

#include "core/schema/status.h"
#include "server/jobs/crash_marks.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

// A ticket follows its record within moments, unless the server died between the two.
constexpr absl::Duration kTicketDelay = absl::Seconds(3);

}  // namespace

absl::Status Dispatcher::Recover() {
  std::vector<RunPtr> runs = state_.table.Active();
  std::ranges::sort(runs, {}, [](const RunPtr& run) {
    return std::pair(run->state() == v1::JOB_STATE_RUNNING, run->queued_at());
  });
  for (const RunPtr& run : runs) {
    LITHOGEN_RETURN_IF_ERROR(run->state() == v1::JOB_STATE_RUNNING
                                 ? Requeue(*run)
                                 : state_.backend.queue->Push(LaneOf(*run), run->id()));
  }
  return absl::OkStatus();
}

absl::Status Dispatcher::Requeue(const records::Run& interrupted) {
  const bool crashed = state_.volume->Stat(CrashMarkOf(interrupted)).has_value();
  state_.metrics.Record(Metric::kInterruptions, 1);
  Log(Level::kWarning, crashed ? "job crashed its server" : "job lost its server",
      {{"job_id", interrupted.claims(0).job_id()}, {"tenant", interrupted.tenant()}});
  const auto interrupt = [&](records::Run& run) {
    if (run.state() != v1::JOB_STATE_RUNNING || run.attempts() != interrupted.attempts())
      return false;
    Interrupt(crashed, settings_.most_interruptions, run);
    return true;
  };
  LITHOGEN_RETURN_IF_ERROR(state_.table.Update(interrupted.id(), interrupt).status());
  state_.volume->Remove(CrashMarkOf(interrupted));
  return state_.backend.queue->Push(LaneOf(interrupted), interrupted.id());
}

std::vector<RunPtr> Dispatcher::Heads(const std::vector<RunPtr>& active) {
  absl::flat_hash_map<std::string, int> running;
  absl::flat_hash_map<std::string, RunPtr> lanes;
  for (const RunPtr& run : active) {
    if (run->state() == v1::JOB_STATE_RUNNING) {
      ++running[run->tenant()];
      last_turns_[run->tenant()] = std::max(last_turns_[run->tenant()], run->started_at());
    } else if (RunPtr& head = lanes[LaneOf(*run)]; !head || run->queued_at() < head->queued_at()) {
      head = run;
    }
  }
  std::vector<RunPtr> heads;
  for (const auto& [lane, head] : lanes) heads.push_back(head);
  std::ranges::sort(heads, {}, [&](const RunPtr& run) {
    return std::tuple(running[run->tenant()], last_turns_[run->tenant()], -run->priority(),
                      run->queued_at());
  });
  return heads;
}

absl::StatusOr<Dispatcher::Turn> Dispatcher::Next(double room) {
  const std::vector<RunPtr> active = state_.table.Active();
  if (state_.backend.shared && absl::Now() - last_search_ >= absl::Seconds(1)) {
    // The ticket of a dead worker comes back to a lane in which nothing else may be waiting.
    last_search_ = absl::Now();
    std::set<std::string> lanes;
    for (const RunPtr& run : active) {
      if (run->state() == v1::JOB_STATE_RUNNING) lanes.insert(LaneOf(*run));
    }
    for (const RunPtr& head : Heads(active)) lanes.erase(LaneOf(*head));
    for (const std::string& lane : lanes) {
      if (auto turn = TakeFrom(lane, room); !turn.ok() || turn->run) return turn;
    }
  }
  Turn none;
  for (const RunPtr& head : Heads(active)) {
    if (NeedOf(*head, settings_) > settings_.memory && state_.backend.shared)
      continue;  // For a larger one.
    if (std::min(NeedOf(*head, settings_), settings_.memory) > room) break;
    if (auto turn = TakeFrom(LaneOf(*head), room); !turn.ok() || turn->run) return turn;
    none.patience = std::min(none.patience, MindMissingTicket(*head));
  }
  return none;
}

absl::Duration Dispatcher::MindMissingTicket(const records::Run& head) {
  const absl::Time now = absl::Now();
  const absl::Duration waited = now - ticketless_since_.try_emplace(head.id(), now).first->second;
  if (waited > kTicketDelay) state_.backend.queue->Push(LaneOf(head), head.id()).IgnoreError();
  absl::erase_if(ticketless_since_, [&](const auto& entry) {
    return now - entry.second > (entry.first == head.id() ? 1 : 2) * kTicketDelay;
  });
  return std::max(waited / 2, absl::Milliseconds(1));
}

absl::StatusOr<Dispatcher::Turn> Dispatcher::TakeFrom(const std::string& lane, double room) {
  for (;;) {
    absl::StatusOr<std::unique_ptr<Lease>> taken = state_.backend.queue->Take(lane);
    LITHOGEN_RETURN_IF_ERROR(taken.status());
    std::unique_ptr<Lease> lease = *std::move(taken);
    if (!lease) return Turn{};
    LITHOGEN_RETURN_IF_ERROR(state_.table.Sync());
    const RunPtr found = state_.table.Find(lease->run_id());
    if (found && found->state() == v1::JOB_STATE_QUEUED) {
      // Alone, a server takes even what it can never hold, and fails it with the reason.
      if (NeedOf(*found, settings_) > room && (state_.backend.shared || room < settings_.memory))
        return Turn{};
      const auto started = std::make_shared<records::Run>();
      const absl::StatusOr<bool> mine = state_.table.Update(found->id(), [&](records::Run& run) {
        if (run.state() != v1::JOB_STATE_QUEUED) return false;
        run.set_state(v1::JOB_STATE_RUNNING);
        run.set_attempts(run.attempts() + 1);
        run.set_ticket(lease->ticket());
        run.set_started_at(NowMicros());
        *started = run;
        return true;
      });
      LITHOGEN_RETURN_IF_ERROR(mine.status());
      if (*mine) {
        last_turns_[started->tenant()] = started->started_at();
        return Turn{started, std::move(lease)};
      }
    } else if (found && found->state() == v1::JOB_STATE_RUNNING &&
               found->ticket() == lease->ticket()) {
      LITHOGEN_RETURN_IF_ERROR(Requeue(*found));
    }
    lease->Finish();
  }
}

}  // namespace lithogen::server
