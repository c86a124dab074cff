: no-factor? ( n d -- flag )
  begin 2dup dup * < if 2drop 1 exit then 2dup mod while 1+ repeat 2drop 0 ;
: run 0 500001 2 do i 2 no-factor? + loop ;
run 0 .r cr bye
