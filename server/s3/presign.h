#pragma once

#include "server/s3/http_client.h"

namespace lithogen::server::s3 {

// Signs a GET of `url` in its query string, by Signature Version 4. libcurl can sign only in a
// header. `url` has no query, and `query` is added to it.
std::string Presign(const std::string& url, Fields query, const Credentials& credentials,
                    const std::string& region, absl::Time now, absl::Duration life);

}  // namespace lithogen::server::s3
