/* paisim explain: analyses a trace, and prints the result as text or as JSON. */
#include <stdio.h>

#include "cli/arguments/options.h"
#include "cli/commands.h"
#include "cli/terminal/explain_report.h"
#include "support/json_file.h"
#include "traces/analyse/analysis.h"
#include "traces/read/members.h"

int command_explain(int argc, char **argv) {
    bool as_json = false;
    const Option options[] = {
        {"json", 0, NULL, "Print every figure as JSON", .flag = &as_json},
        {0},
    };
    const Syntax syntax = {
        .usage = "TRACE [--json]",
        .description =
            "Says why a recorded run is as fast as it is: its work, span and critical path, where\n"
            "the cycles went, the grain of its processes, what they waited for, and what limits "
            "it.",
        .examples = "paisim run fib.scm --ces 8 --trace fib.jsonl\n"
                    "paisim explain fib.jsonl",
        .options = options,
    };
    const Operands operands = options_parse(&syntax, argc, argv);
    if (operands.count != 1) {
        options_refuse(argv[0], "give one trace");
    }
    Problem problem;
    json_t *analysis = analyse_trace(operands.items[0], &problem);
    if (analysis == NULL) {
        return command_fail(&problem);
    }
    const char *warning = member_text(analysis, "warning", NULL);
    if (warning != NULL) {
        fprintf(stderr, "paisim: warning: %s; the figures are for what it holds\n", warning);
    }
    Buffer text = {0};
    if (as_json) {
        json_file_format(analysis, &text);
    } else {
        explain_report(&text, analysis);
    }
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    json_decref(analysis);
    return STATUS_OK;
}
