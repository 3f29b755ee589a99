# `cmake --install`, and a Debian package from `cpack`.
include(GNUInstallDirs)

install(CODE "
  set(program \"$<TARGET_FILE:headwater>\")
  set(source \"${PROJECT_SOURCE_DIR}\")
  set(output \"${PROJECT_BINARY_DIR}\")
  set(bindir \"${CMAKE_INSTALL_BINDIR}\")
  set(version ${PROJECT_VERSION})")
install(SCRIPT deploy/templates.cmake)
install(SCRIPT deploy/manual.cmake)

install(TARGETS headwater)
install(FILES ${PROJECT_BINARY_DIR}/headwater.service DESTINATION lib/systemd/system)
install(FILES ${PROJECT_BINARY_DIR}/headwater.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY ${PROJECT_BINARY_DIR}/manual/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY deploy/nginx DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)
install(PROGRAMS deploy/feed.py DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)

# These two are compiled into the program, so their notices go with it.
get_filename_component(d3_notice "${HEADWATER_D3}/../../../../doc/node-d3/copyright" ABSOLUTE)
install(FILES ${d3_notice} DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices RENAME d3.txt OPTIONAL)
install(FILES /usr/share/doc/libxxhash-dev/copyright
        DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices RENAME xxhash.txt OPTIONAL)

set(debian "${CMAKE_CURRENT_LIST_DIR}/debian")
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
# Debian requires an address and the project has none, so this one is reserved (RFC 2606).
set(default_contact "Headwater maintainers <maintainers@headwater.invalid>")
set(CPACK_PACKAGE_CONTACT "${default_contact}" CACHE STRING "The package's Maintainer field")
if(NOT CPACK_PACKAGE_CONTACT MATCHES "<.+@.+>")
  set(CPACK_PACKAGE_CONTACT "${default_contact}")
endif()
set(CPACK_PACKAGE_DESCRIPTION
    "Given a claim and exports of posts, or a social graph and the accounts that
shared a message, Headwater ranks the candidates for its source. It runs once
from the command line, or as a daemon with an HTTP interface and a web console.")
set(CPACK_PRE_BUILD_SCRIPTS "${debian}/policy.cmake")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "passwd, tzdata")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "tzdata-legacy") # from Debian 13 and Ubuntu 24.04 on
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${debian}/postinst" "${debian}/prerm" "${debian}/postrm")
include(CPack)
