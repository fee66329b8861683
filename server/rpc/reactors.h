#pragma once

#include <grpcpp/support/server_callback.h>

#include "server/jobs/readers.h"
#include "server/rpc/call_manager.h"

// Reactors for unary and server-streaming calls. A handler runs only for a tenant with a valid key,
// and on a thread that may block.
namespace lithogen::server {

using Call = grpc::CallbackServerContext;

// `handle` takes the tenant, and returns the response or a status.
template <typename Response, typename Handle>
grpc::ServerUnaryReactor* ServeUnary(CallManager& calls, const char* method, Call* call,
                                     Response* response, Handle handle) {
  grpc::ServerUnaryReactor* reactor = call->DefaultReactor();
  const absl::StatusOr<Tenant> tenant = calls.Authenticate(*call, method);
  if (!tenant.ok()) {
    reactor->Finish(calls.FinishCall(method, tenant.status()));
    return reactor;
  }
  calls.Post(*tenant, [=, &calls] {
    absl::StatusOr<Response> result = handle(*tenant);
    if (result.ok()) response->Swap(&*result);
    reactor->Finish(calls.FinishCall(method, result.status()));
  });
  return reactor;
}

// Streams a Reader's messages with backpressure: the next message is read only when the previous
// write is done. Every write and the Finish are issued by Pump while `busy_` is set, so they never
// race. Pump runs on the read pool, because a Reader may wait on the store.
template <typename Message>
class StreamReactor : public grpc::ServerWriteReactor<Message>,
                      public OpenStream,
                      public std::enable_shared_from_this<StreamReactor<Message>> {
 public:
  using Opened = absl::StatusOr<std::unique_ptr<Reader<Message>>>;

  StreamReactor(CallManager& calls, const char* method, Call* call)
      : calls_(calls), method_(method), call_(call) {}

  static StreamReactor* Start(CallManager& calls, const char* method, Call* call,
                              std::function<Opened(const Tenant&)> open) {
    const auto stream = std::make_shared<StreamReactor>(calls, method, call);
    stream->self_ = stream;
    const absl::StatusOr<Tenant> tenant = calls.Authenticate(*call, method);
    if (const absl::Status admitted =
            tenant.ok() ? calls.AddStream(*tenant, stream) : tenant.status();
        admitted.ok()) {
      stream->tenant_ = *tenant;
      calls.Post(*tenant,
                 [stream, tenant, open = std::move(open)] { stream->Begin(open(*tenant)); });
    } else {
      stream->Begin(admitted);
    }
    return stream.get();
  }

  void Abort(const absl::Status& status) override {
    {
      const absl::MutexLock lock(&mutex_);
      end_.Update(status);
    }
    Wake();
  }

  void CancelIfStalled(absl::Time time) override {
    const std::scoped_lock lock(call_mutex_);
    if (call_ != nullptr && writing_since_ < absl::ToUnixMicros(time)) call_->TryCancel();
  }

  bool busy() override {
    const absl::MutexLock lock(&mutex_);
    return busy_;
  }

  void OnWriteDone(bool ok) override {
    // Frees the message now, because the next one may not come for a long time.
    Message().Swap(&in_flight_);
    {
      const absl::MutexLock lock(&mutex_);
      if (!ok) end_.Update(absl::CancelledError());
    }
    writing_since_ = kIdle;
    PostPump();
  }

  void OnCancel() override { Abort(absl::CancelledError()); }

  void OnDone() override {
    const std::shared_ptr<StreamReactor> last = std::move(self_);
    {
      const std::scoped_lock lock(call_mutex_);
      call_ = nullptr;
    }
    calls_.RemoveStream(this);
  }

 private:
  using Next = typename Reader<Message>::Next;
  static constexpr int64_t kIdle = INT64_MAX;

  void Begin(Opened opened) {
    if (!opened.ok()) return Send({.end = opened.status()});
    reader_ = *std::move(opened);
    reader_->SetWakeCallback([weak = this->weak_from_this()] {
      if (const auto alive = weak.lock()) alive->Wake();
    });
    PostPump();
  }

  void Wake() {
    {
      const absl::MutexLock lock(&mutex_);
      has_news_ = true;
      if (std::exchange(busy_, true)) return;
    }
    PostPump();
  }

  void PostPump() {
    calls_.PostRead(tenant_, [self = this->shared_from_this()] { self->Pump(); });
  }

  void Pump() {
    for (;;) {
      absl::Status end;
      {
        const absl::MutexLock lock(&mutex_);
        has_news_ = false;
        end = end_;
      }
      Next next = end.ok() ? reader_->Read() : Next{.end = end};
      if (next.message || next.end) return Send(std::move(next));
      const absl::MutexLock lock(&mutex_);
      busy_ = has_news_;
      if (!busy_) return;
    }
  }

  void Send(Next next) {
    writing_since_ = NowMicros();
    if (next.message) {
      in_flight_ = *std::move(next.message);
      this->StartWrite(&in_flight_);
    } else {
      reader_.reset();
      this->Finish(calls_.FinishCall(method_, *next.end));
    }
  }

  CallManager& calls_;
  const char* const method_;
  std::shared_ptr<StreamReactor> self_;  // Keeps the stream alive for gRPC until OnDone.
  Message in_flight_;
  // Recursive, because TryCancel may run OnDone on the calling thread.
  std::recursive_mutex call_mutex_;
  Call* call_;

  Tenant tenant_;
  std::unique_ptr<Reader<Message>> reader_;  // Used only by whoever has set `busy_`.
  absl::Mutex mutex_;
  bool has_news_ ABSL_GUARDED_BY(mutex_) = false;  // Woken since the last read began.
  absl::Status end_ ABSL_GUARDED_BY(mutex_);
  bool busy_ ABSL_GUARDED_BY(mutex_) = true;    // Also true until the reader is opened.
  std::atomic<int64_t> writing_since_ = kIdle;  // In Unix microseconds.
};

}  // namespace lithogen::server
