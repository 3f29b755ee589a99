# What Debian's policy asks beyond `cmake --install`. cpack runs this on the files it has staged.
set(share "${CPACK_TEMPORARY_DIRECTORY}/usr/share")
set(doc "${share}/doc/headwater")

configure_file("${CMAKE_CURRENT_LIST_DIR}/copyright" "${doc}/copyright" COPYONLY)
string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
configure_file("${CMAKE_CURRENT_LIST_DIR}/changelog.in" "${doc}/changelog" @ONLY)
file(CHMOD "${doc}/copyright" "${doc}/changelog"
     PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)

execute_process(COMMAND gzip -9n "${doc}/changelog" "${share}/man/man1/headwater.1"
                COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND strip --remove-section=.comment
                        "${CPACK_TEMPORARY_DIRECTORY}/usr/bin/headwater"
                COMMAND_ERROR_IS_FATAL ANY)
