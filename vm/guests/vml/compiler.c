// compiler.c: compiles VML's language in one pass. The image is `jsr main`, `halt`, the methods, the strings.
// Invariant: each token's code is one entry of the source map.
#include "vm/guests/vml/lexer.h"
#include "vm/guests/vml/vml.h"
#include "vm/guests/vml/words.h"

enum { ADDRESS_BYTES = 4 };

typedef struct {
    VmlToken literal; // what a constant or a buffer pushes; VML_TOKEN_END for a method
    uint32_t address, symbol;
} VmlDefinition;

// BLOCK_STRAY is a brace that follows nothing, or the body of a nested method.
typedef enum { BLOCK_METHOD, BLOCK_IF, BLOCK_WHILE, BLOCK_STRAY } VmlBlockKind;

typedef struct {
    VmlBlockKind kind;
    SourcePlace place; // its keyword, or its method's name; then its brace
    bool is_open;      // the brace has been read
    uint32_t top;      // where its code starts
    uint32_t exit;     // the end of the jump that leaves it
} VmlBlock;

typedef struct {
    uint32_t end; // of the instruction that takes its address
    uint32_t number;
} StringUse;

typedef struct {
    Build *build;
    VmlLexer lexer;
    VmlToken pushed_back;
    NameTable names, strings;
    VEC(VmlDefinition) definitions; // by their number in `names`
    VEC(StringUse) string_uses;
    VEC(VmlBlock) blocks;
    SourcePlace method; // the name of the one being compiled
    uint64_t ram_used;
    bool has_nested_method;
    bool is_skipping; // in a stretch of code outside a method, whose first token has been reported
} VmlCompiler;

static VmlToken next(VmlCompiler *compiler) {
    VmlToken token = compiler->pushed_back;
    compiler->pushed_back.kind = VML_TOKEN_END;
    return token.kind != VML_TOKEN_END ? token : vml_lexer_next(&compiler->lexer);
}

static bool is_word(VmlToken token, const char *word) {
    return token.kind == VML_TOKEN_WORD && text_is(token.text, word);
}

static void complain(VmlCompiler *compiler, SourcePlace place, const char *code, const char *complaint) {
    build_error(compiler->build, place, code, "%s %s", build_quote(compiler->build, place), complaint);
}

// Reports that `found` does not go on from `previous` as it should, and leaves it to be read again.
static void expected(VmlCompiler *compiler, VmlToken previous, VmlToken found, const char *what) {
    Build *build = compiler->build;
    build_error(build, found.kind == VML_TOKEN_END ? previous.place : found.place, "syntax",
                "expected %s after %s", what, build_quote(build, previous.place));
    compiler->pushed_back = found;
    compiler->is_skipping = true;
}

static void emit(VmlCompiler *compiler, VmlOpcode opcode, uint64_t operand) {
    vml_emit(compiler->build, (VmlInstruction){.opcode = opcode, .operand = operand});
}

// Fills in the operand of the instruction that ends at `end`.
static void patch(VmlCompiler *compiler, uint32_t end, uint32_t address) {
    if (!compiler->build->image_is_full)
        little_endian_write((uint8_t *)compiler->build->image.data + end - ADDRESS_BYTES, ADDRESS_BYTES,
                            address);
}

// A method's symbol is added at its end, and so has the next index until then.
static void map_code(VmlCompiler *compiler, MapEntryKind kind, uint32_t start, SourcePlace place,
                     uint32_t callee) {
    SourceMap *map = compiler->build->program.map;
    MapEntry entry = build_entry(compiler->build, kind, start, place);
    entry.symbol = map->symbol_count;
    entry.targets[0] = callee;
    source_map_add_entry(map, entry);
}

// ---- Declarations

static bool is_keyword(Text text) {
    static const char *const KEYWORDS[] = {"method", "let",   "memory", "const", "include",
                                           "if",     "while", "return", "{",     "}"};
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        if (text_is(text, KEYWORDS[i])) return true;
    return vml_word_named(text) != NULL;
}

// Reads the name that follows `previous`, and gives it its meaning.
static VmlToken define(VmlCompiler *compiler, VmlToken previous, VmlDefinition definition) {
    VmlToken name = next(compiler);
    if (name.kind == VML_TOKEN_END || is_word(name, "{") || is_word(name, "}")) {
        expected(compiler, previous, name, "a name");
        return previous;
    }
    if (name.kind != VML_TOKEN_WORD || name.text.data[0] == '$' || is_keyword(name.text))
        complain(compiler, name.place, "bad-name", "cannot be a name");
    else if (name_table_add(&compiler->names, name.text) < compiler->definitions.count)
        complain(compiler, name.place, "repeated-name", "is already defined");
    else
        vec_push(&compiler->definitions, definition);
    return name;
}

static VmlToken reserve(VmlCompiler *compiler, VmlToken size) {
    VmlToken address = {.kind = VML_TOKEN_INTEGER, .value = compiler->ram_used};
    if (size.kind != VML_TOKEN_INTEGER)
        complain(compiler, size.place, "bad-literal", "is not a size: write a whole number");
    else if (!range_fits(compiler->ram_used, size.value, VML_RAM_BYTES))
        complain(compiler, size.place, "out-of-range",
                 "is not a size that fits in what is left of 128 MiB of RAM");
    else
        compiler->ram_used += size.value;
    return address;
}

static void declare_constant(VmlCompiler *compiler, VmlToken keyword) {
    VmlToken literal = next(compiler);
    if (literal.kind == VML_TOKEN_END || (literal.kind == VML_TOKEN_WORD && is_keyword(literal.text))) {
        expected(compiler, keyword, literal, "a literal");
        return;
    }
    VmlToken value = is_word(keyword, "memory") ? reserve(compiler, literal) : literal;
    if (value.kind == VML_TOKEN_WORD) complain(compiler, literal.place, "bad-literal", "is not a literal");
    VmlToken link = next(compiler);
    if (is_word(link, "const"))
        define(compiler, link, (VmlDefinition){.literal = value});
    else
        expected(compiler, literal, link, "`const`");
}

static void declare_method(VmlCompiler *compiler, VmlToken keyword) {
    Build *build = compiler->build;
    bool is_nested = compiler->blocks.count > 0;
    compiler->has_nested_method |= is_nested;
    if (is_nested)
        build_error(build, keyword.place, "nested-method",
                    "a method cannot be inside another; is a `}` missing in %s?",
                    build_quote(build, compiler->method));
    uint32_t address = build_address(build);
    VmlToken name = define(compiler, keyword,
                           (VmlDefinition){.address = address, .symbol = build->program.map->symbol_count});
    VmlToken brace = next(compiler);
    if (!is_word(brace, "{") && !compiler->is_skipping) expected(compiler, name, brace, "`{`");
    if (!is_nested) compiler->method = name.place;
    if (brace.kind != VML_TOKEN_END)
        vec_push(&compiler->blocks,
                 (VmlBlock){is_nested ? BLOCK_STRAY : BLOCK_METHOD, brace.place, true, address, 0});
}

static void declare_include(VmlCompiler *compiler, VmlToken keyword) {
    VmlToken name = next(compiler);
    if (name.kind == VML_TOKEN_STRING)
        vml_lexer_include(&compiler->lexer, name);
    else
        expected(compiler, keyword, name, "a file name in double quotes");
}

// ---- Code

static void push_literal(VmlCompiler *compiler, VmlToken literal) {
    emit(compiler, literal.kind == VML_TOKEN_STRING ? VML_ADR : VML_MOV, literal.value);
    if (literal.kind == VML_TOKEN_STRING)
        vec_push(&compiler->string_uses, (StringUse){build_address(compiler->build),
                                                     name_table_add(&compiler->strings, literal.text)});
    emit(compiler, VML_PUSH, 0);
}

static void open_block(VmlCompiler *compiler, VmlToken brace) {
    VmlBlock *block = &vec_last(&compiler->blocks);
    if (block->is_open) {
        complain(compiler, brace.place, "unbalanced-braces", "belongs to no `if`, `while` or `method`");
        vec_push(&compiler->blocks, (VmlBlock){.kind = BLOCK_STRAY, .place = brace.place, .is_open = true});
        return;
    }
    vml_emit_test(compiler->build);
    *block = (VmlBlock){block->kind, brace.place, true, block->top, build_address(compiler->build)};
}

static void end_method(VmlCompiler *compiler, VmlBlock block, VmlToken brace) {
    Build *build = compiler->build;
    uint32_t start = build_address(build);
    emit(compiler, VML_RET, 0);
    map_code(compiler, MAP_RETURN, start, brace.place, MAP_NONE);
    MapSymbol symbol = {MAP_WORD,
                        arena_string(&build->arena, build_text(build, compiler->method)),
                        NULL,
                        block.top,
                        build_address(build) - block.top,
                        place_to_map(compiler->method)};
    source_map_add_symbol(build->program.map, symbol);
}

static void close_block(VmlCompiler *compiler, VmlToken brace) {
    Build *build = compiler->build;
    while (!vec_last(&compiler->blocks).is_open)
        complain(compiler, vec_pop(&compiler->blocks).place, "unbalanced-braces", "has no `{`");
    VmlBlock block = vec_pop(&compiler->blocks);
    uint32_t start = build_address(build);
    if (block.kind == BLOCK_METHOD) end_method(compiler, block, brace);
    if (block.kind == BLOCK_IF) patch(compiler, block.exit, start);
    if (block.kind != BLOCK_WHILE) return;

    emit(compiler, VML_JMP, block.top);
    map_code(compiler, MAP_STEP, start, brace.place, MAP_NONE);
    uint32_t exit = build_address(build);
    patch(compiler, block.exit, exit);
    emit(compiler, VML_POP, 0); // the language drops one more cell on leaving a loop
    map_code(compiler, MAP_STEP, exit, brace.place, MAP_NONE);
}

static void compile_code(VmlCompiler *compiler, VmlToken token) {
    Build *build = compiler->build;
    uint32_t start = build_address(build), callee = MAP_NONE;
    MapEntryKind kind = MAP_STEP;
    const VmlWord *word = vml_word_named(token.text);
    uint32_t number = name_table_find(&compiler->names, token.text);
    if (token.kind != VML_TOKEN_WORD) {
        push_literal(compiler, token);
    } else if (word) {
        vml_word_emit(word, build);
    } else if (is_word(token, "{")) {
        open_block(compiler, token);
    } else if (is_word(token, "if") || is_word(token, "while")) {
        vec_push(&compiler->blocks,
                 (VmlBlock){is_word(token, "if") ? BLOCK_IF : BLOCK_WHILE, token.place, false, start, 0});
    } else if (is_word(token, "return")) {
        emit(compiler, VML_RET, 0);
        kind = MAP_RETURN;
    } else if (number == NAME_ABSENT) {
        // It may well be in the file that is missing.
        if (!compiler->lexer.missed_include)
            complain(compiler, token.place, "unknown-name", "is not defined before this point");
    } else if (compiler->definitions.items[number].literal.kind != VML_TOKEN_END) {
        push_literal(compiler, compiler->definitions.items[number].literal);
    } else {
        emit(compiler, VML_JSR, compiler->definitions.items[number].address);
        callee = compiler->definitions.items[number].symbol;
        kind = MAP_CALL;
    }
    map_code(compiler, kind, start, token.place, callee);
}

static void compile_token(VmlCompiler *compiler, VmlToken token) {
    bool was_skipping = compiler->is_skipping;
    compiler->is_skipping = false;
    if (is_word(token, "method")) {
        declare_method(compiler, token);
    } else if (is_word(token, "let") || is_word(token, "memory")) {
        declare_constant(compiler, token);
    } else if (is_word(token, "include")) {
        declare_include(compiler, token);
    } else if (compiler->blocks.count > 0) {
        (is_word(token, "}") ? close_block : compile_code)(compiler, token);
    } else {
        compiler->is_skipping = true;
        if (was_skipping) return;
        if (is_word(token, "}"))
            complain(compiler, token.place, "unbalanced-braces", "closes nothing");
        else
            complain(compiler, token.place, "outside-method", "is code, which must be inside a method");
    }
}

// ---- The whole program

static void link_main(VmlCompiler *compiler) {
    uint32_t number = name_table_find(&compiler->names, text_of("main"));
    if (number != NAME_ABSENT && compiler->definitions.items[number].literal.kind == VML_TOKEN_END)
        patch(compiler, vml_length(VML_JSR), compiler->definitions.items[number].address);
    else if (compiler->build->errors.count == 0)
        build_error(compiler->build, (SourcePlace){0}, "missing-main",
                    "there is no `method main` to start in");
}

static void link_strings(VmlCompiler *compiler) {
    Build *build = compiler->build;
    uint32_t start = build_address(build);
    uint32_t *addresses = ARENA_NEW(&build->arena, uint32_t, compiler->strings.entries.count + 1);
    for (uint32_t i = 0; i < compiler->strings.entries.count; i++) {
        Text text = name_table_text(&compiler->strings, i);
        addresses[i] = build_address(build);
        for (size_t at = 0; at <= text.length; at++) build_emit(build, (uint8_t)text.data[at], 1);
    }
    VEC_EACH (use, &compiler->string_uses) patch(compiler, use->end, addresses[use->number]);
    source_map_add_entry(build->program.map,
                         source_map_entry(MAP_DATA, start, build_address(build) - start, (MapSpan){0}));
    build_check_room(build, (SourcePlace){0});
}

static void finish(VmlCompiler *compiler) {
    // A nested method has already been put down to a missing brace.
    if (compiler->blocks.count > 0 && !compiler->has_nested_method) {
        VmlBlock block = vec_last(&compiler->blocks);
        complain(compiler, block.place, "unbalanced-braces",
                 block.is_open ? "is never closed" : "has no `{`");
    }
    link_main(compiler);
    link_strings(compiler);
}

static void compile(Build *build) {
    VmlCompiler compiler = {build, vml_lexer_start(build), .names = {.exact_case = true},
                            .strings = {.exact_case = true}};
    emit(&compiler, VML_JSR, 0);
    emit(&compiler, VML_HALT, 0);
    source_map_add_entry(build->program.map,
                         source_map_entry(MAP_GLUE, 0, build_address(build), (MapSpan){0}));

    VmlToken token;
    while ((token = next(&compiler)).kind != VML_TOKEN_END && build->errors.count <= MAX_BUILD_ERRORS) {
        compile_token(&compiler, token);
        if (!build_check_room(build, token.place)) break;
    }
    if (token.kind == VML_TOKEN_END) finish(&compiler);

    vml_lexer_free(&compiler.lexer);
    name_table_free(&compiler.names);
    name_table_free(&compiler.strings);
    vec_free(&compiler.definitions);
    vec_free(&compiler.string_uses);
    vec_free(&compiler.blocks);
}

const FormatOps VML_LANGUAGE = {true, compile, NULL};
