find_package(SQLite3 REQUIRED)
pkg_check_modules(jemalloc REQUIRED IMPORTED_TARGET jemalloc)
find_library(GRPC_REFLECTION grpc++_reflection REQUIRED)
find_library(PROMETHEUS_CORE prometheus-cpp-core REQUIRED)

set(records ${PROJECT_BINARY_DIR}/proto/server/store/records.pb)
add_custom_command(
  OUTPUT ${records}.cc ${records}.h
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/proto -I ${PROJECT_SOURCE_DIR}
          --cpp_out=${PROJECT_BINARY_DIR}/proto ${CMAKE_CURRENT_SOURCE_DIR}/store/records.proto
  DEPENDS store/records.proto)

# The service is a library, because the CLI also runs it in its own process.
file(GLOB sources CONFIGURE_DEPENDS access/*.cc inputs/*.cc jobs/*.cc net/*.cc rpc/*.cc store/*.cc
     telemetry/*.cc tiles/*.cc)
add_library(lithogen_service STATIC ${sources} ${records}.cc)
target_link_libraries(lithogen_service
  PUBLIC lithogen_core lithogen_services absl::flat_hash_set absl::time
  PRIVATE nlohmann_json::nlohmann_json OpenSSL::Crypto ${PROMETHEUS_CORE} SQLite::SQLite3)
lithogen_precompile(lithogen_service <tbb/collaborative_call_once.h> <server/store/records.pb.h>
                    <lithogen/v1/input.pb.h> <lithogen/v1/job_service.pb.h>)

if(Protobuf_VERSION VERSION_GREATER_EQUAL 4.22)
  target_link_libraries(lithogen_service PRIVATE absl::log_initialize absl::log_sink_registry)
endif()

add_library(lithogen_allocator OBJECT allocator.cc)
if(NOT LITHOGEN_SANITIZE AND NOT LITHOGEN_SANITIZE_THREADS)
  target_link_libraries(lithogen_allocator PUBLIC PkgConfig::jemalloc)
endif()

file(GLOB gateway_sources CONFIGURE_DEPENDS gateway/*.cc)
add_library(lithogen_gateway STATIC ${gateway_sources})
target_link_libraries(lithogen_gateway PUBLIC lithogen_service PRIVATE OpenSSL::SSL)
lithogen_precompile(lithogen_gateway)

pkg_check_modules(nats IMPORTED_TARGET libnats)
add_library(lithogen_cluster STATIC)
target_link_libraries(lithogen_cluster PUBLIC lithogen_service)
if(nats_FOUND)
  file(GLOB cluster_sources CONFIGURE_DEPENDS cluster/*.cc)
  target_sources(lithogen_cluster PRIVATE ${cluster_sources})
  target_link_libraries(lithogen_cluster PRIVATE nlohmann_json::nlohmann_json PkgConfig::nats)
else()
  target_sources(lithogen_cluster PRIVATE no_cluster.cc)
  set_source_files_properties(flags.cc PROPERTIES COMPILE_DEFINITIONS LITHOGEN_NO_NATS)
endif()

pkg_check_modules(curl REQUIRED IMPORTED_TARGET libcurl>=7.88)
file(GLOB storage_sources CONFIGURE_DEPENDS s3/*.cc storage/*.cc)
add_library(lithogen_storage STATIC ${storage_sources})
target_link_libraries(lithogen_storage PUBLIC lithogen_cluster PRIVATE OpenSSL::Crypto PkgConfig::curl)

add_executable(lithogen-server main.cc flags.cc)
# Reflection and the gateway find services by name, so no descriptor may be left out as unused.
set_property(TARGET lithogen-server PROPERTY LINK_LIBRARY_OVERRIDE_lithogen_messages WHOLE_ARCHIVE)
target_link_libraries(lithogen-server PRIVATE
  lithogen_allocator lithogen_gateway lithogen_storage CLI11::CLI11 ${GRPC_REFLECTION})
# This code mostly waits on I/O, and at -O3 the templates of gRPC and Boost take twice as long to
# compile.
foreach(target lithogen_service lithogen_cluster lithogen_gateway lithogen_storage lithogen-server)
  target_compile_options(${target} PRIVATE -O1)
endforeach()
lithogen_unity(lithogen_service access inputs jobs net rpc store telemetry tiles)
lithogen_unity(lithogen_gateway)
lithogen_unity(lithogen_storage)
set_source_files_properties(store/artifact_store.cc PROPERTIES
  COMPILE_OPTIONS -O3 SKIP_PRECOMPILE_HEADERS ON)
