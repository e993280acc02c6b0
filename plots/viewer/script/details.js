// The story of the chosen process, or the figures of the chosen line.

const MOST_STORY_EVENTS = 200;

/**
 * One event of a process in words.
 * @param {State} state
 * @param {number} event
 * @returns {(Node | string)[]}
 */
function tellEvent(state, event) {
    const {events} = state;
    const {name, label, at, other} = events.typeOf(event);
    const detail = events.detail[event];
    const where = at ? ` at ${shortPlace(lineOf(at))}` : "";
    const by = detail >= 0 ? [" by ", processLink(state, detail)] : [];
    switch (name) {
        case "spawn":
            return ["made", ...by, where];
        case "start":
            return [`runs on CE ${events.ce[event]} for ${grouped(detail)} cycles`];
        case "suspend":
            return [`stops: ${label}${where}`];
        case "force":
            return [
                label === "pending" ? "waits for " : "takes the value of ",
                processLink(state, detail),
                where,
            ];
        case "resume":
            return ["woken", ...by];
        case "kill":
            return ["killed", ...by];
        case "redirect":
            return ["redirected", ...by];
        case "terminate":
            return [`ends: ${label}`];
        default:
            return [
                [name, label, other && detail >= 0 ? `(${other} ${detail})` : ""].join(" ").trim() +
                    where,
            ];
    }
}

/** @param {State} state */
function tellProcess(state) {
    const {events, pid, story} = state;
    const stays = story.filter((event) => events.typeOf(event).name === "start");
    const cycles = stays.reduce((sum, stay) => sum + events.detail[stay], 0);
    const first = Math.max(0, story.indexOf(state.stay) - MOST_STORY_EVENTS / 2);
    const told = story.slice(first, first + MOST_STORY_EVENTS);
    const list = element(
        "ul",
        "",
        ...told.map((event) =>
            element(
                "li",
                "",
                element("span", "quiet", `${grouped(events.time[event])} `),
                ...tellEvent(state, event),
            ),
        ),
    );
    const title = element("strong", "", `Process ${pid}`);
    return [
        element(
            "p",
            "",
            title,
            `: ${originInWords(spawnOf(events, pid))}, ${grouped(cycles)} cycles on CEs`,
        ),
        list,
        element(
            "p",
            "quiet",
            told.length < story.length
                ? `These are ${told.length} of its ${grouped(story.length)} events.`
                : "",
        ),
    ];
}

/** @param {State} state */
function tellLine(state) {
    const {events, line} = state;
    const isHere = events.types.map((type) => type.name === "spawn" && lineOf(type.at) === line);
    const made = [...events.births.values()].filter((birth) => isHere[events.type[birth]]);
    const cycles = events.stays
        .flat()
        .reduce((sum, stay) => sum + (isHere[events.origin[stay]] ? events.detail[stay] : 0), 0);
    return [
        element(
            "p",
            "",
            element("strong", "", shortPlace(line)),
            ` made ${grouped(made.length)} ${made.length === 1 ? "process" : "processes"}, ` +
                `with ${grouped(cycles)} cycles on CEs. The first is `,
            processLink(state, events.pid[made[0]]),
            ".",
        ),
    ];
}

/** @param {State} state */
function showDetails(state) {
    const hint = state.scene.summary
        ? "A summary has no single processes."
        : "Choose a process on the timeline, or a marked line of the source.";
    const parts =
        state.pid >= 0
            ? tellProcess(state)
            : state.line
              ? tellLine(state)
              : [element("p", "quiet", hint)];
    byId("details").replaceChildren(...parts);
}
