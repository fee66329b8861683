#pragma once

#include <string>

namespace lithogen::server {

// The contents of PEM files.
struct Tls {
  std::string certificate, key;
  std::string client_authority;  // With one, every client needs a certificate that it has signed.

  bool enabled() const { return !certificate.empty(); }
};

}  // namespace lithogen::server
