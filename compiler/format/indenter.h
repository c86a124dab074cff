// indenter.h: follows the open blocks of a file, token by token, to say how deep each line is.
// A block's lines are one level deeper than the line that opens it, however many blocks that line opens.
// The exception is an else-if chain that its author wrote flat.
// Invariant: copes with any tokens, so that half-typed code can be indented.
#pragma once

#include "compiler/syntax/syntax.h"

// Deeper lines would start off the screen, and the cap keeps the output in proportion to the input.
enum { MAX_INDENT_LEVELS = 32 };

typedef enum { BLOCK_WORD, BLOCK_DATA, BLOCK_QUOTATION, BLOCK_LOCALS, BLOCK_FRAME } BlockKind;

typedef struct {
    BlockKind kind;
    uint32_t level;  // of the line that opens it
    uint32_t ungird; // the token that closes a BLOCK_FRAME
    bool is_flat;    // its lines are as deep as that one
} OpenBlock;

typedef struct {
    const Syntax *syntax;
    VEC(OpenBlock) open;
    uint32_t line_start; // the token that starts the line being read
    uint32_t line_level; // of the line being read, or less once it has closed a block
} Indenter;

// Moves past a token, and returns the level of a line that starts with it.
uint32_t indenter_pass(Indenter *indenter, uint32_t token, bool starts_line);
// The level of an empty line after the tokens passed so far.
uint32_t indenter_inner_level(const Indenter *indenter);
void indenter_free(Indenter *indenter);
