# The three libraries for embedders, with their headers, pkg-config files and CMake package.

include(CMakePackageConfigHelpers)

# Sets `result` to the static libraries that `target` is made of, each before those that it needs.
function(lux_parts_of target result)
  set(parts ${target})
  get_target_property(needs ${target} LINK_LIBRARIES)
  list(FILTER needs INCLUDE REGEX "^lux_")
  foreach(need ${needs})
    lux_parts_of(${need} below)
    list(REMOVE_ITEM parts ${below})
    list(APPEND parts ${below})
  endforeach()
  set(${result} ${parts} PARENT_SCOPE)
endfunction()

# Links `parts` into the single object of libNAME.a, in which only the functions of `header` are global.
# An embedder is then free to have a buffer_append or a path_join of its own.
function(lux_sealed_library name header)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
  file(READ ${header} declarations)
  string(REGEX MATCHALL "_API [a-zA-Z0-9_ *]*${name}_[a-z0-9_]+" roots "${declarations}")
  if(APPLE) # its linker hides what is not exported, and its symbols start with an underscore
    list(TRANSFORM roots REPLACE "^.*[ *]" "-Wl,-u,_")
  else()
    list(TRANSFORM roots REPLACE "^.*[ *]" "-Wl,-u,")
    set(hide COMMAND ${CMAKE_OBJCOPY} --localize-hidden --wildcard --keep-global-symbol=${name}_* ${name}.o)
  endif()
  list(TRANSFORM ARGN REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
  add_custom_command(
    OUTPUT lib${name}.a
    BYPRODUCTS ${name}.o
    COMMAND ${CMAKE_C_COMPILER} -r -nostdlib ${roots} ${archives} -o ${name}.o
    ${hide}
    COMMAND ${CMAKE_AR} rcs lib${name}.a ${name}.o
    DEPENDS ${ARGN} ${header}
    VERBATIM)
  add_custom_target(library-${name} ALL DEPENDS lib${name}.a)

  configure_file(${name}.pc.in ${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lib${name}.a TYPE LIB)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
  install(FILES ${header} TYPE INCLUDE)
endfunction()

# Installed files find each other by relative paths, so that an archive can be unpacked anywhere.
file(RELATIVE_PATH prefix_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH lib_folder ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH include_folder ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
string(REGEX REPLACE "/$" "" prefix_from_pkgconfig "${prefix_from_pkgconfig}")

lux_parts_of(lux_compiler compiler_parts)
# The compiler keeps the little that it needs of NUXR to itself, so that its callers need not link that machine.
list(REMOVE_ITEM compiler_parts lux_nux)
lux_sealed_library(nux ${PROJECT_SOURCE_DIR}/vm/include/nux.h lux_nux)
lux_sealed_library(nuxr ${PROJECT_SOURCE_DIR}/vm/include/nuxr.h lux_nuxr)
lux_sealed_library(lux ${PROJECT_SOURCE_DIR}/compiler/include/lux.h ${compiler_parts})
foreach(machine nux nuxr)
  install(FILES ${PROJECT_SOURCE_DIR}/vm/${machine}/opcodes.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/${machine})
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/lux)
configure_package_config_file(lux-config.cmake.in lux-config.cmake INSTALL_DESTINATION ${package_folder}
                              PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(lux-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lux-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/lux-config-version.cmake
        DESTINATION ${package_folder})
