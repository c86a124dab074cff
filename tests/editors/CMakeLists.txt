set(run ${CMAKE_CURRENT_SOURCE_DIR}/run)
foreach(editor nvim nvim-debian nvim-newest nvim-dap try textmate emacs web screen-model vscode vscode-screen vscode-untrusted)
  lux_script_test(editor-${editor} editor ${run} ${editor})
endforeach()
if(LUX_TESTS)
  # The longest test starts first, and may have to install VS Code.
  set_tests_properties(editor-vscode PROPERTIES COST 1000 TIMEOUT 1200)
  # These have windows of their own, so that they can run beside it.
  set_tests_properties(editor-vscode-screen editor-vscode-untrusted PROPERTIES TIMEOUT 1200)
  # This one may have to build the WebAssembly module first.
  set_tests_properties(editor-web PROPERTIES TIMEOUT 1200)
endif()
