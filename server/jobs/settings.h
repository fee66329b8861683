#pragma once

#include <absl/time/time.h>

#include <limits>

namespace lithogen::server {

// How one server runs and keeps jobs.
struct Settings {
  bool front_end = true;  // Whether it takes calls, and tidies the store.
  int workers = 1;        // Jobs that run at once.
  int threads = 0;        // For each job; 0 is all that the machine or container gives.
  int queue_length = 1000;
  double memory = 0;      // Bytes for all running jobs; 0 is most of what there is.
  double job_memory = 0;  // Bytes for one job; 0 is `memory`.
  absl::Duration run_limit = absl::InfiniteDuration();
  absl::Duration grace = absl::Seconds(3);  // For a watcher to come back.
  int most_interruptions = 10;
  absl::Duration disk_wait = absl::Seconds(30);  // For room to write a job's files.
  double store_bytes = std::numeric_limits<double>::infinity();
  double tile_bytes = 0x1p30;         // Of the tiles that are kept.
  double tile_memory = 0.6 * 0x1p30;  // For the rock and materials that tiles are cut from.
  double scene_memory = 0;            // For scenes that wait for another job.
  absl::Duration retention = absl::InfiniteDuration();
};

}  // namespace lithogen::server
