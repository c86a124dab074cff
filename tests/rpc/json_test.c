#include <criterion/criterion.h>

#include "base/buffer.h"
#include "tests/protocol/client.h"

static void expect_printed(cJSON *value, const char *expected) {
    cr_assert_not_null(value, "for %s", expected);
    size_t size;
    char *printed = json_print(value, &size);
    cr_expect_str_eq(printed, expected);
    free(printed);
    cJSON_Delete(value);
}

static cJSON *parse(const char *text) {
    return json_parse(text, strlen(text));
}

Test(json, a_nul_in_a_document_survives_both_ways) {
    cJSON *message = parse("{\"text\":\"a\\u0000b\\\\u0000\"}");
    size_t size;
    char *text = json_copy_text(message, "text", &size);
    cr_assert_eq(size, 9);
    cr_expect_arr_eq(text, "a\0b\\u0000", 9);
    cJSON *array = cJSON_CreateArray();
    json_add_text(array, NULL, text, 3);
    expect_printed(array, "[\"a\\u0000b\"]");
    free(text);
    cJSON_Delete(message);
}

Test(json, unpaired_surrogates_and_stray_bytes_become_one_unit_each) {
    expect_printed(parse("\"\\ud83d \\ude00 \\ud83d\\ud83d\\ude00 \xFF\""),
                   "\"\uFFFD \uFFFD \uFFFD😀 \uFFFD\"");
}

Test(json, only_one_whole_value_parses) {
    const char *const bad[] = {"", " ", "{} junk", "{\"1\":1,", "\"\\uZZZZ\"", "\"\\u12", "\"\\"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) cr_expect_null(parse(bad[i]), "%s", bad[i]);
    cr_expect_null(json_parse("{}\0{}", 5));
    Buffer deep = {0};
    buffer_add_repeated(&deep, '[', 100000);
    buffer_add_repeated(&deep, ']', 100000);
    cr_expect_null(parse(deep.data));
    buffer_free(&deep);
    expect_printed(parse(" {} \n"), "{}");
}

Test(json, long_ids_keep_every_digit) {
    const char *const messages[] = {
        "{\"id\":9007199254740991}", "{\"id\":-1000000000000000}",
        "{\"a\":{\"id\":1},\"b\":\"\\\"id\\\":2\",\"c\":\"id\",\"id\":123456789012345678901}"};
    for (size_t i = 0; i < COUNT_OF(messages); i++) expect_printed(parse(messages[i]), messages[i]);
}

Test(json, integers_are_exact_and_range_checked) {
    cJSON *object = client_json("{'big':4294967296,'huge':1e300,'low':-1e300,'half':2.5,'text':'3'}");
    cr_expect_eq(json_integer(object, "big", 0), INT64_C(4294967296));
    cr_expect_eq(json_integer(object, "huge", 0), INT64_C(1) << 53);
    cr_expect_eq(json_integer(object, "low", 0), -(INT64_C(1) << 53));
    cr_expect_eq(json_integer(object, "half", 0), 2);
    cr_expect_eq(json_integer(object, "text", -1), -1);
    cJSON_Delete(object);
    cJSON *array = cJSON_CreateArray();
    json_add_integer(array, NULL, 0);
    json_add_integer(array, NULL, INT64_MIN);
    json_add_string(array, NULL, NULL);
    expect_printed(array, "[0,-9223372036854775808,null]");
}

Test(json, readers_mind_case_and_type) {
    cJSON *object = client_json("{'URI':'x','a':{'b':['utf-8',1]},'none':null,'n':1}");
    cr_expect_null(json_string(object, "uri"));
    cr_expect_null(json_get(object, "none"));
    cr_expect_null(json_find(object, "n.b"));
    cr_expect_null(json_find(object, "a.b.c"));
    cr_expect(json_has_string(json_find(object, "a.b"), "utf-8"));
    cr_expect(json_bool(object, "n", true) && !json_bool(NULL, "n", false));
    cJSON_Delete(object);
}

Test(json, a_list_prints_as_the_array_of_its_items) {
    JsonList outer = {0}, inner = {0};
    json_list_add(&outer, json_list_finish(&inner));
    json_list_add(&inner, cJSON_CreateString("a\"\xFF"));
    json_list_add(&inner, client_json("{'b':null}"));
    json_list_add(&outer, json_list_finish(&inner));
    json_list_add(&outer, json_list_finish(&inner));
    expect_printed(json_list_finish(&outer), "[[],[\"a\\\"\xEF\xBF\xBD\",{\"b\":null}],[]]");
}
