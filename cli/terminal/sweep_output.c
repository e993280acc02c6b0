#include "cli/terminal/sweep_output.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "experiments/plan/experiment.h"
#include "experiments/sweep/tally.h"
#include "plots/report/folder.h"
#include "plots/report/table.h"
#include "support/escape.h"
#include "support/memory.h"

typedef struct {
    const json_t *suite; /* NULL for a lone experiment. */
    size_t count;
    Tally *tallies;
    Report *reports;
} Presentation;

static Presentation gather(const json_t *outline, const json_t *outcomes) {
    const json_t *experiments = json_object_get(outline, "experiments");
    const size_t count = json_array_size(experiments);
    const Presentation all = {json_object_get(outline, "suite"), count,
                              must_allocate(count, sizeof(Tally)),
                              must_allocate(count, sizeof(Report))};
    for (size_t i = 0; i < count; i++) {
        const json_t *experiment = json_array_get(experiments, i);
        all.tallies[i] = tally_gather(experiment, outcomes);
        all.reports[i] = (Report){
            .results = &all.tallies[i].results,
            .name = all.suite != NULL ? member_text(experiment, "name") : NULL,
            .failures = buffer_text(&all.tallies[i].failures),
            .command = member_text(outline, "command"),
        };
    }
    return all;
}

static void release(const Presentation *all) {
    for (size_t i = 0; i < all->count; i++) {
        tally_free(&all->tallies[i]);
    }
    free(all->tallies);
    free(all->reports);
}

/* `name` is NULL for a lone experiment. The caller frees the path. */
static char *folder_of(const char *folder, const char *name) {
    Buffer path = {0};
    buffer_format(&path, "%s%s%s", folder, name != NULL ? "/" : "", name != NULL ? name : "");
    return path.bytes;
}

bool sweep_output_prepare(const char *folder, const json_t *outline, Problem *problem) {
    const json_t *experiments = json_object_get(outline, "experiments");
    const size_t count =
        json_object_get(outline, "suite") != NULL ? json_array_size(experiments) : 0;
    bool writable = folder_prepare(folder, problem);
    for (size_t i = 0; writable && i < count; i++) {
        char *path = folder_of(folder, member_text(json_array_get(experiments, i), "name"));
        writable = folder_prepare(path, problem);
        free(path);
    }
    return writable;
}

static bool write_data(const char *folder, const Presentation *all, Problem *problem) {
    bool written = true;
    for (size_t i = 0; written && i < all->count; i++) {
        char *path = folder_of(folder, all->reports[i].name);
        written = folder_write_data(path, all->reports[i].results, problem);
        free(path);
    }
    return written;
}

static bool write_reports(const char *folder, const Presentation *all, Problem *problem) {
    if (all->suite == NULL) {
        return folder_write_report(folder, all->reports[0], problem);
    }
    const Suite suite = {
        .title = member_text(all->suite, "title"),
        .description = member_text(all->suite, "description"),
        .command = all->reports[0].command,
        .reports = all->reports,
        .count = all->count,
    };
    return folder_write_suite(folder, &suite, problem);
}

static bool print_tables(const Presentation *all, Problem *problem) {
    Buffer tables = {0};
    for (size_t i = 0; i < all->count; i++) {
        if (all->suite != NULL) {
            buffer_append_text(&tables, i > 0 ? "\n" : "");
            text_append_line(&tables, all->reports[i].name);
            buffer_append_text(&tables, ":\n");
        }
        table_append_text(&tables, all->reports[i].results);
    }
    const bool printed = fputs(buffer_text(&tables), stdout) != EOF && fflush(stdout) == 0;
    if (!printed) {
        problem_set(problem, STATUS_HOST, "cannot write the table: %s", strerror(errno));
    }
    buffer_free(&tables);
    return printed;
}

/* Returns the exit code of the first run that failed. */
static int print_messages(const Presentation *all, bool quiet) {
    int exit_code = 0;
    for (size_t i = 0; i < all->count; i++) {
        const Tally *tally = &all->tallies[i];
        const char *warnings = quiet ? "" : buffer_text(&tally->warnings);
        if (all->suite != NULL && (warnings[0] != '\0' || tally->failures.length > 0)) {
            fprintf(stderr, "In %s:\n", all->reports[i].name);
        }
        fprintf(stderr, "%s%s", warnings, buffer_text(&tally->failures));
        exit_code = exit_code != 0 ? exit_code : tally->exit_code;
    }
    return exit_code;
}

static void name_file(const char *label, const char *folder, FolderFile file) {
    char *path = folder_path(folder, file);
    if (access(path, F_OK) == 0) {
        fprintf(stderr, "%-7s %s\n", label, path);
    }
    free(path);
}

/* The files come first, so that a closed standard output loses nothing. */
int sweep_output_present(const char *folder, const json_t *outline, const json_t *outcomes,
                         bool quiet) {
    const Presentation all = gather(outline, outcomes);
    Problem problem = {STATUS_OK, ""};
    const bool saved = write_data(folder, &all, &problem);
    const bool charted = saved && write_reports(folder, &all, &problem);
    Problem printing;
    if (!print_tables(&all, &printing) && charted) {
        problem = printing;
    }
    const int exit_code = print_messages(&all, quiet);
    if (saved && !quiet && all.suite == NULL) {
        name_file("Data:", folder, FOLDER_CSV);
        name_file("Chart:", folder, FOLDER_CHART);
    }
    if (charted && !quiet) {
        name_file("Report:", folder, FOLDER_REPORT);
    }
    if (problem.status != STATUS_OK) {
        command_fail(&problem);
    }
    release(&all);
    return saved && exit_code != 0 ? exit_code : (int)problem.status;
}

int sweep_output_failures(const json_t *outline, const json_t *outcomes) {
    const Presentation all = gather(outline, outcomes);
    const int exit_code = print_messages(&all, true);
    release(&all);
    return exit_code;
}

void sweep_output_describe_run(Buffer *out, const json_t *outline, size_t index) {
    const json_t *run = json_array_get(json_object_get(outline, "runs"), index);
    buffer_format(out, "%zu\t%s\t", index + 1, member_text(run, "key"));
    text_append_line(out, member_text(run, "experiment"));
    buffer_append_byte(out, '\t');
    text_append_line(out, member_text(run, "curve"));
    buffer_format(out, "%s\t%" JSON_INTEGER_FORMAT "\t%" JSON_INTEGER_FORMAT,
                  json_is_true(json_object_get(run, "sequential")) ? " (sequential)" : "",
                  json_integer_value(json_object_get(run, "ces")),
                  json_integer_value(json_object_get(run, "seed")));
}
