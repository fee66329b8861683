file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cc)
add_executable(lithogen ${cli_sources})
target_compile_options(lithogen PRIVATE -O1)
target_link_libraries(lithogen PRIVATE
  lithogen_allocator lithogen_client lithogen_service CLI11::CLI11)
lithogen_precompile(lithogen <lithogen/client.h>)
lithogen_unity(lithogen)

pkg_check_modules(assimp REQUIRED IMPORTED_TARGET assimp)
find_library(DRACO draco REQUIRED)  # Debian 13's draco.pc has wrong paths.
pkg_check_modules(exr REQUIRED IMPORTED_TARGET OpenEXR)
pkg_check_modules(gdal REQUIRED IMPORTED_TARGET gdal)
file(GLOB decode_sources CONFIGURE_DEPENDS decode/*.cc)
add_executable(lithogen-decode ${decode_sources})
target_link_libraries(lithogen-decode PRIVATE
  lithogen_schema absl::flat_hash_map meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json
  PkgConfig::assimp ${DRACO} PkgConfig::exr PkgConfig::gdal PNG::PNG)
lithogen_precompile(lithogen-decode <lithogen/v1/input.pb.h>)
lithogen_unity(lithogen-decode)
pkg_check_modules(seccomp IMPORTED_TARGET libseccomp)
if(seccomp_FOUND)
  target_link_libraries(lithogen-decode PRIVATE PkgConfig::seccomp)
  target_compile_definitions(lithogen-decode PRIVATE LITHOGEN_SECCOMP)
endif()
add_dependencies(lithogen lithogen-decode)
add_dependencies(lithogen-server lithogen-decode)

# It needs `scripts/setup studio`, so it is not built by default.
file(GLOB studio_sources CONFIGURE_DEPENDS web/package-lock.json web/src/*.ts web/studio/*
     ${PROJECT_SOURCE_DIR}/docs/images/presets/* ${PROJECT_SOURCE_DIR}/proto/lithogen/v1/*)
add_custom_command(
  OUTPUT ${studio}/main.js
  COMMAND npm run --silent studio -- ${studio}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/web
  DEPENDS ${studio_sources})
add_custom_target(studio DEPENDS ${studio}/main.js)
