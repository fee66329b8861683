#include <absl/synchronization/mutex.h>

#include <map>

#include "core/schema/status.h"
#include "server/store/sqlite_record_store.h"

namespace lithogen::server {
namespace {

class LocalQueue : public WorkQueue {
 public:
  absl::Status Push(const std::string& lane, const std::string& run_id) override {
    const absl::MutexLock lock(&mutex_);
    tickets_[{lane, ++latest_}] = run_id;
    return absl::OkStatus();
  }

  absl::StatusOr<std::unique_ptr<Lease>> Take(const std::string& lane) override {
    const absl::MutexLock lock(&mutex_);
    const auto first = tickets_.lower_bound({lane, 0});
    if (first == tickets_.end() || first->first.first != lane) return nullptr;
    return std::make_unique<LocalLease>(*this, tickets_.extract(first));
  }

 private:
  using Tickets = std::map<std::pair<std::string, uint64_t>, std::string>;

  class LocalLease : public Lease {
   public:
    LocalLease(LocalQueue& queue, Tickets::node_type ticket)
        : queue_(queue), ticket_(std::move(ticket)) {}
    ~LocalLease() override {
      const absl::MutexLock lock(&queue_.mutex_);
      if (!acked_) queue_.tickets_.insert(std::move(ticket_));
    }

    const std::string& run_id() const override { return ticket_.mapped(); }
    uint64_t ticket() const override { return ticket_.key().second; }
    void Renew() override {}
    void LeaveToHolder() override {}
    void Ack() override { acked_ = true; }

   private:
    LocalQueue& queue_;
    Tickets::node_type ticket_;
    bool acked_ = false;
  };

  absl::Mutex mutex_;
  Tickets tickets_ ABSL_GUARDED_BY(mutex_);
  uint64_t latest_ ABSL_GUARDED_BY(mutex_) = 0;
};

class LocalBus : public Bus {
 public:
  absl::Status Subscribe(MessageCallback on_message) override {
    on_message_ = std::move(on_message);
    return absl::OkStatus();
  }
  void Publish(const std::string& message) override {
    if (on_message_) on_message_(message);
  }

 private:
  MessageCallback on_message_;
};

}  // namespace

absl::StatusOr<Backend> OpenLocalBackend(const std::string& path) {
  auto record_store = OpenSqliteRecordStore(path);
  LITHOGEN_RETURN_IF_ERROR(record_store.status());
  return Backend{*std::move(record_store),
                 std::make_unique<LocalQueue>(),
                 std::make_unique<LocalBus>(),
                 /*shared=*/false,
                 0,
                 std::make_unique<LocalBus>()};
}

}  // namespace lithogen::server
