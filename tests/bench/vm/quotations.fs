: fold ( total xt n -- total' ) 0 do tuck execute swap loop drop ;
: step1 7 + ;
: step2 5 * 65536 mod ;
: step3 70000 swap - ;
: run 0 50000 0 do ['] step1 100 fold ['] step2 100 fold ['] step3 100 fold loop ;
run 0 .r cr bye
