#pragma once

#include "server/cluster/connection.h"

namespace lithogen::server {

// The subject NAME.news. A message over the limit of NATS travels in parts.
std::unique_ptr<Bus> MakeNatsBus(const std::shared_ptr<Nats>& nats, const std::string& subject);

}  // namespace lithogen::server
