# Never built here: this gives editors and linters the examples' flags.
add_library(embedding-example OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/embedding/embed.c
                                                      ${PROJECT_SOURCE_DIR}/examples/embedding/embed_nuxr.c)
target_link_libraries(embedding-example PRIVATE lux_codegen)
target_include_directories(embedding-example PRIVATE ${PROJECT_SOURCE_DIR}/vm)

if(LUX_SANITIZE OR LUX_FUZZ OR NOT LUX_TESTS)
  return()
endif()

set(here ${CMAKE_CURRENT_SOURCE_DIR})
lux_script_test(install-prefix install ${here}/prefix.sh ${PROJECT_BINARY_DIR})
lux_script_test(install-manuals install ${here}/manuals.sh ${PROJECT_BINARY_DIR})
lux_script_test(install-archive install ${here}/archive.sh ${PROJECT_BINARY_DIR})
lux_script_test(install-node install ${here}/node.sh)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  lux_script_test(install-deb install ${here}/deb.sh ${PROJECT_BINARY_DIR})
endif()

# The clone is built with whichever of the two compilers did not build this tree.
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
  lux_script_test(install-clone install ${here}/clone.sh clang)
else()
  lux_script_test(install-clone install ${here}/clone.sh gcc)
endif()

# Installing and packing both write lists of files into the build folder.
get_directory_property(tests TESTS)
list(REMOVE_ITEM tests install-clone)
set_tests_properties(${tests} PROPERTIES RESOURCE_LOCK install)
