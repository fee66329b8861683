#include "server/cluster/nats_ledger.h"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/escaping.h>
#include <absl/strings/numbers.h>

#include "core/schema/ids.h"
#include "core/schema/status.h"
#include "server/jobs/ticker.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

using Json = nlohmann::json;

constexpr int kNoSuchMessage = 10037, kWrongRevision = 10071;
constexpr int kRivalRevision = 10164;  // From NATS 2.11, while the rival write is under way.
constexpr uint64_t kFarBehind = 200;   // Revisions. So many are fetched in batches.

// A bucket is a stream that keeps the last message of each subject, and a revision is a place in
// that stream. NATS repeats each stored write on a plain subject. A follower takes those that come
// in order and fetches what it has missed, so it needs no consumer that could be lost with a node.
// Places start again in a stream that is made anew, so each stream has a random subject to tell it
// by.
class NatsLedger : public Ledger {
 public:
  NatsLedger(std::shared_ptr<Nats> nats, const std::string& name)
      : nats_(std::move(nats)),
        bucket_(name + "_runs"),
        prefix_("$KV." + bucket_ + "."),
        echo_(name + ".changes.>"),
        own_subject_(name + ".stream." + RandomId(16)) {}

  absl::Status Open(int replicas, const std::string& folder_id) {
    const Json wanted = {{"name", "KV_" + bucket_},
                         {"description", "Jobs of the data folder " + folder_id},
                         {"subjects", Json::array({prefix_ + ">", own_subject_})},
                         {"max_msgs_per_subject", 1},
                         {"discard", "new"},
                         {"allow_rollup_hdrs", true},
                         {"deny_delete", true},
                         {"num_replicas", replicas},
                         {"republish", {{"src", prefix_ + ">"}, {"dest", echo_}}}};
    LITHOGEN_ASSIGN_OR_RETURN(const Json found, nats_->EnsureStream(wanted));
    description_ = wanted["description"];
    stream_ = IdentityOf(found);
    if (found.value("description", "") == description_) return absl::OkStatus();
    return Invalid(
        "--data-dir: it is not the folder that this cluster shares; mount the same volume on every "
        "server, or give a new cluster its own --nats-name");
  }

  absl::Status Follow(Follower follower) override {
    follower_ = std::move(follower);
    LITHOGEN_ASSIGN_OR_RETURN(NatsSubscription changes, nats_->Subscribe(echo_));
    listener_.emplace(std::move(changes), [this](const NatsMessage& change) {
      uint64_t revision = 0;
      if (!absl::SimpleAtoi(HeaderOf(change, "Nats-Sequence"), &revision)) return;
      Hear(HeaderOf(change, "Nats-Subject"), std::string(DataOf(change)), revision).IgnoreError();
    });
    return Sync();
  }

  absl::Status Sync() override {
    const uint64_t heard = heard_;
    LITHOGEN_ASSIGN_OR_RETURN(Json info, nats_->Require("$JS.API.STREAM.INFO.KV_" + bucket_, ""));
    if (IdentityOf(info["config"]) != stream_) {
      LITHOGEN_RETURN_IF_ERROR(StartAgain(info["config"]));
      return NatsAway("its records were lost, and are being read anew");
    }
    const uint64_t latest = info["state"].value("last_seq", uint64_t{0});
    // To take this for the truth would be to sweep away the files of every job that is missing.
    if (latest < heard)
      return NatsAway(
          "it lacks records that it has had; if its data is lost, restart every server");
    if (latest <= heard_) return absl::OkStatus();
    if (absl::Status status = LockAndCatchUp(latest); !absl::IsNotFound(status)) return status;
    return PassBarrier();
  }

  absl::Status Confirm() override {
    LITHOGEN_RETURN_IF_ERROR(Sync());
    return PassBarrier();
  }

  // NATS has stored a write on most of its replicas when it answers. When they sync is its affair.
  absl::Status Flush() override { return absl::OkStatus(); }

  absl::Status Write(const std::string& key, const std::string& value, uint64_t revision,
                     Saving) override {
    Nats::Headers headers = {{"Nats-Expected-Last-Subject-Sequence", absl::StrCat(revision)}};
    if (value.empty()) headers.emplace_back("KV-Operation", "DEL");
    LITHOGEN_ASSIGN_OR_RETURN(const Json reply, nats_->Ask(prefix_ + key, value, headers));
    if (ErrorIn(reply) == kWrongRevision || ErrorIn(reply) == kRivalRevision) return Refuse(key);
    LITHOGEN_RETURN_IF_ERROR(StatusOf(reply));
    return Hear(prefix_ + key, value, reply.value("seq", uint64_t{0}));
  }

 private:
  static size_t IdentityOf(const Json& configuration) {
    return std::hash<std::string>()(configuration.value("subjects", Json()).dump());
  }

  // Only the true leader can store a write. An empty one is no record.
  absl::Status PassBarrier() {
    const std::string subject = prefix_ + "barrier";
    LITHOGEN_ASSIGN_OR_RETURN(const Json reply, nats_->Ask(subject, "", {{"KV-Operation", "DEL"}}));
    LITHOGEN_RETURN_IF_ERROR(StatusOf(reply));
    return Hear(subject, "", reply.value("seq", uint64_t{0}));
  }

  // Forgets all of the stream that is gone.
  absl::Status StartAgain(const Json& configuration) {
    if (configuration.value("description", "") != description_)
      return NatsAway("its bucket now belongs to another data folder");
    const absl::MutexLock lock(&mutex_);
    if (stream_ == IdentityOf(configuration)) return absl::OkStatus();
    Log(Level::kError, "NATS has lost its data; the jobs that it held are gone");
    for (const std::string& key : std::exchange(keys_, {})) follower_(key, "", 0);
    heard_ = 0;
    stream_ = IdentityOf(configuration);
    return absl::OkStatus();
  }

  absl::Status Hear(const std::string& subject, const std::string& value, uint64_t revision) {
    if (revision <= heard_ || !subject.starts_with(prefix_)) return absl::OkStatus();
    const absl::MutexLock lock(&mutex_);
    const absl::Status status = CatchUp(revision - 1);
    LITHOGEN_RETURN_IF_ERROR(absl::IsNotFound(status) ? NatsAway("a replica is behind") : status);
    if (revision > heard_) Tell(subject, value, revision);
    return absl::OkStatus();
  }

  void Tell(const std::string& subject, const std::string& value, uint64_t revision)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    const std::string key = subject.substr(prefix_.size());
    keys_.insert(key);
    if (value.empty()) keys_.erase(key);
    follower_(key, value, revision);
    heard_ = revision;
  }

  // Through a consumer of its own, which NATS drops when it is left. It may stop short.
  absl::Status FetchBatches(uint64_t revision) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    constexpr size_t kBatch = 1000, kBatchBytes = 8 << 20;
    const Json request = {{"stream_name", "KV_" + bucket_},
                          {"config",
                           {{"deliver_policy", "by_start_sequence"},
                            {"opt_start_seq", heard_ + 1},
                            {"ack_policy", "none"},
                            {"mem_storage", true},
                            {"inactive_threshold", absl::ToInt64Nanoseconds(absl::Seconds(10))}}}};
    LITHOGEN_ASSIGN_OR_RETURN(
        const Json consumer,
        nats_->Require("$JS.API.CONSUMER.CREATE.KV_" + bucket_, request.dump()));
    const std::string next =
        absl::StrCat("$JS.API.CONSUMER.MSG.NEXT.KV_", bucket_, ".", consumer.value("name", ""));
    const Json batch = {{"batch", kBatch}, {"max_bytes", kBatchBytes}, {"no_wait", true}};
    for (uint64_t count = 0, before = 1; heard_ < revision && count != before;) {
      before = count;
      LITHOGEN_ASSIGN_OR_RETURN(const auto messages, nats_->Pull(next, batch.dump(), kBatch));
      for (const NatsMessage& message : messages) {
        const Delivery delivery = DeliveryOf(message);
        const std::string subject = natsMsg_GetSubject(message.get());
        if (delivery.in_consumer != count + 1) break;  // A status, or one was lost on the way.
        ++count;
        if (subject.starts_with(prefix_))
          Tell(subject, std::string(DataOf(message)), delivery.in_stream);
      }
    }
    return absl::OkStatus();
  }

  absl::Status LockAndCatchUp(uint64_t revision) {
    const absl::MutexLock lock(&mutex_);
    return CatchUp(revision);
  }

  // NOT_FOUND if the rest has been purged, or if a replica that is behind has answered.
  absl::Status CatchUp(uint64_t revision) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (heard_ + kFarBehind < revision) FetchBatches(revision).IgnoreError();
    while (heard_ < revision) {
      LITHOGEN_ASSIGN_OR_RETURN(Json reply,
                                Fetch({{"seq", heard_ + 1}, {"next_by_subj", prefix_ + ">"}}));
      if (ErrorIn(reply) == kNoSuchMessage) return absl::NotFoundError("");
      LITHOGEN_RETURN_IF_ERROR(StatusOf(reply));
      const Json& message = reply["message"];
      std::string value;
      absl::Base64Unescape(message.value("data", ""), &value);
      Tell(message.value("subject", prefix_), value, message.value("seq", heard_ + 1));
    }
    return absl::OkStatus();
  }

  absl::Status Refuse(const std::string& key) {
    LITHOGEN_RETURN_IF_ERROR(Confirm());
    // A server that was away for long may have missed both a key's deletion and its marker.
    const absl::MutexLock lock(&mutex_);
    LITHOGEN_ASSIGN_OR_RETURN(const Json last, Fetch({{"last_by_subj", prefix_ + key}}));
    if (ErrorIn(last) == kNoSuchMessage) follower_(key, "", heard_);
    return absl::AbortedError("the record has changed");
  }

  absl::StatusOr<Json> Fetch(const Json& which) {
    return nats_->Ask("$JS.API.STREAM.MSG.GET.KV_" + bucket_, which.dump());
  }

  const std::shared_ptr<Nats> nats_;
  const std::string bucket_, prefix_, echo_, own_subject_;
  std::string description_;
  std::atomic<size_t> stream_ = 0;
  Follower follower_;
  absl::Mutex mutex_;
  absl::flat_hash_set<std::string> keys_ ABSL_GUARDED_BY(mutex_);
  std::atomic<uint64_t> heard_ = 0;  // The follower knows all up to here. It rises under the mutex.
  std::optional<NatsListener> listener_;
  Ticker purger_{absl::Hours(1), [this] { nats_->PurgeDeletedKeys(bucket_); }};
};

}  // namespace

absl::StatusOr<std::unique_ptr<Ledger>> OpenNatsLedger(const std::shared_ptr<Nats>& nats,
                                                       const ClusterOptions& options,
                                                       const std::string& folder_id) {
  auto ledger = std::make_unique<NatsLedger>(nats, options.name);
  LITHOGEN_RETURN_IF_ERROR(ledger->Open(options.replicas, folder_id));
  return ledger;
}

}  // namespace lithogen::server
