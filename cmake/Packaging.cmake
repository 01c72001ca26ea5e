# Installation, the CMake and pkg-config packages, and the CPack archives. All can be relocated.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/meniscus)

set_target_properties(meniscus_stencil PROPERTIES EXPORT_NAME stencil)
install(TARGETS meniscus_stencil EXPORT meniscusTargets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT meniscusTargets NAMESPACE meniscus:: DESTINATION ${package_dir})
install(DIRECTORY include/meniscus DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

write_basic_package_version_file(meniscusConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/meniscusConfig.cmake cmake/meniscusComponents.cmake
              ${PROJECT_BINARY_DIR}/meniscusConfigVersion.cmake
        DESTINATION ${package_dir})

file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pc_to_prefix ${pc_to_prefix})
file(RELATIVE_PATH pc_include_dir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/meniscus.pc.in meniscus.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/meniscus.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

install(FILES LICENSE README.md CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES examples/minimal.cpp DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_FILE_NAME meniscus-${PROJECT_VERSION})
  set(CPACK_PACKAGE_VENDOR "The meniscus authors")
  set(CPACK_PACKAGE_CONTACT ${CPACK_PACKAGE_VENDOR})
  set(CPACK_PACKAGE_DESCRIPTION "C++20 headers for multiphase flow with the Shan-Chen method.")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "^${PROJECT_SOURCE_DIR}/(build|out)/" "/__pycache__/")
  set(CPACK_DEBIAN_PACKAGE_NAME libmeniscus-dev)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE all)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
      "libboost-dev (>= 1.74) | libboost1.81-dev, libeigen3-dev (>= 3.4), libxsimd-dev (>= 8)")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libhdf5-dev, libpng-dev, libtiff-dev, libopenmpi-dev")
  include(CPack)
endif()
