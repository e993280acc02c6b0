/* The reader of results.json, and the tables and gnuplot scripts that are made from it. */
#include "plots/charts/chart.h"
#include "plots/data/results_file.h"
#include "plots/report/table.h"
#include "tests/fuzz/support/fuzz.h"

static void present(const Results *results) {
    static const char *const kinds[] = {"speedup", "efficiency", "time", "breakdown"};
    Buffer text = {0};
    results_append_json(&text, results);
    table_append(&text, results, GRID_TEXT);
    table_append(&text, results, GRID_CSV);
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        Problem problem = {0};
        const Chart chart = {.kind = chart_kind_named(kinds[i], &problem)};
        require(chart.kind != NULL, "the kind of chart exists", problem.text);
        if (!chart_script(&text, &chart, results, &problem)) {
            require_refusal(&problem);
        }
    }
    buffer_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Pool pool = {0};
    Results results;
    Problem problem = {0};
    if (results_read(&pool, save_input(data, size), &results, &problem)) {
        present(&results);
    } else {
        require_refusal(&problem);
    }
    pool_free(&pool);
    return 0;
}
