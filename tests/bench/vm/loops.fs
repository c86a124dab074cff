: run 0 2500 0 do 2000 0 do 10 0 do 3 + loop 1- loop loop ;
run 0 .r cr bye
