# Each fuzz_NAME.c is a libFuzzer target with its seeds in corpus/NAME. Under any compiler it is
# built with a main of our own that replays the seeds as a test; run.sh builds the real fuzzer.
option(HEADWATER_FUZZ "Link the fuzz targets with libFuzzer (clang only)" OFF)

add_library(fuzz_support STATIC support.c)
target_include_directories(fuzz_support PUBLIC ../../core .)
target_link_libraries(fuzz_support PUBLIC headwater_server)

file(GLOB fuzz_targets CONFIGURE_DEPENDS fuzz_*.c)
foreach(source ${fuzz_targets})
  get_filename_component(target ${source} NAME_WE)
  string(REGEX REPLACE "^fuzz_" "" name ${target})
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE fuzz_support)
  if(HEADWATER_FUZZ)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(${target} PRIVATE replay.c)
  endif()
  file(GLOB seeds CONFIGURE_DEPENDS corpus/${name}/*)
  add_test(NAME ${target} COMMAND ${target} ${seeds})
endforeach()
