#pragma once

#include "lithogen/v1/job.pb.h"
#include "server/gateway/proxy_call.h"

namespace lithogen::server {

// Returns the URL from which the client should fetch a file, or nothing if the server sends it.
using Redirector = std::function<std::optional<std::string>(const v1::Artifact&)>;

// Answers GET and HEAD of /v1/jobs/JOB_ID/artifacts/NAME, with ranges and conditional requests.
void ServeArtifact(const std::shared_ptr<grpc::Channel>& channel,
                   const std::shared_ptr<Exchange>& exchange, const std::string& job_id,
                   const std::string& name, const Redirector& redirect);

}  // namespace lithogen::server
