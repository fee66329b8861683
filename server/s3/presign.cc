#include "server/s3/presign.h"

#include <absl/strings/escaping.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/strip.h>
#include <openssl/hmac.h>
#include <openssl/sha.h>

#include "core/schema/checksum.h"

namespace lithogen::server::s3 {
namespace {

std::string Hmac(const std::string& key, const std::string& text) {
  std::string digest(SHA256_DIGEST_LENGTH, 0);
  HMAC(EVP_sha256(), key.data(), static_cast<int>(key.size()),
       reinterpret_cast<const unsigned char*>(text.data()), text.size(),
       reinterpret_cast<unsigned char*>(digest.data()), nullptr);
  return digest;
}

}  // namespace

std::string Presign(const std::string& url, Fields query, const Credentials& credentials,
                    const std::string& region, absl::Time now, absl::Duration life) {
  const std::string algorithm = "AWS4-HMAC-SHA256";
  const std::string time = absl::FormatTime("%Y%m%dT%H%M%SZ", now, absl::UTCTimeZone());
  const std::string day = time.substr(0, time.find('T'));
  const std::string scope = absl::StrCat(day, "/", region, "/s3/aws4_request");
  query.insert({{"X-Amz-Algorithm", algorithm},
                {"X-Amz-Credential", absl::StrCat(credentials.access_key, "/", scope)},
                {"X-Amz-Date", time},
                {"X-Amz-Expires", absl::StrCat(absl::ToInt64Seconds(life))},
                {"X-Amz-SignedHeaders", "host"}});
  if (!credentials.session_token.empty()) query["X-Amz-Security-Token"] = credentials.session_token;
  const std::string encoded = EncodeQuery(query);
  const size_t host = url.find("//") + 2, path = url.find('/', host);
  // A client leaves the scheme's default port out of its Host header.
  const std::string authority(absl::StripSuffix(absl::string_view(url).substr(host, path - host),
                                                url.starts_with("https") ? ":443" : ":80"));
  const std::string canonical = absl::StrCat("GET\n", url.substr(path), "\n", encoded,
                                             "\nhost:", authority, "\n\nhost\nUNSIGNED-PAYLOAD");
  std::string key = "AWS4" + credentials.secret_key;
  for (const std::string& step : {day, region, std::string("s3"), std::string("aws4_request")})
    key = Hmac(key, step);
  const std::string signature =
      Hmac(key, absl::StrCat(algorithm, "\n", time, "\n", scope, "\n", Sha256(canonical)));
  return absl::StrCat(url, "?", encoded, "&X-Amz-Signature=", absl::BytesToHexString(signature));
}

}  // namespace lithogen::server::s3
