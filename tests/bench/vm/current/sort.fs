50000 constant total
create data total cells allot
variable seed
: wrap ( n -- n ) $FFFFFFFF and $80000000 xor $80000000 - ;
: random ( -- n ) seed @ 1103515245 * 12345 + $FFFFFFFF and dup seed ! 8 rshift ;
: item@ ( i -- v ) cells data + @ ;
: item! ( v i -- ) cells data + ! ;
: exchange { i j -- } j item@ i item@ j item! i item! ;
: insertion { lo hi before -- }
    lo 1+ { i }
    begin i hi <= while
        i item@ i { v j }
        begin j lo > if v j 1- item@ before execute else 0 then while
            j 1- item@ j item!
            j 1- to j
        repeat
        v j item!
        i 1+ to i
    repeat ;
: quick { lo hi before -- }
    hi lo - 12 < if lo hi before insertion else
        lo hi + 2/ item@ lo hi { pivot i j }
        begin i j <= while
            begin i item@ pivot before execute while i 1+ to i repeat
            begin pivot j item@ before execute while j 1- to j repeat
            i j <= if i j exchange i 1+ to i j 1- to j then
        repeat
        lo j before recurse
        i hi before recurse
    then ;
: ascending ( a b -- flag ) < ;
: descending ( a b -- flag ) > ;
: round { sum before -- sum }
    total 0 do random i item! loop
    0 total 1- before quick
    total 0 do sum 31 * i item@ + to sum loop
    sum ;
: main 1 seed ! 0 2 0 do ['] ascending round ['] descending round loop wrap 0 .r cr ;
main bye
