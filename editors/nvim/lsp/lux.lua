return require("lux.server").config()
