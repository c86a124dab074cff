for i = 1, 1000000 do io.write("line ", i, " of the report\n") end
