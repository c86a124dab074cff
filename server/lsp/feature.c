#include "server/lsp/feature.h"

#define FEATURE(name) extern const Feature name;
#include "features.inc"
#undef FEATURE

#define FEATURE(name) &(name),
static const Feature *const FEATURES[] = {
#include "features.inc"
};

const Method *features_find_method(const char *name) {
    for (size_t i = 0; i < COUNT_OF(FEATURES); i++)
        for (const Method *method = FEATURES[i]->methods; method->name; method++)
            if (strcmp(method->name, name) == 0) return method;
    return NULL;
}

void features_advertise(const Request *request, cJSON *capabilities) {
    for (size_t i = 0; i < COUNT_OF(FEATURES); i++) FEATURES[i]->advertise(request, capabilities);
}
