#pragma once

#include <string>

#include "lithogen/client.h"

namespace lithogen::cli {

// Lists the presets of one phenomenon, or of all if `phenomenon` is empty.
absl::Status ListPresets(const std::string& phenomenon, client::Client& client);

// Prints each parameter with its value in `preset` (or the default one), its range and its meaning.
absl::Status Describe(const std::string& phenomenon, const std::string& preset, bool json,
                      client::Client& client);

}  // namespace lithogen::cli
