set(sources commands.c driver.c task_queue.c)

if(NOT LUX_WASM)
  # Never built here: this gives editors and linters the flags of these files.
  add_library(wasm-absent OBJECT EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(wasm-absent PRIVATE lux_lsp lux_dap)
  return()
endif()

# The bundled modules travel in a section of the module's file, each as its name and its text, both ended by a NUL.
file(GLOB modules CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/compiler/std/*.lux)
set(assembly [[".section .custom_section.bundled,\"\",@\n"]])
foreach(module ${modules})
  get_filename_component(name ${module} NAME)
  string(CONFIGURE [[ ".asciz \"@name@\"\n.incbin \"@module@\"\n.int8 0\n"]] lines @ONLY)
  string(APPEND assembly "\n${lines}")
endforeach()
file(GENERATE OUTPUT bundled.c CONTENT "__asm__(${assembly});\n")
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/bundled.c PROPERTIES OBJECT_DEPENDS "${modules}")

add_executable(lux-linked ${sources} ${CMAKE_CURRENT_BINARY_DIR}/bundled.c)
lux_warnings(lux-linked)
target_link_libraries(lux-linked PRIVATE lux_lsp lux_dap luxc nux)
# The worker halves the stack, so its main task and its job each have the 8 MiB of a native thread. It lies first in
# memory, so that it cannot overflow into the data. With -O0, clang leaves running wasm-opt to us.
target_link_options(lux-linked PRIVATE -O0 -mexec-model=reactor
                    "LINKER:-z,stack-size=16777216,--stack-first"
                    "LINKER:--export=malloc,--export=free,--export=__stack_pointer")

# The editor answers file calls asynchronously. Asyncify rewrites each function that may be waiting for such an answer
# so that it can return to JavaScript, and go on later. See editors/shared/worker/instance.ts.
set(waiting_imports lux.real_path)
foreach(call fd_close fd_pread fd_read fd_readdir fd_write path_filestat_get path_open path_rename path_unlink_file)
  list(APPEND waiting_imports wasi_snapshot_preview1.${call})
endforeach()
# It must assume that any call through a pointer waits, and that would spread from these to nearly all code, making it
# larger and slower. None of them can wait: they format, sort or allocate, or write to stderr, which is never held up.
set(never_waiting vsnprintf sscanf strtod strtol strtoll strtoul strtoull qsort bsearch mem_* cJSON_*)
list(JOIN waiting_imports , waiting_imports)
list(JOIN never_waiting , never_waiting)

find_program(LUX_WASM_OPT wasm-opt REQUIRED)
set(module ${PROJECT_BINARY_DIR}/lux.wasm)
add_custom_command(OUTPUT ${module} DEPENDS lux-linked VERBATIM
                   COMMAND ${LUX_WASM_OPT} $<TARGET_FILE:lux-linked> -o ${module} --asyncify -O1
                           --pass-arg=asyncify-imports@${waiting_imports}
                           --pass-arg=asyncify-removelist@${never_waiting} --strip-debug --strip-producers)
add_custom_target(lux-wasm ALL DEPENDS ${module})
