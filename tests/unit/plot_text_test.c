/* Users' text stays text in every format that support/escape.h writes. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "support/escape.h"

typedef void (*Append)(Buffer *out, const char *text);

static void check(Append append, const char *text, const char *expected) {
    Buffer out = {0};
    append(&out, text);
    assert_string_equal(buffer_text(&out), expected);
    buffer_free(&out);
}

static void wrap_at_eight(Buffer *out, const char *text) {
    text_append_wrapped(out, text, 8);
}

static void gnuplot_sees_nothing_to_run_or_expand(void **state) {
    (void)state;
    check(text_append_gnuplot, "`a` @b \\ \"c\"\nd", "\"\\140a\\140 \\100b \\134 \\\"c\\\" d\"");
}

static void html_has_no_markup(void **state) {
    (void)state;
    check(text_append_html, "<a b='é'>&\"", "&#60;a b=&#39;é&#39;&#62;&#38;&#34;");
}

static void csv_is_quoted_only_when_needed(void **state) {
    (void)state;
    check(text_append_csv, "a b", "a b");
    check(text_append_csv, "a,\"b\"", "\"a,\"\"b\"\"\"");
    check(text_append_csv, "a\nb", "\"a\nb\"");
}

static void a_spreadsheet_finds_no_formula(void **state) {
    (void)state;
    check(text_append_csv, "=1+1", "'=1+1");
    check(text_append_csv, "-O2", "'-O2");
    check(text_append_csv, "+lazy", "'+lazy");
    check(text_append_csv, " @a", "' @a");
    check(text_append_csv, "-1-2", "'-1-2");
    check(text_append_csv, "-0x10", "'-0x10");
    check(text_append_csv, "=f(1,2)", "\"'=f(1,2)\"");
    check(text_append_csv, "a;=1", "\"a;=1\"");
    check(text_append_csv, "-1.5e-07", "-1.5e-07");
    check(text_append_csv, "+3", "+3");
    check(text_append_csv, "", "");
}

static void a_shell_word_stays_one_word(void **state) {
    (void)state;
    check(text_append_shell, "dir/a_b.scm", "dir/a_b.scm");
    check(text_append_shell, "", "''");
    check(text_append_shell, "it's $x", "'it'\\''s $x'");
}

static void bytes_that_are_not_utf8_are_replaced(void **state) {
    (void)state;
    check(text_append_line, "caf\xE9", "caf\uFFFD");
    check(text_append_line, "\xC0\x80", "\uFFFD\uFFFD");
    check(text_append_line, "\xED\xA0\x80", "\uFFFD\uFFFD\uFFFD");
    check(text_append_line, "é日\U0001F600", "é日\U0001F600");
}

static void lines_break_at_spaces_or_between_characters(void **state) {
    (void)state;
    check(wrap_at_eight, "one two three", "one two\nthree");
    check(wrap_at_eight, "12345678 9", "12345678\n9");
    check(wrap_at_eight, "日本語の名前", "日本語の\n名前");
}

static void a_stem_has_no_directory_or_ending(void **state) {
    (void)state;
    check(text_append_stem, "a.b/fib.v2.scm", "fib.v2");
    check(text_append_stem, "a.b/fib", "fib");
    check(text_append_stem, ".scm", ".scm");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gnuplot_sees_nothing_to_run_or_expand),
        cmocka_unit_test(html_has_no_markup),
        cmocka_unit_test(csv_is_quoted_only_when_needed),
        cmocka_unit_test(a_spreadsheet_finds_no_formula),
        cmocka_unit_test(a_shell_word_stays_one_word),
        cmocka_unit_test(bytes_that_are_not_utf8_are_replaced),
        cmocka_unit_test(lines_break_at_spaces_or_between_characters),
        cmocka_unit_test(a_stem_has_no_directory_or_ending),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
