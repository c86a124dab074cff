// Changes one message, or one value within it, since changes to raw bytes seldom leave JSON standing.
#include "base/vec.h"
#include "tests/fuzz-dap/input.h"
#include "tests/support/random.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

typedef VEC(cJSON *) Values;

static void find_leaves(cJSON *value, Values *leaves) {
    if (cJSON_IsString(value) || cJSON_IsNumber(value)) vec_push(leaves, value);
    for (cJSON *child = value->child; child; child = child->next) find_leaves(child, leaves);
}

static void change_leaf(cJSON *leaf, Random *random) {
    static const double EDGES[] = {0,  -1,   1,     2,          4,          8,    16,
                                   17, 4096, 65536, 2147483647, 4294967296, 1e18, -1e18};
    if (cJSON_IsNumber(leaf)) {
        cJSON_SetNumberHelper(leaf, RANDOM_PICK(random, EDGES) + random_below(random, 3) - 1);
        return;
    }
    size_t length = strlen(leaf->valuestring), room = length + 32;
    char *text = mem_resize(leaf->valuestring, room + 1);
    text[LLVMFuzzerMutate((uint8_t *)text, length, room)] = '\0';
    leaf->valuestring = text;
}

static void change_conversation(Values *messages, Random *random) {
    cJSON **one = &messages->items[random_below(random, messages->count)];
    cJSON **other = &messages->items[random_below(random, messages->count)], *first = *one;
    Values leaves = {0};
    cJSON *arguments = (cJSON *)json_get(first, "arguments");
    if (arguments) find_leaves(arguments, &leaves);
    if (leaves.count > 0 && random_below(random, 4) > 0) {
        change_leaf(leaves.items[random_below(random, leaves.count)], random);
    } else if (random_below(random, 2)) {
        *one = *other;
        *other = first;
    } else {
        vec_push(messages, cJSON_Duplicate(first, true));
    }
    vec_free(&leaves);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    Random random = {seed};
    if (random_below(&random, 8) == 0) return LLVMFuzzerMutate(data, size, max_size);
    Values messages = {0};
    for (Text rest = {(const char *)data, size}; rest.length > 0;) {
        cJSON *message = take_message(&rest);
        if (message) vec_push(&messages, message);
    }
    if (messages.count > 0) change_conversation(&messages, &random);
    size_t length = 0;
    VEC_EACH (message, &messages) {
        size_t printed;
        char *line = json_print(*message, &printed);
        line[printed++] = '\n';
        if (length + printed <= max_size) {
            memcpy(data + length, line, printed);
            length += printed;
        }
        free(line);
        cJSON_Delete(*message);
    }
    vec_free(&messages);
    return length > 0 ? length : LLVMFuzzerMutate(data, size, max_size);
}
