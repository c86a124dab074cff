: ack ( m n -- a )
  over 0= if nip 1+ else dup 0= if drop 1- 1 recurse else over swap 1- recurse swap 1- swap recurse then then ;
: run 0 50 0 do 3 7 ack + loop ;
run 0 .r cr bye
