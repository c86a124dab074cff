: advance ( a b c -- b c d ) rot over + rot tuck + 65535 and rot swap ;
: run 0 0 1 20000001 0 do advance loop ;
run . . 0 .r cr bye
