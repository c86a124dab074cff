0 field: x field: y field: vx field: vy field: mass constant /body
16 constant total
1000000 constant wall
create bodies total /body * allot
bodies total /body * erase
: wrap ( n -- n ) $FFFFFFFF and $80000000 xor $80000000 - ;
: body-at ( i -- addr ) /body * bodies + ;
\ `/` rounds down here, so it stands for an arithmetic shift, and `quot` for LUX's division of a signed number.
: isqrt { n -- r }
    n 32768 min { r }
    begin r n r / + 2/ dup r < while to r repeat drop
    r ;
: quot ( n d -- q ) postpone >r postpone s>d postpone r> postpone sm/rem postpone nip ; immediate
: attract { a b -- }
    b x @ a x @ - 256 /
    b y @ a y @ - 256 / { dx dy }
    dx dx * dy dy * + 10000 + { square }
    square isqrt { dist }
    400000000 square / { pull }
    dx pull * dist quot dy pull * dist quot { fx fy }
    a vx @ fx b mass @ * 64 quot + a vx !
    a vy @ fy b mass @ * 64 quot + a vy !
    b vx @ fx a mass @ * 64 quot - b vx !
    b vy @ fy a mass @ * 64 quot - b vy ! ;
: glide { p v -- p v }
    v -20000 max 20000 min to v
    p v + abs wall > if p v negate else p v + v then ;
: advance { b -- }
    b x @ b vx @ glide b vx ! b x !
    b y @ b vy @ glide b vy ! b y ! ;
: step ( -- )
    total 0 do total i 1+ ?do j body-at i body-at attract loop loop
    bodies total 0 do dup advance /body + loop drop ;
: put { i -- }
    i body-at { b }
    i 7 * 16 mod 8 - 100000 * b x !
    i i * 13 mod 6 - 120000 * b y !
    i 5 mod 1+ b mass ! ;
: checksum ( -- n ) 0 { sum } total 5 * 0 do sum 31 * bodies i cells + @ + to sum loop sum ;
: main total 0 do i put loop 4000 0 do step loop checksum wrap 0 .r cr ;
main bye
