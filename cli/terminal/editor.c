/* libedit does the editing, in the supervisor. It gets its keys from read_key, which gives up
 * when a break (Ctrl-C) is pending, so that the run can handle the break. */
#include "cli/terminal/editor.h"

#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>
#include <wchar.h>

#include "sim/breaks.h"

enum {
    HISTORY_LINES = 1000,
    BREAK_CHECK_MILLISECONDS = 30,
};

struct Editor {
    EditLine *line;
    History *history;
    Buffer history_path; /* Empty if there is nowhere to keep it. */
    locale_t utf8; /* In force only around calls of libedit, so that no result depends on it. */
    FILE *screen;
    const char *prompt;
    const Sim *sim;
    int held_byte; /* One that was read too early, or EOF. */
};

static Editor *editor_of(EditLine *line) {
    void *editor = NULL;
    el_get(line, EL_CLIENTDATA, &editor);
    return editor;
}

static const char *current_prompt(EditLine *line) {
    return editor_of(line)->prompt;
}

/* Returns false at a break. */
static bool await_key(const Editor *editor) {
    struct termios editing;
    struct termios now;
    const bool known = tcgetattr(STDIN_FILENO, &editing) == 0;
    struct pollfd keyboard = {.fd = STDIN_FILENO, .events = POLLIN};
    while (!break_is_pending(editor->sim)) {
        if (poll(&keyboard, 1, BREAK_CHECK_MILLISECONDS) > 0) {
            return !break_is_pending(editor->sim);
        }
        /* After Ctrl-Z and fg, the shell has left its own settings. */
        if (known && tcgetattr(STDIN_FILENO, &now) == 0 && now.c_lflag != editing.c_lflag) {
            tcsetattr(STDIN_FILENO, TCSADRAIN, &editing);
        }
    }
    return false;
}

/* Returns false at a break or the end of the input. */
static bool read_byte(Editor *editor, char *byte) {
    if (editor->held_byte != EOF) {
        *byte = (char)editor->held_byte;
        editor->held_byte = EOF;
        return true;
    }
    while (await_key(editor)) {
        const ssize_t count = read(STDIN_FILENO, byte, 1);
        if (count >= 0 || (errno != EINTR && errno != EAGAIN)) {
            return count > 0;
        }
    }
    return false;
}

/* Returns 1, or 0 at a break or the end of the input. Bytes that are not UTF-8 give U+FFFD, since
 * dropping them would join the tokens on either side. */
static int read_key(EditLine *line, wchar_t *key) {
    Editor *editor = editor_of(line);
    mbstate_t state = {0};
    char byte = 0;
    for (bool first = true; read_byte(editor, &byte); first = false) {
        const size_t used = mbrtowc(key, &byte, 1, &state);
        if (used == (size_t)-1) {
            *key = L'\uFFFD';
            editor->held_byte = first ? EOF : (unsigned char)byte;
        }
        if (used != (size_t)-2) {
            return 1;
        }
    }
    *key = L'\0';
    return 0;
}

static void find_history(Buffer *path) {
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    if (state != NULL && state[0] == '/') {
        buffer_format(path, "%s/paisim/history", state);
    } else if (home != NULL && home[0] != '\0') {
        buffer_format(path, "%s/.local/state/paisim/history", home);
    }
}

static void make_folders_above(char *path) {
    for (char *slash = strchr(path + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
}

static void load_history(History *lines, const char *path) {
    HistEvent event;
    history(lines, &event, H_SETSIZE, HISTORY_LINES);
    history(lines, &event, H_SETUNIQUE, 1);
    if (path != NULL) {
        history(lines, &event, H_LOAD, path);
    }
}

/* The file is read again each time, so that two sessions keep each other's lines. */
static void remember(Editor *editor, const char *text) {
    HistEvent event;
    Buffer entry = {0};
    buffer_append(&entry, text, strcspn(text, "\n"));
    history(editor->history, &event, H_ENTER, buffer_text(&entry));
    char *path = editor->history_path.bytes;
    History *kept = path != NULL ? history_init() : NULL;
    if (kept != NULL) {
        make_folders_above(path);
        load_history(kept, path);
        history(kept, &event, H_ENTER, buffer_text(&entry));
        if (history(kept, &event, H_SAVE, path) < 0) {
            fprintf(stderr, "warning: cannot keep the history in %s: %s\n", path, strerror(errno));
            buffer_free(&editor->history_path);
        }
        history_end(kept);
    }
    buffer_free(&entry);
}

static void configure(Editor *editor) {
    find_history(&editor->history_path);
    load_history(editor->history, editor->history_path.bytes);
    el_set(editor->line, EL_CLIENTDATA, editor);
    el_set(editor->line, EL_EDITOR, "emacs");
    el_set(editor->line, EL_PROMPT, current_prompt);
    el_set(editor->line, EL_GETCFN, read_key);
    el_set(editor->line, EL_HIST, history, editor->history);
    el_set(editor->line, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(editor->line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_set(editor->line, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
    el_source(editor->line, NULL);
    /* Pasted code has tabs. This comes last, because `bind -e` in .editrc resets every key. */
    el_set(editor->line, EL_BIND, "^I", "ed-insert", NULL);
}

Editor *editor_open(void) {
    Editor *editor = calloc(1, sizeof *editor);
    if (editor == NULL) {
        return NULL;
    }
    editor->held_byte = EOF;
    editor->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    editor->screen = isatty(STDOUT_FILENO) == 1 ? stdout : stderr;
    locale_t before = uselocale(editor->utf8);
    editor->history = history_init();
    editor->line = el_init("paisim", stdin, editor->screen, stderr);
    const bool ready = editor->history != NULL && editor->line != NULL;
    if (ready) {
        configure(editor);
    }
    uselocale(before);
    if (!ready) {
        editor_close(editor);
        return NULL;
    }
    return editor;
}

void editor_close(Editor *editor) {
    if (editor->line != NULL) {
        el_end(editor->line);
    }
    if (editor->history != NULL) {
        history_end(editor->history);
    }
    if (editor->utf8 != NULL) {
        freelocale(editor->utf8);
    }
    buffer_free(&editor->history_path);
    free(editor);
}

bool editor_read_line(void *argument, const char *prompt, const Sim *sim, Buffer *line) {
    Editor *editor = argument;
    if (break_is_pending(sim)) {
        return true;
    }
    editor->prompt = prompt;
    editor->sim = sim;
    locale_t before = uselocale(editor->utf8);
    el_resize(editor->line);
    /* Turn off the terminal's echo before the prompt shows, or fast typing would appear twice. */
    el_set(editor->line, EL_PREP_TERM, 1);
    int count = 0;
    const char *text = el_gets(editor->line, &count);
    const bool broken = break_is_pending(sim);
    if (text != NULL && !broken) {
        buffer_append_text(line, text);
        if (text[strspn(text, " \t\n")] != '\0') {
            remember(editor, text);
        }
    } else if (!broken || prompt[0] != '\0') {
        fputs(broken ? "^C\n" : "\n", editor->screen);
    }
    fflush(editor->screen);
    uselocale(before);
    return text != NULL || broken;
}
