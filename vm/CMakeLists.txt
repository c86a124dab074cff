# Sets the options for a file that holds the dispatch loop of a fast path.
function(lux_dispatch_loop source)
  if(LUX_SANITIZE OR LUX_FUZZ)
    # Instrumenting hundreds of inlined ops takes a compiler minutes.
    set(dispatch_options -DNUX_PORTABLE -fno-inline)
  elseif(LUX_WASM)
    # WebAssembly has no computed goto, and clang takes long to turn one back into a switch.
    set(dispatch_options -DNUX_PORTABLE)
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
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "${dispatch_options}")
endfunction()

lux_add_subdirectories()
