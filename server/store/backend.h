#pragma once

#include <absl/status/statusor.h>
#include <absl/time/time.h>

#include <functional>
#include <memory>
#include <string>

// What the servers of one service share: records, a queue and news. All of it is thread-safe, and
// is UNAVAILABLE while the back end is away.
namespace lithogen::server {

// Values by key. Each write gives the value a higher revision.
class Ledger {
 public:
  // Hears of every change, one at a time and in order. `value` is empty for an erased key.
  // It must not call the ledger.
  using Follower =
      std::function<void(const std::string& key, const std::string& value, uint64_t revision)>;
  // With the disk full, a kEventual write takes effect now and is saved when there is room.
  enum class Saving { kRequired, kEventual };

  virtual ~Ledger() = default;

  // Call it once, first. It returns when the follower has heard of all that is stored.
  virtual absl::Status Follow(Follower follower) = 0;
  // Returns when the follower has heard of every write so far, by any server.
  virtual absl::Status Sync() = 0;
  // Sync may ask a replica that has just been outvoted, and miss the last writes. This does not,
  // and costs a write. Call it before acting on a record's absence.
  virtual absl::Status Confirm() { return Sync(); }
  // ABORTED unless the key is at `revision`, which is 0 for a new one. An empty value erases it.
  // Either way the follower is up to date on return.
  virtual absl::Status Write(const std::string& key, const std::string& value, uint64_t revision,
                             Saving saving) = 0;
  // Returns when the writes so far would outlast a power cut, as far as the back end can tell.
  // Callers that come together share one wait.
  virtual absl::Status Flush() = 0;
};

// A ticket that a worker holds. If it is neither renewed nor finished, it returns to its lane.
class Lease {
 public:
  virtual ~Lease() = default;
  virtual const std::string& run_id() const = 0;
  // The same each time that this ticket is taken.
  virtual uint64_t ticket() const = 0;
  virtual void Renew() = 0;
  virtual void Finish() = 0;
  // Leaves it to an earlier holder that may still live. If that one does not renew it, it returns.
  virtual void Leave() = 0;
};

// Tickets for runs, first in, first out within each lane.
class WorkQueue {
 public:
  virtual ~WorkQueue() = default;
  // `lane` has only letters, digits, "-" and "_".
  virtual absl::Status Push(const std::string& lane, const std::string& run_id) = 0;
  // Null if the lane has no free ticket.
  virtual absl::StatusOr<std::unique_ptr<Lease>> Take(const std::string& lane) = 0;
};

// Tells every server, this one too. A message may be lost.
class Bus {
 public:
  using Listener = std::function<void(const std::string& message)>;

  virtual ~Bus() = default;
  // Call it at most once, before Publish.
  virtual absl::Status Listen(Listener listener) = 0;
  virtual void Publish(const std::string& message) = 0;
};

struct Backend {
  std::unique_ptr<Ledger> ledger;
  std::unique_ptr<WorkQueue> queue;
  std::unique_ptr<Bus> bus;
  // Whether other servers may use it. If none does, the queue starts empty.
  bool shared = false;
  size_t most_record_bytes = 0;             // 0 is no limit.
  std::unique_ptr<Bus> tile_bus = nullptr;  // Apart, since workers listen to it too.
};

// For one server: records in the SQLite file `path`, or in memory if it is empty.
absl::StatusOr<Backend> OpenLocalBackend(const std::string& path);

}  // namespace lithogen::server
