/* The tables go to standard output, and everything else to standard error. */
#include "cli/terminal/sweep_output.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "plots/report/flattening.h"
#include "plots/report/folder.h"
#include "plots/report/table.h"
#include "support/escape.h"

bool sweep_output_print(Buffer *text, const char *what, Problem *problem) {
    const bool printed =
        (fputs(buffer_text(text), stdout) != EOF && fflush(stdout) == 0) ||
        problem_set(problem, STATUS_HOST, "cannot write the %s: %s", what, strerror(errno));
    buffer_free(text);
    return printed;
}

static bool print_tables(const Report *report, Problem *problem) {
    Buffer tables = {0};
    FOR_EACH(section, report->sections) {
        if (report->is_suite) {
            buffer_append_text(&tables, tables.length > 0 ? "\n" : "");
            text_append_line(&tables, section->name);
            buffer_append_text(&tables, ":\n");
        }
        table_append(&tables, &section->results, GRID_TEXT);
    }
    return sweep_output_print(&tables, "table", problem);
}

static void print_messages(const Report *report, bool quiet) {
    FOR_EACH(section, report->sections) {
        Buffer lines = {0};
        if (!quiet) {
            flattening_append_lines(&lines, &section->results);
            buffer_append_text(&lines, section->warnings);
        }
        buffer_append_text(&lines, section->failures);
        if (report->is_suite && lines.length > 0) {
            fprintf(stderr, "In %s:\n", section->name);
        }
        fputs(buffer_text(&lines), stderr);
        buffer_free(&lines);
    }
}

static void print_path(const char *label, const char *path) {
    if (access(path, F_OK) == 0) {
        fprintf(stderr, "%-7s %s\n", label, path);
    }
}

/* The files come first, so that a closed standard output loses nothing. */
int sweep_output_present(Pool *pool, const char *folder, Plan *plan, const Outcome *outcomes,
                         bool quiet) {
    const int exit_code = gather_results(pool, plan, outcomes);
    Report *report = &plan->report;
    Problem problem = {STATUS_OK, ""};
    const bool saved = folder_write_data(pool, folder, report, &problem);
    const bool charted = saved && folder_write_report(pool, folder, report, &problem);
    Problem printing;
    if (!print_tables(report, &printing) && charted) {
        problem = printing;
    }
    print_messages(report, quiet);
    if (saved && !quiet && !report->is_suite) {
        print_path("Data:", folder_path(pool, folder, "results.csv"));
        print_path("Chart:", folder_path(pool, folder, "speedup.svg"));
    }
    if (charted && !quiet) {
        print_path("Report:", folder_path(pool, folder, "report.html"));
    }
    if (problem.status != STATUS_OK) {
        command_fail(&problem);
    }
    return saved && exit_code != 0 ? exit_code : (int)problem.status;
}

int sweep_output_failures(Pool *pool, Plan *plan, const Outcome *outcomes) {
    const int exit_code = gather_results(pool, plan, outcomes);
    print_messages(&plan->report, true);
    return exit_code;
}
