add_executable(lithogen-bench-stalactites stalactites.cc)
target_link_libraries(lithogen-bench-stalactites PRIVATE lithogen_core)

add_executable(lithogen-bench-kernels kernels.cc)
target_link_libraries(lithogen-bench-kernels PRIVATE lithogen_core PkgConfig::hwy)

# The baseline gets every advantage.
add_executable(lithogen-bench-droplets EXCLUDE_FROM_ALL droplets.cc)
target_compile_options(lithogen-bench-droplets PRIVATE -march=native -ffp-contract=fast)
