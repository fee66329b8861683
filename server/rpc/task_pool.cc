#include "server/rpc/task_pool.h"

namespace lithogen::server {
namespace {

constexpr int kThreadsForTenant = 8;
constexpr size_t kMostThreads = 128;

}  // namespace

TaskPool::~TaskPool() {
  const absl::MutexLock lock(&mutex_);
  stopped_ = true;
}

void TaskPool::Post(const std::string& tenant, std::function<void()> task) {
  const absl::MutexLock lock(&mutex_);
  Lane& lane = lanes_[tenant];
  if (lane.admitted == kThreadsForTenant) return lane.waiting.push_back(std::move(task));
  ++lane.admitted;
  ready_.emplace_back(&lane, std::move(task));
  if (threads_.size() < std::min(++admitted_, kMostThreads))
    threads_.emplace_back([this] { Run(); });
}

void TaskPool::Run() {
  const auto has_news = [this]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
    return stopped_ || !ready_.empty();
  };
  const absl::MutexLock lock(&mutex_);
  for (mutex_.Await(absl::Condition(&has_news)); !ready_.empty();
       mutex_.Await(absl::Condition(&has_news))) {
    auto [lane, task] = std::move(ready_.front());
    ready_.pop_front();
    mutex_.Unlock();
    task();
    task = nullptr;
    mutex_.Lock();
    if (lane->waiting.empty()) {
      --lane->admitted;
      --admitted_;
    } else {
      ready_.emplace_back(lane, std::move(lane->waiting.front()));
      lane->waiting.pop_front();
    }
  }
}

}  // namespace lithogen::server
