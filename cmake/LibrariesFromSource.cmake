# For a build that cannot link this system's libraries: cJSON, and libuv unless it is for WebAssembly, are compiled
# from source. They take the names under which pkg-config would have given them.

# Sets `variable` to the folder of a library's source, unless the user has.
function(lux_library_source name variable)
  set(${variable} "" CACHE PATH "The source of ${name}; if empty, scripts/tools/library-source fetches it")
  if(${variable})
    return()
  endif()
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/scripts/tools/library-source ${name}
                  OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "The source of ${name} could not be fetched. Name a copy of it with -D${variable}=FOLDER.")
  endif()
  set(${variable} ${folder} PARENT_SCOPE)
endfunction()

lux_library_source(cjson LUX_CJSON_SOURCE)
add_library(cjson STATIC ${LUX_CJSON_SOURCE}/cJSON.c)
target_include_directories(cjson SYSTEM PUBLIC ${LUX_CJSON_SOURCE})
add_library(PkgConfig::CJSON ALIAS cjson)
# Whoever ships the result must ship this too.
configure_file(${LUX_CJSON_SOURCE}/LICENSE licenses/cjson.txt COPYONLY)

if(NOT LUX_WASM)
  lux_library_source(libuv LUX_LIBUV_SOURCE)
  # libuv chooses for itself what the system's headers declare.
  get_directory_property(our_definitions COMPILE_DEFINITIONS)
  set_directory_properties(PROPERTIES COMPILE_DEFINITIONS "")
  add_subdirectory(${LUX_LIBUV_SOURCE} libuv EXCLUDE_FROM_ALL)
  set_directory_properties(PROPERTIES COMPILE_DEFINITIONS "${our_definitions}")
  add_library(PkgConfig::UV ALIAS uv_a)
endif()
