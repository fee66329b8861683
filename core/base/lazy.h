#pragma once

#include <tbb/collaborative_call_once.h>

#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "core/base/context.h"

namespace lithogen {

// A lazily computed value, or a ready one. Copies share it. Thread-safe: threads that ask for it
// during the computation join in its parallel loops.
template <typename T>
class Lazy {
 public:
  Lazy() : Lazy(T()) {}
  // NOLINTNEXTLINE(google-explicit-constructor): a ready value converts implicitly.
  Lazy(T value) : state_(std::make_shared<State>()) { state_->value.emplace(std::move(value)); }

  // `make` gets a context that is cancelled with the asker's, and reports nothing.
  static Lazy From(std::function<T(Context&)> make) { return Lazy(std::move(make), 0); }

  const T& Get(const Context& job) const {
    if (state_->make) {
      tbb::collaborative_call_once(state_->once, [&] {
        Context context = Context::Within(job);
        state_->value.emplace(state_->make(context));
      });
    }
    return *state_->value;
  }

  // It must have been computed.
  const T& value() const { return *state_->value; }

  // Like Get, but `make` reports its progress to `job`. Call it on the job's own thread.
  const T& Compute(Context& job) const {
    if (state_->make)
      tbb::collaborative_call_once(state_->once, [&] { state_->value.emplace(state_->make(job)); });
    return *state_->value;
  }

  // Like Get, but the pointer keeps the value alive.
  std::shared_ptr<const T> Share(const Context& job) const { return {state_, &Get(job)}; }

 private:
  struct State {
    std::function<T(Context&)> make;
    std::optional<T> value;
    tbb::collaborative_once_flag once;
  };

  Lazy(std::function<T(Context&)> make, int) : state_(std::make_shared<State>()) {
    state_->make = std::move(make);
  }

  std::shared_ptr<State> state_;
};

}  // namespace lithogen
