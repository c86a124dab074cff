#include "compiler/checker/unevenness.h"

// More are counted, but not reported.
enum { MAX_PLACES = 16 };

static int32_t bounded(int64_t depth) {
    return depth > UNBOUNDED ? UNBOUNDED : depth < -UNBOUNDED ? -UNBOUNDED : (int32_t)depth;
}

DepthRange range_plus(DepthRange a, DepthRange b) {
    return (DepthRange){bounded((int64_t)a.low + b.low), bounded((int64_t)a.high + b.high)};
}

DepthRange range_around(DepthRange a, DepthRange b) {
    return (DepthRange){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

bool unevenness_has_fault(const Unevenness *unevenness, UnevenFault fault) {
    for (uint32_t i = 0; i < unevenness->place_count; i++)
        if (unevenness->places[i]->fault == fault) return true;
    return false;
}

int32_t unevenness_least(const Unevenness *unevenness) {
    return unevenness->may_lose_any ? -UNBOUNDED
                                    : bounded((int64_t)unevenness->outer_low + unevenness->possible.low);
}

void unevenness_open_scope(Unevenness *unevenness) {
    unevenness->outer_low = unevenness_least(unevenness);
    unevenness->possible = unevenness->mended = (DepthRange){0, 0};
    unevenness->may_gain_any = unevenness->may_lose_any = false;
    unevenness->scope++;
}

void unevenness_close_scope(Unevenness *unevenness, const Unevenness *before) {
    unevenness_add_ranges(unevenness, before);
    unevenness->outer_low = before->outer_low;
    unevenness->scope = before->scope;
}

void unevenness_add_ranges(Unevenness *unevenness, const Unevenness *other) {
    unevenness->possible = range_plus(unevenness->possible, other->possible);
    unevenness->mended = range_plus(unevenness->mended, other->mended);
    unevenness->may_gain_any |= other->may_gain_any;
    unevenness->may_lose_any |= other->may_lose_any;
}

static uint32_t find_place(const Unevenness *unevenness, const UnevenPlace *place) {
    for (uint32_t i = 0; i < unevenness->place_count; i++) {
        const UnevenPlace *known = unevenness->places[i];
        if (known->region.end == place->region.end && known->inner_token == place->inner_token &&
            known->inner_file == place->inner_file)
            return i;
    }
    return NO_INDEX;
}

// The list is shared by the states of all arms, and so is copied to be changed.
static const UnevenPlace **copy_places(Arena *arena, Unevenness *unevenness) {
    const UnevenPlace **places = ARENA_NEW(arena, const UnevenPlace *, unevenness->place_count + 1);
    for (uint32_t i = 0; i < unevenness->place_count; i++) places[i] = unevenness->places[i];
    unevenness->places = places;
    return places;
}

void unevenness_add_place(Arena *arena, Unevenness *unevenness, const UnevenPlace *place) {
    if (unevenness->place_count == MAX_PLACES || find_place(unevenness, place) != NO_INDEX) return;
    const UnevenPlace **places = copy_places(arena, unevenness);
    places[unevenness->place_count++] = place;
    unevenness->count = (uint32_t)bounded((int64_t)unevenness->count + place->parts);
}

void unevenness_add_places(Arena *arena, Unevenness *unevenness, const Unevenness *other) {
    if (unevenness->places == other->places) return;
    for (uint32_t i = 0; i < other->place_count; i++)
        unevenness_add_place(arena, unevenness, other->places[i]);
}

bool unevenness_join(Arena *arena, Unevenness *into, const Unevenness *arm, int32_t offset) {
    DepthRange shift = {offset, offset}, mended = range_plus(arm->mended, shift);
    DepthRange shared = {mended.low > into->mended.low ? mended.low : into->mended.low,
                         mended.high < into->mended.high ? mended.high : into->mended.high};
    bool can_agree = shared.low <= shared.high;
    into->mended = can_agree ? shared : range_around(into->mended, mended);
    into->possible = range_around(into->possible, range_plus(arm->possible, shift));
    into->may_gain_any |= arm->may_gain_any;
    into->may_lose_any |= arm->may_lose_any;
    unevenness_add_places(arena, into, arm);
    return can_agree;
}

bool unevenness_settle(Arena *arena, Unevenness *unevenness, const UnevenPlace *place) {
    uint32_t index = find_place(unevenness, place);
    if (index == NO_INDEX || unevenness->places[index] != place || place->scope != unevenness->scope)
        return false;
    const UnevenPlace **places = copy_places(arena, unevenness);
    for (unevenness->place_count--; index < unevenness->place_count; index++)
        places[index] = places[index + 1];
    unevenness->count -= place->parts;
    DepthRange own = range_around((DepthRange){place->offsets[0], place->offsets[0]},
                                  (DepthRange){place->offsets[1], place->offsets[1]});
    DepthRange undone = {-own.low, -own.high};
    unevenness->possible = range_plus(unevenness->possible, undone);
    unevenness->mended = range_plus(unevenness->mended, undone);
    return true;
}
