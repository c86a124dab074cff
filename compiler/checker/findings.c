#include "compiler/checker/findings.h"

Finding *findings_add(Findings *findings, const Analysis *file, Diagnostics *all, const Diagnostic *warning,
                      Body region, int32_t surplus) {
    if (warning == &all->overflow) return NULL;
    vec_push(&findings->list, (Finding){.file = file,
                                        .all = all,
                                        .report = (uint32_t)(warning - all->list.items),
                                        .region = region,
                                        .surplus = surplus});
    return &vec_last(&findings->list);
}

void findings_add_excused(Findings *findings, const Analysis *file, Body region, int32_t surplus,
                          bool is_of_call) {
    vec_push(&findings->list, (Finding){.file = file,
                                        .region = region,
                                        .surplus = surplus,
                                        .is_excused = true,
                                        .is_of_call = is_of_call});
}

void findings_free(Findings *findings) {
    vec_free(&findings->list);
    vec_free(&findings->used_leakers);
    vec_free(&findings->stray_calls);
}
