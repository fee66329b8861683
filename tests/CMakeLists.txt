find_package(GTest REQUIRED)
find_library(TINYGLTF tinygltf)
# The Python that scripts/setup has given its packages: the conda environment's, or else Debian's.
find_program(TEST_PYTHON python3 PATHS ${PROJECT_SOURCE_DIR}/build/environment/bin /usr/bin
             NO_DEFAULT_PATH REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
set_source_files_properties(core/world/world_test.cc PROPERTIES
  COMPILE_DEFINITIONS LITHOGEN_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
list(FILTER sources EXCLUDE REGEX "_fuzzer.cc$|/consumer/")
if(NOT TINYGLTF)
  message(WARNING "There is no tinygltf, so the tests that read glTF are left out")
  set(TINYGLTF "")
  foreach(source IN LISTS sources)
    file(STRINGS ${source} reads_gltf REGEX "fixtures/gltf.h")
    if(reads_gltf)
      list(REMOVE_ITEM sources ${source})
    endif()
  endforeach()
endif()
if(NOT nats_FOUND)
  set(filter TEST_FILTER -*/Nats)
endif()
add_executable(lithogen_tests ${sources})
target_compile_options(lithogen_tests PRIVATE -O1)
target_link_libraries(lithogen_tests PRIVATE
  lithogen_client lithogen_cluster lithogen_gateway GTest::gmock GTest::gtest_main OpenVDB::openvdb
  meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json PkgConfig::hwy PNG::PNG ${TINYGLTF})
lithogen_precompile(lithogen_tests <gmock/gmock.h> <tbb/collaborative_call_once.h>
                    <lithogen/v1/input.pb.h> <lithogen/v1/job.pb.h>)
gtest_discover_tests(lithogen_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES ${filter}
                     PROPERTIES TIMEOUT 300)

# These drive the built programs from outside.
set(python_path ${CMAKE_CURRENT_SOURCE_DIR}/fixtures:${PROJECT_SOURCE_DIR}/client/python)
file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.py)
foreach(script IN LISTS scripts)
  add_test(NAME ${script} COMMAND ${TEST_PYTHON} -B -m pytest -q -p no:cacheprovider
                                  ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${script} PROPERTIES SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
  set_tests_properties(${script} PROPERTIES TIMEOUT 600 ENVIRONMENT
    "LITHOGEN_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};PYTHONPATH=${python_path}")
  # The label marks those that need more than environment.yml holds.
  if(script MATCHES "backup|blender|cluster|deploy/|godot|object_store|packages/|storm|tile|worlds")
    set_tests_properties(${script} PROPERTIES LABELS debian)
  endif()
endforeach()

file(GLOB web_tests CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     ${PROJECT_SOURCE_DIR}/client/web/test/*.test.js)
foreach(script IN LISTS web_tests)
  add_test(NAME ${script} COMMAND node ${PROJECT_SOURCE_DIR}/${script})
  # Without a GPU, a browser draws on every core.
  set_tests_properties(${script} PROPERTIES TIMEOUT 600 RUN_SERIAL ON LABELS debian
                       ENVIRONMENT "LITHOGEN_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
endforeach()
