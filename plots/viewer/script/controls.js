// The mouse, the keys and the buttons.

const ZOOM_STEP = 0.5;
const PAN_STEP = 0.2;
/** How many pixels the mouse may be off, or move during a click. */
const REACH = 3;

/**
 * The stay at or very near a point of the canvas, or -1.
 * @param {Frame} frame
 * @param {number} x
 * @param {number} y
 */
function stayAt(frame, x, y) {
    const {events} = frame.state;
    const ce = frame.ceAt(y);
    if (ce < 0) {
        return -1;
    }
    const index = events.stayIndexAt(ce, frame.timeAt(x));
    for (const reach of [0, REACH]) {
        for (const stay of [events.stays[ce][index], events.stays[ce][index - 1]]) {
            if (
                frame.x(events.time[stay]) <= x + reach &&
                frame.x(events.endOf(stay)) >= x - reach
            ) {
                return stay;
            }
        }
    }
    return -1;
}

/**
 * Says in words what is at a point of the canvas.
 * @param {Frame} frame
 * @param {number} x
 * @param {number} y
 */
function describePoint(frame, x, y) {
    const {events} = frame.state;
    const time = frame.timeAt(x);
    const parts = [`cycle ${grouped(time)}`];
    if (events.count > 0) {
        parts.push(`${events.running.at(time)} running, ${grouped(events.ready.at(time))} ready`);
    }
    const stay = stayAt(frame, x, y);
    if (stay >= 0) {
        const pid = events.pid[stay];
        parts.push(
            `CE ${events.ce[stay]} runs process ${pid} (${originInWords(spawnOf(events, pid))})`,
        );
    }
    const [first, end] = markedEvents(frame.state);
    for (let event = first; event < end && parts.length < 6; event++) {
        if (
            events.ce[event] === frame.ceAt(y) &&
            Math.abs(frame.x(events.time[event]) - x) <= REACH
        ) {
            const {name, label} = events.typeOf(event);
            parts.push(
                `${name} ${label} of process ${events.pid[event]} at ${grouped(events.time[event])}`,
            );
        }
    }
    return parts.join(" · ");
}

/** @param {Frame} frame */
function listenToMouse(frame) {
    const {canvas, state} = frame;
    /** @type {{x: number, from: number, moved: boolean} | undefined} */
    let drag;
    canvas.addEventListener(
        "wheel",
        (event) => {
            event.preventDefault();
            state.zoom(
                2 ** Math.max(-1, Math.min(1, event.deltaY / 200)),
                frame.timeAt(event.offsetX),
            );
            state.pan(event.deltaX / frame.width);
        },
        {passive: false},
    );
    canvas.addEventListener("pointerdown", (event) => {
        canvas.setPointerCapture(event.pointerId);
        drag = {x: event.offsetX, from: state.from, moved: false};
    });
    canvas.addEventListener("pointermove", (event) => {
        if (drag && (drag.moved || Math.abs(event.offsetX - drag.x) > REACH)) {
            drag.moved = true;
            state.show(
                drag.from - (event.offsetX - drag.x) / frame.pixelsPerCycle,
                state.to - state.from,
            );
        }
        byId("hover").textContent = describePoint(frame, event.offsetX, event.offsetY);
    });
    canvas.addEventListener("pointerup", (event) => {
        if (drag && !drag.moved) {
            const stay = stayAt(frame, event.offsetX, event.offsetY);
            state.chooseProcess(state.events.pid[stay] ?? -1, stay);
        }
        drag = undefined;
    });
}

/**
 * Chooses a stay near the chosen one. With none chosen, it takes the first on show.
 * @param {State} state
 * @param {number} later How many stays along the row.
 * @param {number} down 1 or -1 for the next CE that way with any stay.
 */
function stepToStay(state, later, down) {
    const {events, stay} = state;
    const chosen = stay >= 0;
    let ce = chosen ? events.ce[stay] + down : 0;
    while (events.stays[ce]?.length === 0) {
        ce += down || 1;
    }
    const stays = events.stays[ce] ?? [];
    if (stays.length > 0) {
        const index =
            chosen && down === 0
                ? stays.indexOf(stay) + later
                : events.stayIndexAt(ce, chosen ? events.time[stay] : state.from);
        const next = stays[Math.min(Math.max(index, 0), stays.length - 1)];
        state.chooseProcess(events.pid[next], next);
    }
}

/** @param {State} state */
function listenToKeysAndButtons(state) {
    /** @type {Record<string, () => void>} */
    const actions = {
        "+": () => state.zoom(ZOOM_STEP),
        "=": () => state.zoom(ZOOM_STEP),
        "-": () => state.zoom(1 / ZOOM_STEP),
        0: () => state.show(state.first, Infinity),
        ArrowLeft: () => state.pan(-PAN_STEP),
        ArrowRight: () => state.pan(PAN_STEP),
        ArrowUp: () => stepToStay(state, 0, -1),
        ArrowDown: () => stepToStay(state, 0, 1),
        n: () => stepToStay(state, 1, 0),
        p: () => stepToStay(state, -1, 0),
        u: () =>
            state.events.births.has(state.events.parentOf(state.pid)) &&
            state.chooseProcess(state.events.parentOf(state.pid)),
        f: () => state.zoomToChoice(),
        c: () => state.showCritical(!state.showsCritical),
        Escape: () => state.chooseProcess(-1),
    };
    document.addEventListener("keydown", (event) => {
        // In the panes below, the arrows scroll.
        const scrolls = event.key.startsWith("Arrow") && document.activeElement?.closest("main");
        if (event.key in actions && !scrolls && !event.ctrlKey && !event.metaKey && !event.altKey) {
            event.preventDefault();
            actions[event.key]();
        }
    });
    byId("zoom-in").addEventListener("click", actions["+"]);
    byId("zoom-out").addEventListener("click", actions["-"]);
    byId("zoom-all").addEventListener("click", actions["0"]);
    byId("show-critical").addEventListener("change", actions["c"]);
}
