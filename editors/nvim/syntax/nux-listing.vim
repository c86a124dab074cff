" What :LuxBytecode shows.
if exists('b:current_syntax')
  finish
endif

syntax match nuxOpcode /\<\u\u\+\d\=\>/
syntax match nuxNumber /-\=\<\d\w*/
syntax match nuxAddress /^\s*\d\w*/
syntax match nuxLabel /^\S\+:\S\@!/
syntax match nuxComment /;.*/

highlight default link nuxOpcode Keyword
highlight default link nuxNumber Number
highlight default link nuxAddress LineNr
highlight default link nuxLabel Function
highlight default link nuxComment Comment

let b:current_syntax = 'nux-listing'
