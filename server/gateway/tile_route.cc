#include "server/gateway/tile_route.h"

#include <absl/strings/escaping.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>

#include "core/schema/checksum.h"
#include "lithogen/v1/world_service.pb.h"
#include "server/gateway/media_types.h"
#include "server/gateway/wire.h"

namespace lithogen::server {
namespace {

void Send(Exchange& exchange, const v1::ReadTileRequest& tile, bool secure, std::string body) {
  const HttpRequest& request = exchange.request;
  Headers& headers = exchange.reply_headers;
  // A shared cache must not give a tenant's tile to a caller without the key.
  headers["cache-control"] =
      absl::StrCat(request.Header("authorization").empty() ? "public" : "private",
                   ", max-age=31536000, immutable");
  // MapLibre accepts only absolute URLs in a TileJSON file.
  if (tile.path() == "terrain.json" || tile.path() == "color.json") {
    const bool tls = secure || request.Header("x-forwarded-proto") == "https";
    const std::string folder =
        absl::StrCat(tls ? "https://" : "http://", absl::CHexEscape(request.Header("host")),
                     std::string(kWorldsPath), tile.world_id(), "/");
    body = absl::StrReplaceAll(body, {{R"("tiles":[")", R"("tiles":[")" + folder}});
    headers["cache-control"] = "private, no-cache";
  }
  const std::string& tag = headers["etag"] = '"' + Sha256(body) + '"';
  if (request.Header("if-none-match").find(tag) != std::string::npos)
    return exchange.Reply(304, "");
  headers["content-type"] = MediaTypeOf(tile.path());
  exchange.Reply(200, std::move(body));
}

}  // namespace

void ServeTile(const std::shared_ptr<grpc::Channel>& channel,
               const std::shared_ptr<Exchange>& exchange, bool secure) {
  // A string field must be valid UTF-8.
  const std::string rest = absl::CHexEscape(exchange->request.path.substr(kWorldsPath.size()));
  const std::pair<std::string, std::string> parts = absl::StrSplit(rest, absl::MaxSplits('/', 1));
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
    status.code == 0 ? Send(*exchange, tile, secure, std::move(*body))
                     : ReplyWithError(*exchange, status);
  };
  StartProxyCall(channel, exchange,
                 {"/lithogen.v1.WorldService/ReadTile", tile.SerializeAsString(), keep, end});
}

}  // namespace lithogen::server
