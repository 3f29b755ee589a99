# `cmake --install`, and a Debian package from `cpack`.
include(GNUInstallDirs)

install(CODE "
  set(program \"$<TARGET_FILE:headwater>\")
  set(output \"${PROJECT_BINARY_DIR}\")
  set(bindir \"${CMAKE_INSTALL_BINDIR}\")
  set(version ${PROJECT_VERSION})")
install(SCRIPT deploy/templates.cmake)

install(TARGETS headwater)
install(FILES ${PROJECT_BINARY_DIR}/headwater.service DESTINATION lib/systemd/system)
install(FILES ${PROJECT_BINARY_DIR}/headwater.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(FILES openapi.yaml DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY deploy/nginx DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "Headwater maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION
    "A daemon that keeps social graphs and, given the accounts that shared a
message, ranks the candidates for its source over HTTP.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS passwd)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/debian/*)
include(CPack)
