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
// Empty if the message has none of that name.
std::string HeaderOf(const NatsMessage& message, const char* name);

// The places of a message that a consumer has delivered, from 1; both 0 for any other message.
struct Delivery {
  uint64_t in_stream = 0, in_consumer = 0;
};
Delivery DeliveryOf(const NatsMessage& message);

// UNAVAILABLE, with the reason BACKEND_AWAY.
absl::Status NatsAway(const std::string& why);

// A connection that comes back by itself. While it is down, every call fails at once. Thread-safe.
class Nats {
 public:
  using Headers = std::vector<std::pair<std::string, std::string>>;

  static absl::StatusOr<std::shared_ptr<Nats>> Connect(const ClusterOptions& options);
  ~Nats();

  // It may be lost.
  void Publish(const std::string& subject, std::string_view data, const Headers& headers = {});
  // A request to JetStream. Its reply may hold an error: see ErrorIn.
  absl::StatusOr<nlohmann::json> Ask(const std::string& subject, std::string_view data,
                                     const Headers& headers = {});
  // The same, for a request that must succeed.
  absl::StatusOr<nlohmann::json> Require(const std::string& subject, std::string_view data);
  // A request whose reply comes under a subject of its own, as a consumer's messages do.
  absl::StatusOr<NatsMessage> Pull(const std::string& subject, std::string_view data);
  // The same for up to `count` replies. The last may be a status, and an error ends them early.
  absl::StatusOr<std::vector<NatsMessage>> Pull(const std::string& subject, std::string_view data,
                                                size_t count);
  // Creates the stream unless there is one of its name. Returns the configuration that holds.
  absl::StatusOr<nlohmann::json> EnsureStream(const nlohmann::json& configuration);
  // Drops the markers that deleted keys have left, once they are half an hour old.
  void PurgeDeletedKeys(const std::string& bucket);

  absl::StatusOr<NatsSubscription> Subscribe(const std::string& subject);
  size_t most_payload() const { return natsConnection_GetMaxPayload(connection_); }

 private:
  explicit Nats(natsConnection* connection) : connection_(connection) {}
  absl::Status CheckConnected() const;

  natsConnection* const connection_;
};

// JetStream's code for the error in a reply, or 0.
int ErrorIn(const nlohmann::json& reply);
// That error as a status.
absl::Status StatusOf(const nlohmann::json& reply);

// Hands each message of a subscription to `hear`, on a thread of its own, until it is destroyed.
class NatsListener {
 public:
  NatsListener(NatsSubscription subscription, std::function<void(const NatsMessage&)> hear);
  ~NatsListener();

 private:
  NatsSubscription subscription_;
  std::jthread thread_;
};

}  // namespace lithogen::server
