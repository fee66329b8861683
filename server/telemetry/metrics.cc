#include "server/telemetry/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

namespace lithogen::server {
namespace {

struct Definition {
  Metric metric;
  const char* name;
  const char* help;
};

constexpr Definition kCounters[] = {
    {Metric::kRequests, "lithogen_requests_total", "Calls that have ended."},
    {Metric::kHttpRequests, "lithogen_http_requests_total", "HTTP requests answered."},
    {Metric::kJobs, "lithogen_jobs_total", "Runs that this server has ended."},
    {Metric::kRefusals, "lithogen_refusals_total", "Requests that never became jobs."},
    {Metric::kCacheLookups, "lithogen_cache_lookups_total", "Accepted jobs, by cache result."},
    {Metric::kInterruptions, "lithogen_interruptions_total", "Runs found with their worker dead."},
    {Metric::kArtifactBytes, "lithogen_artifact_bytes_total", "Bytes of files made."},
    {Metric::kSentBytes, "lithogen_sent_bytes_total", "Bytes of files sent."},
    {Metric::kReceivedBytes, "lithogen_received_bytes_total", "Bytes of uploads received."},
    {Metric::kStoreErrors, "lithogen_store_errors_total", "Failed calls to the disk or bucket."},
};
constexpr Definition kGauges[] = {
    {Metric::kWaiting, "lithogen_jobs_waiting", "Runs in the queue of the whole service."},
    {Metric::kRunning, "lithogen_jobs_running", "Runs on the workers of the whole service."},
    {Metric::kBusyWorkers, "lithogen_workers_busy", "Workers of this server that have a run."},
    {Metric::kWorkers, "lithogen_workers", "Workers of this server."},
    {Metric::kStreams, "lithogen_streams_open", "Streaming calls under way."},
    {Metric::kReservedMemory, "lithogen_memory_reserved_bytes",
     "Estimates of the running jobs and tiles."},
    {Metric::kMemoryLimit, "lithogen_memory_limit_bytes", "Memory for all running jobs."},
    {Metric::kResidentMemory, "process_resident_memory_bytes", "Resident memory size."},
    {Metric::kStoreBytes, "lithogen_store_bytes", "Bytes of stored files and uploads."},
    {Metric::kStoreLimit, "lithogen_store_limit_bytes", "The cap on the store."},
    {Metric::kOrphanedBytes, "lithogen_orphaned_bytes", "Files kept after the records were lost."},
    {Metric::kWorldBytes, "lithogen_world_bytes", "Bytes of stored worlds."},
    {Metric::kTileCacheBytes, "lithogen_tile_cache_bytes", "Bytes of cached tiles."},
    {Metric::kWaitingTiles, "lithogen_tiles_waiting", "Tiles that this front end waits for."},
    {Metric::kTileWorkers, "lithogen_tile_workers",
     "Servers that this front end can ask for tiles."},
    {Metric::kReady, "lithogen_ready", "1 if the server takes work."},
    {Metric::kFrontEnd, "lithogen_front_end", "1 if the server takes calls."},
    {Metric::kStartTime, "process_start_time_seconds", "When it started, in Unix time."},
};
constexpr Definition kHistograms[] = {
    {Metric::kTileSeconds, "lithogen_tile_seconds", "Working time of the tiles that were made."},
    {Metric::kQueueSeconds, "lithogen_queue_wait_seconds", "Time from the queue to a worker."},
    {Metric::kJobSeconds, "lithogen_job_seconds", "Working time of the runs that succeeded."},
    {Metric::kStageSeconds, "lithogen_stage_seconds", "Time of each stage of those runs."},
};

}  // namespace

struct Metrics::Families {
  template <typename Kind, size_t Count>
  std::map<Metric, prometheus::Family<Kind>*> Register(prometheus::detail::Builder<Kind> builder,
                                                       const Definition (&definitions)[Count]) {
    std::map<Metric, prometheus::Family<Kind>*> families;
    for (const Definition& each : definitions)
      families[each.metric] = &builder.Name(each.name).Help(each.help).Register(registry);
    return families;
  }

  prometheus::Registry registry;
  const std::map<Metric, prometheus::Family<prometheus::Counter>*> counters =
      Register(prometheus::BuildCounter(), kCounters);
  const std::map<Metric, prometheus::Family<prometheus::Gauge>*> gauges =
      Register(prometheus::BuildGauge(), kGauges);
  const std::map<Metric, prometheus::Family<prometheus::Histogram>*> histograms =
      Register(prometheus::BuildHistogram(), kHistograms);
};

Metrics::Metrics() : families_(std::make_unique<Families>()) {
  for (const Metric metric : {Metric::kInterruptions, Metric::kArtifactBytes, Metric::kSentBytes,
                              Metric::kReceivedBytes, Metric::kStoreErrors})
    Record(metric, 0);
}

Metrics::~Metrics() = default;

void Metrics::Record(Metric metric, double value, const Labels& labels) {
  static const prometheus::Histogram::BucketBoundaries seconds = {0.01, 0.03, 0.1, 0.25, 0.5, 1,
                                                                  2,    4,    8,   16,   60,  240};
  if (families_->counters.contains(metric)) {
    families_->counters.at(metric)->Add(labels).Increment(value);
  } else if (families_->gauges.contains(metric)) {
    families_->gauges.at(metric)->Add(labels).Set(value);
  } else {
    families_->histograms.at(metric)->Add(labels, seconds).Observe(value);
  }
}

std::string Metrics::Scrape() const {
  return prometheus::TextSerializer().Serialize(families_->registry.Collect());
}

}  // namespace lithogen::server
