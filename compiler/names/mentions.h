// mentions.h: finds the words whose bodies may refer to a given name, so that a change to one definition need
// not be followed through all the others.
//
// Names are compared by what follows their last colon, since `x`, `M::x` and `ALIAS::x` may be one word.
// Invariant: it may give too many words, but never too few. So nothing is ever taken out of it.
#pragma once

#include "base/text.h"
#include "base/vec.h"

typedef struct {
    uint32_t hash, word_id;
    uint32_t next; // in the same bucket: an index in `all` plus 1, or 0
} NameMention;

typedef struct {
    VEC(NameMention) all;
    uint32_t *buckets; // the first of each, in the same form as `next`
    uint32_t bucket_mask;
} Mentions;

// The part of a name that is compared.
Text mentions_key(Text name);
// For a dictionary of about `word_count` words.
Mentions mentions_new(uint32_t word_count);
void mentions_add(Mentions *mentions, Text name, uint32_t word_id);
// Adds the ids of the words that mention the name. An id may come twice, or be that of a deleted word.
void mentions_find(const Mentions *mentions, Text name, IndexList *word_ids);
void mentions_free(Mentions *mentions);
