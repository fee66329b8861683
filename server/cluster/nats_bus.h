#pragma once

#include "server/cluster/connection.h"

namespace lithogen::server {

// A bus on one NATS subject, such as NAME.news. A message over the NATS payload limit is split into
// fragments, and reassembled by the receiver.
std::unique_ptr<Bus> MakeNatsBus(const std::shared_ptr<Nats>& nats, const std::string& subject);

}  // namespace lithogen::server
