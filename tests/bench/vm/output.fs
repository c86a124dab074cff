: run 1000001 1 do ." line " i . ." of the report" cr loop ;
run bye
