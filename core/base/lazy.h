#pragma once

#include <tbb/collaborative_call_once.h>

#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "core/base/context.h"

namespace lithogen {

// A value that is given, or else made when it is first asked for. Copies share it. Thread-safe:
// threads that ask while it is being made help to make it.
template <typename T>
class Lazy {
 public:
  Lazy() : Lazy(T()) {}
  // NOLINTNEXTLINE(google-explicit-constructor): a value stands for itself.
  Lazy(T value) : state_(std::make_shared<State>()) { state_->value.emplace(std::move(value)); }

  // `make` gets a context that is cancelled with the asker's, and reports nothing.
  static Lazy From(std::function<T(Context&)> make) { return Lazy(std::move(make), 0); }

  bool is_given() const { return !state_->make; }

  const T& Get(const Context& job) const {
    if (state_->make) {
      tbb::collaborative_call_once(state_->once, [&] {
        Context context = Context::Within(job);
        state_->value.emplace(state_->make(context));
      });
    }
    return *state_->value;
  }

  // The same, for a holder that may outlive every copy.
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
