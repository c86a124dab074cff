        mov r1, $0x1
        push r1
        halt
