#pragma once

#include <string>
#include <vector>

#include "lithogen/client.h"

namespace lithogen::cli {

absl::Status ListWorlds(client::Client& client);
absl::Status DeleteWorlds(const std::vector<std::string>& ids, client::Client& client);

}  // namespace lithogen::cli
