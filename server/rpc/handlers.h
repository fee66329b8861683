#pragma once

#include <grpcpp/impl/service_type.h>

#include <map>

#include "server/rpc/call_manager.h"

namespace lithogen::server {

// Creates the services of lithogen.v1, keyed by full name. They hold no logic, and only delegate.
std::map<std::string, std::unique_ptr<grpc::Service>> MakeHandlers(CallManager& calls);

}  // namespace lithogen::server
