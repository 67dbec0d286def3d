# The relocatable installation, its CMake package, and the Debian package.

include(CMakePackageConfigHelpers)
set(ieti_config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Ieti)

set(ieti_libraries ieti)
if(TARGET ieti_stratimikos)
  list(APPEND ieti_libraries ieti_stratimikos)
endif()
install(TARGETS ${ieti_libraries} EXPORT IetiTargets
  LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}
  PUBLIC_HEADER DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ieti)
if(TARGET ieti_muelu)
  install(TARGETS ieti_muelu LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
install(EXPORT IetiTargets NAMESPACE Ieti:: DESTINATION ${ieti_config_dir})
configure_package_config_file(cmake/IetiConfig.cmake.in IetiConfig.cmake INSTALL_DESTINATION ${ieti_config_dir})
write_basic_package_version_file(IetiConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/IetiConfig.cmake ${PROJECT_BINARY_DIR}/IetiConfigVersion.cmake
  cmake/IetiTrilinos.cmake DESTINATION ${ieti_config_dir})
install(DIRECTORY xml_inputs examples DESTINATION ${CMAKE_INSTALL_DATADIR}/ieti)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/ieti)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/ieti)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME ieti)
  set(CPACK_PACKAGE_CONTACT "The Ieti developers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libopenblas0 | libblis4")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "trilinos-all-dev, libopenmpi-dev")
  include(CPack)
endif()
