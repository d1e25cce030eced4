/* Tests the functions of base/ and icc/ that need neither files nor a bus. */
#include "base/csv.h"
#include "base/explanation.h"
#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "icc/fault.h"
#include "icc/profile.h"
#include "tests/unit/unit.h"

static void numbers_follow_the_dictionary_syntax(void **state) {
    static const char *const bad[] = {"",     ".",  "+",  "1.2.3", "1e",  "1e123",
                                      "0x10", "1 ", "1,", "1,,2",  "inf", "- 1"};
    (void)state;

    double number = 0;
    assert_true(number_parse(" \t-.5E+02", &number));
    assert_true(number == -50);
    assert_true(number_parse("7.", &number) && number == 7);

    assert_int_equal(number_count_list("1, 2e1,-3"), 3);
    for (size_t i = 0; i < ELEMENTSOF(bad); i++)
        assert_int_equal(number_count_list(bad[i]), 0);
}

static void spans_never_wrap(void **state) {
    (void)state;

    Span span = span_of_text("abcd");
    assert_int_equal(span_be32(span, 0), 0x61626364);
    assert_int_equal(span_be32(span, 1), 0);
    assert_false(span_has(span, 2, UINT64_MAX - 1));
    assert_int_equal(span_slice(span, 3, UINT64_MAX).size, 1);
    assert_int_equal(span_from(span, 5).size, 0);
}

static void invalid_utf8_is_escaped_and_restored(void **state) {
    static const char *const bad[] = {"\xc0\x80",         "\xed\xa0\x80", "\xef\xbf\xbe",
                                      "\xf4\x90\x80\x80", "caf\xe9",      "\xe2\x82"};
    _cleanup_(arena_done) Arena arena = {0};
    (void)state;

    for (size_t i = 0; i < ELEMENTSOF(bad); i++) {
        const char *escaped = text_escape_invalid(&arena, bad[i]);
        assert_false(utf8_is_valid(bad[i]));
        assert_true(utf8_is_valid(escaped));
        assert_string_equal(text_unescape(&arena, escaped), bad[i]);
    }

    assert_string_equal(text_printable(&arena, "ä\x1b\xc2\x9b"), "ä\\x1b\\xc2\\x9b");
    assert_string_equal(text_fold(&arena, "\xc2\xa0 ÄΩ b\t"), "äω b");
}

static void cells_come_back_as_they_were(void **state) {
    static const char *const cells[] = {"=1+1", "'=x", "'", "a\"b,c", "two\nlines", "", "12", "012", "it's"};
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer out = {0};
    (void)state;

    for (size_t i = 0; i < ELEMENTSOF(cells); i++)
        csv_add_cell(&out, cells[i], i + 1 == ELEMENTSOF(cells));

    CsvReader reader = {.rest = buffer_text(&out), .separator = ','};
    Strings read;
    Error err;
    assert_int_equal(csv_read_row(&reader, &arena, &read, &err), 1);

    assert_int_equal(read.count, ELEMENTSOF(cells));
    for (size_t i = 0; i < read.count; i++)
        assert_string_equal(read.items[i], cells[i]);
}

static void paths_are_tidied(void **state) {
    _cleanup_(arena_done) Arena arena = {0};
    (void)state;

    assert_string_equal(path_absolute(&arena, "//no-such/./b/../c/"), "/no-such/c");
    assert_string_equal(path_parent(&arena, "/a"), "/");
}

static void explanations_name_their_arguments(void **state) {
    _cleanup_(arena_done) Arena arena = {0};
    (void)state;

    Explanation made = EXPLAIN(&arena, "tag-truncated", "the {tag} tag lacks {bytes} bytes", "{%s}", "12");
    assert_string_equal(made.text, "the {%s} tag lacks 12 bytes");

    Value *object = value_object(&arena);
    value_set_explanation(object, "refusal", &made);
    Explanation read = value_get_explanation(object, "refusal");
    assert_string_equal(read.code, "tag-truncated");
    assert_string_equal(read.text, made.text);
    assert_string_equal(pairs_find(&read.arguments, "tag"), "{%s}");
    assert_string_equal(pairs_find(&read.arguments, "bytes"), "12");
    assert_null(value_get_explanation(object, "caveat").code);
}

static void faults_give_their_summary_without_the_advice(void **state) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer bytes = {0};
    (void)state;

    /* The repeated tag has a semicolon in its name, so the summary cannot be cut from the text. */
    buffer_extend(&bytes, ICC_HEADER_SIZE);
    buffer_add_be32(&bytes, 2);
    for (size_t i = 0; i < 2; i++) {
        buffer_add_text(&bytes, "a;bc");
        buffer_extend(&bytes, 2 * sizeof(uint32_t));
    }
    buffer_set_be32(&bytes, ICC_SIZE_OFFSET, (uint32_t)bytes.size);
    buffer_set_be32(&bytes, ICC_VERSION_OFFSET, 0x04000000);
    buffer_set_be32(&bytes, ICC_MAGIC_OFFSET, fourcc("acsp"));

    IccProfile profile;
    Error err;
    assert_int_equal(icc_profile_read(&arena, icc_source_memory(buffer_span(&bytes)), &profile, &err), 0);
    assert_int_equal(profile.problems.count, 1);

    const Problem *problem = &profile.problems.items[0];
    assert_string_equal(problem->explanation.code, "tag-repeated");
    assert_string_equal(pairs_find(&problem->explanation.arguments, "tag"), "a;bc");
    assert_string_equal(problem->explanation.text,
                        "the tag 'a;bc' occurs twice; get an intact copy of the profile");
    assert_string_equal(icc_fault_summary(problem), "the tag 'a;bc' occurs twice");
}

int run_base_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_follow_the_dictionary_syntax),
        cmocka_unit_test(spans_never_wrap),
        cmocka_unit_test(invalid_utf8_is_escaped_and_restored),
        cmocka_unit_test(cells_come_back_as_they_were),
        cmocka_unit_test(paths_are_tidied),
        cmocka_unit_test(explanations_name_their_arguments),
        cmocka_unit_test(faults_give_their_summary_without_the_advice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
