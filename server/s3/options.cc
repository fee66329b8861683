#include "server/s3/options.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/strip.h>

#include <cstdlib>
#include <regex>

#include "core/schema/names.h"
#include "core/schema/status.h"

namespace lithogen::server::s3 {
namespace {

// The first of the variables that is set. A secret made from a file often ends with a line break.
std::string FirstSet(std::initializer_list<const char*> names, const std::string& otherwise = "") {
  for (const char* name : names) {
    const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
    if (value != nullptr && *value != 0) return std::string(absl::StripAsciiWhitespace(value));
  }
  return otherwise;
}

absl::StatusOr<std::string> BucketUrl(const Options& options, const std::string& endpoint,
                                      const char* source) {
  const std::string amazon = absl::StrCat("s3.", options.region, ".amazonaws.com/");
  // Amazon's certificate does not cover a bucket with a dot in its name as a host.
  if (endpoint.empty() && absl::StrContains(options.bucket, "."))
    return absl::StrCat("https://", amazon, options.bucket, "/");
  if (endpoint.empty()) return absl::StrCat("https://", options.bucket, ".", amazon);
  if (!std::regex_match(endpoint, std::regex(R"(https?://[\w.:\[\]-]+/?)")))
    return Invalid(source, ": write it as https://HOST or http://HOST:PORT");
  return absl::StrCat(absl::StripSuffix(endpoint, "/"), "/", options.bucket, "/");
}

}  // namespace

absl::StatusOr<Options> Options::FromEnvironment(const std::string& url,
                                                 const std::string& public_endpoint) {
  // These characters need no encoding in a path, on which stores and signers disagree.
  std::smatch parts;
  if (!std::regex_match(url, parts, std::regex(R"(s3://([\w.-]+)((?:/[\w-][\w.-]*)*)/?)"))) {
    return Invalid("--object-store: ", Quoted(url),
                   " is not s3://BUCKET/PREFIX, in letters, digits, \".\", \"-\" and \"_\"");
  }
  Options options;
  options.bucket = parts[1];
  options.prefix = (parts[2].str() + "/").substr(1);
  options.region = FirstSet({"AWS_REGION", "AWS_DEFAULT_REGION"}, "us-east-1");
  const std::string endpoint = FirstSet({"AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"});
  LITHOGEN_ASSIGN_OR_RETURN(options.bucket_url, BucketUrl(options, endpoint, "AWS_ENDPOINT_URL"));
  LITHOGEN_ASSIGN_OR_RETURN(options.public_bucket_url,
                            BucketUrl(options, public_endpoint.empty() ? endpoint : public_endpoint,
                                      "--redirect-endpoint"));
  options.ca_bundle = FirstSet({"AWS_CA_BUNDLE"});
  options.keys = {FirstSet({"AWS_ACCESS_KEY_ID"}), FirstSet({"AWS_SECRET_ACCESS_KEY"}),
                  FirstSet({"AWS_SESSION_TOKEN"})};
  options.token_file = FirstSet({"AWS_WEB_IDENTITY_TOKEN_FILE"});
  options.role_arn = FirstSet({"AWS_ROLE_ARN"});
  options.session_name = FirstSet({"AWS_ROLE_SESSION_NAME"}, "lithogen");
  options.sts_url = FirstSet({"AWS_ENDPOINT_URL_STS", "AWS_ENDPOINT_URL"},
                             absl::StrCat("https://sts.", options.region, ".amazonaws.com/"));
  if (options.keys.access_key.empty() ? options.token_file.empty()
                                      : options.keys.secret_key.empty()) {
    return Invalid(
        "--object-store needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or "
        "AWS_WEB_IDENTITY_TOKEN_FILE and AWS_ROLE_ARN");
  }
  return options;
}

}  // namespace lithogen::server::s3
