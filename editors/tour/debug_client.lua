-- Just enough of the Debug Adapter Protocol for the tour, which must work where nvim-dap is not installed.

local tools = require("lux.tools")

---@class tour.DebugClient
---@field private job integer
---@field private unread string
---@field private stopped? boolean
---@field private sent integer
---@field private waiting table<integer, { use: function?, fail: function? }> what to do with each response
---@field private events table<string, fun(body: table)>
local Client = {}
Client.__index = Client

---@param events table<string, fun(body: table)> what to do on each event; on `refused` and on `gone` too
---@return tour.DebugClient
function Client.start(events)
  local self = setmetatable({ unread = "", sent = 0, waiting = {}, events = events }, Client)
  local adapter = assert(tools.find("lux-dap"), tools.missing("lux-dap"))
  self.job = vim.fn.jobstart({ adapter }, {
    on_stdout = function(_, lines)
      self:receive(table.concat(lines, "\n"))
    end,
    on_exit = events.gone,
  })
  return self
end

---@private
---@param message table
function Client:dispatch(message)
  local waiting = self.waiting[message.request_seq] or {}
  if message.type == "response" and not message.success then
    return (waiting.fail or self.events.refused)(message.message)
  end
  local use = message.type == "event" and self.events[message.event] or waiting.use
  if use then
    use(message.body)
  end
end

---@private
---@param bytes string
function Client:receive(bytes)
  self.unread = self.unread .. bytes
  while not self.stopped do
    local length, start = self.unread:match("^Content%-Length: (%d+)\r\n\r\n()")
    if not length or #self.unread < start + length - 1 then
      return
    end
    local json = self.unread:sub(start, start + length - 1)
    self.unread = self.unread:sub(start + length)
    self:dispatch(vim.json.decode(json))
  end
end

---@param command string
---@param arguments? table
---@param use? fun(body: table)
---@param fail? fun(message: string)
function Client:request(command, arguments, use, fail)
  self.sent = self.sent + 1
  self.waiting[self.sent] = { use = use, fail = fail }
  local body = vim.fn.json_encode({ type = "request", seq = self.sent, command = command, arguments = arguments })
  vim.fn.chansend(self.job, ("Content-Length: %d\r\n\r\n%s"):format(#body, body))
end

--- Ends the adapter, without reading the output that it has queued.
function Client:stop()
  self.stopped = true
  vim.fn.jobstop(self.job)
end

return Client
