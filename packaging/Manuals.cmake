# Manual pages and shell completions. Their options are read from each program's --help, so they cannot drift.

if(CMAKE_CROSSCOMPILING)
  message(STATUS "No manual pages or completions: they are made by running the programs")
  return()
endif()
find_program(AWK awk REQUIRED)

# lux_manual(PROGRAM [EXTENSION...]): the extensions are those of the files that it takes as operands.
function(lux_manual program)
  set(here ${CMAKE_CURRENT_SOURCE_DIR})
  set(out ${CMAKE_CURRENT_BINARY_DIR}/${program})
  list(JOIN ARGN " " extensions)
  set(awk ${AWK} -v program=${program} -v "extensions=${extensions}" -f ${here}/help.awk)
  add_custom_command(
    OUTPUT ${out}.help ${out}.1 ${out}.bash ${out}.zsh ${out}.fish
    COMMAND ${program} --help > ${out}.help
    COMMAND ${awk} -f ${here}/manual.awk version=${PROJECT_VERSION} ${out}.help ${here}/man/${program}.1.in > ${out}.1
    COMMAND ${awk} -f ${here}/completions.awk shell=bash ${out}.help > ${out}.bash
    COMMAND ${awk} -f ${here}/completions.awk shell=zsh ${out}.help > ${out}.zsh
    COMMAND ${awk} -f ${here}/completions.awk shell=fish ${out}.help > ${out}.fish
    DEPENDS ${program} help.awk manual.awk completions.awk man/${program}.1.in
    COMMENT "Writing the manual page and completions of ${program}"
    VERBATIM)
  add_custom_target(manual-${program} ALL DEPENDS ${out}.1)

  set(share ${CMAKE_INSTALL_DATADIR})
  install(FILES ${out}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${out}.bash DESTINATION ${share}/bash-completion/completions RENAME ${program})
  install(FILES ${out}.zsh DESTINATION ${share}/zsh/\${lux_zsh_folder} RENAME _${program})
  install(FILES ${out}.fish DESTINATION ${share}/fish/vendor_completions.d)
endfunction()

# Below /usr, Debian's zsh looks in a folder of its own. The prefix is known only when installing.
install(CODE [[
  set(lux_zsh_folder site-functions)
  if(EXISTS /etc/debian_version AND (CMAKE_INSTALL_PREFIX STREQUAL "/usr" OR CMAKE_INSTALL_PREFIX MATCHES "/DEB/.*/usr$"))
    set(lux_zsh_folder vendor-completions)
  endif()
]])

lux_manual(luxc lux)
lux_manual(luxfmt lux)
lux_manual(luxrepl)
lux_manual(lux-highlight lux)
lux_manual(lux-lsp)
lux_manual(lux-dap)
lux_manual(nux bin mux dec nb n vml s hex cha chb)
