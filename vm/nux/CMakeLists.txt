# The adapter belongs to lux_machines, so that this library needs only libc.
file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/adapter\\.c$")
lux_library(lux_nux SOURCES ${sources})
target_include_directories(lux_nux PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/vm/include>)

if(LUX_SANITIZE OR LUX_FUZZ)
  # Instrumenting hundreds of inlined ops takes a compiler minutes.
  set(dispatch_options -DNUX_PORTABLE -fno-inline)
elseif(CMAKE_C_COMPILER_ID STREQUAL GNU)
  # Vectorising or hoisting across ops adds work to every one of them. The last flag is for clang-tidy.
  set(dispatch_options -fno-tree-vectorize -fno-gcse -falign-jumps=32 -Wno-ignored-optimization-argument)
elseif(CMAKE_C_COMPILER_ID MATCHES Clang)
  set(dispatch_options -fno-slp-vectorize)
  # Giving each op its own jump early takes clang five times as long as doing so late, for code as fast.
  set(late_jumps "-mllvm -disable-early-taildup -mllvm -enable-tail-merge=0")
  include(CheckCCompilerFlag)
  check_c_compiler_flag("${late_jumps}" LUX_HAS_LATE_JUMPS)
  if(LUX_HAS_LATE_JUMPS)
    separate_arguments(late_jumps)
    list(APPEND dispatch_options ${late_jumps})
  endif()
endif()
set_source_files_properties(execute.c PROPERTIES COMPILE_OPTIONS "${dispatch_options}")
