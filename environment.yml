# What scripts/setup installs where it cannot use apt. conda-forge has no nats.c and no tinygltf.
name: lithogen
channels:
  - conda-forge
  - nodefaults
dependencies:
  - binutils
  - c-compiler
  - ccache
  - cmake >=3.25
  - cxx-compiler
  - ninja
  - nodejs >=20
  - pkg-config

  - assimp
  - blosc
  - cli11
  - draco
  - embree
  - geotiff
  - jemalloc
  - libabseil
  - libboost-devel
  - libcurl
  - libgdal-core
  - libgdal-netcdf
  - libgrpc
  - libhwy
  - libjpeg-turbo
  - libpng
  - libprotobuf
  - libseccomp
  - libsqlite
  - libtiff
  - meshoptimizer
  - nlohmann_json
  - openexr
  - openssl
  - openvdb
  - proj
  - prometheus-cpp
  - tbb-devel
  - xxhash
  - zlib

  # For scripts/test.
  - cryptography
  - gdal
  - gmock
  - grpcio
  - gtest
  - numpy
  - pillow
  - protobuf
  - pytest
  - tqdm
