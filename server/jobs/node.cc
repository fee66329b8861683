#include "server/jobs/node.h"

#include "server/jobs/machine.h"
#include "server/telemetry/log.h"
#include "server/tiles/tile_service.h"

namespace lithogen::server {
namespace {

constexpr double kJobsShareOfMemory = 0.8;
constexpr absl::Duration kParsedInputTtl = absl::Seconds(30);
// An older marker file was left by a server that has died.
constexpr absl::Duration kStoreFullMarkerTtl = absl::Seconds(45);

}  // namespace

Node::Node(const Settings& settings, std::unique_ptr<SharedState> state)
    : settings_(settings),
      state_(std::move(state)),
      tiles_(std::make_unique<TileService>(*state_, settings_, memory_)) {
  state_->metrics.Record(Metric::kStartTime, static_cast<double>(absl::ToUnixSeconds(absl::Now())));
  state_->metrics.Record(Metric::kFrontEnd, settings.front_end ? 1 : 0);
}

absl::StatusOr<std::unique_ptr<Node>> Node::Start(Settings settings, Backend backend,
                                                  std::shared_ptr<Volume> volume) {
  if (settings.memory == 0)
    settings.memory = std::max(kJobsShareOfMemory * UsableMemory(), settings.job_memory);
  if (settings.job_memory == 0) settings.job_memory = settings.memory;
  if (!backend.shared) settings.job_memory = std::min(settings.job_memory, settings.memory);
  std::unique_ptr<Node> node(new Node(
      settings, std::make_unique<SharedState>(settings, std::move(backend), std::move(volume))));
  SharedState& state = *node->state_;
  Workers& workers = node->workers_;
  LITHOGEN_RETURN_IF_ERROR(
      state.table.Subscribe([&state, &workers](const std::string& id, const RunPtr& run) {
        workers.OnRunChanged(id, run);
        state.watch_hub.OnRunChanged(id, run);
      }));
  if (settings.front_end) {
    LITHOGEN_RETURN_IF_ERROR(state.backend.bus->Subscribe([&state](const std::string& message) {
      records::Notice notice;
      if (!notice.ParseFromString(message)) return;
      if (!notice.spender().empty()) state.rates.Count(notice.spender(), absl::Now());
      state.watch_hub.OnNotice(notice);
    }));
  }
  Node* const own = node.get();
  node->CheckBackend();
  node->CheckStore();
  LITHOGEN_RETURN_IF_ERROR(
      node->tiles_->Start([own](const auto& deletion) { own->OnDeletion(deletion); }));
  if (settings.front_end) {
    Sweeper sweeper(state, settings.orphan_grace);
    LITHOGEN_RETURN_IF_ERROR(sweeper.Start());
    node->janitor_.emplace(state, settings, sweeper);
  }
  LITHOGEN_RETURN_IF_ERROR(workers.Start());
  node->backend_checker_.emplace(absl::Milliseconds(500), [own] { own->CheckBackend(); });
  node->store_checker_.emplace(absl::Milliseconds(500), [own] { own->CheckStore(); });
  return node;
}

void Node::OnDeletion(const records::TileNotice::Deletion& deletion) {
  if (deletion.input().empty()) return;
  state_->inputs.Forget(deletion.tenant(), deletion.input());
  workers_.ForgetInput(deletion.tenant(), deletion.input());
}

void Node::CheckStore() {
  state_->inputs.ForgetUnusedSince(absl::Now() - kParsedInputTtl);
  state_->volume.Probe();
  if (settings_.front_end || absl::Now() - last_marker_check_ < settings_.scan_interval / 2) return;
  last_marker_check_ = absl::Now();
  const absl::StatusOr<Volume::Entry> mark = state_->volume.Stat(kStoreFullMarker);
  state_->store_full = mark.ok() && absl::Now() - mark->changed < kStoreFullMarkerTtl;
}

void Node::CheckBackend() {
  const absl::Status status = state_->table.Sync();
  backend_healthy_ = status.ok();
  if (std::exchange(backend_error_, std::string(status.message())) == status.message()) return;
  Log(status.ok() ? Level::kInfo : Level::kError,
      status.ok() ? "the back end answers again" : std::string(status.message()));
}

absl::StatusOr<std::unique_ptr<Node>> Node::StartInMemory(const Settings& settings) {
  absl::StatusOr<Backend> backend = OpenLocalBackend("");
  LITHOGEN_RETURN_IF_ERROR(backend.status());
  return Start(settings, *std::move(backend), MakeMemoryVolume());
}

Node::~Node() {
  backend_checker_.reset();
  store_checker_.reset();
  janitor_.reset();
  workers_.Stop();
  tiles_->Stop();
  state_->Disconnect();
}

void Node::Close() {
  scheduler_.Close();
  workers_.Close();
  tiles_->Close();
}

bool Node::idle() const { return workers_.busy() == 0 && tiles_->idle(); }

std::string Node::ScrapeMetrics() {
  const std::vector<RunPtr> active = state_->table.Active();
  const auto waiting = static_cast<double>(std::ranges::count_if(
      active, [](const RunPtr& run) { return run->state() == v1::JOB_STATE_QUEUED; }));
  Metrics& metrics = state_->metrics;
  metrics.Record(Metric::kWaiting, waiting);
  metrics.Record(Metric::kRunning, static_cast<double>(active.size()) - waiting);
  metrics.Record(Metric::kWorkers, settings_.workers);
  metrics.Record(Metric::kBusyWorkers, workers_.busy());
  metrics.Record(Metric::kReservedMemory, memory_.reserved());
  metrics.Record(Metric::kMemoryLimit, settings_.memory);
  metrics.Record(Metric::kResidentMemory, ResidentMemory());
  metrics.Record(Metric::kStoreLimit, settings_.store_bytes);
  metrics.Record(Metric::kReady, ready() ? 1 : 0);
  tiles_->RecordMetrics();
  return metrics.Scrape();
}

}  // namespace lithogen::server
