lux_library(lux_nux FOLDERS ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(lux_nux PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/vm/include>)

# Vectorising or hoisting across the ops of the dispatch loop adds work to every one of them.
set_source_files_properties(execute.c PROPERTIES COMPILE_OPTIONS
  "$<$<C_COMPILER_ID:GNU>:-fno-tree-vectorize;-fno-gcse;-falign-jumps=32>;$<$<C_COMPILER_ID:Clang,AppleClang>:-fno-slp-vectorize>")
