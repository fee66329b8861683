#pragma once

#include <absl/status/statusor.h>
#include <absl/time/time.h>

#include <functional>
#include <memory>
#include <string>

// The back end is what the servers of one service share: a record store, a work queue and a message
// bus. All of it is thread-safe. Calls return UNAVAILABLE while the back end is unreachable.
namespace lithogen::server {

// A key-value store with compare-and-swap writes and a change feed. Each write gives the value a
// higher revision.
class RecordStore {
 public:
  // Called for every change, one at a time and in order. `value` is empty for an erased key. The
  // callback must not call the record store.
  using ChangeCallback =
      std::function<void(const std::string& key, const std::string& value, uint64_t revision)>;
  // If the disk is full, a kRequired write fails. A kEventual write takes effect at once, and is
  // saved when there is room.
  enum class Durability { kRequired, kEventual };

  virtual ~RecordStore() = default;

  // Call this once, before any other method. It returns after `on_change` has received every stored
  // record.
  virtual absl::Status Subscribe(ChangeCallback on_change) = 0;
  // Returns after the subscriber has received every write made so far, by any server.
  virtual absl::Status Sync() = 0;
  // A linearizable Sync. Sync may ask a replica that has just lost its leadership, and so miss the
  // latest writes. This method cannot, but it costs a write. Call it before acting on the absence
  // of a record.
  virtual absl::Status SyncWithLeader() { return Sync(); }
  // Compare-and-swap: returns ABORTED unless the key is at `revision`, which is 0 for a new key. An
  // empty value erases the key. Whether or not the write succeeds, the subscriber is up to date on
  // return.
  virtual absl::Status Write(const std::string& key, const std::string& value, uint64_t revision,
                             Durability durability) = 0;
  // Returns once all earlier writes would survive a power cut, as far as the back end can tell.
  // Concurrent callers share one wait (group commit).
  virtual absl::Status Flush() = 0;
  // How often the store has lost all its records since it was opened. The count rises before the
  // subscriber sees them erased.
  virtual int losses() const { return 0; }
};

// A worker's lease on a ticket. If the lease is neither renewed nor acknowledged, the ticket
// returns to its lane and is delivered again.
class Lease {
 public:
  virtual ~Lease() = default;
  virtual const std::string& run_id() const = 0;
  // The ticket's id, which is the same on every delivery.
  virtual uint64_t ticket() const = 0;
  virtual void Renew() = 0;
  virtual void Ack() = 0;
  // Leaves the ticket to an earlier holder that may still be alive. If that holder does not renew
  // its lease, the ticket returns to its lane.
  virtual void LeaveToHolder() = 0;
};

// The queue of runs to execute. A ticket is one message in the queue, and holds a run's id. A lane
// is a named sub-queue, whose tickets are delivered first in, first out.
class WorkQueue {
 public:
  virtual ~WorkQueue() = default;
  // `lane` may contain only letters, digits, "-" and "_".
  virtual absl::Status Push(const std::string& lane, const std::string& run_id) = 0;
  // Leases the lane's oldest free ticket. Returns null if there is none.
  virtual absl::StatusOr<std::unique_ptr<Lease>> Take(const std::string& lane) = 0;
};

// Publish-subscribe among all servers, including the sender. Delivery is best effort: a message may
// be lost.
class Bus {
 public:
  using MessageCallback = std::function<void(const std::string& message)>;

  virtual ~Bus() = default;
  // Call this at most once, before Publish.
  virtual absl::Status Subscribe(MessageCallback on_message) = 0;
  virtual void Publish(const std::string& message) = 0;
};

struct Backend {
  std::unique_ptr<RecordStore> record_store;
  std::unique_ptr<WorkQueue> queue;
  std::unique_ptr<Bus> bus;
  // True if other servers may use this back end too. If false, the queue starts empty.
  bool shared = false;
  size_t max_record_bytes = 0;  // 0 means no limit.
  // Tiles and deletions have a bus of their own, because workers subscribe to them too.
  std::unique_ptr<Bus> tile_bus = nullptr;
};

// Opens the back end of a standalone server. Records are kept in the SQLite file `path`, or in
// memory if `path` is empty.
absl::StatusOr<Backend> OpenLocalBackend(const std::string& path);

}  // namespace lithogen::server
