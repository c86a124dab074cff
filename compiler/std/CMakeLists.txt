# The tools look for these modules in ../share/lux/std, seen from their own folder.
file(GLOB modules CONFIGURE_DEPENDS *.lux)
foreach(module ${modules})
  get_filename_component(name ${module} NAME)
  configure_file(${module} ${PROJECT_BINARY_DIR}/share/lux/std/${name} COPYONLY)
endforeach()
install(FILES ${modules} DESTINATION share/lux/std)
