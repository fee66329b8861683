#pragma once

#include <string>

#include "lithogen/client.h"

namespace lithogen::cli {

// Calls `run` with a listener that shows progress on standard error: a bar on a terminal, and a
// line for each stage elsewhere.
absl::StatusOr<v1::Report> WithProgress(
    const std::function<absl::StatusOr<v1::Report>(const client::Client::Listener&)>& run);

// Prints the paths and sizes of a job's files.
void ListFiles(const std::string& folder, const v1::Report& report);

}  // namespace lithogen::cli
