# Parsing third-party headers takes most of a source's compile time, so each target precompiles the
# ones that its sources share. clang-tidy runs without them, and so finds any missing #include.
# Usage: lithogen_precompile(TARGET [HEADER]...)
function(lithogen_precompile target)
  target_precompile_headers(${target} PRIVATE
    <algorithm> <chrono> <cmath> <filesystem> <functional> <map> <memory> <numeric> <optional>
    <ranges> <set> <span> <sstream> <string> <thread> <variant> <vector>
    <absl/container/flat_hash_map.h> <absl/container/inlined_vector.h> <absl/status/statusor.h>
    <absl/strings/str_cat.h> <absl/strings/str_format.h> <absl/synchronization/mutex.h>
    <google/protobuf/descriptor.pb.h> <google/protobuf/struct.pb.h>
    ${ARGN})
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_compile_options(${target} PRIVATE -fpch-preprocess)  # ccache needs it.
  endif()
endfunction()
