#include "server/gateway/router.h"

#include <absl/strings/str_split.h>

#include "core/schema/checksum.h"
#include "server/gateway/artifact_route.h"
#include "server/gateway/grpc_web.h"
#include "server/gateway/media_types.h"
#include "server/gateway/tile_route.h"

namespace lithogen::server {
namespace {

// The studio's Content Security Policy. The studio loads nothing from other origins, and its mesh
// decoder needs WebAssembly.
constexpr const char* kStudioCsp =
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' blob: data:; "
    "connect-src 'self' blob: data:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'";

std::string RouteOf(const HttpRequest& request) {
  for (const std::string probe : {"healthz", "readyz", "metrics"}) {
    if (request.path == "/" + probe) return probe;
  }
  if (request.path.starts_with("/v1/jobs/")) return "artifact";
  if (request.path.starts_with(kWorldsPath) || request.path.starts_with(kKeysPath)) return "tile";
  return request.path.starts_with("/lithogen.") || request.path.starts_with("/grpc.") ? "grpc-web"
                                                                                      : "studio";
}

}  // namespace

Router::Router(Node& node, std::shared_ptr<grpc::Channel> channel, Options options)
    : node_(node), channel_(std::move(channel)), options_(std::move(options)) {
  if (!channel_) return;
  const std::unique_ptr<Volume> folder = MakeFolderVolume(options_.studio_folder);
  for (const Volume::Entry& entry : folder->List("").value_or(std::vector<Volume::Entry>())) {
    if (const absl::StatusOr<Volume::File> file = folder->ReadAll(entry.name); file.ok())
      static_files_["/" + entry.name] = {file->bytes, '"' + Sha256(file->bytes) + '"'};
  }
}

std::optional<std::string> Router::RedirectOf(const v1::Artifact& file) const {
  if (options_.redirect_bytes == 0 || static_cast<double>(file.size()) < options_.redirect_bytes)
    return std::nullopt;
  return node_.state().volume.SignedUrl(ArtifactStore::PathOf(file.sha256()),
                                        MediaTypeOf(file.name()), file.name());
}

void Router::Handle(const std::shared_ptr<Exchange>& exchange) const {
  const HttpRequest& request = exchange->request;
  const std::string route = RouteOf(request);
  exchange->on_begin = [this, route, &headers = exchange->reply_headers](int status) {
    if (node_.closed()) headers["connection"] = "close";  // The next request goes elsewhere.
    node_.state().metrics.Record(Metric::kHttpRequests, 1,
                                 {{"route", route}, {"code", std::to_string(status)}});
  };
  exchange->reply_headers["x-content-type-options"] = "nosniff";
  if (exchange->over_limit && route != "healthz" && route != "readyz" && route != "metrics")
    return exchange->ReplyTooManyConnections();
  // Monitoring systems may use any host name, so these routes skip the origin policy.
  const bool open =
      route == "healthz" || route == "readyz" || (route == "metrics" && !options_.loopback);
  if (!open && !options_.policy.Admit(*exchange)) return;
  if (route == "grpc-web" ? request.method != "POST"
                          : request.method != "GET" && request.method != "HEAD") {
    const std::string allowed = exchange->reply_headers["allow"] =
        route == "grpc-web" ? "POST" : "GET, HEAD";
    return exchange->Reply(405, "only " + allowed + "\n");
  }
  if (route == "healthz") return exchange->Reply(200, "ok\n");
  if (route == "readyz")
    return node_.ready() ? exchange->Reply(200, "ready\n") : exchange->Reply(503, "not ready\n");
  if (route == "metrics") {
    exchange->reply_headers["content-type"] = "text/plain; version=0.0.4";
    return exchange->Reply(200, node_.ScrapeMetrics());
  }
  if (!channel_) return exchange->Reply(404, "this server is a worker; ask a front end\n");
  if (route == "grpc-web") return ServeGrpcWeb(channel_, exchange);
  if (route == "tile") {
    exchange->token = tile_token_;
    return ServeTile(channel_, exchange, {options_.secure, node_.state().backend.shared});
  }
  if (route == "studio") return ServeStaticFile(*exchange);
  const std::vector<std::string> parts = absl::StrSplit(request.path, '/');
  if (parts.size() != 6 || parts[4] != "artifacts")
    return exchange->Reply(404, "a job's file is at /v1/jobs/JOB_ID/artifacts/NAME\n");
  ServeArtifact(channel_, exchange, parts[3], parts[5],
                [this](const v1::Artifact& file) { return RedirectOf(file); });
}

void Router::ServeStaticFile(Exchange& exchange) const {
  const auto page =
      static_files_.find(exchange.request.path == "/" ? "/index.html" : exchange.request.path);
  if (page == static_files_.end()) {
    return exchange.Reply(
        404, has_studio() ? "not found\n" : "the studio is not built; run scripts/build studio\n");
  }
  Headers& headers = exchange.reply_headers;
  headers["content-type"] = MediaTypeOf(page->first);
  headers["content-security-policy"] = kStudioCsp;
  headers["cache-control"] = "no-cache";
  headers["etag"] = page->second.tag;
  if (exchange.request.Header("if-none-match") == page->second.tag) return exchange.Reply(304, "");
  exchange.Reply(200, page->second.bytes);
}

}  // namespace lithogen::server
