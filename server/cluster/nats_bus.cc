#include "server/cluster/nats_bus.h"

#include <absl/strings/numbers.h>

#include <list>

#include "core/schema/ids.h"
#include "core/schema/status.h"

namespace lithogen::server {
namespace {

constexpr size_t kHeaderRoom = 256;
constexpr size_t kMostUnfinished = 64;  // A message that has lost a part is pushed out in time.

class NatsBus : public Bus {
 public:
  NatsBus(std::shared_ptr<Nats> nats, std::string subject)
      : nats_(std::move(nats)), subject_(std::move(subject)) {}

  absl::Status Listen(Listener listener) override {
    LITHOGEN_ASSIGN_OR_RETURN(NatsSubscription news, nats_->Subscribe(subject_));
    listener_.emplace(std::move(news), [this, listener = std::move(listener)](
                                           const NatsMessage& part) { Gather(part, listener); });
    return absl::OkStatus();
  }

  void Publish(const std::string& message) override {
    const size_t room = std::max(nats_->most_payload(), 2 * kHeaderRoom) - kHeaderRoom;
    if (message.size() <= room) return nats_->Publish(subject_, message);
    const Nats::Headers headers = {{"Whole-Id", RandomId(16)},
                                   {"Whole-Size", absl::StrCat(message.size())}};
    for (size_t at = 0; at < message.size(); at += room)
      nats_->Publish(subject_, std::string_view(message).substr(at, room), headers);
  }

 private:
  struct Unfinished {
    std::string id, bytes;
  };

  // NATS keeps the order of one sender's messages.
  void Gather(const NatsMessage& part, const Listener& listener) {
    size_t size = 0;
    if (!absl::SimpleAtoi(HeaderOf(part, "Whole-Size"), &size))
      return listener(std::string(DataOf(part)));
    const std::string id = HeaderOf(part, "Whole-Id");
    auto whole = std::ranges::find(unfinished_, id, &Unfinished::id);
    if (whole == unfinished_.end()) whole = unfinished_.insert(whole, {id, {}});
    whole->bytes += DataOf(part);
    if (whole->bytes.size() == size) {
      listener(whole->bytes);
      unfinished_.erase(whole);
    }
    if (unfinished_.size() > kMostUnfinished) unfinished_.pop_front();
  }

  const std::shared_ptr<Nats> nats_;
  const std::string subject_;
  std::list<Unfinished> unfinished_;  // Only the listener's thread touches it.
  std::optional<NatsListener> listener_;
};

}  // namespace

std::unique_ptr<Bus> MakeNatsBus(const std::shared_ptr<Nats>& nats, const std::string& subject) {
  return std::make_unique<NatsBus>(nats, subject);
}

}  // namespace lithogen::server
