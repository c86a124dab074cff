// layout.h: decides how much white space goes before each token.
#pragma once

#include "compiler/format/gap.h"

// One gap for each token. The caller frees the result. `indent_width` is also the width of a tab.
Gap *layout_gaps(const Syntax *syntax, uint32_t indent_width);
