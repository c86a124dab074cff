// namer.h: names the values of a trace. A name never changes what the checker concludes.
// A Value's `name` is 0 if it has none of its own; an input or a number is then called by what it is.
#pragma once

#include "compiler/checker/observer.h"

enum { MAX_NAMED_INPUTS = 32 };

// How tightly a name holds together inside a longer one.
typedef enum {
    SHAPE_GIVEN, // written by the author, as in a stack comment
    SHAPE_ATOM,
    SHAPE_PRODUCT,
    SHAPE_SUM,
    SHAPE_LOOSE,
} NameShape;

struct Namer {
    Observer observer;      // see observer_for
    struct PictureLog *log; // NULL unless this run is being pictured
    Arena *arena;
    NameTable names;
    VEC(uint8_t) shapes;
    uint32_t inputs[MAX_NAMED_INPUTS];    // by depth
    bool learning;                        // an input that has no name takes one from its first use
    bool is_nested;                       // it looks into a callee for another Namer, and looks no deeper
    uint32_t arguments[MAX_NAMED_INPUTS]; // the names that went into the call being followed, by depth
    TextList declared;                    // that call's stack comment
};

Namer namer_new(Arena *arena);
void namer_free(Namer *namer);

uint32_t namer_intern(Namer *namer, Text text, NameShape shape);
// Frees `text`. Gives 0 for an expression that is too long to be of use.
uint32_t namer_intern_buffer(Namer *namer, Buffer *text, NameShape shape);
uint32_t namer_given(Namer *namer, Text text);
// A value of a stack comment.
uint32_t namer_declared(Namer *namer, Text value);
// Gives letters to those of the first `count` inputs that still have no name, but none that is `taken`.
void namer_finish_inputs(Namer *namer, uint32_t count, const TextList *taken);
bool namer_is_input_name(const Namer *namer, uint32_t name);
// 0 if it has no name at all.
uint32_t namer_name_of(Namer *namer, Value value);
const char *namer_text(const Namer *namer, uint32_t name);
// The given name that `name` is, without any prime; or an empty text.
Text namer_stem(const Namer *namer, uint32_t name);
// Without the small number that namer_name_result may have added.
Text namer_unnumbered(const Namer *namer, uint32_t name);
// Names a new value on the stack. If another there has that name already, this one is `name₂`, and so on.
void namer_name_result(Namer *namer, const StackState *state, Value *result, uint32_t name);
// "area(w,h)", for the call being followed; just "area" if its arguments have no short names.
uint32_t namer_application(Namer *namer, Text word, uint32_t count);
NameShape namer_shape(const Namer *namer, uint32_t name);

// These make up its Observer.
uint32_t namer_join(Namer *namer, Value a, Value b);
uint32_t namer_operation(Namer *namer, const Builtin *builtin, Value a, Value b);
uint32_t namer_fetched(Namer *namer, Value address);
uint32_t namer_token(Namer *namer, const Syntax *syntax, uint32_t token);
void namer_learn(Namer *namer, Value value, Text name);
void namer_learn_locals(Namer *namer, const StackState *state, const Syntax *syntax, uint32_t frame_token);
const uint32_t *namer_frame_slots(Namer *namer, const StackState *state, const Syntax *syntax,
                                  const CheckedFrame *frame);
void namer_before_call(Namer *namer, const StackState *state, const Word *word);
void namer_after_call(Namer *namer, StackState *state, const Word *word);

// Adds the values that a word's definition spells out, inputs first: its stack comment, or a field's fixed
// effect.
void word_declared_values(const Word *word, TextList *values);
