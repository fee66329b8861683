file(GLOB library_sources CONFIGURE_DEPENDS cpp/*.cc)
add_library(lithogen_client STATIC ${library_sources})
target_link_libraries(lithogen_client PUBLIC lithogen_schema lithogen_services absl::synchronization)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cc)
add_executable(lithogen ${cli_sources})
target_link_libraries(lithogen PRIVATE
  lithogen_allocator lithogen_client lithogen_service CLI11::CLI11)

file(GLOB decode_sources CONFIGURE_DEPENDS decode/*.cc)
add_executable(lithogen-decode ${decode_sources})
target_link_libraries(lithogen-decode PRIVATE
  lithogen_schema CLI11::CLI11 PkgConfig::assimp PkgConfig::gdal PNG::PNG)
add_dependencies(lithogen lithogen-decode)
foreach(target lithogen_client lithogen)
  target_compile_options(${target} PRIVATE -O1)
endforeach()
