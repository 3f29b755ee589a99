# Copies the README and docs/ into one folder at install time, with links that work there.
# install.cmake sets source and output.
set(manual "${output}/manual")
file(REMOVE_RECURSE "${manual}")
file(COPY "${source}/docs/" "${source}/README.md" "${source}/openapi.yaml" DESTINATION "${manual}")

file(GLOB pages "${manual}/*.md")
foreach(page IN LISTS pages)
  file(READ "${page}" text)
  string(REGEX REPLACE "\\]\\((docs/|\\.\\./)" "](" text "${text}")
  string(REPLACE "](LICENSE)" "](copyright)" text "${text}")
  # The sources are not installed, so a link into them becomes its text.
  string(REGEX REPLACE "\\[([^][]*)\\]\\((\\.ci|core|deploy|include|server|tests)(/[^)]*)?\\)" "\\1"
         text "${text}")
  file(WRITE "${page}" "${text}")
endforeach()
