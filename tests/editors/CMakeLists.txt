set(run ${CMAKE_CURRENT_SOURCE_DIR}/run)
foreach(editor nvim nvim-debian nvim-dap try textmate emacs vscode)
  lux_script_test(editor-${editor} editor ${run} ${editor})
endforeach()
