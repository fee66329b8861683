#include "server/net/listener.h"

#include <absl/strings/numbers.h>
#include <absl/time/clock.h>
#include <arpa/inet.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/schema/status.h"

namespace lithogen::server {
namespace {

constexpr size_t kMaxRefused = 64;

uint64_t InodeOf(int socket) {
  struct stat info = {};
  return fstat(socket, &info) == 0 && S_ISSOCK(info.st_mode) ? info.st_ino : 0;
}

void Enable(int socket, int level, int option) {
  const int on = 1;
  setsockopt(socket, level, option, &on, sizeof(on));
}

int AcceptNonBlockingSocket(int listener) {
#ifdef __linux__
  return accept4(listener, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
#else
  // Only Linux wakes a blocked accept when the socket is shut down, so other systems poll.
  pollfd waiting = {listener, POLLIN, 0};
  errno = 0;
  const int socket = poll(&waiting, 1, 100) > 0 ? accept(listener, nullptr, nullptr) : -1;
  if (socket >= 0) {
    fcntl(socket, F_SETFD, FD_CLOEXEC);
    fcntl(socket, F_SETFL, O_NONBLOCK);
  }
  return socket;
#endif
}

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Bind(const std::string& protocol,
                                                         const std::string& address,
                                                         size_t max_connections) {
  const auto refuse = [&](const std::string& why) {
    return absl::UnavailableError(
        absl::StrCat("cannot listen for ", protocol, " on ", address, ": ", why));
  };
  const size_t colon = address.rfind(':');
  uint32_t port = 0;
  if (colon == std::string::npos || colon == 0 ||
      !absl::SimpleAtoi(address.substr(colon + 1), &port) || port > UINT16_MAX) {
    return Invalid("the ", protocol, " address \"", address, "\" is not HOST:PORT");
  }
  std::string host = address.substr(0, colon);
  std::erase_if(host, [](char c) { return c == '[' || c == ']'; });
  addrinfo hints = {}, *found = nullptr;
  hints.ai_socktype = SOCK_STREAM;
  if (const int error = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found))
    return refuse(gai_strerror(error));
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);
  for (addrinfo* other = found; other != nullptr; other = other->ai_next) {
    if (other->ai_family == AF_INET && found->ai_family != AF_INET) found = other;
  }

  std::unique_ptr<Listener> listener(new Listener);
  const int socket = listener->socket_ = ::socket(found->ai_family, SOCK_STREAM, 0);
  fcntl(socket, F_SETFD, FD_CLOEXEC);
  Enable(socket, SOL_SOCKET, SO_REUSEADDR);
  if (socket < 0 || bind(socket, found->ai_addr, found->ai_addrlen) != 0 ||
      listen(socket, SOMAXCONN) != 0 ||
      getsockname(socket, found->ai_addr, &found->ai_addrlen) != 0) {
    return refuse(std::generic_category().message(errno));
  }
  std::array<char, NI_MAXHOST> number = {};
  std::array<char, NI_MAXSERV> service = {};
  getnameinfo(found->ai_addr, found->ai_addrlen, number.data(), number.size(), service.data(),
              service.size(), NI_NUMERICHOST | NI_NUMERICSERV);
  const std::string_view bound = number.data();
  listener->loopback_ = bound.starts_with("127.") || bound == "::1";
  listener->address_ = address.substr(0, colon + 1) + service.data();
  listener->max_connections_ = max_connections;
  return listener;
}

Listener::~Listener() {
  thread_.request_stop();
  shutdown(socket_, SHUT_RDWR);  // Wakes the thread.
  if (thread_.joinable()) thread_.join();
  close(socket_);
  for (const int socket : refused_) close(socket);
}

void Listener::Start(Handler handler, std::string rejection, size_t reserve_slots) {
  reserve_slots_ = reserve_slots;
  thread_ = std::jthread([this, handler = std::move(handler),
                          rejection = std::move(rejection)](const std::stop_token& stop) {
    while (!stop.stop_requested()) Accept(handler, rejection);
  });
}

void Listener::Accept(const Handler& handler, const std::string& rejection) {
  const int socket = AcceptNonBlockingSocket(socket_);
  if (socket < 0) {
    // When file descriptors run out, accept fails at once. The pause prevents a busy loop.
    if (errno == EMFILE || errno == ENFILE) absl::SleepFor(absl::Milliseconds(100));
    return;
  }
  if (connections_.size() >= max_connections_)
    std::erase_if(connections_, [](const Connection& c) { return InodeOf(c.socket) != c.inode; });
  if (connections_.size() < max_connections_ + reserve_slots_) {
    const bool over_limit = connections_.size() >= max_connections_ &&
                            static_cast<size_t>(std::ranges::count(
                                connections_, false, &Connection::over_limit)) >= max_connections_;
    connections_.push_back({socket, InodeOf(socket), over_limit});
    Enable(socket, IPPROTO_TCP, TCP_NODELAY);
    handler(socket, over_limit);
    return;
  }
  send(socket, rejection.data(), rejection.size(), MSG_NOSIGNAL);
  shutdown(socket, SHUT_WR);
  refused_.push_back(socket);
  if (refused_.size() > kMaxRefused) {
    close(refused_.front());
    refused_.pop_front();
  }
}

}  // namespace lithogen::server
