find_program(GRPC_PLUGIN grpc_cpp_plugin REQUIRED)

set(out ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB protos CONFIGURE_DEPENDS lithogen/v1/*.proto)
foreach(proto IN LISTS protos)
  get_filename_component(name ${proto} NAME_WE)
  list(APPEND messages ${out}/lithogen/v1/${name}.pb.cc ${out}/lithogen/v1/${name}.pb.h)
  file(STRINGS ${proto} service REGEX "^service ")
  if(service)
    list(APPEND services ${out}/lithogen/v1/${name}.grpc.pb.cc ${out}/lithogen/v1/${name}.grpc.pb.h)
  endif()
endforeach()

# The descriptor set keeps the comments, which `lithogen describe` shows.
add_custom_command(
  OUTPUT ${messages} ${services} ${out}/descriptors.pb
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${out} --grpc_out=${out}
          --plugin=protoc-gen-grpc=${GRPC_PLUGIN} --include_source_info
          --descriptor_set_out=${out}/descriptors.pb ${protos}
  DEPENDS ${protos})

add_library(lithogen_messages STATIC ${messages})
target_include_directories(lithogen_messages SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
target_link_libraries(lithogen_messages PUBLIC protobuf::libprotobuf)
target_compile_options(lithogen_messages PRIVATE -O1)
target_precompile_headers(lithogen_messages PRIVATE <google/protobuf/descriptor.pb.h>
                          <google/protobuf/struct.pb.h> <google/protobuf/wire_format.h>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  target_compile_options(lithogen_messages PRIVATE -fpch-preprocess)
endif()

add_library(lithogen_services STATIC ${services})
target_compile_options(lithogen_services PRIVATE -O1)
target_link_libraries(lithogen_services PUBLIC lithogen_messages PkgConfig::grpc)
# Parsing gRPC's headers takes most of each stub's compile time, so the stubs are one unit.
set_target_properties(lithogen_services PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
