# Compiles files into the binary with the assembler's .incbin, and writes the table in assets.h.

set(asset_data "")
set(asset_rows "")
set(asset_files "")

# Serves `file` at the URL path `path`.
macro(headwater_embed path file)
  string(MAKE_C_IDENTIFIER "hw_asset${path}" symbol)
  string(APPEND asset_data
    "__asm__(\".pushsection .rodata\\n${symbol}: .incbin \\\"${file}\\\"\\n"
    "${symbol}_end: .popsection\");\n"
    "extern const char ${symbol}[], ${symbol}_end[];\n")
  string(APPEND asset_rows "    {\"${path}\", ${symbol}, ${symbol}_end},\n")
  list(APPEND asset_files "${file}")
endmacro()

headwater_embed(/openapi.yaml "${PROJECT_SOURCE_DIR}/openapi.yaml")
include("${PROJECT_SOURCE_DIR}/server/console/console.cmake" OPTIONAL)
include("${PROJECT_SOURCE_DIR}/server/reference/reference.cmake")

set(asset_source "${PROJECT_BINARY_DIR}/embedded.c")
file(CONFIGURE OUTPUT "${asset_source}" @ONLY CONTENT
  "#include \"api/assets.h\"\n\n@asset_data@\nconst hw_asset hw_assets[] = {\n@asset_rows@    {0}};\n")
set_source_files_properties("${asset_source}" PROPERTIES OBJECT_DEPENDS "${asset_files}")
