# What `cmake --install` and CPack take.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS lithogen COMPONENT cli)
install(TARGETS lithogen-server lithogen-decode COMPONENT server)
install(DIRECTORY ${studio} DESTINATION ${CMAKE_INSTALL_DATADIR}/lithogen COMPONENT server OPTIONAL)
install(FILES deploy/systemd/lithogen.service DESTINATION lib/systemd/system COMPONENT cli)
install(FILES client/blender/import_scene.py client/godot/for_godot_3.py client/godot/lithogen.gd
        DESTINATION ${CMAKE_INSTALL_DATADIR}/lithogen COMPONENT cli)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright COMPONENT server)
# The notices of the libraries whose code is compiled into the programs, as Debian keeps them.
file(GLOB notices /usr/share/doc/libboost[0-9]*[0-9]-dev/copyright)
foreach(library libcli11-dev libxxhash-dev nlohmann-json3-dev)
  list(APPEND notices /usr/share/doc/${library}/copyright)
endforeach()
foreach(notice IN LISTS notices)
  cmake_path(GET notice PARENT_PATH folder)
  cmake_path(GET folder FILENAME library)
  install(FILES ${notice} DESTINATION ${CMAKE_INSTALL_DOCDIR}/libraries RENAME ${library}
          COMPONENT server OPTIONAL)
endforeach()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME development)
set(libraries lithogen_client lithogen_core lithogen_messages lithogen_schema lithogen_services)
foreach(library IN LISTS libraries)
  string(REPLACE lithogen_ "" name ${library})
  set_target_properties(${library} PROPERTIES EXPORT_NAME ${name})
endforeach()
install(TARGETS ${libraries} EXPORT LithogenTargets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/lithogen proto/lithogen ${PROJECT_BINARY_DIR}/proto/lithogen TYPE INCLUDE
        FILES_MATCHING PATTERN *.h PATTERN *.proto)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/Lithogen)
write_basic_package_version_file(LithogenConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT LithogenTargets NAMESPACE Lithogen:: DESTINATION ${package})
install(FILES cmake/dependencies.cmake cmake/LithogenConfig.cmake
              ${PROJECT_BINARY_DIR}/LithogenConfigVersion.cmake
        DESTINATION ${package})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Lithogen project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(suggested
  libabsl-dev libboost-iostreams-dev libembree-dev libgeotiff-dev libgrpc++-dev
  libhwy-dev libmeshoptimizer-dev libopenvdb-dev libpng-dev libproj-dev libprotobuf-dev libssl-dev libtbb-dev
  libtiff-dev libturbojpeg0-dev nlohmann-json3-dev pkg-config)
list(JOIN suggested ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)
include(CPack)
