# Compiles to WebAssembly with clang and wasi-libc, from the system's packages or from Homebrew's.

set(LUX_WASM ON)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR wasm32)
set(CMAKE_C_COMPILER_TARGET wasm32-wasi)
# Each key moves the text that follows it, which takes several times as long without bulk memory. SIMD stays off: with
# it, clang 14 and Binaryen 108 gave a module that counted UTF-16 columns wrongly.
# With bulk memory, clang 14 fails on the thread-local `errno` unless it is given a model. There is only one thread.
set(CMAKE_C_FLAGS "-mbulk-memory -msign-ext -mmutable-globals -ftls-model=local-exec")

# Apple's clang has no WebAssembly, and Homebrew keeps its own off the PATH.
if(CMAKE_HOST_APPLE)
  execute_process(COMMAND brew --prefix OUTPUT_VARIABLE homebrew OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(llvm_folder ${homebrew}/opt/llvm/bin)
  set(CMAKE_SYSROOT ${homebrew}/opt/wasi-libc/share/wasi-sysroot)
  set(CMAKE_C_COMPILER_TARGET wasm32-wasip1)
endif()

find_program(CMAKE_C_COMPILER clang HINTS ${llvm_folder} REQUIRED)
# The system's own archiver cannot index WebAssembly objects.
find_program(CMAKE_AR llvm-ar HINTS ${llvm_folder} REQUIRED)
find_program(CMAKE_RANLIB llvm-ranlib HINTS ${llvm_folder} REQUIRED)
