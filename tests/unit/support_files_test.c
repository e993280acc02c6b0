/* Reading and writing files: support/text_file, output_file and json_file. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/json_file.h"
#include "support/output_file.h"
#include "support/text_file.h"

static char folder[] = "/tmp/paisim-test-XXXXXX";
static Problem problem;

static int enter_folder(void **state) {
    (void)state;
    return mkdtemp(folder) == NULL ? -1 : chdir(folder);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

static int remove_folder(void **state) {
    (void)state;
    return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void put(const char *path, const char *text) {
    assert_true(output_file_write(path, text, strlen(text), &problem));
}

static void assert_holds(const char *path, const char *expected) {
    Buffer text = {0};
    assert_true(text_file_read(path, &text, &problem));
    assert_string_equal(text.bytes, expected);
    buffer_free(&text);
}

static void assert_unreadable(const char *path, const char *cause) {
    Buffer text = {0};
    assert_false(text_file_read(path, &text, &problem));
    assert_int_equal(problem.status, STATUS_USAGE);
    assert_non_null(strstr(problem.text, cause));
    buffer_free(&text);
}

static void text_is_normalised(void **state) {
    (void)state;
    put("text", "\xef\xbb\xbfx\r\ny\rz\xe9\n");
    assert_holds("text", "x\ny\nz\xe9\n");
    put("text", "");
    assert_holds("text", "");
    assert_true(output_file_write("text", "\xfe\xff\xd8\x3d\xde\x00\0\r\0\n", 10, &problem));
    assert_holds("text", "\xf0\x9f\x98\x80\n");
}

static void unreadable_text_is_explained(void **state) {
    (void)state;
    assert_true(output_file_write("text", "\xff\xfe\n\0x", 5, &problem));
    assert_unreadable("text", "text:2: the file starts as UTF-16LE");
    assert_unreadable("/dev/zero", "larger than");
}

static void links_and_permissions_are_kept(void **state) {
    (void)state;
    assert_true(output_folder_make("a/b/", &problem));
    assert_int_equal(symlink("b/real", "a/link"), 0);
    assert_true(output_file_overwrites("a/link", "a/b/../b/real"));
    assert_false(output_file_overwrites("a/link", "a/real"));
    put("a/link", "first");
    assert_int_equal(chmod("a/b/real", 0600), 0);
    put("a/link", "second");
    assert_holds("a/b/real", "second");
    struct stat status;
    assert_int_equal(stat("a/b/real", &status), 0);
    assert_int_equal(status.st_mode & ACCESSPERMS, 0600);

    assert_false(output_folder_make("a/link/c", &problem));
    assert_int_equal(symlink("loop", "loop"), 0);
    assert_false(output_file_write("loop", "", 0, &problem));
}

static void a_fifo_is_written_in_place(void **state) {
    (void)state;
    assert_int_equal(mkfifo("fifo", 0600), 0);
    assert_true(output_file_check("fifo", &problem));
    int reader = open("fifo", O_RDONLY | O_NONBLOCK);
    put("fifo", "abc");
    char bytes[8] = "";
    assert_int_equal(read(reader, bytes, sizeof bytes - 1), 3);
    assert_string_equal(bytes, "abc");
    close(reader);
}

static void a_failed_write_keeps_the_old_file(void **state) {
    (void)state;
    put("kept", "old");
    assert_true(output_file_check("kept", &problem));
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max});
    bool written = output_file_write("kept", "far too long", 12, &problem);
    setrlimit(RLIMIT_FSIZE, &usual);

    assert_false(written);
    assert_int_equal(problem.status, STATUS_HOST);
    assert_holds("kept", "old");
    glob_t temporaries;
    assert_int_equal(glob(".paisim-*", 0, NULL, &temporaries), GLOB_NOMATCH);
}

static void keys_inside_arrays_have_lines(void **state) {
    (void)state;
    put("json", "{\"a\": [{\"k\": \"\\\":\"},\n /* k:\n */ {\"k\": 2},],\n \"k\": 3}");
    JsonFile file;
    assert_true(json_file_read("json", &file, &problem));
    const json_t *array = json_object_get(file.root, "a");
    assert_int_equal(json_array_size(array), 2);
    assert_int_equal(json_file_line(&file, json_array_get(array, 0), "k"), 1);
    assert_int_equal(json_file_line(&file, json_array_get(array, 1), "k"), 3);
    assert_int_equal(json_file_line(&file, file.root, "k"), 4);
    assert_int_equal(json_file_line(&file, file.root, "absent"), 0);
    json_file_free(&file);
}

static void reals_are_short_but_exact(void **state) {
    (void)state;
    const double reals[] = {0.1, 0.1 + 0.2};
    Buffer text = {0};
    for (size_t i = 0; i < 2; i++) {
        json_t *real = json_real(reals[i]);
        json_file_format(real, &text);
        json_decref(real);
    }
    assert_string_equal(text.bytes, "0.1\n0.30000000000000004\n");
    buffer_free(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_is_normalised),
        cmocka_unit_test(unreadable_text_is_explained),
        cmocka_unit_test(links_and_permissions_are_kept),
        cmocka_unit_test(a_fifo_is_written_in_place),
        cmocka_unit_test(a_failed_write_keeps_the_old_file),
        cmocka_unit_test(keys_inside_arrays_have_lines),
        cmocka_unit_test(reals_are_short_but_exact),
    };
    return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
