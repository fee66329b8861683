#pragma once

#include <filesystem>

namespace lithogen {

// Returns the folder of the running program, with symbolic links resolved, or an empty path if the
// system does not report it.
std::filesystem::path ProgramFolder();

// Points PROJ at the data files that the release archive and the wheel bundle, if this program has
// them. Call it before any thread starts.
void UseBundledProjData();

}  // namespace lithogen
