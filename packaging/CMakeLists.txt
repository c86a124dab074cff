# What is built with sanitizers or for fuzzing is not fit to install.
if(LUX_SANITIZE OR LUX_FUZZ)
  return()
endif()

include(Libraries.cmake)
include(Manuals.cmake)

file(GLOB documents CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE*)
install(FILES ${documents} TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC
        PATTERN "*.bin" EXCLUDE PATTERN "*.map" EXCLUDE PATTERN build EXCLUDE)

set(CPACK_GENERATOR TGZ)
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()
set(CPACK_PACKAGE_NAME lux-tools)
set(CPACK_PACKAGE_VENDOR "The LUX tooling project")
set(CPACK_PACKAGE_CONTACT ${CPACK_PACKAGE_VENDOR})
string(TOLOWER lux-tools-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR} CPACK_PACKAGE_FILE_NAME)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(LUX_HAS_WINDOW)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libsdl2-2.0-0) # it is loaded only when a window opens
endif()
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "LUX is a small Forth-like language for the NUX virtual machine. This package
has its compiler, machine, REPL, formatter, language server and debug adapter,
and libraries for embedding the first two.")
include(CPack)
