#include "server/jobs/run_table.h"

#include "core/schema/failure.h"
#include "server/telemetry/log.h"

namespace lithogen::server {

absl::Status RunTable::Subscribe(ChangeCallback on_change) {
  return record_store_.Subscribe([this, on_change = std::move(on_change)](const std::string& id,
                                                                          const std::string& value,
                                                                          uint64_t revision) {
    auto run = value.empty() ? nullptr : std::make_shared<records::Run>();
    if (run && (!run->ParseFromString(value) || run->id() != id || run->claims().empty())) {
      Log(Level::kError, "a job's record is damaged, and is ignored", {{"run_id", id}});
      run = nullptr;
    }
    {
      const absl::MutexLock lock(&mutex_);
      if (const auto old = runs_.extract(id)) index_.Update(old.mapped().run, -1);
      active_.erase(id);
      if (run) runs_[id] = {run, revision};
      if (run) index_.Update(run, 1);
      if (run && IsActive(run->state())) active_[id] = run;
      ++version_;
    }
    on_change(id, run);
  });
}

absl::Status RunTable::Sync() {
  absl::Status status = record_store_.Sync();
  if (!status.ok()) last_outage_ = NowMicros();
  return status;
}

RunTable::Entry RunTable::Lookup(const std::string& id) const {
  const absl::ReaderMutexLock lock(&mutex_);
  const auto entry = runs_.find(id);
  return entry != runs_.end() ? entry->second : Entry{};
}

RunPtr RunTable::Find(const std::string& id) const { return Lookup(id).run; }

std::vector<RunPtr> RunTable::Active() const {
  const absl::ReaderMutexLock lock(&mutex_);
  std::vector<RunPtr> runs;
  for (const auto& [id, run] : active_) runs.push_back(run);
  return runs;
}

void RunTable::ForEach(const std::function<void(const RunPtr&)>& visit) const {
  const absl::ReaderMutexLock lock(&mutex_);
  for (const auto& [id, entry] : runs_) visit(entry.run);
}

AdmissionInfo RunTable::GetAdmissionInfo(const records::Run& run) const {
  const absl::ReaderMutexLock lock(&mutex_);
  return index_.GetAdmissionInfo(run);
}

uint64_t RunTable::StoredBytes(const std::string& tenant) const {
  const absl::ReaderMutexLock lock(&mutex_);
  return index_.StoredBytes(tenant);
}

absl::Status RunTable::ReserveId(const std::string& id) {
  return record_store_.Write(id, "", 0, RecordStore::Durability::kRequired);
}

absl::Status RunTable::Create(const records::Run& run) {
  return record_store_.Write(run.id(), run.SerializeAsString(), 0,
                             RecordStore::Durability::kRequired);
}

absl::StatusOr<bool> RunTable::Update(const std::string& id, const Mutation& change,
                                      RecordStore::Durability durability) {
  for (;;) {
    const Entry before = Lookup(id);
    if (!before.run) return false;
    records::Run run = *before.run;
    if (!change(run)) return false;
    const absl::Status status = record_store_.Write(
        id, run.claims().empty() ? "" : run.SerializeAsString(), before.revision, durability);
    if (absl::IsAborted(status)) continue;
    LITHOGEN_RETURN_IF_ERROR(status);
    if (IsActive(before.run->state()) && !IsActive(run.state()))
      RecordEnd(run, before.run->claims(0).job_id());
    return true;
  }
}

void RunTable::RecordEnd(const records::Run& run, const std::string& job_id) {
  const absl::Status outcome = ToStatus(run.failure());
  const std::string code = absl::StatusCodeToString(outcome.code());
  metrics_.Record(Metric::kJobs, 1, {{"phenomenon", run.phenomenon()}, {"code", code}});
  LogFields fields = {{"job_id", job_id},
                      {"tenant", run.tenant()},
                      {"phenomenon", run.phenomenon()},
                      {"code", code}};
  if (run.started_at() != 0)
    fields.emplace_back("seconds", static_cast<double>(run.ended_at() - run.started_at()) / 1e6);
  if (!outcome.ok()) {
    fields.emplace_back("reason", ReasonOf(outcome));
    fields.emplace_back("error", run.failure().message());
  }
  Log(run.state() == v1::JOB_STATE_FAILED ? Level::kError : Level::kInfo, "job ended", fields);
}

uint64_t RunTable::version() const {
  const absl::ReaderMutexLock lock(&mutex_);
  return version_;
}

void RunTable::WakeWaiters() {
  const absl::MutexLock lock(&mutex_);
  ++version_;
}

void RunTable::WaitForVersionAfter(uint64_t version, absl::Duration timeout) const {
  const auto passed = [&]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) { return version_ > version; };
  const absl::MutexLock lock(&mutex_);
  mutex_.AwaitWithTimeout(absl::Condition(&passed), timeout);
}

}  // namespace lithogen::server
