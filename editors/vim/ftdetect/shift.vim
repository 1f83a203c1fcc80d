autocmd BufRead,BufNewFile *.shift set filetype=shift
