#pragma once

#include "server/gateway/proxy_call.h"

namespace lithogen::server {

// Answers a GET or HEAD of a job's file, with ETag and Range, through JobService.
void ServeArtifact(const std::shared_ptr<grpc::Channel>& channel,
                   const std::shared_ptr<Exchange>& exchange, const std::string& job_id,
                   const std::string& name);

}  // namespace lithogen::server
