#include "core/schema/program_folder.h"

#include <cstdlib>

#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

namespace lithogen {

std::filesystem::path ProgramFolder() {
#ifdef __APPLE__
  char program[4096] = {};
  uint32_t size = sizeof(program);
  _NSGetExecutablePath(program, &size);
#else
  const char* program = "/proc/self/exe";
#endif
  std::error_code ignored;
  return std::filesystem::canonical(program, ignored).parent_path();
}

void UseBundledProjData() {
  const std::filesystem::path folder = ProgramFolder().parent_path() / "share/lithogen/proj";
  if (std::error_code error; std::filesystem::is_directory(folder, error))
    setenv("PROJ_DATA", folder.c_str(), /*overwrite=*/1);  // NOLINT(concurrency-mt-unsafe)
}

}  // namespace lithogen
