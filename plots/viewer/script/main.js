// Fills in the page's heading, and sets its parts going.

/**
 * @param {Analysis} analysis
 * @param {Source} source
 */
function showVerdict(analysis, source) {
    const part = analysis.measured ? " inside measure" : "";
    const speedup = analysis.speedup
        ? `speedup ${analysis.speedup.toFixed(2)}× over one CE${part}, `
        : "";
    const parallelism = analysis.work_cycles / Math.max(1, analysis.span_cycles);
    byId("figures").textContent =
        `${grouped(analysis.cycles)} cycles, ${speedup}` +
        `work ${grouped(analysis.work_cycles)}, span ${grouped(analysis.span_cycles)}, ` +
        `parallelism ${parallelism.toFixed(1)}`;
    const causes = analysis.causes.map((cause) =>
        element(
            "p",
            "",
            element("strong", "", cause.cause),
            " at ",
            cause.at
                ? link(shortPlace(lineOf(cause.at)), () => source.point(lineOf(cause.at)))
                : "no one line",
            `: ${cause.meaning}. Without it, ${cause.bound ? "up to " : ""}${cause.gain.toFixed(2)}× as fast. `,
            element("span", "quiet", cause.advice),
        ),
    );
    byId("verdict").append(
        ...(causes.length > 0 ? causes : [element("p", "", analysis.verdict)]),
        ...analysis.notes.map((note) => element("p", "quiet", note)),
    );
}

/** @param {Scene} scene */
function showNotices(scene) {
    const notices = [
        scene.summary &&
            `This is a summary: ${grouped(scene.event_count)} events are too many to ` +
                "show one by one. The rows give each CE's share of work. For single processes, run " +
                "paisim view again with --from and --to.",
        scene.analysis.scheduled_span_cycles !== undefined &&
            "The critical path on the timeline, and the span in the source, are those of this schedule.",
        scene.truncation && `${scene.truncation}. It is shown as far as it goes.`,
        scene.failure && `The run failed: ${scene.failure}`,
        (scene.from > 0 || scene.to < scene.analysis.cycles) &&
            `Only cycles ${grouped(scene.from)} to ${grouped(scene.to)} are here. Processes that were ` +
                "alive at the first of them seem to be made then. The figures are of the whole run.",
    ];
    byId("notices").append(
        ...notices.flatMap((notice) => (notice ? [element("p", "", notice)] : [])),
    );
}

/**
 * @param {State} state
 * @param {Palette} palette
 */
function showLegend(state, palette) {
    for (const line of palette.lines.slice(0, palette.colours.length)) {
        byId("legend").append(
            link(element("span", "", palette.swatch(line), shortPlace(line)), () =>
                state.chooseLine(line),
            ),
        );
    }
    if (!state.scene.summary) {
        const others = palette.lines.length > palette.colours.length ? "main and others" : "main";
        byId("legend").append(element("span", "", "\u2002", palette.swatch(""), others));
    }
}

function main() {
    /** @type {Scene} */
    const scene = JSON.parse(byId("scene").textContent ?? "");
    const {program, machine, ces} = scene.analysis;
    document.title = `${program} on ${machine}, ${ces} ${ces === 1 ? "CE" : "CEs"}`;
    byId("title").textContent = document.title;
    byId("output").textContent = scene.output;
    const state = new State(scene);
    const palette = new Palette(state);
    showVerdict(scene.analysis, new Source(state, palette));
    showNotices(scene);
    showLegend(state, palette);
    showDetails(state);
    state.onChoice.push(() => showDetails(state));
    new Tree(state);
    const timeline = new Timeline(state, palette);
    listenToMouse(timeline.frame);
    listenToKeysAndButtons(state);
    // For the browser's console, the tests and the benchmark.
    Object.assign(window, {viewer: timeline});
}
