#pragma once

#include "server/s3/http_client.h"

namespace lithogen::server::s3 {

// Where a bucket is, and how to log in to it.
struct Options {
  // `url` is s3://BUCKET/PREFIX. The rest comes from the AWS_* environment variables.
  // `public_endpoint` replaces the endpoint in signed URLs, unless it is empty.
  static absl::StatusOr<Options> FromEnvironment(const std::string& url,
                                                 const std::string& public_endpoint);

  std::string bucket;
  std::string prefix;  // Empty, or ending with a slash.
  std::string region;
  std::string bucket_url, public_bucket_url;  // These end with a slash.
  std::string ca_bundle;
  Credentials keys;  // If these are empty, the web identity token is exchanged for some.
  std::string token_file, role_arn, session_name, sts_url;
};

}  // namespace lithogen::server::s3
