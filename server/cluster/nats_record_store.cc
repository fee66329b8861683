#include "server/cluster/nats_record_store.h"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/escaping.h>
#include <absl/strings/numbers.h>

#include "core/schema/failure.h"
#include "core/schema/ids.h"
#include "core/schema/status.h"
#include "server/jobs/ticker.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

using Json = nlohmann::json;

constexpr int kNoSuchMessage = 10037, kWrongRevision = 10071;
// NATS 2.11 and later return this while a competing write is in progress.
constexpr int kConcurrentWrite = 10164;
// A store that is more than this many revisions behind catches up in batches.
constexpr uint64_t kBatchThreshold = 200;

// A bucket is a stream that keeps the last message of each subject, and a revision is a sequence
// number in that stream. NATS republishes each stored write on a core subject. This class applies
// the writes that arrive in order and fetches any that it missed, so it needs no long-lived
// consumer that could be lost with a NATS node.
//
// Sequence numbers restart if the stream is recreated. To detect that, each stream is given a
// random subject that identifies it.
class NatsRecordStore : public RecordStore {
 public:
  NatsRecordStore(std::shared_ptr<Nats> nats, const std::string& name)
      : nats_(std::move(nats)),
        bucket_(name + "_runs"),
        prefix_("$KV." + bucket_ + "."),
        republish_subject_(name + ".changes.>"),
        identity_subject_(name + ".stream." + RandomId(16)) {}

  absl::Status Open(const ClusterOptions& options, const std::string& folder_id) {
    const Json wanted = {{"name", "KV_" + bucket_},
                         {"description", "Jobs of the data folder " + folder_id},
                         {"subjects", Json::array({prefix_ + ">", identity_subject_})},
                         {"max_msgs_per_subject", 1},
                         {"discard", "new"},
                         {"allow_rollup_hdrs", true},
                         {"deny_delete", true},
                         {"num_replicas", options.replicas},
                         {"republish", {{"src", prefix_ + ">"}, {"dest", republish_subject_}}}};
    LITHOGEN_ASSIGN_OR_RETURN(const Json found, nats_->EnsureStream(wanted, options.may_create));
    description_ = wanted["description"];
    stream_identity_ = IdentityOf(found);
    if (found.value("description", "") == description_) return absl::OkStatus();
    return Invalid(
        "this is not the folder or the bucket that the cluster shares; give every server the same "
        "volume or --object-store, or give a new cluster its own --nats-name");
  }

  absl::Status Subscribe(ChangeCallback on_change) override {
    on_change_ = std::move(on_change);
    LITHOGEN_ASSIGN_OR_RETURN(NatsSubscription changes, nats_->Subscribe(republish_subject_));
    subscriber_.emplace(std::move(changes), [this](const NatsMessage& change) {
      uint64_t revision = 0;
      if (!absl::SimpleAtoi(HeaderOf(change, "Nats-Sequence"), &revision)) return;
      ApplyChange(HeaderOf(change, "Nats-Subject"), std::string(DataOf(change)), revision)
          .IgnoreError();
    });
    return Sync();
  }

  absl::Status Sync() override {
    const uint64_t applied = applied_revision_;
    LITHOGEN_ASSIGN_OR_RETURN(Json info,
                              nats_->RequestOrFail("$JS.API.STREAM.INFO.KV_" + bucket_, ""));
    if (IdentityOf(info["config"]) != stream_identity_) {
      LITHOGEN_RETURN_IF_ERROR(ResetForNewStream(info["config"]));
      return NatsUnavailable("its records were lost, and are being read anew");
    }
    const uint64_t latest = info["state"].value("last_seq", uint64_t{0});
    // Trusting a stream that has gone backwards would delete the files of every job that it lacks.
    if (latest < applied)
      return NatsUnavailable(
          "it lacks records that it has had; if its data is lost, restart every server");
    if (latest <= applied_revision_) return absl::OkStatus();
    if (absl::Status status = LockAndCatchUp(latest); !absl::IsNotFound(status)) return status;
    return WriteBarrier();
  }

  absl::Status SyncWithLeader() override {
    LITHOGEN_RETURN_IF_ERROR(Sync());
    return WriteBarrier();
  }

  // NATS acknowledges a write once a majority of replicas have it. NATS decides when they fsync.
  absl::Status Flush() override { return absl::OkStatus(); }

  int losses() const override { return losses_; }

  absl::Status Write(const std::string& key, const std::string& value, uint64_t revision,
                     Durability) override {
    Nats::Headers headers = {{"Nats-Expected-Last-Subject-Sequence", absl::StrCat(revision)}};
    if (value.empty()) headers.emplace_back("KV-Operation", "DEL");
    LITHOGEN_ASSIGN_OR_RETURN(const Json reply, nats_->Request(prefix_ + key, value, headers));
    if (ErrorCodeOf(reply) == kWrongRevision || ErrorCodeOf(reply) == kConcurrentWrite)
      return HandleConflict(key);
    LITHOGEN_RETURN_IF_ERROR(StatusOf(reply));
    return ApplyChange(prefix_ + key, value, reply.value("seq", uint64_t{0}));
  }

 private:
  static size_t IdentityOf(const Json& configuration) {
    return std::hash<std::string>()(configuration.value("subjects", Json()).dump());
  }

  // A write barrier: only the current leader can store a write. The value is empty, so it creates
  // no record.
  absl::Status WriteBarrier() {
    const std::string subject = prefix_ + "barrier";
    LITHOGEN_ASSIGN_OR_RETURN(const Json reply,
                              nats_->Request(subject, "", {{"KV-Operation", "DEL"}}));
    LITHOGEN_RETURN_IF_ERROR(StatusOf(reply));
    return ApplyChange(subject, "", reply.value("seq", uint64_t{0}));
  }

  // Forgets every record of the old stream, after the stream was lost and recreated.
  absl::Status ResetForNewStream(const Json& configuration) {
    if (configuration.value("description", "") != description_)
      return Fail(
          absl::StatusCode::kUnavailable, "BACKEND_AWAY",
          "NATS now holds the records of other storage, as after a restore; restart this server",
          absl::Seconds(1));
    const absl::MutexLock lock(&mutex_);
    if (stream_identity_ == IdentityOf(configuration)) return absl::OkStatus();
    Log(Level::kError, "NATS has lost its data; the jobs that it held are gone");
    ++losses_;
    for (const std::string& key : std::exchange(keys_, {})) on_change_(key, "", 0);
    applied_revision_ = 0;
    stream_identity_ = IdentityOf(configuration);
    return absl::OkStatus();
  }

  absl::Status ApplyChange(const std::string& subject, const std::string& value,
                           uint64_t revision) {
    if (revision <= applied_revision_ || !subject.starts_with(prefix_)) return absl::OkStatus();
    const absl::MutexLock lock(&mutex_);
    const absl::Status status = CatchUp(revision - 1);
    LITHOGEN_RETURN_IF_ERROR(absl::IsNotFound(status) ? NatsUnavailable("a replica is behind")
                                                      : status);
    if (revision > applied_revision_) Deliver(subject, value, revision);
    return absl::OkStatus();
  }

  void Deliver(const std::string& subject, const std::string& value, uint64_t revision)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    const std::string key = subject.substr(prefix_.size());
    keys_.insert(key);
    if (value.empty()) keys_.erase(key);
    on_change_(key, value, revision);
    applied_revision_ = revision;
  }

  // Catches up through an ephemeral consumer, which NATS deletes once it is idle. It may stop
  // before `revision`.
  absl::Status FetchBatches(uint64_t revision) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    constexpr size_t kBatch = 1000, kBatchBytes = 8 << 20;
    const Json request = {{"stream_name", "KV_" + bucket_},
                          {"config",
                           {{"deliver_policy", "by_start_sequence"},
                            {"opt_start_seq", applied_revision_ + 1},
                            {"ack_policy", "none"},
                            {"mem_storage", true},
                            {"inactive_threshold", absl::ToInt64Nanoseconds(absl::Seconds(10))}}}};
    LITHOGEN_ASSIGN_OR_RETURN(
        const Json consumer,
        nats_->RequestOrFail("$JS.API.CONSUMER.CREATE.KV_" + bucket_, request.dump()));
    const std::string next =
        absl::StrCat("$JS.API.CONSUMER.MSG.NEXT.KV_", bucket_, ".", consumer.value("name", ""));
    const Json batch = {{"batch", kBatch}, {"max_bytes", kBatchBytes}, {"no_wait", true}};
    for (uint64_t count = 0, before = 1; applied_revision_ < revision && count != before;) {
      before = count;
      LITHOGEN_ASSIGN_OR_RETURN(const auto messages, nats_->Pull(next, batch.dump(), kBatch));
      for (const NatsMessage& message : messages) {
        const Delivery delivery = DeliveryOf(message);
        const std::string subject = natsMsg_GetSubject(message.get());
        // Either this is a status message, or a message was lost in transit.
        if (delivery.consumer_sequence != count + 1) break;
        ++count;
        if (subject.starts_with(prefix_))
          Deliver(subject, std::string(DataOf(message)), delivery.stream_sequence);
      }
    }
    return absl::OkStatus();
  }

  absl::Status LockAndCatchUp(uint64_t revision) {
    const absl::MutexLock lock(&mutex_);
    return CatchUp(revision);
  }

  // Returns NOT_FOUND if the remaining revisions were purged, or if a lagging replica answered.
  absl::Status CatchUp(uint64_t revision) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (applied_revision_ + kBatchThreshold < revision) FetchBatches(revision).IgnoreError();
    while (applied_revision_ < revision) {
      LITHOGEN_ASSIGN_OR_RETURN(
          Json reply, Fetch({{"seq", applied_revision_ + 1}, {"next_by_subj", prefix_ + ">"}}));
      if (ErrorCodeOf(reply) == kNoSuchMessage) return absl::NotFoundError("");
      LITHOGEN_RETURN_IF_ERROR(StatusOf(reply));
      const Json& message = reply["message"];
      std::string value;
      absl::Base64Unescape(message.value("data", ""), &value);
      Deliver(message.value("subject", prefix_), value,
              message.value("seq", applied_revision_ + 1));
    }
    return absl::OkStatus();
  }

  absl::Status HandleConflict(const std::string& key) {
    LITHOGEN_RETURN_IF_ERROR(SyncWithLeader());
    // A server that was disconnected for long may have missed both a key's deletion and its
    // tombstone.
    const absl::MutexLock lock(&mutex_);
    LITHOGEN_ASSIGN_OR_RETURN(const Json last, Fetch({{"last_by_subj", prefix_ + key}}));
    if (ErrorCodeOf(last) == kNoSuchMessage) on_change_(key, "", applied_revision_);
    return absl::AbortedError("the record has changed");
  }

  absl::StatusOr<Json> Fetch(const Json& which) {
    return nats_->Request("$JS.API.STREAM.MSG.GET.KV_" + bucket_, which.dump());
  }

  const std::shared_ptr<Nats> nats_;
  const std::string bucket_, prefix_, republish_subject_, identity_subject_;
  std::string description_;
  std::atomic<size_t> stream_identity_ = 0;
  std::atomic<int> losses_ = 0;
  ChangeCallback on_change_;
  absl::Mutex mutex_;
  absl::flat_hash_set<std::string> keys_ ABSL_GUARDED_BY(mutex_);
  // The subscriber has received every revision up to this one. It increases only under the mutex.
  std::atomic<uint64_t> applied_revision_ = 0;
  std::optional<NatsSubscriber> subscriber_;
  Ticker purger_{absl::Hours(1), [this] { nats_->PurgeDeletedKeys(bucket_); }};
};

}  // namespace

absl::StatusOr<std::unique_ptr<RecordStore>> OpenNatsRecordStore(const std::shared_ptr<Nats>& nats,
                                                                 const ClusterOptions& options,
                                                                 const std::string& folder_id) {
  auto record_store = std::make_unique<NatsRecordStore>(nats, options.name);
  LITHOGEN_RETURN_IF_ERROR(record_store->Open(options, folder_id));
  return record_store;
}

}  // namespace lithogen::server
