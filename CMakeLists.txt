cmake_minimum_required(VERSION 3.18)
project(headwater VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Tells who most likely started a message in a social graph")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(HEADWATER_TESTS "Build the unit tests, fuzz replays and benchmark tools" OFF)
option(HEADWATER_WERROR "Treat warnings as errors" OFF)
set(HEADWATER_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -Wformat=2 -Wvla -fstack-protector-strong -fno-math-errno)
add_link_options(-Wl,-z,relro,-z,now)
if(HEADWATER_TESTS)
  add_compile_options(-UNDEBUG) # assertions are on in every test build
endif()
if(HEADWATER_WERROR)
  add_compile_options(-Werror)
endif()
if(HEADWATER_SANITIZE)
  add_compile_options(-fsanitize=${HEADWATER_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g)
  add_link_options(-fsanitize=${HEADWATER_SANITIZE})
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(CORE REQUIRED IMPORTED_TARGET gsl zlib expat libxxhash libarchive libutf8proc
                  liburiparser nettle)
find_library(STEMMER_LIBRARY stemmer REQUIRED) # Snowball has no pkg-config file
pkg_check_modules(SERVER REQUIRED IMPORTED_TARGET libmicrohttpd jansson libuv sqlite3 libpq)

# The server sees include/ and never core/, so the compiler keeps the two apart.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS core/*.c)
add_library(headwater_core STATIC ${core_sources})
target_include_directories(headwater_core PUBLIC include PRIVATE core)
target_compile_definitions(headwater_core PRIVATE HAVE_INLINE XXH_INLINE_ALL)
target_link_libraries(headwater_core PUBLIC PkgConfig::CORE ${STEMMER_LIBRARY} m)

file(GLOB_RECURSE server_sources CONFIGURE_DEPENDS server/*.c)
list(FILTER server_sources EXCLUDE REGEX "/server/main\\.c$|/node_modules/")
include(server/api/assets.cmake)
add_library(headwater_server STATIC ${server_sources} ${asset_source})
target_include_directories(headwater_server PUBLIC server)
target_compile_definitions(headwater_server PUBLIC HW_VERSION="${PROJECT_VERSION}")
target_link_libraries(headwater_server PUBLIC headwater_core PkgConfig::SERVER Threads::Threads)

add_executable(headwater server/main.c)
target_link_libraries(headwater PRIVATE headwater_server)

include(deploy/install.cmake OPTIONAL)

if(HEADWATER_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
