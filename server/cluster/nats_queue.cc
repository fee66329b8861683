#include "server/cluster/nats_queue.h"

#include <absl/synchronization/mutex.h>
#include <absl/time/clock.h>

#include <map>

#include "core/schema/status.h"

namespace lithogen::server {
namespace {

using Json = nlohmann::json;

constexpr int kMostTickets = 1000000;
constexpr absl::Duration kLease = absl::Seconds(5);       // Ten missed heartbeats.
constexpr absl::Duration kIdleLaneLife = absl::Hours(1);  // Then NATS drops its consumer.

class NatsLease : public Lease {
 public:
  NatsLease(std::shared_ptr<Nats> nats, const NatsMessage& message)
      : nats_(std::move(nats)),
        run_id_(DataOf(message)),
        reply_(natsMsg_GetReply(message.get())),
        ticket_(DeliveryOf(message).in_stream) {}
  ~NatsLease() override { nats_->Publish(reply_, answer_); }

  const std::string& run_id() const override { return run_id_; }
  uint64_t ticket() const override { return ticket_; }
  void Renew() override { nats_->Publish(reply_, "+WPI"); }
  void Finish() override { answer_ = "+ACK"; }
  void Leave() override { answer_ = "+WPI"; }

 private:
  const std::shared_ptr<Nats> nats_;
  const std::string run_id_, reply_;
  const uint64_t ticket_;
  const char* answer_ = "-NAK";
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
                        {"max_msgs", kMostTickets},
                        {"discard", "new"},  // Or a full queue would lose its oldest job.
                        {"num_replicas", replicas}})
        .status();
  }

  absl::Status Push(const std::string& lane, const std::string& run_id) override {
    return nats_->Require(prefix_ + lane, run_id).status();
  }

  absl::StatusOr<std::unique_ptr<Lease>> Take(const std::string& lane) override {
    const absl::MutexLock lock(&mutex_);
    LITHOGEN_RETURN_IF_ERROR(EnsureConsumer(lane));
    const absl::StatusOr<NatsMessage> message =
        nats_->Pull(absl::StrCat("$JS.API.CONSUMER.MSG.NEXT.", stream_, ".", lane),
                    R"({"batch":1,"no_wait":true})");
    if (!message.ok()) ensured_.erase(lane);
    LITHOGEN_RETURN_IF_ERROR(message.status());
    if (natsMsg_GetReply(message->get()) == nullptr) return nullptr;  // A status: it has no ticket.
    return std::make_unique<NatsLease>(nats_, *message);
  }

 private:
  absl::Status EnsureConsumer(const std::string& lane) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    std::erase_if(ensured_,
                  [](const auto& entry) { return absl::Now() - entry.second > kIdleLaneLife / 2; });
    if (ensured_.contains(lane)) return absl::OkStatus();
    const std::string consumer = absl::StrCat(stream_, ".", lane);
    LITHOGEN_ASSIGN_OR_RETURN(const Json info, nats_->Ask("$JS.API.CONSUMER.INFO." + consumer, ""));
    const Json configuration = {{"durable_name", lane},
                                {"filter_subject", prefix_ + lane},
                                {"ack_policy", "explicit"},
                                {"ack_wait", absl::ToInt64Nanoseconds(kLease)},
                                {"max_ack_pending", -1},
                                {"inactive_threshold", absl::ToInt64Nanoseconds(kIdleLaneLife)}};
    const Json request = {{"stream_name", stream_}, {"config", configuration}};
    if (ErrorIn(info) != 0)
      LITHOGEN_RETURN_IF_ERROR(
          nats_->Require("$JS.API.CONSUMER.DURABLE.CREATE." + consumer, request.dump()).status());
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
