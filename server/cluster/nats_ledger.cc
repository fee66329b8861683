#include "server/cluster/nats_ledger.h"

#include <absl/strings/escaping.h>
#include <absl/strings/numbers.h>

#include "core/schema/status.h"
#include "server/jobs/ticker.h"

namespace lithogen::server {
namespace {

using Json = nlohmann::json;

constexpr int kNoSuchMessage = 10037, kWrongRevision = 10071;

// A bucket is a stream that keeps the last message of each subject, and a revision is a place in
// that stream. NATS repeats each stored write on a plain subject. A follower takes those that come
// in order and fetches what it has missed, so it needs no consumer that could be lost with a node.
class NatsLedger : public Ledger {
 public:
  NatsLedger(std::shared_ptr<Nats> nats, const std::string& name)
      : nats_(std::move(nats)),
        bucket_(name + "_runs"),
        prefix_("$KV." + bucket_ + "."),
        echo_(name + ".changes.>") {}

  absl::Status Open(int replicas, const std::string& folder_id) {
    const Json wanted = {{"name", "KV_" + bucket_},
                         {"description", "Jobs of the data folder " + folder_id},
                         {"subjects", {prefix_ + ">"}},
                         {"max_msgs_per_subject", 1},
                         {"discard", "new"},
                         {"allow_rollup_hdrs", true},
                         {"deny_delete", true},
                         {"num_replicas", replicas},
                         {"republish", {{"src", prefix_ + ">"}, {"dest", echo_}}}};
    LITHOGEN_ASSIGN_OR_RETURN(const Json found, nats_->EnsureStream(wanted));
    if (found.value("description", "") == wanted["description"]) return absl::OkStatus();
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
    const uint64_t latest = info["state"].value("last_seq", uint64_t{0});
    // To take this for the truth would be to sweep away the files of every job that is missing.
    if (latest < heard)
      return NatsAway(
          "it lacks records that it has had; if its data is lost, restart every server");
    if (latest <= heard_) return absl::OkStatus();
    const absl::MutexLock lock(&mutex_);
    return CatchUp(latest);
  }

  absl::Status Write(const std::string& key, const std::string& value, uint64_t revision,
                     Saving) override {
    Nats::Headers headers = {{"Nats-Expected-Last-Subject-Sequence", absl::StrCat(revision)}};
    if (value.empty()) headers.emplace_back("KV-Operation", "DEL");
    LITHOGEN_ASSIGN_OR_RETURN(const Json reply, nats_->Ask(prefix_ + key, value, headers));
    if (ErrorIn(reply) == kWrongRevision) return Refuse(key);
    LITHOGEN_RETURN_IF_ERROR(StatusOf(reply));
    return Hear(prefix_ + key, value, reply.value("seq", uint64_t{0}));
  }

 private:
  absl::Status Hear(const std::string& subject, const std::string& value, uint64_t revision) {
    if (revision <= heard_ || !subject.starts_with(prefix_)) return absl::OkStatus();
    const absl::MutexLock lock(&mutex_);
    LITHOGEN_RETURN_IF_ERROR(CatchUp(revision - 1));
    if (revision > heard_) Tell(subject, value, revision);
    return absl::OkStatus();
  }

  void Tell(const std::string& subject, const std::string& value, uint64_t revision)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    follower_(subject.substr(prefix_.size()), value, revision);
    heard_ = revision;
  }

  absl::Status CatchUp(uint64_t revision) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    while (heard_ < revision) {
      LITHOGEN_ASSIGN_OR_RETURN(Json reply,
                                Fetch({{"seq", heard_ + 1}, {"next_by_subj", prefix_ + ">"}}));
      if (ErrorIn(reply) == kNoSuchMessage) {  // The rest has been purged.
        heard_ = revision;
        break;
      }
      LITHOGEN_RETURN_IF_ERROR(StatusOf(reply));
      const Json& message = reply["message"];
      std::string value;
      absl::Base64Unescape(message.value("data", ""), &value);
      Tell(message.value("subject", prefix_), value, message.value("seq", heard_ + 1));
    }
    return absl::OkStatus();
  }

  absl::Status Refuse(const std::string& key) {
    LITHOGEN_RETURN_IF_ERROR(Sync());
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
  const std::string bucket_, prefix_, echo_;
  Follower follower_;
  absl::Mutex mutex_;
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
