#include "server/rpc/task_pool.h"

namespace lithogen::server {
namespace {

constexpr size_t kMaxThreads = 128;

}  // namespace

TaskPool::~TaskPool() {
  const absl::MutexLock lock(&mutex_);
  stopped_ = true;
}

void TaskPool::Post(const std::string& tenant, std::function<void()> task) {
  const absl::MutexLock lock(&mutex_);
  TenantQueue& queue = queues_[tenant];
  if (queue.admitted == threads_per_tenant_) return queue.waiting.push_back(std::move(task));
  ++queue.admitted;
  ready_.emplace_back(&queue, std::move(task));
  if (threads_.size() < std::min(++admitted_, kMaxThreads))
    threads_.emplace_back([this] { Run(); });
}

void TaskPool::Run() {
  const auto has_work = [this]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
    return stopped_ || !ready_.empty();
  };
  const absl::MutexLock lock(&mutex_);
  for (mutex_.Await(absl::Condition(&has_work)); !ready_.empty();
       mutex_.Await(absl::Condition(&has_work))) {
    auto [queue, task] = std::move(ready_.front());
    ready_.pop_front();
    mutex_.Unlock();
    task();
    task = nullptr;
    mutex_.Lock();
    if (queue->waiting.empty()) {
      --queue->admitted;
      --admitted_;
    } else {
      ready_.emplace_back(queue, std::move(queue->waiting.front()));
      queue->waiting.pop_front();
    }
  }
}

}  // namespace lithogen::server
