# Telling of a fault needs the machines, which an embedder of the compiler should not have to link.
file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/fault\\.c$")
lux_library(lux_compiler SOURCES ${sources} FOLDERS nux nuxr LINK lux_project lux_map_model lux_nux lux_nuxr)
target_include_directories(lux_compiler PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/compiler/include>)
lux_library(lux_codegen SOURCES fault.c LINK lux_compiler lux_machines)
