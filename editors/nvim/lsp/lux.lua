return require("lux.lsp").config()
