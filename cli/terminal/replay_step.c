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
    NONE = -1, /* No argument, or no filter. */
    SOURCE_CONTEXT = 2,
    HISTORY_LINES = 500,
};

typedef struct {
    const Recording *recording;
    TraceIndex *index;
    int64_t position; /* How many events have happened. */
    int64_t pid;
    int64_t kind; /* An index for kind_name. */
    bool finished;
    bool mistaken; /* Some command was not understood. */
} Stepper;

static const char *kind_name(int64_t index) {
    return index < EVENT_KIND_COUNT ? event_types[index].name : "end";
}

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
    if (stepper->pid == NONE && stepper->kind == NONE) {
        return true;
    }
    const TraceLine event = trace_index_event(stepper->index, number);
    return (stepper->pid == NONE || event.pid == stepper->pid) &&
           (stepper->kind == NONE || strcmp(event.name, kind_name(stepper->kind)) == 0);
}

/* ---- Commands. The argument of each is NONE if it was left out. ---- */

static void walk(Stepper *stepper, int64_t count, int64_t direction) {
    for (int64_t at = stepper->position + direction; count > 0; at += direction) {
        if (at < 1 || at > stepper->recording->events) {
            const bool filtered = stepper->pid != NONE || stepper->kind != NONE;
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
}

static void go_next(Stepper *stepper, int64_t count) {
    walk(stepper, count != NONE ? count : 1, 1);
}

static void go_back(Stepper *stepper, int64_t count) {
    walk(stepper, count != NONE ? count : 1, -1);
}

static void go_to_event(Stepper *stepper, int64_t number) {
    stepper->position = number < stepper->recording->events ? number : stepper->recording->events;
    show_event(stepper);
}

static void go_to_cycle(Stepper *stepper, int64_t cycle) {
    go_to_event(stepper, trace_index_count_until(stepper->index, cycle));
}

static void filter_process(Stepper *stepper, int64_t pid) {
    stepper->pid = pid;
}

static void filter_kind(Stepper *stepper, int64_t kind) {
    stepper->kind = kind;
}

static void show_state(Stepper *stepper, int64_t none) {
    (void)none;
    Buffer text = {0};
    show_event(stepper);
    describe_model(trace_index_model(stepper->index, stepper->position), &text);
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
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

static void show_source(Stepper *stepper, int64_t pid) {
    const TraceModel *model = trace_index_model(stepper->index, stepper->position);
    const char *position = "";
    if (pid == NONE && stepper->position > 0) {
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
}

static void quit(Stepper *stepper, int64_t none) {
    (void)none;
    stepper->finished = true;
}

static void show_help(Stepper *stepper, int64_t none);

typedef enum {
    TAKES_NOTHING,
    TAKES_NUMBER, /* May be left out. */
    NEEDS_NUMBER,
    TAKES_KIND, /* May be left out. */
} Argument;

/* A word picks the first command that begins with it. */
static const struct {
    const char *usage;
    Argument argument;
    void (*function)(Stepper *stepper, int64_t argument);
    const char *help;
} commands[] = {
    {"next [COUNT]", TAKES_NUMBER, go_next, "Go forward; an empty line does the same"},
    {"back [COUNT]", TAKES_NUMBER, go_back, "Go back"},
    {"cycle CYCLE", NEEDS_NUMBER, go_to_cycle, "Go to the last event up to that cycle"},
    {"event NUMBER", NEEDS_NUMBER, go_to_event, "Go to that event; 0 is the beginning"},
    {"process [PID]", TAKES_NUMBER, filter_process,
     "Stop only at this process's events; alone, at any"},
    {"kind [KIND]", TAKES_KIND, filter_kind, "Stop only at this kind of event; alone, at any"},
    {"state", TAKES_NOTHING, show_state, "Show the CEs, the queues and the live processes"},
    {"list [PID]", TAKES_NUMBER, show_source,
     "Show the source around this event, or around that process"},
    {"help", TAKES_NOTHING, show_help, "Print this help"},
    {"quit", TAKES_NOTHING, quit, "Leave"},
};

static void show_help(Stepper *stepper, int64_t none) {
    (void)stepper;
    (void)none;
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        printf("  %-15s%s\n", commands[i].usage, commands[i].help);
    }
    fputs("A command's first letter is enough. Kinds:", stdout);
    for (int64_t i = 0; i <= EVENT_KIND_COUNT; i++) {
        printf("%s%s", i % 10 == 0 ? "\n  " : " ", kind_name(i));
    }
    putchar('\n');
}

/* `word` is NULL if the command was given alone. */
static bool parse_argument(Argument argument, const char *word, int64_t *value) {
    *value = NONE;
    if (word == NULL) {
        return argument != NEEDS_NUMBER;
    }
    if (argument != TAKES_KIND) {
        return argument != TAKES_NOTHING && words_to_integer(word, value) && *value >= 0;
    }
    *value = 0;
    while (*value <= EVENT_KIND_COUNT && !words_match(kind_name(*value), word)) {
        (*value)++;
    }
    return *value <= EVENT_KIND_COUNT;
}

static void run_command(Stepper *stepper, const char *line) {
    static const char blanks[] = " \t\r\n";
    char *copy = must_copy_text(line);
    char *rest = NULL;
    const char *name = strtok_r(copy, blanks, &rest);
    const char *word = strtok_r(NULL, blanks, &rest);
    const bool too_long = strtok_r(NULL, blanks, &rest) != NULL;
    name = name != NULL ? name : "next";
    int64_t value = NONE;
    size_t i = 0;
    while (i < COUNT_OF(commands) && strncasecmp(commands[i].usage, name, strlen(name)) != 0) {
        i++;
    }
    if (i == COUNT_OF(commands)) {
        fprintf(stderr, "paisim: unknown command '%s'; try 'help'\n", name);
        stepper->mistaken = true;
    } else if (too_long || !parse_argument(commands[i].argument, word, &value)) {
        fprintf(stderr, "paisim: '%.*s' does not fit '%s'; try 'help'\n",
                (int)strcspn(line, "\r\n"), line, commands[i].usage);
        stepper->mistaken = true;
    } else {
        commands[i].function(stepper, value);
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
    Stepper stepper = {recording, recording->index, .position = position, .pid = NONE,
                       .kind = NONE};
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
