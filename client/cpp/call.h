#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include "core/schema/failure.h"
#include "lithogen/client.h"

namespace lithogen::client {

inline absl::Status FromGrpc(const grpc::Status& status) {
  return DecodeDetails(status.error_code(), status.error_message(), status.error_details());
}

// A call that carries the key, and that the client's Cancel can reach.
class Client::Call : public grpc::ClientContext {
 public:
  explicit Call(Client& client, bool cancellable = true) : client_(client) {
    if (!client_.options_.api_key.empty())
      AddMetadata("authorization", "Bearer " + client_.options_.api_key);
    if (!cancellable) return;
    const absl::MutexLock lock(&client_.mutex_);
    client_.calls_.insert(this);
    if (client_.cancelled_) TryCancel();
  }
  ~Call() {
    const absl::MutexLock lock(&client_.mutex_);
    client_.calls_.erase(this);
  }

 private:
  Client& client_;
};

}  // namespace lithogen::client
