# Fills in the unit and the man page at install time, when the prefix is settled and the program
# can be asked for its flags. install.cmake sets program, output, bindir and version.
get_filename_component(bindir "${bindir}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
configure_file("${CMAKE_CURRENT_LIST_DIR}/systemd/headwater.service.in"
               "${output}/headwater.service" @ONLY)

execute_process(COMMAND "${program}" --help OUTPUT_VARIABLE help)
if(NOT help MATCHES "\n(  --.*)\n\nEach flag")
  message(FATAL_ERROR "${program} --help did not list its flags")
endif()
string(REGEX REPLACE "  (--[a-z-]+) ([^ ]*) +" ".TP\n.BI \"\\1 \" \"\\2\"\n" man_options
       "${CMAKE_MATCH_1}")
string(REPLACE "-" "\\-" man_options "${man_options}")
string(TIMESTAMP date "%Y-%m-%d" UTC)
configure_file("${CMAKE_CURRENT_LIST_DIR}/headwater.1.in" "${output}/headwater.1" @ONLY)
