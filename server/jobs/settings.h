#pragma once

#include <absl/time/time.h>

#include <limits>

namespace lithogen::server {

// How one server runs and keeps jobs.
struct Settings {
  bool front_end = true;  // Whether it serves calls and runs the janitor.
  int workers = 1;        // Jobs that run at once.
  int threads = 0;        // Per job. 0 means all usable cores of the machine or container.
  int queue_length = 1000;
  double memory = 0;  // Bytes for all jobs, tiles and caches. 0 means most of the usable memory.
  double job_memory = 0;  // Bytes for one job. 0 means the same as `memory`.
  absl::Duration run_limit = absl::InfiniteDuration();
  absl::Duration grace = absl::Seconds(3);  // How long a watcher has to reconnect.
  int max_interruptions = 10;
  // How long a job waits for free disk space to write its files.
  absl::Duration disk_wait = absl::Seconds(30);
  double store_bytes = std::numeric_limits<double>::infinity();
  double tile_bytes = 0x1p30;  // The cap on cached tiles.
  // Bytes for the rock and materials that tiles are cut from.
  double tile_memory = 0.6 * 0x1p30;
  absl::Duration tile_limit = absl::InfiniteDuration();
  double scene_memory = 0;     // Bytes for scenes cached for later jobs.
  bool decodes_files = false;  // Whether it serves DecodeFile, within the next two limits.
  double decoder_memory = 0;   // In bytes.
  absl::Duration decoder_time = absl::ZeroDuration();
  absl::Duration retention = absl::InfiniteDuration();
};

}  // namespace lithogen::server
