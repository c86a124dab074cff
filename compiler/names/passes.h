// passes.h: how a Project turns parsed files into analyses, and the passes that this runs, in order.
#pragma once

#include "compiler/names/analysis.h"

typedef VEC(Analysis *) Batch;

// `path` and `syntax` must outlive it. The caller fills in `links` and `is_library`, and may add diagnostics.
Analysis *analysis_new(const char *path, const Syntax *syntax, uint64_t serial);
void analysis_free(Analysis *analysis);

// 300K files whose links lead to one another, or to files that are analysed already.
void analyse_modules(const Batch *files);
// The files of one program in the current dialect, its root first.
void analyse_program(const Batch *files);

// For a 300K file that no other analysis rests on, after syntax_revise has changed `definition`. Only the
// words that the change reaches are checked again.
void analyse_revision(Analysis *analysis, uint32_t definition, uint64_t serial);

// Reports the RESERVE at which a program's blocks no longer fit, or the INCLUDE that is one repeat too many.
void check_program_limits(const Batch *files);
// Binds each name to a word or built-in, and reports those that mean nothing.
void resolve_names(Analysis *analysis);
// Gives every word its effect, callees first, and checks the bodies and the top-level code.
void infer_effects(const Batch *files);
// Reports what is legal but probably not meant.
void lint(Analysis *analysis);
