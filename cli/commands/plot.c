/* paisim plot: checks that the options suit the kind of chart, reads its input and draws it. */
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/arguments/options.h"
#include "cli/commands.h"
#include "plots/charts/drawing.h"
#include "plots/data/from_traces.h"
#include "plots/data/measured.h"
#include "plots/data/overlay.h"
#include "plots/data/quantity.h"
#include "plots/data/results_file.h"
#include "plots/report/folder.h"
#include "support/output_file.h"
#include "traces/read/reader.h"

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* A trace may be called .json too, so such a file is opened to see. Other files are taken for
 * traces unseen, since they may be pipes, which can be read only once. */
static bool is_results_file(const char *path) {
    const char *dot = strrchr(path, '.');
    if (dot == NULL || strcasecmp(dot, ".json") != 0) {
        return false;
    }
    Problem ignored;
    TraceReader *reader = trace_reader_open(path, &ignored);
    if (reader != NULL) {
        trace_reader_close(reader);
    }
    return reader == NULL;
}

static bool is_sweep(const char *path) {
    return is_folder(path) || is_results_file(path);
}

static const char *results_path(Pool *pool, const char *path) {
    return is_folder(path) ? folder_path(pool, path, "results.json") : path;
}

static bool read_input(Pool *pool, const Operands *paths, Wanted wanted, Grouping grouping,
                       Results *results, Problem *problem) {
    if (!is_sweep(paths->items[0])) {
        return results_from_traces(pool, paths->items, paths->count, wanted, results, problem);
    }
    const Layers layers = {pool_allocate(pool, paths->count, sizeof(Layer)), paths->count};
    for (size_t i = 0; i < paths->count; i++) {
        Layer *layer = &layers.items[i];
        layer->folder = paths->items[i];
        if (!results_read(pool, results_path(pool, layer->folder), &layer->results, problem)) {
            return false;
        }
    }
    *results = layers.items[0].results;
    return (layers.count == 1 && !grouping.panels) ||
           results_overlay(pool, layers, grouping, results, problem);
}

/* NULL if there is none. */
static const char *first_trace(const Operands *paths) {
    for (size_t i = 0; i < paths->count; i++) {
        if (access(paths->items[i], F_OK) == 0 && !is_sweep(paths->items[i])) {
            return paths->items[i];
        }
    }
    return NULL;
}

static void check_operands(const Operands *paths, const char *output) {
    if (paths->count == 0) {
        options_refuse("plot", "give traces, or the folder of a sweep");
    }
    if (output == NULL) {
        options_refuse("plot", "name the chart with -o FILE, ending in .svg, .png or .pdf");
    }
    for (size_t i = 0; i < paths->count; i++) {
        const char *other = is_folder(paths->items[i]) ? first_trace(paths) : NULL;
        if (other != NULL) {
            options_refuse("plot", "%s is a folder and %s is not: give traces or folders, not both",
                           paths->items[i], other);
        }
        if (output_file_overwrites(output, paths->items[i])) {
            options_refuse("plot", "the chart would overwrite %s", paths->items[i]);
        }
    }
}

typedef struct {
    Chart chart;
    CycleRange window; /* -1 for an end that was not given. */
    bool bound;
    const char *x;
    int law; /* A ScalingLaw. */
    const char *measured_path;
    const char *panels;
} Request;

static bool has_extras(const Request *request) {
    return request->law != LAW_NONE || request->measured_path != NULL;
}

static bool is_against_ces(const Request *request) {
    return request->x == NULL || strcmp(request->x, "ces") == 0;
}

static Grouping grouping_of(const Request *request) {
    return is_against_ces(request) ? (Grouping){request->panels, request->panels != NULL}
                                   : (Grouping){request->x, false};
}

static void check_axes(const Request *request) {
    const Chart *chart = &request->chart;
    Problem cause;
    const char *wrong = layout_check(&chart->layout, chart->kind->axes, &cause);
    if (wrong != NULL) {
        options_refuse("plot", "--%s %s", strcmp(wrong, "y_range") == 0 ? "y-range" : wrong,
                       cause.text);
    }
    if (request->x != NULL && chart->kind->axes != AXES_NUMBERS) {
        options_refuse("plot", "--x is for --kind speedup, efficiency, time and value");
    }
    const bool against_ces = is_against_ces(request);
    if (!against_ces && (request->bound || has_extras(request))) {
        options_refuse("plot", "--bound, --fit and --measured need the CEs on the horizontal axis");
    }
    if (chart->names != NULL && strpbrk(chart->names, ", ") != NULL &&
        (!against_ces || chart->y_label != NULL)) {
        options_refuse("plot", "with %s, --of takes one name", against_ces ? "--y-label" : "--x");
    }
}

static void check_request(const Request *request, const Operands *paths) {
    const ChartKind *kind = request->chart.kind;
    const CycleRange window = request->window;
    const bool over_time = kind->feed_history != NULL;
    const bool of_sweep = is_sweep(paths->items[0]);
    if (!over_time && (window.from >= 0 || window.to >= 0)) {
        options_refuse("plot", "--from and --to are for --kind timeline and --kind runnable");
    }
    if (window.to >= 0 && window.to <= window.from) {
        options_refuse("plot", "--to must be later than --from");
    }
    if (kind->feed_named != NULL && request->chart.names == NULL) {
        options_refuse("plot", "--kind value needs --of NAME, such as --of steals");
    }
    if (kind->feed_named == NULL && request->chart.names != NULL) {
        options_refuse("plot", "--of is for --kind value");
    }
    if (request->bound && strcmp(kind->name, "speedup") != 0) {
        options_refuse("plot", "--bound is for --kind speedup");
    }
    if (has_extras(request) && strcmp(kind->name, "speedup") != 0) {
        options_refuse("plot", "--fit and --measured are for --kind speedup");
    }
    if (request->panels != NULL &&
        (kind->quantity == NULL || !is_against_ces(request) || !of_sweep)) {
        options_refuse(
            "plot",
            "--panels is for speedup, efficiency and time against CEs, from sweeps' folders");
    }
    if (of_sweep && (over_time || request->bound) && access(paths->items[0], F_OK) == 0) {
        options_refuse("plot",
                       "%s is not a trace, and %s%s needs the events of one. Record it with\n"
                       "  paisim run PROGRAM --ces N --trace TRACE%s",
                       paths->items[0], over_time ? "--kind " : "--bound",
                       over_time ? kind->name : "",
                       over_time ? "" : "\nfor each N, 1 among them, and plot those traces");
    }
    if (over_time && paths->count > 1) {
        options_refuse("plot",
                       "--kind %s shows one run: give one trace, or compare them with "
                       "--kind breakdown",
                       kind->name);
    }
}

static bool of_speedups(const ChartKind *kind) {
    return kind->quantity != NULL && quantity_needs_baseline(kind->quantity);
}

static void mention_omissions(const ChartKind *kind, const Results *results) {
    size_t omitted = 0;
    FOR_EACH(point, results->points) {
        omitted += of_speedups(kind) ? point->baseline_cycles == 0 : point->status != 0;
    }
    if (omitted > 0) {
        fprintf(stderr, "paisim: left off for want of %s: %zu of %zu points\n",
                of_speedups(kind) ? "a speedup" : "a run that ended well", omitted,
                results->points.count);
    }
}

static bool draw_results(Buffer *picture, const Request *request, const Operands *paths,
                         Problem *problem) {
    const ChartKind *kind = request->chart.kind;
    const Wanted wanted = of_speedups(kind) ? WANT_SPEEDUPS : WANT_TIMES;
    Pool pool = {0};
    Results results;
    Chart chart = request->chart;
    chart.extras.law = (ScalingLaw)request->law;
    const bool drawn =
        read_input(&pool, paths, request->bound ? WANT_BOUNDS : wanted, grouping_of(request),
                   &results, problem) &&
        (request->measured_path == NULL ||
         measured_read(&pool, request->measured_path, &chart.extras.measured, problem)) &&
        drawing_against(picture, chart, request->x, &results, problem);
    if (drawn) {
        mention_omissions(kind, &results);
    }
    pool_free(&pool);
    return drawn;
}

static bool draw_history(Buffer *picture, const Request *request, const char *path,
                         Problem *problem) {
    const CycleRange window = {request->window.from < 0 ? 0 : request->window.from,
                               request->window.to < 0 ? INT64_MAX : request->window.to};
    History history;
    const bool drawn = history_read(path, window, &history, problem) &&
                       chart_draw_history(picture, &request->chart, &history, problem);
    if (drawn && history.truncated) {
        fprintf(stderr, "paisim: warning: %s; the chart shows what it holds\n",
                history.warning.text);
    }
    history_free(&history);
    return drawn;
}

int command_plot(int argc, char **argv) {
    const char *output = NULL;
    const char *kind = "speedup";
    Request request = {.window = {-1, -1}};
    Chart *chart = &request.chart;
    const Option options[] = {
        {"output", 'o', "FILE", "The chart; its ending picks SVG, PNG or PDF", .text = &output},
        {"kind", 0, "KIND", "What to draw (default: speedup)", .text = &kind},
        {"of", 0, "NAME,...", "The figures or statistics that --kind value shows",
         .text = &chart->names},
        {"title", 0, "TEXT", "The chart's title; '' for none", .text = &chart->title},
        {"size", 0, "WxH", "The size in inches, such as 3.3x2.2, with text of 8 points",
         .text = &chart->layout.size},
        {"x", 0, "KEY", "What the horizontal axis shows (default: ces)", .text = &request.x},
        {"x-label", 0, "TEXT", "The label of the horizontal axis", .text = &chart->x_label},
        {"y-label", 0, "TEXT", "The label of the vertical axis", .text = &chart->y_label},
        {"y-range", 0, "LOW:HIGH", "The ends of the vertical axis; one may be left out",
         .text = &chart->layout.y_range},
        {"log", 0, "AXES", "The logarithmic axes: x, y, xy or none", .text = &chart->layout.log},
        {"legend", 0, "PLACE", "right, below, a corner such as top-left, or none",
         .text = &chart->layout.legend},
        {"panels", 0, "KEY", "A panel for each folder, program, machine or value of a key",
         .text = &request.panels},
        {"bound", 0, NULL, "Add the work/span bound to speedup from traces",
         .flag = &request.bound},
        {"fit", 0, "LAW", "Fit amdahl or usl (Universal Scalability Law) to speedup",
         .choice = &request.law, .choices = SCALING_LAW_NAMES},
        {"measured", 0, "FILE.csv", "Add your own points to speedup: rows of CEs, speedup",
         .text = &request.measured_path},
        {"from", 0, "CYCLE", "Where timeline and runnable begin", .integer = &request.window.from,
         .maximum = INT64_MAX},
        {"to", 0, "CYCLE", "Where they end", .integer = &request.window.to, .minimum = 1,
         .maximum = INT64_MAX},
        {0},
    };
    const Syntax syntax = {
        .usage = "TRACE... -o FILE [OPTIONS]\nDIR... -o FILE [OPTIONS]",
        .description =
            "Draws a chart. These kinds compare numbers of CEs, from traces or sweeps' folders:\n"
            "  speedup, efficiency  against the same program on 1 CE\n"
            "  time                 the measured time\n"
            "  breakdown            where the cycles went\n"
            "  value                figures that the program reported, or statistics\n"
            "These follow one trace through time:\n"
            "  timeline             what each CE was doing\n"
            "  runnable             how many processes were running, ready and waiting",
        .examples = "paisim plot fib-1.jsonl fib-4.jsonl fib-8.jsonl --bound -o fib.svg\n"
                    "paisim plot fib-8.jsonl --kind timeline --to 500000 -o start.png\n"
                    "paisim plot results -o speedup.pdf --title 'Fine-grained futures'",
        .options = options,
    };
    const Operands paths = options_parse(&syntax, argc, argv);
    check_operands(&paths, output);

    Problem problem;
    chart->kind = chart_kind_named(kind, &problem);
    if (chart->kind == NULL) {
        return command_fail(&problem);
    }
    check_request(&request, &paths);
    check_axes(&request);
    Buffer picture = {0};
    const bool drawn = chart_format_of_path(output, &chart->format, &problem) &&
                       output_file_check(output, &problem) &&
                       (chart->kind->feed_history == NULL
                            ? draw_results(&picture, &request, &paths, &problem)
                            : draw_history(&picture, &request, paths.items[0], &problem)) &&
                       output_file_write(output, picture.bytes, picture.length, &problem);
    buffer_free(&picture);
    return drawn ? STATUS_OK : command_fail(&problem);
}
