: gcd ( a b -- divisor ) begin dup while tuck mod repeat drop abs ;
: digit-sum ( n -- sum ) 0 swap begin dup while 10 /mod >r + r> repeat drop ;
: score ( n -- score ) dup 5040 gcd swap digit-sum - abs 40 min 3 max ;
: run 0 1500001 1 do i score + loop ;
run 0 .r cr bye
