#include <stdio.h>
#include <string.h>

#include "cli/arguments/options.h"
#include "cli/commands.h"
#include "cli/terminal/sweep_output.h"
#include "experiments/plan/experiment.h"
#include "experiments/sweep/store.h"

enum {
    MAX_TOLD = 20
};

typedef struct {
    Operands shards;
    const char *folder;
    bool quiet;
    json_t *outline;
    json_t *outcomes; /* By key. */
    json_t *answers;  /* The first answer that a host gave to each question. */
    size_t missing;
    size_t mismatched;
} Merge;

static void parse(int argc, char **argv, Merge *merge) {
    const Option options[] = {
        {"output", 'o', "DIR", "The folder for the results; it may be one of the shards'",
         .text = &merge->folder},
        {"quiet", 'q', NULL, "Print only the table and the errors", .flag = &merge->quiet},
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
    merge->shards = options_parse(&syntax, argc, argv);
    if (merge->shards.count == 0) {
        options_refuse("merge", "give the folders of the shards");
    }
    if (merge->folder == NULL || merge->folder[0] == '\0') {
        options_refuse("merge", "give a folder for the results with -o DIR");
    }
}

static const char *key_at(const json_t *outline, size_t index) {
    return member_text(json_array_get(json_object_get(outline, "runs"), index), "key");
}

static void tell(const Merge *merge, const char *fault, size_t index) {
    if (merge->missing + merge->mismatched <= MAX_TOLD) {
        Buffer run = {0};
        sweep_output_describe_run(&run, merge->outline, index);
        fprintf(stderr, "%s\t%s\n", fault, run.bytes);
        buffer_free(&run);
    }
}

static bool refuse_plan(Merge *merge, const char *shard, const json_t *other, Problem *problem) {
    for (size_t i = 0; key_at(merge->outline, i) != NULL; i++) {
        const char *key = key_at(other, i);
        if (key == NULL || strcmp(key, key_at(merge->outline, i)) != 0) {
            merge->mismatched++;
            tell(merge, "mismatched", i);
        }
    }
    return problem_set(
        problem, STATUS_USAGE,
        "%s and %s are shards of different sweeps: their commands, experiment files, "
        "programs, machines or versions of paisim differ\n  %s\n  %s",
        merge->shards.items[0], shard, member_text(merge->outline, "command"),
        member_text(other, "command"));
}

static bool read_outlines(Merge *merge, Problem *problem) {
    merge->outline = store_read_outline(merge->shards.items[0], problem);
    bool agree = merge->outline != NULL;
    for (size_t i = 1; agree && i < merge->shards.count; i++) {
        json_t *other = store_read_outline(merge->shards.items[i], problem);
        agree = other != NULL && (json_equal(other, merge->outline) ||
                                  refuse_plan(merge, merge->shards.items[i], other, problem));
        json_decref(other);
    }
    return agree;
}

/* Whether the run read the same files as those before it. */
static bool inputs_agree(const Merge *merge, const json_t *outcome) {
    bool agree = true;
    const char *digest = NULL;
    json_t *input = NULL;
    json_object_foreach(json_object_get(outcome, "inputs"), digest, input) {
        Buffer question = {0};
        buffer_format(&question, "%s %s", member_text(input, "source"), member_text(input, "name"));
        if (json_object_get(merge->answers, question.bytes) == NULL) {
            json_object_set(merge->answers, question.bytes, input);
        }
        agree = agree && json_equal(json_object_get(merge->answers, question.bytes), input);
        buffer_free(&question);
    }
    return agree;
}

static bool same_member(const json_t *left, const json_t *right, const char *key) {
    const json_t *one = json_object_get(left, key);
    const json_t *other = json_object_get(right, key);
    return one == NULL || other == NULL || json_equal(one, other);
}

static void collect_run(Merge *merge, size_t index) {
    const char *key = key_at(merge->outline, index);
    bool agree = true;
    for (size_t i = 0; i < merge->shards.count; i++) {
        json_t *outcome = store_read_outcome(merge->shards.items[i], key);
        if (outcome != NULL) {
            const json_t *earlier = json_object_get(merge->outcomes, key);
            agree =
                agree && same_member(earlier, outcome, "status") &&
                same_member(earlier, outcome, "stats") && same_member(earlier, outcome, "output") &&
                (json_object_get(outcome, "unrepeatable") != NULL || inputs_agree(merge, outcome));
            json_object_set_new(merge->outcomes, key, outcome);
        }
    }
    if (json_object_get(merge->outcomes, key) == NULL) {
        merge->missing++;
        tell(merge, "missing", index);
    } else if (!agree) {
        merge->mismatched++;
        tell(merge, "mismatched", index);
    }
}

static bool collect(Merge *merge, Problem *problem) {
    const size_t count = json_array_size(json_object_get(merge->outline, "runs"));
    for (size_t i = 0; i < count; i++) {
        collect_run(merge, i);
    }
    return merge->missing + merge->mismatched == 0 ||
           problem_set(problem, STATUS_USAGE,
                       "of %zu runs, %zu missing and %zu mismatched (with another result, or other "
                       "input files); run their shards again",
                       count, merge->missing, merge->mismatched);
}

/* With these, a sweep into the merged folder resumes. */
static bool save(const Merge *merge, Problem *problem) {
    bool saved = store_write_outline(merge->folder, merge->outline, problem);
    const char *key = NULL;
    json_t *outcome = NULL;
    json_object_foreach(merge->outcomes, key, outcome) {
        saved = saved && store_write_outcome(merge->folder, key, outcome, problem);
    }
    return saved;
}

int command_merge(int argc, char **argv) {
    Merge merge = {0};
    parse(argc, argv, &merge);
    merge.outcomes = json_object();
    merge.answers = json_object();
    Problem problem;
    const bool whole = read_outlines(&merge, &problem) && collect(&merge, &problem) &&
                       sweep_output_prepare(merge.folder, merge.outline, &problem) &&
                       save(&merge, &problem);
    const int exit_code =
        whole ? sweep_output_present(merge.folder, merge.outline, merge.outcomes, merge.quiet)
              : command_fail(&problem);
    json_decref(merge.outline);
    json_decref(merge.outcomes);
    json_decref(merge.answers);
    return exit_code;
}
