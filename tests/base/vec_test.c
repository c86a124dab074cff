#include <criterion/criterion.h>

#include "base/vec.h"

static IndexList list_of(const char *digits) {
    IndexList list = {0};
    for (; *digits; digits++) vec_push(&list, (uint32_t)(*digits - '0'));
    return list;
}

static void expect_and_free(IndexList *list, const char *digits) {
    cr_assert_eq(list->count, strlen(digits), "%s", digits);
    for (uint32_t i = 0; i < list->count; i++) cr_expect_eq(list->items[i], (uint32_t)(digits[i] - '0'));
    vec_free(list);
}

static int compare_numbers(const void *a, const void *b) {
    return (int)*(const uint32_t *)a - (int)*(const uint32_t *)b;
}

Test(vec, a_binary_search_finds_what_a_walk_from_the_start_does) {
    const char *const samples[] = {"", "4", "44", "1357", "1133378", "0123456789"};
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        IndexList list = list_of(samples[i]);
        for (uint32_t wanted = 0; wanted <= 10; wanted++) {
            uint32_t first = 0;
            while (first < list.count && list.items[first] < wanted) first++;
            cr_expect_eq(vec_search_first(item, &list, *item >= wanted), first, "%s %u", samples[i], wanted);
        }
        vec_free(&list);
    }
}

Test(vec, a_binary_search_halves_the_range_and_does_not_overflow) {
    unsigned probes = 0;
    cr_expect_eq(binary_search_first(i, UINT32_MAX, (probes++, i >= UINT32_MAX - 1)), UINT32_MAX - 1);
    cr_expect_leq(probes, 32);
}

Test(vec, a_filter_asks_once_about_each_item_and_keeps_the_order) {
    IndexList list = list_of("5287361"), asked = {0}, empty = {0};
    vec_reserve(&asked, list.count);
    vec_keep_if(item, &list, (asked.items[asked.count++] = *item) % 2);
    expect_and_free(&list, "5731");
    expect_and_free(&asked, "5287361");
    vec_keep_if(item, &empty, *item);
    expect_and_free(&empty, "");
}

Test(vec, only_repeats_that_are_neighbours_are_removed) {
    IndexList list = list_of("1112331");
    vec_remove_repeats(&list, compare_numbers);
    expect_and_free(&list, "1231");
}
