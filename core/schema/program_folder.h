#pragma once

#include <filesystem>

namespace lithogen {

// The folder of the running program, with links followed. Empty if the system does not tell.
std::filesystem::path ProgramFolder();

}  // namespace lithogen
