local x = 0
for _ = 1, 2500 do
  for _ = 1, 2000 do
    for _ = 1, 10 do x = x + 3 end
    x = x - 1
  end
end
print(x)
