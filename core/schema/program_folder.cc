#include "core/schema/program_folder.h"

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

}  // namespace lithogen
