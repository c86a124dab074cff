-- Moves a graphical program that is being debugged through the frames of its screen, and to the code behind a pixel.
-- "Frame" here never means a call frame.

local say = require("lux.say")

---@alias lux.Position { step: integer, furthest: integer, frame?: integer, lastFrame?: integer }

---@class lux.Screen
---@field private request lux.Request
---@field private shows_drawing boolean whether the window shows the frame that is still being drawn
---@field private is_moving? boolean a move by some frames was asked for, and its stop has not been shown yet
---@field private queued_frames integer the sum of the moves that were asked for meanwhile
local Screen = {}
Screen.__index = Screen

---@param request lux.Request
---@return lux.Screen
function Screen.new(request)
  return setmetatable({ request = request, shows_drawing = false, queued_frames = 0 }, Screen)
end

function Screen:forget_moves()
  self.is_moving, self.queued_frames = false, 0
end

---@private
---@param command string
---@param arguments? table
---@param use? fun(body: table)
function Screen:ask(command, arguments, use)
  self.request(command, arguments, use, function(message)
    self:forget_moves()
    say.warning(message)
  end)
end

---@param frame integer
function Screen:go_to(frame)
  self:forget_moves()
  self:ask("lux/gotoFrame", { frame = frame })
end

--- A key that is held asks faster than stops can be shown. So there is one move at a time, and the others are added up.
---@param frames integer negative to go back
function Screen:move_by(frames)
  if self.is_moving then
    self.queued_frames = self.queued_frames + frames
    return
  end
  self.is_moving = true
  self:ask("lux/timeline", nil, function(timeline)
    self:ask("lux/gotoFrame", { frame = math.max(timeline.firstFrame, timeline.frame + frames) })
  end)
end

--- Call at each stop.
---@return boolean moves_on whether a queued move has started, so that this stop is not worth showing
function Screen:start_queued_move()
  local frames = self.queued_frames
  self:forget_moves()
  if frames ~= 0 then
    self:move_by(frames)
  end
  return frames ~= 0
end

function Screen:say_frame()
  self:ask("lux/timeline", nil, function(timeline)
    local text = "frame %d. The history has frames %d to %d."
    say.note(text:format(timeline.frame, timeline.firstFrame, timeline.lastFrame))
  end)
end

---@param x integer
---@param y integer
function Screen:go_to_pixel(x, y)
  self:ask("lux/pixelOrigin", { x = x, y = y, drawing = self.shows_drawing })
end

---@param on_done fun()
function Screen:toggle_drawing(on_done)
  local wanted = not self.shows_drawing
  self:ask("lux/screenView", { drawing = wanted }, function()
    self.shows_drawing = wanted
    say.note(wanted and "showing the frame that is being drawn." or "showing the picture that was last presented.")
    on_done()
  end)
end

--- The new run is shown as the last one was.
function Screen:restarted()
  if self.shows_drawing then
    self:ask("lux/screenView", { drawing = true })
  end
end

---@param position? lux.Position
---@return lux.Label? label none until the program has opened the screen
function Screen:label(position)
  if not (position and position.frame) then
    return nil
  end
  local is_past = position.frame < position.lastFrame
  local text = ("frame %d"):format(position.frame) .. (is_past and (" of %d"):format(position.lastFrame) or "")
  return { text .. (self.shows_drawing and ", as drawn so far" or ""), is_past and "LuxPast" or "LuxPresent" }
end

return Screen
