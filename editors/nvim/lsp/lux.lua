-- From 0.11 on, `vim.lsp.enable("lux")` reads the configuration from here.

return require("lux.server").config()
