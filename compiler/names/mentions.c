#include "compiler/names/mentions.h"

#include "base/name_table.h"

Text mentions_key(Text name) {
    size_t start = name.length;
    while (start > 0 && name.data[start - 1] != ':') start--;
    return (Text){name.data + start, name.length - start};
}

Mentions mentions_new(uint32_t word_count) {
    uint32_t count = 256;
    while (count < word_count) count *= 2;
    return (Mentions){.buckets = mem_zeroed(count, sizeof(uint32_t)), .bucket_mask = count - 1};
}

void mentions_add(Mentions *mentions, Text name, uint32_t word_id) {
    uint32_t hash = name_hash(mentions_key(name)), *first = &mentions->buckets[hash & mentions->bucket_mask];
    // Each key that is typed in a word adds its mentions again.
    const NameMention *latest = *first ? &mentions->all.items[*first - 1] : NULL;
    if (latest && latest->hash == hash && latest->word_id == word_id) return;
    vec_push(&mentions->all, (NameMention){hash, word_id, *first});
    *first = mentions->all.count;
}

void mentions_find(const Mentions *mentions, Text name, IndexList *word_ids) {
    uint32_t hash = name_hash(mentions_key(name));
    for (uint32_t at = mentions->buckets[hash & mentions->bucket_mask]; at;
         at = mentions->all.items[at - 1].next)
        if (mentions->all.items[at - 1].hash == hash) vec_push(word_ids, mentions->all.items[at - 1].word_id);
}

void mentions_free(Mentions *mentions) {
    vec_free(&mentions->all);
    free(mentions->buckets);
}
