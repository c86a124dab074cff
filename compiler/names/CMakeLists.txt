# The three folders still call each other, so they are one library.
lux_library(lux_semantics FOLDERS . ../checker ../pictures LINK lux_syntax)
