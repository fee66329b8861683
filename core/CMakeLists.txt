# Requests as text: shared by the core and the clients.
file(GLOB schema_sources CONFIGURE_DEPENDS schema/*.cc)
add_library(lithogen_schema STATIC ${schema_sources})
target_compile_features(lithogen_schema PUBLIC cxx_std_20)
target_include_directories(lithogen_schema PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(lithogen_schema
  PUBLIC lithogen_messages absl::status absl::statusor absl::strings absl::str_format absl::cord absl::time
  PRIVATE ${ICONV} nlohmann_json::nlohmann_json OpenSSL::Crypto)
lithogen_precompile(lithogen_schema)

file(GLOB presets CONFIGURE_DEPENDS */presets/*.json)
set(descriptors ${PROJECT_BINARY_DIR}/proto/descriptors.pb)
set(embedded "descriptors.pb=${descriptors}")
foreach(preset IN LISTS presets)
  file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR} ${preset})
  string(APPEND embedded "|${name}=${preset}")
endforeach()
add_custom_command(
  OUTPUT embedded.cc
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.cc -DFILES=${embedded}
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${presets} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake lithogen_messages
  VERBATIM)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(REMOVE_ITEM sources ${schema_sources})
add_library(lithogen_core STATIC ${sources} embedded.cc)
add_library(Lithogen::core ALIAS lithogen_core)
set_source_files_properties(job/registry.cc PROPERTIES
  COMPILE_DEFINITIONS LITHOGEN_VERSION="${PROJECT_VERSION}")
set_source_files_properties(geometry/ray_caster.cc PROPERTIES
  COMPILE_DEFINITIONS LITHOGEN_EMBREE=${embree_VERSION_MAJOR})
target_link_libraries(lithogen_core
  PUBLIC lithogen_schema TBB::tbb absl::flat_hash_map absl::synchronization
  PRIVATE embree nlohmann_json::nlohmann_json PkgConfig::hwy PNG::PNG
          ${GEOTIFF} ${PROJ_LIBRARY} OpenVDB::openvdb meshoptimizer::meshoptimizer PkgConfig::turbojpeg TIFF::TIFF ZLIB::ZLIB)
target_include_directories(lithogen_core SYSTEM PRIVATE ${GEOTIFF_HEADERS})
lithogen_precompile(lithogen_core <tbb/collaborative_call_once.h> <lithogen/v1/input.pb.h>)
lithogen_unity(lithogen_core assets bake columns cracks fan hoodoos job landscape render world)
