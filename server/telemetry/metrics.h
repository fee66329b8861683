#pragma once

#include <map>
#include <memory>
#include <string>

namespace lithogen::server {

enum class Metric {
  // Counters.
  kRequests,
  kHttpRequests,
  kJobs,
  kRefusals,
  kCacheLookups,
  kInterruptions,
  kArtifactBytes,
  kSentBytes,
  kReceivedBytes,
  kStoreErrors,
  // Gauges.
  kWaiting,
  kRunning,
  kBusyWorkers,
  kWorkers,
  kStreams,
  kReservedMemory,
  kMemoryLimit,
  kResidentMemory,
  kStoreBytes,
  kStoreLimit,
  kOrphanedBytes,
  kWorldBytes,
  kTileCacheBytes,
  kWaitingTiles,
  kTileWorkers,
  kReady,
  kFrontEnd,
  kStartTime,
  // Histograms.
  kQueueSeconds,
  kTileSeconds,
  kJobSeconds,
  kStageSeconds,
};

// The server's Prometheus metrics. No label value may be text that a caller supplied. Thread-safe.
class Metrics {
 public:
  using Labels = std::map<std::string, std::string>;

  Metrics();
  ~Metrics();

  // Adds to a counter, sets a gauge, or gives a histogram a sample.
  void Record(Metric metric, double value, const Labels& labels = {});

  // Returns all metrics in Prometheus's text format.
  std::string Scrape() const;

 private:
  struct Families;
  std::unique_ptr<Families> families_;
};

}  // namespace lithogen::server
