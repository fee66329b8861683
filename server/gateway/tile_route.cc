#include "server/gateway/tile_route.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>

#include <nlohmann/json.hpp>
#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/world/address.h"
#include "lithogen/v1/world_service.pb.h"
#include "server/gateway/media_types.h"
#include "server/gateway/wire.h"

namespace lithogen::server {
namespace {

// The URL of the request's folder as the client sees it, which a proxy tells in its headers.
std::string PublicFolder(const HttpRequest& request, bool secure) {
  // Each proxy of a chain appends its value, so the first is the client's.
  const auto forwarded = [&](const std::string& name, const std::string& otherwise) {
    const std::string all = request.Header("x-forwarded-" + name);
    return all.empty() ? otherwise
                       : std::string(absl::StripAsciiWhitespace(all.substr(0, all.find(','))));
  };
  const bool tls = secure || forwarded("proto", "") == "https";
  return absl::StrCat(tls ? "https://" : "http://", forwarded("host", request.Header("host")),
                      absl::StripSuffix(forwarded("prefix", ""), "/"),
                      request.path.substr(0, request.path.rfind('/') + 1));
}

void Send(Exchange& exchange, const v1::ReadTileRequest& tile, bool secure, std::string body) {
  const HttpRequest& request = exchange.request;
  Headers& headers = exchange.reply_headers;
  // A shared cache must not give a tenant's tile to a caller without the key.
  const bool is_public =
      request.Header("authorization").empty() || request.path.starts_with(kKeysPath);
  headers["cache-control"] =
      absl::StrCat(is_public ? "public" : "private",
                   world::VersionOf(tile.path()) ? ", max-age=31536000, immutable" : ", no-cache");
  // MapLibre accepts only absolute URLs in a TileJSON file.
  if (tile.path() == "terrain.json" || tile.path() == "color.json") {
    auto json = nlohmann::ordered_json::parse(body);
    json["tiles"][0] = PublicFolder(request, secure) + json["tiles"][0].get<std::string>();
    body = json.dump(-1, ' ', /*ensure_ascii=*/false, nlohmann::json::error_handler_t::replace);
    headers["cache-control"] = "private, no-cache";
  }
  const std::string& tag = headers["etag"] = '"' + Sha256(body) + '"';
  if (request.Header("if-none-match").find(tag) != std::string::npos)
    return exchange.Reply(304, "");
  headers["content-type"] = MediaTypeOf(tile.path());
  exchange.Reply(200, std::move(body));
}

// A viewer never retries a failed tile, but it follows a redirect, and the load balancer then picks
// another front end.
void RedirectToItself(Exchange& exchange) {
  const std::string& path = exchange.request.path;
  exchange.reply_headers["location"] = "." + path.substr(path.rfind('/'));
  exchange.reply_headers["cache-control"] = "no-store";
  exchange.Reply(307, "this server is shutting down\n");
}

}  // namespace

void ServeTile(const std::shared_ptr<grpc::Channel>& channel,
               const std::shared_ptr<Exchange>& exchange, TileRouteOptions options) {
  HttpRequest& request = exchange->request;
  std::string rest = request.path.substr(kWorldsPath.size());
  if (request.path.starts_with(kKeysPath)) {
    const std::pair<std::string, std::string> keyed =
        absl::StrSplit(request.path.substr(kKeysPath.size()), absl::MaxSplits("/worlds/", 1));
    request.headers["authorization"] = "TilesOnly " + keyed.first;
    rest = keyed.second;
  }
  // A string field must be valid UTF-8.
  const std::pair<std::string, std::string> parts =
      absl::StrSplit(absl::CHexEscape(rest), absl::MaxSplits('/', 1));
  v1::ReadTileRequest tile;
  tile.set_world_id(parts.first);
  tile.set_path(parts.second);
  const auto body = std::make_shared<std::string>();
  const auto keep = [body](const std::string& message, const std::function<void()>& more) {
    v1::Chunk chunk;
    chunk.ParseFromString(message);
    *body += chunk.data();
    more();
  };
  const auto end = [=](const ProxyCall::Status& status) {
    if (status.code == 0) return Send(*exchange, tile, options.secure, std::move(*body));
    const bool is_leaving =
        ReasonOf(DecodeDetails(status.code, status.message, status.details)) == "SHUTTING_DOWN";
    if (is_leaving && options.in_cluster) return RedirectToItself(*exchange);
    ReplyWithError(*exchange, status);
  };
  StartProxyCall(channel, exchange,
                 {"/lithogen.v1.WorldService/ReadTile", tile.SerializeAsString(), keep, end});
}

}  // namespace lithogen::server
