#pragma once

#include <optional>

#include "server/access/keys.h"
#include "server/gateway/origins.h"
#include "server/jobs/settings.h"
#include "server/storage/storage.h"

namespace lithogen::server {

struct Flags {
  std::string grpc_address = "127.0.0.1:50051";
  std::string http_address = "127.0.0.1:8080";
  std::string studio_dir;
  // If one of these two is set, the program copies data and does not serve.
  std::string backup_to, import_from;
  Settings settings;
  StorageOptions storage;
  double redirect_bytes = 0;
  Keyring::Options access;
  OriginPolicy policy;
  std::string tls_cert, tls_key, tls_client_ca;  // Paths.
  int max_connections = 1024, max_streams = 1024;
  absl::Duration stall_timeout, drain;
};

// Reads the command line and the LITHOGEN_* variables. Returns an exit status if the program has
// nothing more to do, as after --help or an error.
std::optional<int> ParseFlags(int argc, char** argv, Flags& flags);

}  // namespace lithogen::server
