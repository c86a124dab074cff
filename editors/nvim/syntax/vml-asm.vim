runtime! syntax/lux-assembly.vim
