#include "server/cluster/connection.h"

#include <absl/strings/match.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>

#include "core/schema/failure.h"
#include "core/schema/ids.h"
#include "core/schema/status.h"
#include "core/schema/text.h"

namespace lithogen::server {
namespace {

using Json = nlohmann::json;

constexpr int64_t kTimeoutMs = 2000;
constexpr int kNoSuchStream = 10059;

// The NATS library's last error message on this thread, without its source location.
std::string LastErrorText(natsStatus status) {
  natsStatus last = NATS_OK;
  const char* detail = nats_GetLastError(&last);
  const std::string text = last == status && detail != nullptr ? detail : "";
  const size_t start = text.find("): ");
  return start == std::string::npos ? natsStatus_GetText(status) : text.substr(start + 3);
}

NatsMessage MakeMessage(const std::string& subject, std::string_view data,
                        const Nats::Headers& headers) {
  natsMsg* message = nullptr;
  natsMsg_Create(&message, subject.c_str(), nullptr, data.data(), static_cast<int>(data.size()));
  for (const auto& [name, value] : headers) natsMsgHeader_Set(message, name.c_str(), value.c_str());
  return NatsMessage(message);
}

absl::Status ConfigureSecurity(const ClusterOptions& options, natsOptions* out) {
  const auto check = [](const char* flag, natsStatus status) {
    return status == NATS_OK ? absl::OkStatus() : Invalid(flag, ": ", LastErrorText(status));
  };
  const bool tls = !options.tls_authority.empty() || !options.tls_certificate.empty() ||
                   absl::StartsWith(options.urls[0], "tls://");
  if (tls) LITHOGEN_RETURN_IF_ERROR(check("--nats", natsOptions_SetSecure(out, true)));
  if (!options.tls_authority.empty()) {
    LITHOGEN_ASSIGN_OR_RETURN(const std::string authority, ReadPem(options.tls_authority));
    LITHOGEN_RETURN_IF_ERROR(
        check("--nats-tls-ca", natsOptions_SetCATrustedCertificates(out, authority.c_str())));
  }
  if (!options.tls_certificate.empty()) {
    LITHOGEN_ASSIGN_OR_RETURN(const std::string certificate, ReadPem(options.tls_certificate));
    LITHOGEN_ASSIGN_OR_RETURN(const std::string key, ReadPem(options.tls_key));
    LITHOGEN_RETURN_IF_ERROR(check("--nats-tls-cert", natsOptions_SetCertificatesChain(
                                                          out, certificate.c_str(), key.c_str())));
  }
  if (options.credentials.empty()) return absl::OkStatus();
  LITHOGEN_RETURN_IF_ERROR(ReadSmallFile(options.credentials).status());
  return check("--nats-creds",
               natsOptions_SetUserCredentialsFromFiles(out, options.credentials.c_str(), nullptr));
}

}  // namespace

std::string_view DataOf(const NatsMessage& message) {
  return {natsMsg_GetData(message.get()),
          static_cast<size_t>(natsMsg_GetDataLength(message.get()))};
}

std::string HeaderOf(const NatsMessage& message, const char* name) {
  const char* value = nullptr;
  return natsMsgHeader_Get(message.get(), name, &value) == NATS_OK ? value : "";
}

Delivery DeliveryOf(const NatsMessage& message) {
  // $JS.ACK.[DOMAIN.ACCOUNT.]STREAM.CONSUMER.DELIVERIES.IN_STREAM.IN_CONSUMER...
  const char* reply = natsMsg_GetReply(message.get());
  const std::vector<std::string> words = absl::StrSplit(reply != nullptr ? reply : "", '.');
  const size_t first = words.size() == 9 ? 5 : 7;
  Delivery delivery;
  const bool read = words.size() >= 9 &&
                    absl::SimpleAtoi(words[first], &delivery.stream_sequence) &&
                    absl::SimpleAtoi(words[first + 1], &delivery.consumer_sequence);
  return read ? delivery : Delivery{};
}

absl::Status NatsUnavailable(const std::string& why) {
  return Fail(absl::StatusCode::kUnavailable, "BACKEND_AWAY", "NATS does not answer: " + why,
              absl::Seconds(1));
}

int ErrorCodeOf(const Json& reply) {
  return reply.contains("error") ? reply["error"].value("err_code", -1) : 0;
}

absl::Status StatusOf(const Json& reply) {
  return ErrorCodeOf(reply) == 0 ? absl::OkStatus()
                                 : NatsUnavailable(reply["error"].value("description", ""));
}

absl::StatusOr<std::shared_ptr<Nats>> Nats::Connect(const ClusterOptions& options) {
  natsOptions* settings = nullptr;
  natsOptions_Create(&settings);
  const std::unique_ptr<natsOptions, Destroyer<natsOptions_Destroy>> owner(settings);
  std::vector<const char*> urls;
  urls.reserve(options.urls.size());
  for (const std::string& url : options.urls) urls.push_back(url.c_str());
  natsOptions_SetServers(settings, urls.data(), static_cast<int>(urls.size()));
  natsOptions_SetName(settings, "lithogen-server");
  natsOptions_SetMaxReconnect(settings, -1);
  natsOptions_SetReconnectWait(settings, 250);
  natsOptions_SetPingInterval(settings, kTimeoutMs);
  natsOptions_SetSendAsap(settings, true);
  natsOptions_SetFailRequestsOnDisconnect(settings, true);
  // The library would write lines that are not JSON to standard error.
  natsOptions_SetErrorHandler(
      settings, [](natsConnection*, natsSubscription*, natsStatus, void*) {}, nullptr);
  LITHOGEN_RETURN_IF_ERROR(ConfigureSecurity(options, settings));
  natsConnection* connection = nullptr;
  const natsStatus status = natsConnection_Connect(&connection, settings);
  if (status == NATS_OK) return std::shared_ptr<Nats>(new Nats(connection));
  // The library's message for a bad URL would reveal the URL's password.
  if (status == NATS_INVALID_ARG) return Invalid("--nats: write nats://HOST:PORT");
  if (status == NATS_CONNECTION_AUTH_FAILED || status == NATS_SSL_ERROR ||
      status == NATS_SECURE_CONNECTION_WANTED)
    return Invalid("--nats: cannot log in: ", LastErrorText(status));
  return NatsUnavailable(natsStatus_GetText(status));
}

Nats::~Nats() { natsConnection_Destroy(connection_); }

absl::Status Nats::CheckConnected() const {
  return natsConnection_Status(connection_) == NATS_CONN_STATUS_CONNECTED
             ? absl::OkStatus()
             : NatsUnavailable("the connection is down");
}

void Nats::Publish(const std::string& subject, std::string_view data, const Headers& headers) {
  if (CheckConnected().ok())
    natsConnection_PublishMsg(connection_, MakeMessage(subject, data, headers).get());
}

absl::StatusOr<Json> Nats::Request(const std::string& subject, std::string_view data,
                                   const Headers& headers) {
  LITHOGEN_RETURN_IF_ERROR(CheckConnected());
  natsMsg* reply = nullptr;
  const natsStatus status = natsConnection_RequestMsg(
      &reply, connection_, MakeMessage(subject, data, headers).get(), kTimeoutMs);
  if (status == NATS_NO_RESPONDERS) return NatsUnavailable("JetStream is off, or has no leader");
  if (status != NATS_OK) return NatsUnavailable(natsStatus_GetText(status));
  Json json = Json::parse(DataOf(NatsMessage(reply)), nullptr, /*allow_exceptions=*/false);
  if (!json.is_object()) return NatsUnavailable("its reply is not JSON");
  return json;
}

absl::StatusOr<Json> Nats::RequestOrFail(const std::string& subject, std::string_view data) {
  LITHOGEN_ASSIGN_OR_RETURN(Json reply, Request(subject, data));
  LITHOGEN_RETURN_IF_ERROR(StatusOf(reply));
  return reply;
}

absl::StatusOr<NatsMessage> Nats::Pull(const std::string& subject, std::string_view data) {
  LITHOGEN_ASSIGN_OR_RETURN(std::vector<NatsMessage> replies, Pull(subject, data, 1));
  return std::move(replies[0]);
}

absl::StatusOr<std::vector<NatsMessage>> Nats::Pull(const std::string& subject,
                                                    std::string_view data, size_t count) {
  LITHOGEN_RETURN_IF_ERROR(CheckConnected());
  const std::string inbox = "_INBOX." + RandomId(24);
  LITHOGEN_ASSIGN_OR_RETURN(const NatsSubscription subscription, Subscribe(inbox));
  natsConnection_PublishRequest(connection_, subject.c_str(), inbox.c_str(), data.data(),
                                static_cast<int>(data.size()));
  std::vector<NatsMessage> replies;
  while (replies.size() < count) {
    natsMsg* reply = nullptr;
    const natsStatus status = natsSubscription_NextMsg(&reply, subscription.get(), kTimeoutMs);
    if (status != NATS_OK && replies.empty()) return NatsUnavailable(natsStatus_GetText(status));
    if (status != NATS_OK || natsMsg_GetReply(replies.emplace_back(reply).get()) == nullptr) break;
  }
  return replies;
}

absl::StatusOr<Json> Nats::EnsureStream(const Json& configuration, bool may_create) {
  const std::string name = configuration["name"];
  LITHOGEN_ASSIGN_OR_RETURN(Json info, Request("$JS.API.STREAM.INFO." + name, ""));
  if (ErrorCodeOf(info) == kNoSuchStream) {
    if (!may_create) return Invalid("NATS has no stream ", name, "; check --nats and --nats-name");
    LITHOGEN_ASSIGN_OR_RETURN(info, Request("$JS.API.STREAM.CREATE." + name, configuration.dump()));
  }
  LITHOGEN_RETURN_IF_ERROR(StatusOf(info));
  return info["config"];
}

void Nats::PurgeDeletedKeys(const std::string& bucket) {
  jsCtx* jetstream = nullptr;
  kvStore* store = nullptr;
  if (natsConnection_JetStream(&jetstream, connection_, nullptr) == NATS_OK &&
      js_KeyValue(&store, jetstream, bucket.c_str()) == NATS_OK)
    kvStore_PurgeDeletes(store, nullptr);
  kvStore_Destroy(store);
  jsCtx_Destroy(jetstream);
}

absl::StatusOr<NatsSubscription> Nats::Subscribe(const std::string& subject) {
  natsSubscription* subscription = nullptr;
  const natsStatus status =
      natsConnection_SubscribeSync(&subscription, connection_, subject.c_str());
  if (status != NATS_OK) return NatsUnavailable(natsStatus_GetText(status));
  return NatsSubscription(subscription);
}

NatsSubscriber::NatsSubscriber(NatsSubscription subscription,
                               std::function<void(const NatsMessage&)> on_message)
    : subscription_(std::move(subscription)), thread_([this, on_message = std::move(on_message)] {
        while (natsSubscription_IsValid(subscription_.get())) {
          natsMsg* message = nullptr;
          if (natsSubscription_NextMsg(&message, subscription_.get(), kTimeoutMs) == NATS_OK)
            on_message(NatsMessage(message));
        }
      }) {}

NatsSubscriber::~NatsSubscriber() { natsSubscription_Unsubscribe(subscription_.get()); }

}  // namespace lithogen::server
