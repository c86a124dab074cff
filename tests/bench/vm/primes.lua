local function has_no_factor(n, d)
  while d * d <= n do
    if n % d == 0 then return 0 end
    d = d + 1
  end
  return 1
end
local count = 0
for n = 2, 500000 do count = count + has_no_factor(n, 2) end
print(count)
