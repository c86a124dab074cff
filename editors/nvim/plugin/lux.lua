-- Everything that happens at start-up. The rest of the plugin loads with the first LUX file.

if vim.g.loaded_lux or vim.fn.has("nvim-0.7") == 0 then
  return
end
vim.g.loaded_lux = true

local group = vim.api.nvim_create_augroup("lux", {})
local filetypes = require("lux.filetypes")
filetypes.register(group)

if vim.lsp.enable and require("lux.options").get().autostart then
  vim.lsp.enable("lux")
end

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = filetypes.names(),
  callback = function(event)
    require("lux").attach(event.buf)
  end,
})

local command = vim.api.nvim_create_user_command

---@param name string
---@param action "run"|"debug"
---@param description string
local function file_command(name, action, description)
  command(name, function(call)
    local lux = require("lux")
    local buffer = lux.subject(call.args ~= "" and call.args or nil)
    if buffer then
      lux[action](buffer, call.bang)
    end
  end, { nargs = "?", bang = action == "run", complete = "file", desc = description })
end

file_command("LuxRun", "run", "Run this file in a terminal; with !, a game plays its own events and has no window")
file_command("LuxDebug", "debug", "Debug this file with nvim-dap")

command("LuxBytecode", function(call)
  require("lux").bytecode_command(vim.tbl_filter(function(word)
    return word ~= ""
  end, call.fargs))
end, { nargs = "*", complete = "file", desc = "Show the bytecode of this file, or of the program being debugged" })

command("LuxInput", function(call)
  require("lux").give_input(call.args, call.bang)
end, { nargs = "?", bang = true, desc = "Give the program being debugged a line of input; with !, end its input" })

command("LuxInfo", function()
  require("lux.info").show(require("lux").subject())
end, { desc = "Say which dialect this file is in, and why" })

command("LuxRestart", function()
  require("lux.server").restart()
end, { desc = "Start the language server afresh" })

for _, move in ipairs({
  { name = "LuxStepBack", plug = "step-back", request = "stepBack" },
  { name = "LuxReverseContinue", plug = "reverse-continue", request = "reverseContinue" },
  { name = "LuxStepInstruction", plug = "step-instruction", request = "stepIn", by = "instruction" },
  { name = "LuxStepBackInstruction", plug = "step-back-instruction", request = "stepBack", by = "instruction" },
}) do
  local description = "Debugger: " .. move.plug:gsub("-", " ")
  command(move.name, function()
    require("lux").move(move.request, move.by)
  end, { desc = description })
  vim.keymap.set("n", ("<Plug>(lux-%s)"):format(move.plug), ("<Cmd>%s<CR>"):format(move.name), { desc = description })
end
vim.keymap.set("n", "<Plug>(lux-bytecode)", "<Cmd>LuxBytecode<CR>", { desc = "Show the bytecode" })

command("LuxFrame", function(call)
  require("lux").frame_command(call.args)
end, { nargs = "?", desc = "Debugger: go to a frame of the screen, or by +N or -N frames" })

command("LuxDrawing", function()
  require("lux").toggle_drawing()
end, { desc = "Debugger: show the frame that is still being drawn, or the presented one again" })

command("LuxPixel", function(call)
  require("lux").pixel_command(call.args)
end, { nargs = "?", desc = "Debugger: go back to the code that drew the pixel at X Y" })

for plug, sign in pairs({ ["next-frame"] = "+", ["previous-frame"] = "-" }) do
  vim.keymap.set("n", ("<Plug>(lux-%s)"):format(plug), function()
    require("lux").frame_command(sign .. vim.v.count1)
  end, { desc = "Debugger: " .. plug:gsub("-", " ") })
end
vim.keymap.set("n", "<Plug>(lux-frame)", function()
  require("lux").frame_command(vim.v.count > 0 and tostring(vim.v.count) or "")
end, { desc = "Debugger: go to the frame of the count" })
vim.keymap.set("n", "<Plug>(lux-drawing)", "<Cmd>LuxDrawing<CR>", { desc = "Debugger: show the frame being drawn" })
vim.keymap.set("n", "<Plug>(lux-pixel)", "<Cmd>LuxPixel<CR>", { desc = "Debugger: go to the code behind a pixel" })
