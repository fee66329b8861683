#include "server/jobs/attempt.h"

#include <absl/strings/str_format.h>

#include "core/job/registry.h"
#include "core/job/run.h"
#include "core/output/glb.h"
#include "core/schema/failure.h"
#include "server/jobs/crash_markers.h"
#include "server/jobs/planning.h"
#include "server/store/parallel_io.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

constexpr size_t kMaxPreviewBytes = size_t{2} << 20;
constexpr absl::Duration kProgressInterval = absl::Milliseconds(40);
constexpr absl::Duration kRetryInterval = absl::Milliseconds(200);  // For failed writes.
// How long a stopped attempt keeps retrying. After that, the queue's redelivery of the ticket
// recovers the run.
constexpr absl::Duration kRetryTimeAfterStop = absl::Seconds(5);

double TotalBytes(const std::vector<records::File>& files) {
  double bytes = 0;
  for (const records::File& file : files) bytes += static_cast<double>(file.artifact().size());
  return bytes;
}

}  // namespace

Attempt::Attempt(SharedState& state, const Settings& settings, SceneCache& scenes, RunPtr run)
    : state_(state),
      settings_(settings),
      scenes_(scenes),
      run_(std::move(run)),
      context_(MakeListeners()) {
  notice_.set_run_id(run_->id());
}

Context::Listeners Attempt::MakeListeners() {
  Context::Listeners listeners;
  listeners.progress = [this](std::string_view stage, double fraction) {
    v1::Progress& progress = *notice_.mutable_progress();
    const bool due = stage != progress.stage() || fraction == 1 ||
                     absl::Now() - last_notice_ >= kProgressInterval;
    progress.set_stage(std::string(stage));
    progress.set_fraction(fraction);
    if (!due) return;
    last_notice_ = absl::Now();
    state_.Publish(notice_);
  };
  if (!run_->previews()) return listeners;
  listeners.preview = [this](std::string_view stage, const Mesh& mesh) {
    records::Notice notice = notice_;
    v1::Preview& preview = *notice.mutable_preview();
    preview.set_stage(std::string(stage));
    preview.set_media_type("model/gltf-binary");
    preview.set_data(EncodePreviewGlb(mesh));
    if (preview.data().size() <= kMaxPreviewBytes) state_.Publish(notice);
  };
  return listeners;
}

bool Attempt::IsCurrent(const records::Run* record) const {
  return record != nullptr && record->state() == v1::JOB_STATE_RUNNING &&
         record->attempts() == run_->attempts();
}

absl::StatusOr<bool> Attempt::TryUpdateRecord(const std::function<void(records::Run&)>& change) {
  return state_.table.Update(run_->id(), [&](records::Run& run) {
    if (!IsCurrent(&run)) return false;
    change(run);
    return true;
  });
}

bool Attempt::UpdateRecord(const std::function<void(records::Run&)>& change) {
  for (absl::Time end = absl::InfiniteFuture(); absl::Now() < end; absl::SleepFor(kRetryInterval)) {
    if (const auto wrote = TryUpdateRecord(change); wrote.ok()) return *wrote;
    if (stopped_) end = std::min(end, absl::Now() + kRetryTimeAfterStop);
  }
  return false;
}

void Attempt::Stop() {
  stopped_ = true;
  context_.Cancel();
}

void Attempt::Abort(const absl::Status& why) {
  // An attempt that has generated its files may only be waiting for the back end, so it is spared.
  if (!generated_) TryUpdateRecord([&](records::Run& run) { EndRun(why, run); }).IgnoreError();
}

absl::Status Attempt::RetryOnStore(const std::function<absl::Status()>& step) const {
  for (absl::Time deadline = absl::InfiniteFuture(); !stopped_; absl::SleepFor(kRetryInterval)) {
    absl::Status status = step();
    if (absl::IsUnavailable(status)) continue;
    deadline = std::min(deadline, absl::Now() + settings_.disk_wait);
    if (ReasonOf(status) != "DISK_FULL" || absl::Now() >= deadline) return status;
  }
  return absl::CancelledError();
}

bool Attempt::StoreEarly(OutputFile& file) {
  // Each one rewrites the whole record twice, and is written alone.
  constexpr uint32_t kMaxEarlyFiles = 16;
  if (stored_files_ == kMaxEarlyFiles) return false;
  files_.push_back(ArtifactStore::MakeRecord(file.name, file.bytes, file.sha256));
  const auto list = [&](records::Run& run) { ListFiles(run); };
  if (TotalBytes(files_) > settings_.store_bytes || !TryUpdateRecord(list).value_or(false) ||
      !state_.artifacts.Put(files_.back(), std::move(file.bytes)).ok()) {
    files_.pop_back();
    return false;
  }
  ++stored_files_;
  TryUpdateRecord(list).IgnoreError();
  return true;
}

void Attempt::ListFiles(records::Run& run) const {
  *run.mutable_files() = {files_.begin(), files_.end()};
  run.set_stored_files(stored_files_);
  run.set_storing_attempt(run_->attempts());
}

absl::Status Attempt::StoreWorld(const JobResult& result) {
  const std::string& bytes = std::ranges::find(result.files, kWorldFile, &OutputFile::name)->bytes;
  const std::string& id = result.report.world_id();
  LITHOGEN_ASSIGN_OR_RETURN(const bool replaces,
                            state_.volume.Contains(WorldStore::PathOf(run_->tenant(), id)));
  if (!replaces) {
    LITHOGEN_ASSIGN_OR_RETURN(const uint64_t all, state_.worlds.Bytes(""));
    LITHOGEN_ASSIGN_OR_RETURN(const uint64_t own, state_.worlds.Bytes(run_->tenant()));
    if (static_cast<double>(all + bytes.size()) > settings_.store_bytes)
      return Fail(absl::StatusCode::kResourceExhausted, "TOO_MANY_WORLDS",
                  "this server has no room for another world; delete one");
    if (run_->max_world_bytes() != 0 && own + bytes.size() > run_->max_world_bytes())
      return Fail(
          absl::StatusCode::kResourceExhausted, "TOO_MANY_WORLDS",
          absl::StrFormat("your worlds may take %.1f MiB, and with this one they would take "
                          "%.1f MiB; delete one",
                          static_cast<double>(run_->max_world_bytes()) / 0x1p20,
                          static_cast<double>(own + bytes.size()) / 0x1p20));
  }
  return state_.worlds.Put(run_->tenant(), id, bytes);
}

absl::StatusOr<v1::Report> Attempt::GenerateAndStore() {
  const auto request = ParseRequest(run_->phenomenon(), run_->request());
  LITHOGEN_RETURN_IF_ERROR(request.status());
  absl::StatusOr<Plan> plan;
  LITHOGEN_RETURN_IF_ERROR(RetryOnStore([&] {
    plan = MakePlanWithUploads(**request, settings_.memory, state_.inputs, run_->tenant());
    return plan.status();
  }));
  plan->job.set_skip_cache(run_->skip_cache());
  absl::StatusOr<JobResult> result = Run(*plan, scenes_, run_->tenant(), context_,
                                         [this](OutputFile& file) { return StoreEarly(file); });
  LITHOGEN_RETURN_IF_ERROR(result.status());
  generated_ = true;

  for (const OutputFile& file : std::span(result->files).subspan(stored_files_))
    files_.push_back(ArtifactStore::MakeRecord(file.name, file.bytes, file.sha256));
  const double bytes = TotalBytes(files_);
  if (bytes > settings_.store_bytes) {
    return Fail(
        absl::StatusCode::kResourceExhausted, "RESULT_TOO_LARGE",
        absl::StrFormat("the files take %.1f MiB, and this server's whole store is %.0f MiB; "
                        "ask for fewer or smaller ones",
                        bytes / 0x1p20, settings_.store_bytes / 0x1p20));
  }
  if (!UpdateRecord([&](records::Run& run) { ListFiles(run); })) return absl::CancelledError();
  if (result->report.has_world_id())
    LITHOGEN_RETURN_IF_ERROR(RetryOnStore([&] { return StoreWorld(*result); }));
  const RunPtr run = state_.table.Find(run_->id());
  const bool durable = run && std::ranges::any_of(run->claims(), &records::Claim::detached);
  LITHOGEN_RETURN_IF_ERROR(ForEachInParallel(files_.size(), [&](size_t i) {
    std::string data = std::move(result->files[i].bytes);
    // A failed write leaves the bytes.
    const auto put = [&] { return state_.artifacts.Put(files_[i], std::move(data)); };
    if (i >= stored_files_) LITHOGEN_RETURN_IF_ERROR(RetryOnStore(put));
    return durable ? state_.artifacts.Flush(files_[i]) : absl::OkStatus();
  }));
  state_.metrics.Record(Metric::kArtifactBytes, bytes);
  return std::move(result->report);
}

void Attempt::Execute() {
  const ScopedCrashMarker crash_marker(*run_);
  const auto seconds = [](int64_t micros) { return static_cast<double>(micros) / 1e6; };
  state_.metrics.Record(Metric::kQueueSeconds, seconds(run_->started_at() - run_->queued_at()));
  Log(Level::kInfo, "job started",
      {{"job_id", run_->claims(0).job_id()},
       {"tenant", run_->tenant()},
       {"phenomenon", run_->phenomenon()},
       {"preset", run_->preset()}});
  const absl::StatusOr<v1::Report> report = GenerateAndStore();
  if (absl::IsCancelled(report.status())) {
    if (UpdateRecord([](records::Run& run) { run.set_state(v1::JOB_STATE_QUEUED); }))
      state_.backend.queue->Push(LaneOf(*run_), run_->id()).IgnoreError();
    return;
  }
  if (report.ok()) {
    state_.metrics.Record(Metric::kJobSeconds, seconds(NowMicros() - run_->started_at()),
                          {{"phenomenon", run_->phenomenon()}});
    for (const v1::Stage& stage : report->stages()) {
      state_.metrics.Record(Metric::kStageSeconds, stage.seconds(),
                            {{"phenomenon", run_->phenomenon()}, {"stage", stage.name()}});
    }
  }
  UpdateRecord([&](records::Run& run) {
    if (report.ok()) run.set_report(report->SerializeAsString());
    EndRun(report.status(), run);
  });
}

}  // namespace lithogen::server
