#include "core/schema/program_folder.h"

#include <cstdlib>

#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

namespace lithogen {

std::filesystem::path ProgramFolder() {
  std::error_code ignored;
#ifdef __APPLE__
  char program[4096] = {};
  uint32_t size = sizeof(program);
  _NSGetExecutablePath(program, &size);
  return std::filesystem::canonical(program, ignored).parent_path();
#else
  // After an upgrade in place the link ends in " (deleted)", and `canonical` would fail on it.
  return std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
#endif
}

void UseBundledProjData() {
  const std::filesystem::path folder = ProgramFolder().parent_path() / "share/lithogen/proj";
  if (std::error_code error; std::filesystem::is_directory(folder, error))
    setenv("PROJ_DATA", folder.c_str(), /*overwrite=*/1);  // NOLINT(concurrency-mt-unsafe)
}

}  // namespace lithogen
