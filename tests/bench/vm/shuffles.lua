local function advance(a, b, c) return b, c, (a + b + c) % 65536 end
local a, b, c = 0, 0, 1
for _ = 1, 20000001 do a, b, c = advance(a, b, c) end
print(c .. " " .. b .. " " .. a)
