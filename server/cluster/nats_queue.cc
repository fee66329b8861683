#include "server/cluster/nats_queue.h"

#include <absl/synchronization/mutex.h>
#include <absl/time/clock.h>

#include <map>

#include "core/schema/status.h"

namespace lithogen::server {
namespace {

using Json = nlohmann::json;

constexpr int kMaxTickets = 1000000;
constexpr absl::Duration kLeaseDuration = absl::Seconds(5);  // Ten missed heartbeats.
// NATS deletes a lane's consumer after it has been idle this long.
constexpr absl::Duration kIdleLaneTtl = absl::Hours(1);

class NatsLease : public Lease {
 public:
  NatsLease(std::shared_ptr<Nats> nats, const NatsMessage& message)
      : nats_(std::move(nats)),
        run_id_(DataOf(message)),
        reply_subject_(natsMsg_GetReply(message.get())),
        ticket_(DeliveryOf(message).stream_sequence) {}
  ~NatsLease() override { nats_->Publish(reply_subject_, final_ack_); }

  const std::string& run_id() const override { return run_id_; }
  uint64_t ticket() const override { return ticket_; }
  void Renew() override { nats_->Publish(reply_subject_, "+WPI"); }
  void Ack() override { final_ack_ = "+ACK"; }
  void LeaveToHolder() override { final_ack_ = "+WPI"; }

 private:
  const std::shared_ptr<Nats> nats_;
  const std::string run_id_, reply_subject_;
  const uint64_t ticket_;
  const char* final_ack_ = "-NAK";
};

class NatsQueue : public WorkQueue {
 public:
  NatsQueue(std::shared_ptr<Nats> nats, const ClusterOptions& options)
      : nats_(std::move(nats)),
        stream_(options.name + "_queue"),
        prefix_(options.name + ".queue.") {}

  absl::Status Open(int replicas) {
    return nats_
        ->EnsureStream({{"name", stream_},
                        {"subjects", {prefix_ + "*"}},
                        {"retention", "workqueue"},
                        {"max_msgs", kMaxTickets},
                        {"discard", "new"},  // The default would drop the oldest job when full.
                        {"num_replicas", replicas}})
        .status();
  }

  absl::Status Push(const std::string& lane, const std::string& run_id) override {
    return nats_->RequestOrFail(prefix_ + lane, run_id).status();
  }

  absl::StatusOr<std::unique_ptr<Lease>> Take(const std::string& lane) override {
    const absl::MutexLock lock(&mutex_);
    LITHOGEN_RETURN_IF_ERROR(EnsureConsumer(lane));
    const absl::StatusOr<NatsMessage> message =
        nats_->Pull(absl::StrCat("$JS.API.CONSUMER.MSG.NEXT.", stream_, ".", lane),
                    R"({"batch":1,"no_wait":true})");
    if (!message.ok()) ensured_.erase(lane);
    LITHOGEN_RETURN_IF_ERROR(message.status());
    // A message with no reply subject is a status, which means that the lane has no ticket.
    if (natsMsg_GetReply(message->get()) == nullptr) return nullptr;
    return std::make_unique<NatsLease>(nats_, *message);
  }

 private:
  absl::Status EnsureConsumer(const std::string& lane) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    std::erase_if(ensured_,
                  [](const auto& entry) { return absl::Now() - entry.second > kIdleLaneTtl / 2; });
    if (ensured_.contains(lane)) return absl::OkStatus();
    const std::string consumer = absl::StrCat(stream_, ".", lane);
    LITHOGEN_ASSIGN_OR_RETURN(const Json info,
                              nats_->Request("$JS.API.CONSUMER.INFO." + consumer, ""));
    const Json configuration = {
        {"durable_name", lane},     {"filter_subject", prefix_ + lane},
        {"ack_policy", "explicit"}, {"ack_wait", absl::ToInt64Nanoseconds(kLeaseDuration)},
        {"max_ack_pending", -1},    {"inactive_threshold", absl::ToInt64Nanoseconds(kIdleLaneTtl)}};
    const Json request = {{"stream_name", stream_}, {"config", configuration}};
    if (ErrorCodeOf(info) != 0)
      LITHOGEN_RETURN_IF_ERROR(
          nats_->RequestOrFail("$JS.API.CONSUMER.DURABLE.CREATE." + consumer, request.dump())
              .status());
    ensured_[lane] = absl::Now();
    return absl::OkStatus();
  }

  const std::shared_ptr<Nats> nats_;
  const std::string stream_, prefix_;
  absl::Mutex mutex_;
  std::map<std::string, absl::Time> ensured_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

absl::StatusOr<std::unique_ptr<WorkQueue>> OpenNatsQueue(const std::shared_ptr<Nats>& nats,
                                                         const ClusterOptions& options) {
  auto queue = std::make_unique<NatsQueue>(nats, options);
  LITHOGEN_RETURN_IF_ERROR(queue->Open(options.replicas));
  return queue;
}

}  // namespace lithogen::server
