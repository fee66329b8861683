#pragma once

#include <string>
#include <vector>

#include "lithogen/client.h"

namespace lithogen::cli {

absl::Status ListUploads(client::Client& client);
absl::Status DeleteUploads(const std::vector<std::string>& checksums, client::Client& client);

}  // namespace lithogen::cli
