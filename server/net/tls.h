#pragma once

#include <string>

namespace lithogen::server {

// The contents of PEM files.
struct Tls {
  std::string certificate, key;
  // If set, every client needs a certificate signed by this CA (mutual TLS).
  std::string client_authority;

  bool enabled() const { return !certificate.empty(); }
};

}  // namespace lithogen::server
