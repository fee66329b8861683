#pragma once

#include <string>
#include <vector>

#include "lithogen/client.h"

namespace lithogen::cli {

struct JobsFlags {
  std::string action;  // list, show, watch, cancel, fetch or delete.
  std::vector<std::string> job_ids;
  std::string folder;
  std::string state;  // For list: a short name such as "failed", or empty for all.
};

absl::Status RunJobsCommand(const JobsFlags& flags, client::Client& client);

}  // namespace lithogen::cli
