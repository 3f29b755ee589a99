# Embeds the API's reference, which Python makes from openapi.yaml.

set(reference "${CMAKE_CURRENT_LIST_DIR}")
set(reference_page "${PROJECT_BINARY_DIR}/reference.html")
find_program(HEADWATER_PYTHON python3 HINTS /usr/bin DOC "Python 3, with yaml and markdown")
execute_process(COMMAND "${HEADWATER_PYTHON}" -c "import markdown, yaml"
                RESULT_VARIABLE python_failed OUTPUT_QUIET ERROR_QUIET)
if(python_failed)
  set(lack "The API's reference needs the packages python3-yaml and python3-markdown to build.")
  message(WARNING "${lack}")
  file(CONFIGURE OUTPUT "${reference_page}" CONTENT "<!doctype html><title>Headwater API</title>\
<p>${lack} Meanwhile, read <a href='openapi.yaml'>openapi.yaml</a>.\n")
else()
  add_custom_command(OUTPUT "${reference_page}"
    COMMAND "${HEADWATER_PYTHON}" "${reference}/render.py" "${PROJECT_SOURCE_DIR}/openapi.yaml"
            "${reference_page}"
    DEPENDS "${PROJECT_SOURCE_DIR}/openapi.yaml" "${reference}/render.py" "${reference}/page.html")
endif()
headwater_embed(/reference "${reference_page}")
headwater_embed(/console/reference.css "${reference}/reference.css")
