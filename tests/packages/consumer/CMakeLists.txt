# A project outside Lithogen's. It finds an installed package, or fetches -DLITHOGEN_URL.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(LITHOGEN_URL)
  include(FetchContent)
  FetchContent_Declare(Lithogen GIT_REPOSITORY ${LITHOGEN_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Lithogen)
else()
  find_package(Lithogen REQUIRED)
endif()

add_executable(consumer main.cc)
target_link_libraries(consumer PRIVATE Lithogen::core Lithogen::client)
