#include "server/debug/breakpoints/breakpoints.h"

#include "server/debug/breakpoints/binding.h"

void breakpoints_free(Breakpoints *breakpoints) {
    VEC_EACH (breakpoint, &breakpoints->all) breakpoint_free(*breakpoint);
    vec_free(&breakpoints->all);
    vec_free(&breakpoints->sites);
    stop_points_free(&breakpoints->stop_points);
}

static void rebind(Breakpoint *breakpoint, const Target *target) {
    breakpoint_reset(breakpoint);
    if (breakpoint->problem) return;
    breakpoint->problem = target ? binding_find(breakpoint, target) : "The program is not loaded yet.";
}

static int compare_sites(const void *left, const void *right) {
    const BreakpointSite *a = left, *b = right;
    if (a->address != b->address) return a->address < b->address ? -1 : 1;
    return (a->breakpoint->id > b->breakpoint->id) - (a->breakpoint->id < b->breakpoint->id);
}

static void index_sites(Breakpoints *breakpoints) {
    StopPoints *stop_points = &breakpoints->stop_points;
    breakpoints->sites.count = stop_points->addresses.count = stop_points->ranges.count = 0;
    VEC_EACH (each, &breakpoints->all) {
        Breakpoint *breakpoint = *each;
        if (breakpoint->problem) continue;
        if (breakpoint->spec.kind == BREAK_ON_WRITE)
            vec_push(&stop_points->ranges, (MachineRange){breakpoint->spec.offset, breakpoint->spec.length});
        VEC_EACH (address, &breakpoint->addresses) {
            vec_push(&breakpoints->sites, (BreakpointSite){*address, breakpoint});
            vec_push(&stop_points->addresses, *address);
        }
    }
    vec_sort(&breakpoints->sites, compare_sites);
}

// No editor can show or clear the breakpoints of a file's copy once that launch is over.
static bool is_in_old_copy(const BreakpointSpec *spec, const Target *target) {
    uint32_t file = target && spec->is_in_copy ? target_find_source(target, spec->subject) : MAP_NONE;
    return file != MAP_NONE && target->sources.items[file].kind == SOURCE_FILE;
}

void breakpoints_bind(Breakpoints *breakpoints, const Target *target) {
    breakpoints->target = target;
    VEC_EACH (breakpoint, &breakpoints->all) {
        const BreakpointSpec *spec = &(*breakpoint)->spec;
        (*breakpoint)->launched = is_in_old_copy(spec, target) ? (Position){0} : binding_locate(spec, target);
        rebind(*breakpoint, target);
    }
    index_sites(breakpoints);
}

static bool is_same_text(const char *a, const char *b) {
    return text_equal(text_trim(text_of(a ? a : "")), text_trim(text_of(b ? b : "")));
}

// Does not compare the line and column, which change when the user edits the file.
static bool is_same_spec(const BreakpointSpec *a, const BreakpointSpec *b) {
    return a->offset == b->offset && a->length == b->length && is_same_text(a->subject, b->subject) &&
           is_same_text(a->condition, b->condition) && is_same_text(a->hit_condition, b->hit_condition) &&
           is_same_text(a->log_message, b->log_message);
}

static Breakpoint *take_same(BreakpointList *list, const BreakpointSpec *spec, Position launched) {
    VEC_EACH (each, list) {
        Breakpoint *found = *each;
        bool is_same_place =
            found->launched.line == launched.line && found->launched.column == launched.column;
        if (!is_same_place || !is_same_spec(&found->spec, spec)) continue;
        *each = vec_pop(list);
        return found;
    }
    return NULL;
}

static bool is_in_group(const BreakpointSpec *spec, const BreakpointSpec *group) {
    return spec->kind == group->kind &&
           (spec->kind != BREAK_ON_LINE ||
            (strcmp(spec->subject, group->subject) == 0 && spec->is_in_copy == group->is_in_copy));
}

static Breakpoint *reuse_or_make(Breakpoints *breakpoints, BreakpointList *replaced,
                                 const BreakpointSpec *spec) {
    Position launched = binding_locate(spec, breakpoints->target);
    Breakpoint *breakpoint = take_same(replaced, spec, launched);
    bool is_new = !breakpoint;
    if (is_new) breakpoint = breakpoint_new(++breakpoints->last_id, *spec);
    breakpoint->spec.line = spec->line;
    breakpoint->spec.utf16_column = spec->utf16_column;
    breakpoint->launched = launched;
    if (is_new || breakpoint->problem) rebind(breakpoint, breakpoints->target);
    return breakpoint;
}

bool breakpoints_replace(Breakpoints *breakpoints, const BreakpointSpec *group, const BreakpointSpec *specs,
                         size_t count, BreakpointList *result) {
    BreakpointList kept = {0}, replaced = {0};
    VEC_EACH (each, &breakpoints->all) {
        BreakpointList *list = is_in_group(&(*each)->spec, group) ? &replaced : &kept;
        vec_push(list, *each);
    }
    bool fits = kept.count + count <= MAX_BREAKPOINTS;
    if (fits) {
        for (size_t i = 0; i < count; i++) {
            Breakpoint *breakpoint = reuse_or_make(breakpoints, &replaced, &specs[i]);
            vec_push(&kept, breakpoint);
            vec_push(result, breakpoint);
        }
        VEC_EACH (breakpoint, &replaced) breakpoint_free(*breakpoint);
        BreakpointList before = breakpoints->all;
        breakpoints->all = kept;
        kept = before;
        index_sites(breakpoints);
    }
    vec_free(&kept);
    vec_free(&replaced);
    return fits;
}

const BreakpointSite *breakpoints_at(const Breakpoints *breakpoints, uint32_t address, size_t *count) {
    uint32_t first = vec_search_first(site, &breakpoints->sites, site->address >= address);
    *count = vec_search_first(site, &breakpoints->sites, site->address > address) - first;
    return *count ? breakpoints->sites.items + first : NULL;
}
