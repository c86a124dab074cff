local function fold(total, step, count)
    for _ = 1, count do
        total = step(total)
    end
    return total
end

local function add(n)
    return n + 7
end

local function scale(n)
    return n * 5 % 65536
end

local function mirror(n)
    return 70000 - n
end

local total = 0
for _ = 1, 50000 do
    total = fold(fold(fold(total, add, 100), scale, 100), mirror, 100)
end
print(total)
