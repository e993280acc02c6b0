/* paisim merge: makes a sweep's results from the folders of its shards. */
#include <stdio.h>

#include "cli/arguments/options.h"
#include "cli/commands.h"
#include "cli/terminal/sweep_output.h"
#include "experiments/sweep/merge.h"
#include "plots/report/folder.h"

int command_merge(int argc, char **argv) {
    const char *folder = NULL;
    bool quiet = false;
    const Option options[] = {
        {"output", 'o', "DIR", "The folder for the results; it may be one of the shards'",
         .text = &folder},
        {"quiet", 'q', NULL, "Print only the table and the errors", .flag = &quiet},
        {0},
    };
    const Syntax syntax = {
        .usage = "DIR... -o DIR [OPTIONS]",
        .description =
            "Makes a sweep's results from the folders that `paisim sweep --shard` filled.\n"
            "If runs are missing or do not match, it lists them and writes nothing.",
        .examples = "paisim merge shard-1 shard-2 -o results",
        .options = options,
    };
    const Operands shards = options_parse(&syntax, argc, argv);
    if (shards.count == 0) {
        options_refuse("merge", "give the folders of the shards");
    }
    if (folder == NULL || folder[0] == '\0') {
        options_refuse("merge", "give a folder for the results with -o DIR");
    }
    Pool pool = {0};
    Merge merge = {0};
    Problem problem;
    const bool whole = merge_read(&pool, shards.items, shards.count, &merge, &problem) &&
                       folder_prepare(&pool, folder, &merge.plan.report, &problem) &&
                       merge_save(&pool, &merge, folder, &problem);
    fputs(pool_text(&pool, &merge.faults), stderr);
    const int exit_code =
        whole ? sweep_output_present(&pool, folder, &merge.plan, merge.outcomes, quiet)
              : command_fail(&problem);
    pool_free(&pool);
    return exit_code;
}
