if exists('b:current_syntax')
  finish
endif

syntax match neuMnemonic /^\s*\zs[^[:space:][\\]\S*/
syntax match neuNumber /#\=\<\d\w*/
syntax match neuLabel /\[\S*\]/
syntax match neuConstant /#\=\\\S\+/
syntax match neuComment "//.*"

highlight default link neuMnemonic Keyword
highlight default link neuNumber Number
highlight default link neuLabel Function
highlight default link neuConstant Constant
highlight default link neuComment Comment

let b:current_syntax = 'neu'
