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
  // How long a job waits for room to write its files, and a tile for room or for the store.
  absl::Duration disk_wait = absl::Seconds(30);
  double store_bytes = std::numeric_limits<double>::infinity();
  double tile_bytes = 0x1p30;  // The cap on cached tiles.
  // Bytes for the rock and materials that tiles are cut from.
  double tile_memory = 0.6 * 0x1p30;
  absl::Duration tile_limit = absl::InfiniteDuration();
  int max_tile_deaths = 2;  // A tile fails once this many workers have died while making it.
  // Requests of all tiles_only keys together that may wait for a tile.
  int max_public_waits = std::numeric_limits<int>::max();
  double scene_memory = 0;     // Bytes for scenes cached for later jobs.
  bool decodes_files = false;  // Whether it serves DecodeFile, within the next two limits.
  double decoder_memory = 0;   // In bytes.
  absl::Duration decoder_time = absl::ZeroDuration();
  absl::Duration retention = absl::InfiniteDuration();
  absl::Duration world_retention = absl::InfiniteDuration();  // Since a world's last use.
  // How long the files of jobs are kept after their records are lost.
  absl::Duration orphan_grace = absl::Hours(24);
  // How often an unchanged store is listed. An object store charges for each listing.
  absl::Duration scan_interval = absl::Seconds(1);
  bool has_keys = false;  // Whether there may be several tenants.
};

}  // namespace lithogen::server
