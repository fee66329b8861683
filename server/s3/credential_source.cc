#include "server/s3/credential_source.h"

#include <absl/strings/ascii.h>

#include "core/schema/text.h"
#include "server/s3/xml.h"

namespace lithogen::server::s3 {

CredentialSource::CredentialSource(const Options& options, HttpClient& http)
    : options_(options), http_(http), current_(options.keys) {
  if (current_.access_key.empty()) current_.expiry = absl::InfinitePast();
}

Credentials CredentialSource::Current() const {
  const absl::MutexLock lock(&mutex_);
  return current_;
}

bool CredentialSource::IsDue() const {
  const absl::MutexLock lock(&mutex_);
  return options_.keys.access_key.empty() && absl::Now() >= renew_at_;
}

void CredentialSource::Invalidate() {
  const absl::MutexLock lock(&mutex_);
  renew_at_ = absl::InfinitePast();
}

absl::StatusOr<Credentials> CredentialSource::AssumeRole() {
  // The file is read each time, because Kubernetes replaces the token.
  LITHOGEN_ASSIGN_OR_RETURN(const std::string token, ReadSmallFile(options_.token_file));
  Fields form = {{"Action", "AssumeRoleWithWebIdentity"},
                 {"Version", "2011-06-15"},
                 {"RoleSessionName", options_.session_name},
                 {"WebIdentityToken", std::string(absl::StripAsciiWhitespace(token))}};
  if (!options_.role_arn.empty()) form["RoleArn"] = options_.role_arn;
  const std::string body = EncodeQuery(form);
  LITHOGEN_ASSIGN_OR_RETURN(const Reply reply,
                            http_.Send({"POST",
                                        options_.sts_url,
                                        {{"content-type", "application/x-www-form-urlencoded"}},
                                        body}));
  const Xml xml = ParseXml(reply.body);
  const auto field = [&](const std::string& name) {
    return xml.get(
        "AssumeRoleWithWebIdentityResponse.AssumeRoleWithWebIdentityResult.Credentials." + name,
        "");
  };
  Credentials credentials = {field("AccessKeyId"), field("SecretAccessKey"), field("SessionToken")};
  if (absl::ParseTime(absl::RFC3339_full, field("Expiration"), &credentials.expiry, nullptr))
    return credentials;
  return absl::UnavailableError(
      xml.get("ErrorResponse.Error.Code", absl::StrCat("HTTP ", reply.status)));
}

absl::StatusOr<Credentials> CredentialSource::Get() {
  constexpr absl::Duration kRetryPause = absl::Seconds(10);
  if (!IsDue()) return Current();
  const absl::MutexLock one_at_a_time(&renewing_);
  if (!IsDue()) return Current();
  const absl::StatusOr<Credentials> renewed = AssumeRole();
  const absl::Time now = absl::Now();
  const absl::MutexLock lock(&mutex_);
  if (renewed.ok()) current_ = *renewed;
  if (!renewed.ok() && now >= current_.expiry) {
    return absl::UnavailableError(
        absl::StrCat("the web identity token gave no credentials: ", renewed.status().message()));
  }
  renew_at_ = now + (renewed.ok() ? (current_.expiry - now) / 2 : kRetryPause);
  return current_;
}

}  // namespace lithogen::server::s3
