std = "luajit"
max_line_length = 120
exclude_files = { "build*/", "**/node_modules/" }

-- Neovim's interface. Options, variables and handlers are set by assigning to its fields.
globals = { "vim" }
