if exists('b:current_syntax')
  finish
endif

syntax iskeyword 33-122,124,126
syntax keyword vmlKeyword method const nextgroup=vmlName skipwhite
syntax keyword vmlKeyword let memory include if while return
syntax keyword vmlBuiltin dup drop swap rot and or not pow root copy syscall
syntax match vmlName /\k\+/ contained
syntax match vmlNumber /\<-\=\d\k*/
syntax match vmlCharacter /'.'/
syntax region vmlString start=/"/ skip=/\\./ end=/"/ oneline
syntax match vmlComment "//.*"

highlight default link vmlKeyword Keyword
highlight default link vmlBuiltin Special
highlight default link vmlName Function
highlight default link vmlNumber Number
highlight default link vmlCharacter Character
highlight default link vmlString String
highlight default link vmlComment Comment

let b:current_syntax = 'vml'
