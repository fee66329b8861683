#pragma once

#include <grpcpp/server_context.h>

#include <mutex>

#include "server/access/keys.h"
#include "server/jobs/node.h"
#include "server/rpc/task_pool.h"

namespace lithogen::server {

// A streaming call, as the rest of the server sees it.
class OpenStream {
 public:
  virtual ~OpenStream() = default;
  // Ends the call with `status`, after the write under way.
  virtual void Abort(const absl::Status& status) = 0;
  // Cancels the call if its write has been under way since before `time`.
  virtual void CancelIfStalled(absl::Time time) = 0;
  virtual bool writing() = 0;
};

// What all calls go through: the key, the limit on streams, the count of their ends, and threads on
// which a handler may block, as gRPC's own must not. Thread-safe.
class Calls {
 public:
  struct Limits {
    int streams = 1024;                       // For each tenant.
    absl::Duration stall = absl::Minutes(2);  // For a reader to take one message.
  };

  Calls(Node& node, const Keyring& keys, Limits limits);

  Node& node() { return node_; }
  // Fails if the key may not call `method`.
  absl::StatusOr<Tenant> Identify(const grpc::CallbackServerContext& call,
                                  std::string_view method) const;
  void Post(const Tenant& tenant, std::function<void()> task) {
    pool_.Post(tenant.name, std::move(task));
  }
  // Counts the end of a call, and converts its status.
  grpc::Status Conclude(const char* method, const absl::Status& status);

  // Keeps the stream until Remove.
  absl::Status Add(const Tenant& tenant, const std::shared_ptr<OpenStream>& stream);
  void Remove(const OpenStream* stream);
  // Aborts every stream, now and later.
  void AbortStreams();
  bool AnyWriting() const;

 private:
  std::vector<std::shared_ptr<OpenStream>> Streams() const;

  Node& node_;
  const Keyring& keys_;
  const Limits limits_;
  mutable absl::Mutex mutex_;
  std::map<const OpenStream*, std::pair<std::string, std::shared_ptr<OpenStream>>> streams_
      ABSL_GUARDED_BY(mutex_);
  std::map<std::string, int> streams_of_tenant_ ABSL_GUARDED_BY(mutex_);
  bool aborted_ ABSL_GUARDED_BY(mutex_) = false;
  TaskPool pool_;
  Ticker stall_watcher_;
};

}  // namespace lithogen::server
