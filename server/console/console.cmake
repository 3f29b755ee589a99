# Embeds the console, and D3 from the package node-d3, installed or unpacked in the build folder.

set(console "${CMAKE_CURRENT_LIST_DIR}")
headwater_embed(/ "${console}/index.html")
file(GLOB_RECURSE console_files CONFIGURE_DEPENDS RELATIVE "${console}"
  "${console}/*.js" "${console}/*.css" "${console}/*.svg" "${console}/*.csv")
foreach(name IN LISTS console_files)
  headwater_embed(/console/${name} "${console}/${name}")
endforeach()

find_file(HEADWATER_D3 d3.min.js DOC "The bundle of D3, version 5" NO_DEFAULT_PATH
  PATHS "${PROJECT_BINARY_DIR}/d3/usr/share/nodejs/d3/dist" /usr/share/nodejs/d3/dist)
if(HEADWATER_D3 AND EXISTS "${HEADWATER_D3}")
  headwater_embed(/console/d3.js "${HEADWATER_D3}")
  get_filename_component(d3_licence "${HEADWATER_D3}/../../../../doc/node-d3/copyright" ABSOLUTE)
  if(EXISTS "${d3_licence}")
    headwater_embed(/console/d3-licence.txt "${d3_licence}")
  endif()
else()
  message(WARNING "D3 was not found, so the console will not draw the spread. Install the package "
                  "node-d3, or name d3.min.js with -DHEADWATER_D3=FILE.")
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/no-d3.js" CONTENT "// Built without D3.\n")
  headwater_embed(/console/d3.js "${PROJECT_BINARY_DIR}/no-d3.js")
endif()
