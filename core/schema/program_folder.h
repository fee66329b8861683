#pragma once

#include <filesystem>

namespace lithogen {

// Returns the folder of the running program, with symbolic links resolved, or an empty path if the
// system does not report it.
std::filesystem::path ProgramFolder();

}  // namespace lithogen
