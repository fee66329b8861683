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
  // Ends the call with `status`, after any write in progress.
  virtual void Abort(const absl::Status& status) = 0;
  // Cancels the call if its current write began before `time`.
  virtual void CancelIfStalled(absl::Time time) = 0;
  // Whether it is reading or writing a message, and not just waiting for one.
  virtual bool busy() = 0;
};

// The steps that all calls share: authentication, the limit on open streams, and request metrics.
// It also owns thread pools on which handlers may block, which gRPC's callback threads must not
// do. Thread-safe.
class CallManager {
 public:
  struct Limits {
    int streams = 1024;  // Per tenant.
    absl::Duration stall_timeout =
        absl::Minutes(2);  // How long a client may take to read one message.
  };

  CallManager(Node& node, const Keyring& keys, Limits limits);

  Node& node() { return node_; }
  // Returns the caller's tenant, or an error if the API key may not call `method`.
  absl::StatusOr<Tenant> Authenticate(const grpc::CallbackServerContext& call,
                                      std::string_view method) const;
  void Post(const Tenant& tenant, std::function<void()> task) {
    handlers_.Post(tenant.Bulkhead(), std::move(task));
  }
  // For reading a stream's next message, which may wait on the store.
  void PostRead(const Tenant& tenant, std::function<void()> task) {
    readers_.Post(tenant.Bulkhead(), std::move(task));
  }
  // Counts a finished call in the metrics, and converts its status to gRPC's.
  grpc::Status FinishCall(const char* method, const absl::Status& status);

  // Keeps the stream alive until RemoveStream.
  absl::Status AddStream(const Tenant& tenant, const std::shared_ptr<OpenStream>& stream);
  void RemoveStream(const OpenStream* stream);
  // Aborts every open stream, and refuses new ones.
  void AbortStreams();
  bool AnyBusy() const;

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
  // A handler may post a read, so `handlers_` is destroyed first.
  TaskPool readers_{/*threads_per_tenant=*/16}, handlers_{/*threads_per_tenant=*/8};
  Ticker stall_watcher_;
};

}  // namespace lithogen::server
