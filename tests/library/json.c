/* JSON is read alike whichever json-c is installed. scripts/test-distro runs this on another. */
#include "lutformats/io/json/reader.h"
#include "tests/support/support.h"

static InkJsonFile *parse_notes(const char *value, GError **error)
{
    g_autofree char *text = g_strconcat(
        "{\"format\": \"f\", \"version\": 1,\n\"°\": \"°\",\n\"notes\": ", value, "}", NULL);

    return ink_json_parse(text, "j", error);
}

static InkJson notes_of(InkJsonFile *file)
{
    static const char *const keys[] = {"format", "version", "°", "notes", NULL};

    return ink_json_member(ink_json_document(file, "f", 1, keys), "notes");
}

TEST(a_string_holds_any_text)
{
    static const char *const rows[][2] = {
        {"\"\"", ""},
        {"\"5 °C\"", "5 °C"},
        {"\"低温 🌡\"", "低温 🌡"},
        {"\"\\u00b0\\ud83c\\udf21\"", "°🌡"},
        {"\"\\\"°\\\"\"", "\"°\""},
        {"\"°\\\\\"", "°\\"},
        {"\"/* ' , ] */\"", "/* ' , ] */"},
        /* These are not JSON, but files with them have always opened. */
        {"\"a\tb\"", "a\tb"},
        {"\"a\nb\"", "a\nb"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(InkJsonFile) file = parse_notes(rows[i][0], NULL);
        assert_non_null(file);
        assert_string_equal(ink_json_string(notes_of(file)), rows[i][1]);
    }
}

TEST(bad_syntax_is_refused_with_its_line)
{
    static const char *const values[] = {
        "",        "1,",         "[1,]",        "[\"°\",]",    "[,1]",        "[1 2]",
        "[1}",     "[1",         "\"a\" \"b\"", "\"°\"°",      "{\"a\"}",     "{\"a\" 1}",
        "{a: 1}",  "{'a': 1}",   "{\"°\": 1,}", "'a'",         "'\"°\"'",     "°",
        "“a”",     "\xC2\xA0 1", "/* c */ 1",   "1 // c",      "/*\"°\"*/ 1", "\"°\" /* c */",
        "True",    "NULL",       "tru\"e\"",    "nul",         "012",         "0x10",
        "+1",      ".5",         "1e",          "1.2.3",       "-",           "1\"°\"",
        "\"°",     "\"°\\",      "\"\\°\"",     "\"\\x41\"",   "\"\\u12\"",   "\"\\u00°\"",
        "\"\\'\"", "1} x",       "1} \"°\"",    "1}{\"a\": 1", "1}",          "1} /* c */",
    };

    for (guint i = 0; i < G_N_ELEMENTS(values); i++) {
        g_autoptr(GError) error = NULL;
        if (parse_notes(values[i], &error))
            fail_msg("%s was taken", values[i]);
        test_expect_error(&error, "j:3: not valid JSON");
    }
}

TEST(a_text_that_is_cut_short_anywhere_is_refused)
{
    static const char whole[] = "{\"°\": [\"\", \"\\\"\\u00b0°\\\\\", 1.5, true]}";

    for (gsize length = 0; length < sizeof whole; length++) {
        g_autofree char *text = g_strndup(whole, length);
        g_autoptr(InkJsonFile) file = ink_json_parse(text, "j", NULL);
        assert_int_equal(file != NULL, length == sizeof whole - 1);
    }
}

TEST(a_broken_character_is_refused)
{
    static const char *const values[] = {"\"\xB0\"", "\"\xC2\"", "\"\xC0\xAF\"", "\"\\u0000\""};

    for (guint i = 0; i < G_N_ELEMENTS(values); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(InkJsonFile) file = parse_notes(values[i], NULL);
        assert_non_null(file);
        ink_json_string(notes_of(file));
        assert_false(ink_json_finish(file, &error));
        test_expect_error(&error, "j:3: notes: this string holds a NUL or a broken character");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_string_holds_any_text),
        cmocka_unit_test(bad_syntax_is_refused_with_its_line),
        cmocka_unit_test(a_text_that_is_cut_short_anywhere_is_refused),
        cmocka_unit_test(a_broken_character_is_refused),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
