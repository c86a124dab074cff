// signature_help.h: what the word at the cursor takes, and what it would get.
#pragma once

#include "compiler/names/analysis.h"
#include "server/ide/markup.h"

typedef struct {
    Span span;         // within the label
    const char *value; // what the stack holds for it, or NULL if that is not known
    bool is_missing;   // the stack certainly holds nothing for it
} Parameter;

typedef struct {
    const char *label; // "GEO::area ( w h -- n )"
    const char *documentation;
    Parameter *parameters; // bottom first
    uint32_t parameter_count;
    uint32_t active; // the quotation that the cursor is in, else the next value to push, else the top one
} Signature;

// Describes the word at or just before the cursor on its line. Where there is none, describes the word that
// takes the literal, or the quotation, at the cursor. The result lives in `arena`; its label may be NULL.
Signature signature_help(Arena *arena, const Analysis *file, uint32_t offset);
// Adds what each parameter would get, then the documentation.
void signature_document(const Signature *signature, Markup *markup);
// Whether to show it unasked, while typing: not for a word without inputs, nor for a sign such as `+` that
// has all of its own.
bool signature_is_worth_opening(const Signature *signature);
