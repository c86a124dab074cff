\ Forth has byte access, but this twin cuts bytes out of 32-bit cells, so that both do the same work.
200000 constant limit
create marks limit allot
: wrap ( n -- n ) $FFFFFFFF and $80000000 xor $80000000 - ;
: lane ( addr -- bits ) 3 and 3 xor 8 * ;
: byte@ { addr -- b } addr -4 and ul@ addr lane rshift 255 and ;
: byte! { b addr -- }
    addr -4 and addr lane { place bits }
    place ul@ 255 bits lshift invert and b bits lshift or place l! ;
: clear ( -- ) marks limit 4 / 0 do 0 over l! 4 + loop drop ;
: strike { p -- }
    p p * { m }
    begin m limit < while 1 marks m + byte! m p + to m repeat ;
: pass { sum -- sum }
    clear
    2 { n }
    begin n limit < while
        marks n + byte@ 0= if
            sum 31 * n + to sum
            n limit n / <= if n strike then
        then
        n 1+ to n
    repeat
    sum ;
: main 0 6 0 do pass loop wrap 0 .r cr ;
main bye
