local function gcd(a, b)
    while b ~= 0 do
        a, b = b, a % b
    end
    return math.abs(a)
end

local function digit_sum(n)
    local sum = 0
    while n ~= 0 do
        sum, n = sum + n % 10, math.floor(n / 10)
    end
    return sum
end

local total = 0
for n = 1, 1500000 do
    total = total + math.max(math.min(math.abs(gcd(n, 5040) - digit_sum(n)), 40), 3)
end
print(string.format("%d", total))
