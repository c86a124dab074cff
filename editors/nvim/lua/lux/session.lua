-- What the plugin shows of a debugging session, whichever client runs it: nvim-dap, or the one of editors/try.

local Input = require("lux.input")
local Screen = require("lux.screen")
local listing = require("lux.listing")
local listing_breakpoints = require("lux.listing_breakpoints")
local paused = require("lux.paused")
local refused_breakpoints = require("lux.refused_breakpoints")
local say = require("lux.say")
local sources = require("lux.sources")
local windows = require("lux.windows")

---@alias lux.Request fun(command: string, arguments: table?, use: fun(body: table)?, fail: fun(message: string)?)
---@alias lux.Move "stepIn"|"stepBack"|"reverseContinue"

---@class lux.DebugClient
---@field request lux.Request
---@field move fun(command: lux.Move, granularity: "instruction"?)

---@class lux.Session
---@field client lux.DebugClient
---@field program integer the buffer from which the run was started
---@field input lux.Input
---@field screen lux.Screen
---@field private scopes? lux.Scope[] those of `frame`
---@field private frame? lux.Frame the selected call frame, while the program is paused
---@field private position? lux.Position
---@field private fault? string that of the program, or of a breakpoint's condition
---@field private code? lux.Listing that of the running program, once the adapter has been asked for it
---@field private wants_listing? boolean the next stop opens it
---@field private listing_had_cursor? boolean the cursor goes back there once the stop is shown
local Session = {}
Session.__index = Session

---@type lux.Session?
local active

---@return lux.Session? session the one that began or stopped last
function Session.active()
  return active
end

---@param client lux.DebugClient
---@param program integer
---@return lux.Session
function Session.begin(client, program)
  local self = setmetatable({ client = client, program = program, screen = Screen.new(client.request) }, Session)
  self.input = Input.new(client.request, function()
    return active == self
  end)
  active = self
  refused_breakpoints.clear()
  -- The adapter follows a saved file's lines to where they are now.
  vim.api.nvim_create_autocmd("BufWritePost", {
    group = vim.api.nvim_create_augroup("lux.session", {}),
    callback = function()
      if active then
        active:reload_listing()
      end
    end,
  })
  return active
end

--- Where in the run's history the program is.
---@private
---@return lux.Label?
function Session:history_label()
  local position = self.position
  if position and position.step < position.furthest then
    return { ("step %d of %d"):format(position.step, position.furthest), "LuxPast" }
  end
  return position and { ("step %d"):format(position.step), "LuxPresent" }
end

---@private
---@param remark? string
function Session:remark_on_listing(remark)
  if self.code and listing.shown() == self.code then
    listing.set_remark(remark)
  end
end

--- Shows the code that is running beside the source, and marks the next instruction.
---@param otherwise? fun() what to do if the adapter has no listing, as that of an older release
function Session:show_listing(otherwise)
  if not self.code then
    return self.client.request("lux/listing", nil, function(body)
      self.code = { title = body.title, lines = body.lines, origin = self.program }
      self:show_listing()
    end, otherwise or function() end)
  end
  if listing.shown() ~= self.code then
    listing.show(self.code)
    paused.redraw()
  end
  listing.mark_paused(self.frame and self.frame.instructionPointerReference, self.listing_had_cursor)
  self.listing_had_cursor = false
  self:remark_on_listing(self.frame and (self:history_label() or { "paused" })[1] or "running")
end

--- Asks for the listing again, because it says on which line of source each instruction is.
function Session:reload_listing()
  local was_shown = self.code and listing.shown() == self.code
  self.code = nil
  if was_shown then
    self:show_listing()
  end
end

--- The client calls this once it has put the cursor on a frame, and again when a value may have changed.
---@param frame lux.Frame
---@param scopes lux.Scope[]
function Session:show_frame(frame, scopes)
  active = self
  if self.screen:start_queued_move() then
    return
  end
  self.frame, self.scopes = frame, scopes
  local remarks = { self.fault and { self.fault, "LuxFault" } }
  vim.list_extend(remarks, { self.screen:label(self.position) })
  table.insert(remarks, self:history_label())
  paused.show(frame, scopes, self.client.request, remarks)
  if listing.shown() or (self.wants_listing and not sources.is_listing(frame.source)) then
    self:show_listing()
  end
  self.wants_listing = false
end

--- :LuxDrawing
function Session:toggle_drawing()
  self.screen:toggle_drawing(function()
    if self.frame then
      self:show_frame(self.frame, self.scopes)
    end
  end)
end

--- The client calls this when the breakpoints of a buffer have changed.
---@param buffer integer
---@param specs lux.BreakpointSpec[]
---@return boolean taken whether that is the listing of the running code, whose breakpoints have now been set
function Session:break_in_listing(buffer, specs)
  local is_ours = self.code ~= nil and listing.shown() == self.code and vim.b[buffer].lux_role == "bytecode"
  if is_ours then
    listing_breakpoints.set(buffer, specs, self.client.request)
  end
  return is_ours
end

---@private
function Session:show_running()
  self.frame = nil
  paused.clear()
  listing.unmark_paused()
  self:remark_on_listing("running")
end

--- The client calls this when the adapter has agreed to step or continue.
---@param granularity? string
function Session:resumed(granularity)
  self.wants_listing = self.wants_listing or granularity == "instruction"
  self.screen:forget_moves()
  self:show_running()
end

--- The program is compiled again, so its code and its served sources are stale.
function Session:restarted()
  self:resumed()
  self.code, self.position, self.fault = nil, nil, nil
  self.input:forget_output()
  self.screen:restarted()
  listing_breakpoints.clear(true)
  sources.close_served()
end

--- The client calls this when the run has ended, for whatever reason.
function Session:finish()
  if active == self then
    self:resumed()
    self:remark_on_listing("the run has ended")
    active = nil
    listing_breakpoints.clear(false)
    refused_breakpoints.clear_once_read()
    sources.close_served()
  end
end

--- What to do on the adapter's events. The client calls these before it acts on them itself.
---@type table<string, fun(session: lux.Session, body: table)>
Session.EVENTS = {
  ["lux/position"] = function(self, position)
    self.position = position
  end,
  ["lux/inputWanted"] = function(self)
    -- The prompt blocks, and the client must go on reading meanwhile.
    vim.schedule(function()
      self.input:ask()
    end)
  end,
  output = function(self, body)
    if body.category == "stdout" then
      self.input:note_output(body.output)
    end
  end,
  breakpoint = function(_, change)
    refused_breakpoints.update(change.breakpoint)
  end,
  continued = function(self)
    self:show_running()
  end,
  stopped = function(self, stop)
    self.fault = stop.text or stop.reason == "exception" and stop.description or nil
    if self.fault then
      say.warning(self.fault)
    end
    -- The client would show the source in the listing's window, or take the cursor from there for good.
    if vim.api.nvim_get_current_win() == windows.find("bytecode") then
      self.listing_had_cursor = true
      vim.api.nvim_set_current_win(windows.for_source() or 0)
    end
  end,
}

return Session
