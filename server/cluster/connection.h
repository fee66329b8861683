#pragma once

#include <nats/nats.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "server/cluster/cluster.h"

namespace lithogen::server {

template <auto Destroy>
struct Destroyer {
  void operator()(auto* object) const { Destroy(object); }
};
using NatsMessage = std::unique_ptr<natsMsg, Destroyer<natsMsg_Destroy>>;
using NatsSubscription = std::unique_ptr<natsSubscription, Destroyer<natsSubscription_Destroy>>;

std::string_view DataOf(const NatsMessage& message);
// Returns an empty string if the message has no such header.
std::string HeaderOf(const NatsMessage& message, const char* name);

// The stream and consumer sequence numbers of a message that a consumer delivered, starting at 1.
// Both are 0 for any other message.
struct Delivery {
  uint64_t stream_sequence = 0, consumer_sequence = 0;
};
Delivery DeliveryOf(const NatsMessage& message);

// Returns UNAVAILABLE, with the reason BACKEND_AWAY.
absl::Status NatsUnavailable(const std::string& why);

// A NATS connection that reconnects automatically. While it is down, every call fails at once.
// Thread-safe.
class Nats {
 public:
  using Headers = std::vector<std::pair<std::string, std::string>>;

  static absl::StatusOr<std::shared_ptr<Nats>> Connect(const ClusterOptions& options);
  ~Nats();

  // Fire and forget: the message may be lost.
  void Publish(const std::string& subject, std::string_view data, const Headers& headers = {});
  // Sends a request to JetStream. The reply may hold an error: see ErrorCodeOf.
  absl::StatusOr<nlohmann::json> Request(const std::string& subject, std::string_view data,
                                         const Headers& headers = {});
  // Like Request, but an error in the reply becomes the returned status.
  absl::StatusOr<nlohmann::json> RequestOrFail(const std::string& subject, std::string_view data);
  // Sends a request whose reply arrives under its own subject, as a pull consumer's messages do.
  absl::StatusOr<NatsMessage> Pull(const std::string& subject, std::string_view data);
  // Pulls up to `count` replies. The last may be a status message, and an error cuts the list
  // short.
  absl::StatusOr<std::vector<NatsMessage>> Pull(const std::string& subject, std::string_view data,
                                                size_t count);
  // Creates the stream unless one with that name exists. Returns the configuration in effect.
  absl::StatusOr<nlohmann::json> EnsureStream(const nlohmann::json& configuration,
                                              bool may_create = true);
  // Removes the tombstones of deleted keys once they are half an hour old.
  void PurgeDeletedKeys(const std::string& bucket);

  absl::StatusOr<NatsSubscription> Subscribe(const std::string& subject);
  size_t max_payload() const { return natsConnection_GetMaxPayload(connection_); }

 private:
  explicit Nats(natsConnection* connection) : connection_(connection) {}
  absl::Status CheckConnected() const;

  natsConnection* const connection_;
};

// JetStream's code for the error in a reply, or 0.
int ErrorCodeOf(const nlohmann::json& reply);
// Converts the error in a reply, if any, to a status.
absl::Status StatusOf(const nlohmann::json& reply);

// Calls `on_message` for each message of a subscription, on its own thread, until it is destroyed.
class NatsSubscriber {
 public:
  NatsSubscriber(NatsSubscription subscription, std::function<void(const NatsMessage&)> on_message);
  ~NatsSubscriber();

 private:
  NatsSubscription subscription_;
  std::jthread thread_;
};

}  // namespace lithogen::server
