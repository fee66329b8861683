#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include "core/schema/failure.h"
#include "lithogen/client.h"

namespace lithogen::client {

// A gRPC call context that sends the API key, and that Client::Cancel can cancel.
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

  absl::Status ConvertStatus(const grpc::Status& status) {
    // gRPC cancels a call that reaches a server during shutdown. The server's own errors always
    // carry details, which tells the two cases apart.
    const absl::MutexLock lock(&client_.mutex_);
    if (status.error_code() == grpc::CANCELLED && status.error_details().empty() &&
        !client_.cancelled_)
      return absl::UnavailableError("the server dropped the call");
    return DecodeDetails(status.error_code(), status.error_message(), status.error_details());
  }

 private:
  Client& client_;
};

}  // namespace lithogen::client
