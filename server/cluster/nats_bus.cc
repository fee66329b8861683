#include "server/cluster/nats_bus.h"

#include <absl/strings/numbers.h>

#include <list>

#include "core/schema/ids.h"
#include "core/schema/status.h"

namespace lithogen::server {
namespace {

constexpr size_t kHeaderRoom = 256;
// The cap on partly reassembled messages. One that has lost a fragment is eventually evicted.
constexpr size_t kMaxPartialMessages = 64;

class NatsBus : public Bus {
 public:
  NatsBus(std::shared_ptr<Nats> nats, std::string subject)
      : nats_(std::move(nats)), subject_(std::move(subject)) {}

  absl::Status Subscribe(MessageCallback on_message) override {
    LITHOGEN_ASSIGN_OR_RETURN(NatsSubscription subscription, nats_->Subscribe(subject_));
    subscriber_.emplace(std::move(subscription),
                        [this, on_message = std::move(on_message)](const NatsMessage& fragment) {
                          Reassemble(fragment, on_message);
                        });
    return absl::OkStatus();
  }

  void Publish(const std::string& message) override {
    const size_t room = std::max(nats_->max_payload(), 2 * kHeaderRoom) - kHeaderRoom;
    if (message.size() <= room) return nats_->Publish(subject_, message);
    const Nats::Headers headers = {{"Whole-Id", RandomId(16)},
                                   {"Whole-Size", absl::StrCat(message.size())}};
    for (size_t at = 0; at < message.size(); at += room)
      nats_->Publish(subject_, std::string_view(message).substr(at, room), headers);
  }

 private:
  struct PartialMessage {
    std::string id, bytes;
  };

  // Fragments need no index, because NATS preserves the order of one sender's messages.
  void Reassemble(const NatsMessage& fragment, const MessageCallback& on_message) {
    size_t size = 0;
    if (!absl::SimpleAtoi(HeaderOf(fragment, "Whole-Size"), &size))
      return on_message(std::string(DataOf(fragment)));
    const std::string id = HeaderOf(fragment, "Whole-Id");
    auto whole = std::ranges::find(partial_, id, &PartialMessage::id);
    if (whole == partial_.end()) whole = partial_.insert(whole, {id, {}});
    whole->bytes += DataOf(fragment);
    if (whole->bytes.size() == size) {
      on_message(whole->bytes);
      partial_.erase(whole);
    }
    if (partial_.size() > kMaxPartialMessages) partial_.pop_front();
  }

  const std::shared_ptr<Nats> nats_;
  const std::string subject_;
  std::list<PartialMessage> partial_;  // Used only on the subscriber's thread.
  std::optional<NatsSubscriber> subscriber_;
};

}  // namespace

std::unique_ptr<Bus> MakeNatsBus(const std::shared_ptr<Nats>& nats, const std::string& subject) {
  return std::make_unique<NatsBus>(nats, subject);
}

}  // namespace lithogen::server
