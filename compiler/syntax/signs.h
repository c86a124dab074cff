// signs.h: recognises the current dialect in text that was lexed as 300K.
#pragma once

#include "compiler/syntax/syntax.h"

// Sets syntax->sign and syntax->sign_span if the tokens show one.
void signs_find(Syntax *syntax);
