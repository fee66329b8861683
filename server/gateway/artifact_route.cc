#include "server/gateway/artifact_route.h"

#include <absl/strings/escaping.h>
#include <absl/strings/str_cat.h>

#include "core/schema/names.h"
#include "lithogen/v1/job_service.pb.h"
#include "server/gateway/media_types.h"
#include "server/gateway/wire.h"

namespace lithogen::server {
namespace {

using Channel = std::shared_ptr<grpc::Channel>;

// The response headers are sent only with the first chunk, so that a damaged file can still be
// reported as an HTTP error.
void SendRange(const Channel& channel, const std::shared_ptr<Exchange>& exchange,
               const std::string& job_id, const std::string& name, ByteRange range) {
  v1::ReadArtifactRequest request;
  request.set_job_id(job_id);
  request.set_name(name);
  request.set_offset(range.begin);
  request.set_limit(range.end - range.begin);
  const auto begun = std::make_shared<bool>(false);
  const auto send = [=](const std::string& message, std::function<void()> more) {
    if (!std::exchange(*begun, true)) exchange->Begin(range.status, range.end - range.begin);
    v1::Chunk chunk;
    chunk.ParseFromString(message);
    exchange->Send(std::move(*chunk.mutable_data()), std::move(more));
  };
  const auto end = [=](const ProxyCall::Status& status) {
    if (!*begun) return ReplyWithError(*exchange, status);
    status.code == 0 ? exchange->End() : exchange->Abort();
  };
  StartProxyCall(channel, exchange,
                 {"/lithogen.v1.JobService/ReadArtifact", request.SerializeAsString(), send, end});
}

void SendFile(const Channel& channel, const std::shared_ptr<Exchange>& exchange, const v1::Job& job,
              const std::string& name, const Redirector& redirect) {
  if (job.state() != v1::JOB_STATE_SUCCEEDED)
    return exchange->Reply(409, "the job has no files, as it has not succeeded\n");
  const auto file = std::find_if(job.artifacts().begin(), job.artifacts().end(),
                                 [&](const v1::Artifact& each) { return each.name() == name; });
  if (file == job.artifacts().end())
    return exchange->Reply(404, "the job has no file " + Quoted(name) + "\n");

  const HttpRequest& request = exchange->request;
  const std::string tag = absl::StrCat("\"", file->sha256(), "\"");
  Headers& headers = exchange->reply_headers;
  headers["etag"] = tag;
  headers["accept-ranges"] = "bytes";
  // Caches must revalidate, so that the API key is checked each time.
  headers["cache-control"] = "private, no-cache";
  headers["content-security-policy"] = "sandbox";
  const std::string held = request.Header("if-none-match"), since = request.Header("if-range");
  if (held == "*" || held.find(tag) != std::string::npos) return exchange->Reply(304, "");
  if (const auto url = request.method == "GET" ? redirect(*file) : std::nullopt) {
    headers["location"] = *url;
    headers["cache-control"] = "no-store";
    return exchange->Reply(307, "");
  }
  const bool ranged = request.method == "GET" && (since.empty() || since == tag);
  const ByteRange range = ParseRange(ranged ? request.Header("range") : "", file->size());
  if (range.status == 416) {
    headers["content-range"] = absl::StrCat("bytes */", file->size());
    return exchange->Reply(416, absl::StrCat("the file has ", file->size(), " bytes\n"));
  }
  if (range.status == 206)
    headers["content-range"] =
        absl::StrCat("bytes ", range.begin, "-", range.end - 1, "/", file->size());
  headers["content-type"] = MediaTypeOf(name);
  if (request.method == "GET" && file->size() > 0)
    return SendRange(channel, exchange, job.job_id(), name, range);
  exchange->Begin(200, file->size());
  exchange->End();
}

}  // namespace

void ServeArtifact(const Channel& channel, const std::shared_ptr<Exchange>& exchange,
                   const std::string& job_id, const std::string& name, const Redirector& redirect) {
  v1::GetJobRequest request;
  request.set_job_id(absl::CHexEscape(job_id));  // A string field must be valid UTF-8.
  const auto job = std::make_shared<v1::Job>();
  const auto keep = [job](const std::string& message, const std::function<void()>& more) {
    job->ParseFromString(message);
    more();
  };
  const auto end = [=](const ProxyCall::Status& status) {
    status.code == 0 ? SendFile(channel, exchange, *job, name, redirect)
                     : ReplyWithError(*exchange, status);
  };
  StartProxyCall(channel, exchange,
                 {"/lithogen.v1.JobService/GetJob", request.SerializeAsString(), keep, end});
}

}  // namespace lithogen::server
