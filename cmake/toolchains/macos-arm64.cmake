# Compiles for macOS on arm64, from any system, with Zig's C compiler.

set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)

execute_process(COMMAND ${CMAKE_CURRENT_LIST_DIR}/../../scripts/tools/zig
                OUTPUT_VARIABLE zig OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
set(CMAKE_C_COMPILER ${zig}/zig-cc -target aarch64-macos)
set(CMAKE_AR ${zig}/zig-ar)
set(CMAKE_RANLIB ${zig}/zig-ranlib)
# CMake insists on this tool of Apple's, though only shared libraries need it.
set(CMAKE_INSTALL_NAME_TOOL false)
