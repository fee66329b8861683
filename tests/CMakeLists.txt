find_package(GTest REQUIRED)
find_library(TINYGLTF tinygltf REQUIRED)
find_program(DEBIAN_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "_fuzzer.cc$")
add_executable(lithogen_tests ${sources})
target_compile_options(lithogen_tests PRIVATE -O1)
target_link_libraries(lithogen_tests PRIVATE
  lithogen_client lithogen_cluster lithogen_gateway GTest::gmock GTest::gtest_main OpenVDB::openvdb
  PkgConfig::hwy ${TINYGLTF})
gtest_discover_tests(lithogen_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                     PROPERTIES TIMEOUT 300)

# These drive the built programs from outside, with the stubs that any user would generate.
find_program(GRPC_PYTHON_PLUGIN grpc_python_plugin REQUIRED)
file(GLOB protos CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/proto/lithogen/v1/*.proto)
add_custom_command(
  OUTPUT lithogen/v1/job_pb2.py
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/proto --python_out=. --grpc_out=.
          --plugin=protoc-gen-grpc=${GRPC_PYTHON_PLUGIN} ${protos}
  DEPENDS ${protos})
add_custom_target(python_stubs ALL DEPENDS lithogen/v1/job_pb2.py)
set(python_path ${CMAKE_CURRENT_SOURCE_DIR}/fixtures:${CMAKE_CURRENT_BINARY_DIR})
file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.py)
foreach(script IN LISTS scripts)
  add_test(NAME ${script} COMMAND ${DEBIAN_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${script} PROPERTIES TIMEOUT 300 ENVIRONMENT
    "LITHOGEN_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};PYTHONPATH=${python_path}")
endforeach()
