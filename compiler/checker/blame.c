// A callee with no stack comment is a suspect if most of its calls stand in code that does not add up. It
// gets the blame if a slip is likelier in its body than in that code: each token is a chance for one, and an
// odd shape makes the chance greater. The search then goes on from there, to its own callees.
#include "compiler/checker/blame.h"

#include "compiler/checker/checker.h"
#include "compiler/checker/statements.h"
#include "compiler/checker/varying.h"
#include "compiler/checker/wording.h"

enum {
    MOST_MOVES = 8,      // of one warning, from caller to callee
    WEIGHED_CALLEES = 3, // levels of them that count towards a word's size
    SMALL_WORD = 8,      // tokens; a slip is not looked for in one without further cause
    LARGE_WORD = 40,     // tokens; only such a word is blamed for its shape alone
    LARGE_COMBINATOR =
        40, // tokens; in a smaller one, the slip is more likely in the quotation that it is given
};

static const double CERTAIN = 1e9; // as a score

// Where a finding has got to.
typedef struct {
    const Finding *finding;
    const Analysis *file;
    Body region;
    int32_t surplus;
    bool is_of_call, is_of_reach, is_excused; // see Finding
    const Word *word;         // that has the blame; NULL while that is still where it was found
    const UnevenPlace *place; // in that word, if its effect varies
    bool is_dropped;
    bool has_left_its_file; // so its finding stays, or that file would show nothing
} Lead;

typedef struct {
    const Word *word;
    const Analysis *file;
    uint32_t token;
} DoubtedCall;

typedef struct {
    const Word *word;
    uint32_t doubted_calls;
    double size;
    OddStatement odd;
} Suspect;

typedef struct {
    VEC(Lead) leads;
    VEC(DoubtedCall) calls;
    VEC(Suspect) suspects; // in the order of their addresses
} Blame;

static uint32_t index_of(const Word *word) {
    return (uint32_t)(word - word->file->words.items);
}

static int32_t net_of(const Effect *effect) {
    return effect->kind == EFFECT_KNOWN ? (int32_t)(effect->leaves - effect->takes) : -(int32_t)effect->takes;
}

static const Effect *usual_effect(const Word *word) {
    return word->varying ? &word->varying->counted : &word->effect;
}

// Another module's words are checked without this file, and so cannot get its warnings.
static const Word *uncommented_callee(const Analysis *file, uint32_t token) {
    TokenRole role = syntax_token(file->syntax, token).role;
    const Word *word = role == ROLE_CALL || role == ROLE_ADDRESS ? analysis_word_at(file, token) : NULL;
    return word && word->file->dictionary == file->dictionary && word->definition->kind == DEFINITION_WORD &&
                   word->definition->declared.kind == DECLARED_NOTHING && !word->cycle &&
                   !word->has_reported_leak
               ? word
               : NULL;
}

static double size_of(const Analysis *file, Body code, unsigned levels) {
    double size = 0;
    for (uint32_t i = code.start; i < code.end; i++) {
        const Word *callee = levels ? uncommented_callee(file, i) : NULL;
        size += token_is_code(syntax_token(file->syntax, i));
        if (callee && callee->uses == 1) size += size_of(callee->file, callee->definition->body, levels - 1);
    }
    return size;
}

static int compare_calls(const void *a, const void *b) {
    const DoubtedCall *left = a, *right = b;
    if (left->word != right->word) return (uintptr_t)left->word < (uintptr_t)right->word ? -1 : 1;
    if (left->file != right->file) return (uintptr_t)left->file < (uintptr_t)right->file ? -1 : 1;
    return (left->token > right->token) - (left->token < right->token);
}

static void add_lead(Blame *blame, Lead lead) {
    vec_push(&blame->leads, lead);
    for (uint32_t i = lead.region.start; i < lead.region.end; i++) {
        const Word *callee = uncommented_callee(lead.file, i);
        if (callee) vec_push(&blame->calls, (DoubtedCall){callee, lead.file, i});
    }
}

static void find_suspects(Blame *blame) {
    vec_sort(&blame->calls, compare_calls);
    vec_remove_repeats(&blame->calls, compare_calls);
    blame->suspects.count = 0;
    for (uint32_t first = 0, end = 0; first < blame->calls.count; first = end) {
        const Word *word = blame->calls.items[first].word;
        while (end < blame->calls.count && blame->calls.items[end].word == word) end++;
        if (2 * (end - first) <= word->uses) continue;
        Body body = word->definition->body;
        vec_push(&blame->suspects, (Suspect){word, end - first, size_of(word->file, body, WEIGHED_CALLEES),
                                             find_odd_statement(word->file, index_of(word), body)});
    }
}

static const Suspect *suspect_at(const Blame *blame, const Analysis *file, uint32_t token) {
    const Word *word = uncommented_callee(file, token);
    uint32_t at = vec_search_first(each, &blame->suspects, (uintptr_t)each->word >= (uintptr_t)word);
    return word && at < blame->suspects.count && blame->suspects.items[at].word == word
               ? &blame->suspects.items[at]
               : NULL;
}

static uint32_t count_calls(const Lead *lead, const Word *word) {
    uint32_t count = 0;
    for (uint32_t i = lead->region.start; i < lead->region.end; i++)
        count += analysis_word_at(lead->file, i) == word;
    return count;
}

// To be held against the size of the lead's own region.
static double score(const Lead *lead, const Suspect *suspect) {
    const Word *word = suspect->word;
    const Effect *effect = usual_effect(word);
    if (lead->is_of_call) return word->varying && word->varying->fault != FAULT_NEVER ? CERTAIN : 0;
    // Where places undo each other, the counted path may be one that is never taken.
    if (word->varying && word->varying->lone_places + 1 != 1u << word->varying->unevenness.place_count)
        return 0;
    if (effect->kind != EFFECT_KNOWN && effect->kind != EFFECT_NEVER_RETURNS) return 0;
    static const double BY_SHAPE[] = {
        [SHAPE_PLAINLY_MEANT] = 0, [SHAPE_USUAL] = 0.5, [SHAPE_SUSPICIOUS] = 20};
    double chance = suspect->size < SMALL_WORD ? 0 : suspect->size * BY_SHAPE[suspect->odd.shape];
    if (lead->is_of_reach) return effect->takes ? chance : 0;

    int32_t net = net_of(effect), calls = (int32_t)count_calls(lead, word);
    // A word that has no effect at all seldom got that way by a slip.
    bool explains_it =
        net && calls && (!lead->surplus || (lead->surplus > 0) == (net > 0)) && lead->surplus % calls == 0;
    if (lead->is_excused)
        return explains_it && suspect->size >= LARGE_WORD && suspect->odd.shape == SHAPE_SUSPICIOUS ? chance
                                                                                                    : 0;
    bool is_doubted_elsewhere = suspect->doubted_calls > (uint32_t)calls;
    if (!suspect->size)
        return lead->surplus <= 0 &&
                       (is_doubted_elsewhere || calls > 1 || is_named_like_a_constant(word->definition->name))
                   ? 2 * CERTAIN
                   : 0;
    if (!explains_it) return 0;
    return is_doubted_elsewhere && (suspect->odd.shape != SHAPE_PLAINLY_MEANT || suspect->doubted_calls > 2)
               ? CERTAIN + chance
               : chance;
}

static const Suspect *likeliest_suspect(const Blame *blame, const Lead *lead) {
    const Suspect *best = NULL;
    double best_score = size_of(lead->file, lead->region, 0);
    for (uint32_t i = lead->region.start; i < lead->region.end; i++) {
        const Suspect *suspect = suspect_at(blame, lead->file, i);
        double each = suspect && suspect != best ? score(lead, suspect) : 0;
        if (each > best_score) best = suspect, best_score = each;
    }
    return best;
}

// Whether the code would add up if a callee's body were believed, rather than the comment that it
// contradicts.
static bool echoes_a_callee(const Lead *lead) {
    enum { TOKENS_OF_A_TEST = 4 }; // such as `f dup 0 =`, before the arms of a branch
    uint32_t start = lead->region.start;
    int64_t surplus_by_bodies = lead->surplus;
    bool has_wrong_callee = false;
    for (uint32_t i = start > TOKENS_OF_A_TEST ? start - TOKENS_OF_A_TEST : 0; i < lead->region.end; i++) {
        const Word *callee =
            syntax_token(lead->file->syntax, i).role == ROLE_CALL ? analysis_word_at(lead->file, i) : NULL;
        if (!callee || !callee->contradicts_comment) continue;
        if (callee->inferred.kind != EFFECT_KNOWN) {
            bool gives_the_flag = i < start && syntax_token(lead->file->syntax, start).role == ROLE_QUOTATION;
            if (gives_the_flag || (i >= start && callee->tells_its_outcome)) return true;
            continue;
        }
        if (i < start) continue;
        has_wrong_callee = true;
        surplus_by_bodies += net_of(&callee->inferred) - net_of(&callee->effect);
    }
    return has_wrong_callee && (!lead->surplus || !surplus_by_bodies);
}

static bool has_lead(const Blame *blame, Lead wanted) {
    VEC_EACH (lead, &blame->leads) {
        if (lead->word == wanted.word && lead->place == wanted.place && lead->is_excused <= wanted.is_excused)
            return true;
    }
    return false;
}

static void move_to_places(Blame *blame, Lead from, const Word *word) {
    const VaryingEffect *varying = word->varying;
    uint32_t start = word->definition->body.start;
    for (uint32_t i = 0; i < varying->unevenness.place_count; i++) {
        UnevenPlace place = *varying->unevenness.places[i];
        place.region = (Body){start + place.region.start, start + place.region.end};
        Lead lead = {.finding = from.finding,
                     .file = word->file,
                     .region = place.region,
                     .surplus = place_surplus(&place),
                     .is_of_call = place_is_call(word->file, &place),
                     .is_excused =
                         from.is_excused || (varying->lone_places && !(varying->lone_places >> i & 1)),
                     .word = word,
                     .place = varying->unevenness.places[i]};
        if (place.fault != FAULT_NEVER && !has_lead(blame, lead)) add_lead(blame, lead);
    }
}

static void move_to(Blame *blame, Lead from, const Suspect *suspect) {
    const Word *word = suspect->word;
    if (from.is_of_call) {
        move_to_places(blame, from, word);
        return;
    }
    Body statement = suspect->odd.statement;
    Lead lead = {.finding = from.finding,
                 .file = word->file,
                 .region = statement.start < statement.end ? statement : word->definition->body,
                 .surplus =
                     from.is_of_reach ? -(int32_t)usual_effect(word)->takes : net_of(usual_effect(word)),
                 .is_of_reach = from.is_of_reach,
                 .word = word};
    if (!has_lead(blame, lead)) add_lead(blame, lead);
}

// Returns whether any lead has moved.
static bool move_leads(Blame *blame) {
    find_suspects(blame);
    bool has_moved = false;
    for (uint32_t i = 0, count = blame->leads.count; i < count; i++) {
        Lead *lead = &blame->leads.items[i];
        if (lead->is_dropped) continue;
        lead->is_dropped = !lead->is_of_call && echoes_a_callee(lead);
        const Suspect *suspect = lead->is_dropped ? NULL : likeliest_suspect(blame, lead);
        if (!suspect) continue;
        lead->is_dropped = has_moved = true;
        lead->has_left_its_file = suspect->word->file != lead->file;
        move_to(blame, *lead, suspect);
    }
    return has_moved;
}

// ---- The warnings

static Diagnostic *report_effect(const Lead *lead) {
    const Word *word = lead->word;
    Diagnostics *all = &word->file->diagnostics;
    const Syntax *syntax = word->file->syntax;
    const char *name = diag_quote(all, word->name);
    int32_t count = abs(lead->surplus);
    if (!count)
        return diag_add(all, DIAG_UNEXPECTED_EFFECT, syntax_token_span(syntax, word->definition->name_token),
                        "`%s` leaves nothing, but its callers need a value from it", name);
    // Of several lines, the first pushes what is left, and the last takes what is lacking.
    Span span = span_of_code(syntax, lead->region);
    Span line = line_index_span(
        &syntax->lines, line_index_line(&syntax->lines, lead->surplus > 0 ? span.start : span.end - 1));
    Body shown = lead->region;
    while (shown.end - shown.start > 1 && syntax_token(syntax, shown.start).start < line.start) shown.start++;
    while (shown.end - shown.start > 1 && (syntax_token(syntax, shown.end - 1).start >= line.end ||
                                           token_is_comment(syntax_token(syntax, shown.end - 1))))
        shown.end--;
    Diagnostic *warning =
        diag_add(all, DIAG_UNEXPECTED_EFFECT, span_of_code(syntax, shown),
                 lead->surplus < 0 ? "this lacks %d value%s, which the callers of `%s` do not supply"
                                   : "this leaves %d value%s, which the callers of `%s` do not expect",
                 count, plural(count), name);
    diag_help(all, warning,
              "if that is meant, give `%s` a stack comment, and its callers are reported instead", name);
    return warning;
}

static void relate_to_finding(Diagnostic *warning, const Analysis *file, Diagnostics *all,
                              const Finding *finding) {
    if (finding->is_excused) {
        diag_relate(all, warning, syntax_token_span(finding->file->syntax, finding->region.end - 1),
                    "as a result, the depth varies here");
    } else {
        const Diagnostic *found = &finding->all->list.items[finding->report];
        diag_relate(all, warning, found->span, "as a result, %s", found->message);
    }
    relate_to_file(warning, file, finding->file);
}

static void report_lead(const Lead *lead) {
    Analysis *file = lead->word->file;
    Diagnostic *warning;
    if (lead->place) {
        UnevenPlace place = *lead->place;
        place.region = lead->region;
        warning = report_uneven_place(&file->diagnostics, file, &place);
        diag_help(&file->diagnostics, warning,
                  "if that is meant, say so in a stack comment, as in `( … -- ..results )`");
    } else {
        warning = report_effect(lead);
    }
    relate_to_finding(warning, file, &file->diagnostics, lead->finding);
}

// A combinator's own check cannot count past its quotations, so a slip in it shows only where it is followed.
static bool blames_a_combinator(const Findings *findings, const Finding *finding) {
    if (finding->is_excused) return false;
    VEC_EACH (call, &findings->stray_calls) {
        if (call->file != finding->file || call->token < finding->region.start ||
            call->token >= finding->region.end)
            continue;
        const Word *word = analysis_word_at(call->file, call->token);
        if (!word || word->file->dictionary != call->file->dictionary ||
            size_of(word->file, word->definition->body, 0) < LARGE_COMBINATOR)
            continue;
        Diagnostics *all = &word->file->diagnostics;
        Diagnostic *warning = diag_add(
            all, DIAG_EFFECT_MISMATCH, syntax_effect_span(word->file->syntax, word->definition),
            "with the quotations that it is given, `%s` does not have the effect that its comment promises",
            diag_quote(all, word->name));
        relate_to_finding(warning, word->file, all, finding);
        return word->file == finding->file;
    }
    return false;
}

static bool is_used_leaker(const Findings *findings, const Word *word) {
    VEC_EACH (used, &findings->used_leakers) {
        if (*used == word) return true;
    }
    return false;
}

static int compare_leads(const void *a, const void *b) {
    const Lead *left = a, *right = b;
    int order = strcmp(left->file->path, right->file->path);
    if (order) return order;
    if (left->region.start != right->region.start) return left->region.start < right->region.start ? -1 : 1;
    if (left->region.end != right->region.end) return left->region.end < right->region.end ? -1 : 1;
    return (left->finding > right->finding) - (left->finding < right->finding);
}

void place_blame(const Findings *findings) {
    Blame blame = {0};
    VEC_EACH (finding, &findings->list) {
        if ((finding->leaker && is_used_leaker(findings, finding->leaker)) ||
            blames_a_combinator(findings, finding))
            diag_withdraw(finding->all, &finding->all->list.items[finding->report]);
        else
            add_lead(&blame, (Lead){.finding = finding,
                                    .file = finding->file,
                                    .region = finding->region,
                                    .surplus = finding->surplus,
                                    .is_of_call = finding->is_of_call,
                                    .is_of_reach = finding->is_of_reach,
                                    .is_excused = finding->is_excused});
    }
    // The order in which words were checked must not decide which finding a moved warning names.
    vec_sort(&blame.leads, compare_leads);
    for (uint32_t round = 0; round < MOST_MOVES && blame.leads.count && move_leads(&blame); round++) continue;
    VEC_EACH (lead, &blame.leads) {
        if (lead->word && !lead->is_dropped && !lead->is_excused) report_lead(lead);
    }
    VEC_EACH (lead, &blame.leads) {
        const Finding *finding = lead->finding;
        if (!lead->word && lead->is_dropped && !lead->has_left_its_file && !lead->is_excused)
            diag_withdraw(finding->all, &finding->all->list.items[finding->report]);
    }
    vec_free(&blame.leads);
    vec_free(&blame.calls);
    vec_free(&blame.suspects);
}
