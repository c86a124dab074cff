" The assembly of MUXLEQ, ChanequeVM and VML: `label: mnemonic operands ; comment`.
if exists('b:current_syntax')
  finish
endif

syntax match luxAsmMnemonic /^\s*\zs\.\=\h[[:alnum:]_.]*/
syntax match luxAsmOperation /\.\=\h[[:alnum:]_.]*/ contained
syntax match luxAsmLabel /^\s*\zs\.\=\h\w*:/ nextgroup=luxAsmOperation skipwhite
syntax match luxAsmNumber /\$\=\<\d\w*/
syntax match luxAsmCharacter /'\%(\\.\|[^']\)'/
syntax region luxAsmString start=/"/ skip=/\\./ end=/"/ oneline
syntax match luxAsmComment /;.*/

highlight default link luxAsmMnemonic Keyword
highlight default link luxAsmOperation Keyword
highlight default link luxAsmLabel Function
highlight default link luxAsmNumber Number
highlight default link luxAsmCharacter Character
highlight default link luxAsmString String
highlight default link luxAsmComment Comment

let b:current_syntax = 'lux-assembly'
