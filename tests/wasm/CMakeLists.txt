foreach(suite lsp dap workers)
  lux_script_test(wasm-${suite} wasm ${CMAKE_CURRENT_SOURCE_DIR}/run ${suite})
endforeach()
