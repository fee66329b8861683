#pragma once

#include <grpcpp/impl/service_type.h>

#include <map>

#include "server/rpc/calls.h"

namespace lithogen::server {

// The services of lithogen.v1, by full name. They only delegate.
std::map<std::string, std::unique_ptr<grpc::Service>> MakeHandlers(Calls& calls);

}  // namespace lithogen::server
