/* A small command interpreter. Its state is a position in the trace and two filters; the events,
 * and the state of the processes there, come from the index. */
#include "cli/terminal/replay_step.h"

#include <histedit.h>
#include <inttypes.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/memory.h"
#include "support/words.h"
#include "traces/model/describe.h"

enum {
    ANY_PROCESS = -1,
    SOURCE_CONTEXT = 2,
    HISTORY_LINES = 500,
};

typedef struct {
    const Recording *recording;
    TraceIndex *index;
    int64_t position; /* How many events have happened. */
    int64_t pid;
    const char *kind; /* NULL for any. */
    bool finished;
    bool mistaken; /* Some command was not understood. */
} Stepper;

static void show_event(Stepper *stepper) {
    if (stepper->position == 0) {
        puts("Before the first event.");
        return;
    }
    Buffer text = {0};
    describe_event(trace_index_event(stepper->index, stepper->position).object, &text);
    printf("#%" PRId64 " %s\n", stepper->position, buffer_text(&text));
    buffer_free(&text);
}

static bool passes_filter(Stepper *stepper, int64_t number) {
    if (stepper->pid == ANY_PROCESS && stepper->kind == NULL) {
        return true;
    }
    const TraceLine event = trace_index_event(stepper->index, number);
    return (stepper->pid == ANY_PROCESS || event.pid == stepper->pid) &&
           (stepper->kind == NULL || strcmp(event.name, stepper->kind) == 0);
}

/* ---- Commands. Each returns false if it does not understand its word, which may be NULL. ---- */

static bool to_count(const char *word, int64_t *count) {
    return word != NULL && words_to_integer(word, count) && *count >= 0;
}

static bool walk(Stepper *stepper, const char *word, int64_t direction) {
    int64_t count = 1;
    if (word != NULL && !to_count(word, &count)) {
        return false;
    }
    for (int64_t at = stepper->position + direction; count > 0; at += direction) {
        if (at < 1 || at > stepper->recording->events) {
            const bool filtered = stepper->pid != ANY_PROCESS || stepper->kind != NULL;
            printf("No %s event%s.\n", direction > 0 ? "later" : "earlier",
                   filtered ? " passes the filter" : "");
            break;
        }
        if (passes_filter(stepper, at)) {
            stepper->position = at;
            show_event(stepper);
            count--;
        }
    }
    return true;
}

static bool go_next(Stepper *stepper, const char *word) {
    return walk(stepper, word, 1);
}

static bool go_back(Stepper *stepper, const char *word) {
    return walk(stepper, word, -1);
}

static bool go_to_cycle(Stepper *stepper, const char *word) {
    int64_t cycle = 0;
    if (!to_count(word, &cycle)) {
        return false;
    }
    stepper->position = trace_index_count_until(stepper->index, cycle);
    show_event(stepper);
    return true;
}

static bool go_to_event(Stepper *stepper, const char *word) {
    const int64_t length = stepper->recording->events;
    int64_t number = 0;
    if (!to_count(word, &number)) {
        return false;
    }
    stepper->position = number < length ? number : length;
    show_event(stepper);
    return true;
}

static bool filter_process(Stepper *stepper, const char *word) {
    int64_t pid = ANY_PROCESS;
    if (word != NULL && !to_count(word, &pid)) {
        return false;
    }
    stepper->pid = pid;
    return true;
}

static const char *kind_name(size_t index) {
    return index < EVENT_KIND_COUNT ? event_types[index].name : "end";
}

static bool filter_kind(Stepper *stepper, const char *word) {
    for (size_t i = 0; i <= EVENT_KIND_COUNT; i++) {
        if (word == NULL || words_match(kind_name(i), word)) {
            stepper->kind = word != NULL ? kind_name(i) : NULL;
            return true;
        }
    }
    return false;
}

static bool show_state(Stepper *stepper, const char *word) {
    if (word != NULL) {
        return false;
    }
    Buffer text = {0};
    show_event(stepper);
    describe_model(trace_index_model(stepper->index, stepper->position), &text);
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    return true;
}

static void print_around(const char *text, long wanted) {
    for (long line = 1; *text != '\0' && line - SOURCE_CONTEXT <= wanted; line++) {
        const int length = (int)strcspn(text, "\n");
        if (line + SOURCE_CONTEXT >= wanted) {
            printf("%c %4ld  %.*s\n", line == wanted ? '>' : ' ', line, length, text);
        }
        text += length + (text[length] == '\n');
    }
}

/* `position` is FILE:LINE:COLUMN, and the file's name may have colons of its own. */
static void print_source(const Recording *recording, const char *position) {
    puts(position);
    char *file = must_copy_text(position);
    char *colon = strrchr(file, ':');
    colon = colon != NULL ? memrchr(file, ':', (size_t)(colon - file)) : NULL;
    Buffer text = {0};
    if (colon != NULL) {
        *colon = '\0';
    }
    if (colon != NULL && recording_source(recording, file, &text)) {
        print_around(buffer_text(&text), strtol(colon + 1, NULL, 10));
    } else {
        puts("The trace does not hold that file.");
    }
    buffer_free(&text);
    free(file);
}

static bool show_source(Stepper *stepper, const char *word) {
    int64_t pid = ANY_PROCESS;
    if (word != NULL && !to_count(word, &pid)) {
        return false;
    }
    const TraceModel *model = trace_index_model(stepper->index, stepper->position);
    const char *position = "";
    if (word == NULL && stepper->position > 0) {
        const TraceLine event = trace_index_event(stepper->index, stepper->position);
        position = event.at;
        pid = event.pid;
    }
    const TracedProcess *process = trace_model_process(model, pid);
    if (process != NULL && process->pid == pid && process->state != TRACED_ENDED) {
        position = text_or(position, process->position);
    }
    if (position[0] != '\0') {
        print_source(stepper->recording, position);
    } else {
        puts("No source position is recorded here.");
    }
    return true;
}

static bool quit(Stepper *stepper, const char *word) {
    stepper->finished = word == NULL;
    return stepper->finished;
}

static bool show_help(Stepper *stepper, const char *word);

/* A word picks the first command that begins with it. */
static const struct {
    const char *usage;
    bool (*function)(Stepper *stepper, const char *word);
    const char *help;
} commands[] = {
    {"next [COUNT]", go_next, "Go forward; an empty line does the same"},
    {"back [COUNT]", go_back, "Go back"},
    {"cycle CYCLE", go_to_cycle, "Go to the last event up to that cycle"},
    {"event NUMBER", go_to_event, "Go to that event; 0 is the beginning"},
    {"process [PID]", filter_process, "Stop only at this process's events; alone, at any"},
    {"kind [KIND]", filter_kind, "Stop only at this kind of event; alone, at any"},
    {"state", show_state, "Show the CEs, the queues and the live processes"},
    {"list [PID]", show_source, "Show the source around this event, or around that process"},
    {"help", show_help, "Print this help"},
    {"quit", quit, "Leave"},
};

static bool show_help(Stepper *stepper, const char *word) {
    (void)stepper;
    (void)word;
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        printf("  %-15s%s\n", commands[i].usage, commands[i].help);
    }
    fputs("A command's first letter is enough. Kinds:", stdout);
    for (size_t i = 0; i <= EVENT_KIND_COUNT; i++) {
        printf("%s%s", i % 10 == 0 ? "\n  " : " ", kind_name(i));
    }
    putchar('\n');
    return true;
}

static void run_command(Stepper *stepper, const char *line) {
    static const char blanks[] = " \t\r\n";
    char *copy = must_copy_text(line);
    char *rest = NULL;
    const char *name = strtok_r(copy, blanks, &rest);
    const char *word = strtok_r(NULL, blanks, &rest);
    const bool too_long = strtok_r(NULL, blanks, &rest) != NULL;
    name = name != NULL ? name : "next";
    size_t i = 0;
    while (i < COUNT_OF(commands) && strncasecmp(commands[i].usage, name, strlen(name)) != 0) {
        i++;
    }
    if (i == COUNT_OF(commands)) {
        fprintf(stderr, "paisim: unknown command '%s'; try 'help'\n", name);
        stepper->mistaken = true;
    } else if (too_long || !commands[i].function(stepper, word)) {
        fprintf(stderr, "paisim: '%.*s' does not fit '%s'; try 'help'\n",
                (int)strcspn(line, "\r\n"), line, commands[i].usage);
        stepper->mistaken = true;
    }
    fflush(stdout);
    free(copy);
}

/* ---- Reading lines ---- */

static char *prompt(EditLine *editor) {
    static char text[] = "step> ";
    (void)editor;
    return text;
}

/* Returns false if there is no line editor. */
static bool read_from_terminal(Stepper *stepper) {
    setlocale(LC_CTYPE, "");
    EditLine *editor = el_init("paisim", stdin, stdout, stderr);
    if (editor == NULL) {
        return false;
    }
    History *typed = history_init();
    HistEvent event;
    history(typed, &event, H_SETSIZE, HISTORY_LINES);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_SIGNAL, 1);
    el_set(editor, EL_PROMPT, prompt);
    el_set(editor, EL_HIST, history, typed);
    printf("%" PRId64 " events. 'help' lists the commands.\n", stepper->recording->events);
    while (!stepper->finished) {
        int length = 0;
        const char *line = el_gets(editor, &length);
        if (line == NULL) {
            putchar('\n');
            break;
        }
        if (length > 1) {
            history(typed, &event, H_ENTER, line);
        }
        run_command(stepper, line);
    }
    history_end(typed);
    el_end(editor);
    return true;
}

int replay_step(const Recording *recording, int64_t position) {
    Stepper stepper = {recording, recording->index, .position = position, .pid = ANY_PROCESS};
    if (position > 0) {
        show_event(&stepper);
    }
    if (isatty(STDIN_FILENO) == 1 && isatty(STDOUT_FILENO) == 1 && read_from_terminal(&stepper)) {
        return STATUS_OK;
    }
    char *line = NULL;
    size_t capacity = 0;
    while (!stepper.finished && getline(&line, &capacity, stdin) >= 0) {
        run_command(&stepper, line);
    }
    free(line);
    return stepper.mistaken ? STATUS_USAGE : STATUS_OK;
}
