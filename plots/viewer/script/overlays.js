// What is drawn over the rows: collections, single events, the critical path, and the arrows of the
// chosen process.

/** Single events are marked when no more than this many are on show. */
const MOST_TICKS = 600;

/** @param {Frame} frame */
function drawCollections(frame) {
    const {events} = frame.state;
    frame.pen.fillStyle = "#d0d0d0e0";
    for (const event of events.collections) {
        const left = frame.x(events.time[event] - events.detail[event]);
        frame.pen.fillRect(
            left,
            MARGIN.top,
            frame.x(events.time[event]) - left,
            frame.bottom - MARGIN.top,
        );
    }
}

/**
 * The numbers of the first event on show and of the one after the last, if they are few enough to
 * be told apart.
 * @param {State} state
 */
function markedEvents(state) {
    const first = state.events.firstFrom(state.from);
    const end = state.events.firstFrom(Math.floor(state.to) + 1);
    return end - first <= MOST_TICKS ? [first, end] : [0, 0];
}

/** @param {Frame} frame */
function drawTicks(frame) {
    const {events} = frame.state;
    const [first, end] = markedEvents(frame.state);
    const height = Math.max(2, frame.rowHeight / 5);
    frame.pen.fillStyle = INK;
    for (let event = first; event < end; event++) {
        const bottom = frame.y(events.ce[event]) + frame.rowHeight / 2;
        frame.pen.fillRect(frame.x(events.time[event]) - 0.5, bottom - height, 1.5, height);
    }
}

/**
 * Strokes the current path in black on white, which shows on every colour.
 * @param {CanvasRenderingContext2D} pen
 * @param {number} width
 * @param {number[]} dashes
 */
function strokeOnWhite(pen, width, dashes = []) {
    pen.lineJoin = "round";
    pen.strokeStyle = "white";
    pen.lineWidth = width + 2;
    pen.stroke();
    pen.strokeStyle = INK;
    pen.lineWidth = width;
    pen.setLineDash(dashes);
    pen.stroke();
    pen.setLineDash([]);
}

class CriticalPath {
    /** @param {Scene} scene */
    constructor(scene) {
        const [ce, start, length] = decodeTable(scene.critical, 3);
        this.ce = ce.reverse();
        this.start = accumulate(start, scene.from).reverse();
        this.length = length.reverse();
    }

    /**
     * Work on the path is a thick line along its row. A thin one leads to the next piece.
     * @param {Frame} frame
     */
    draw(frame) {
        const {pen, state} = frame;
        const count = this.ce.length;
        const first = Math.max(0, bisect(count, (i) => this.start[i] >= state.from) - 1);
        const end = Math.min(count, bisect(count, (i) => this.start[i] > state.to) + 1);
        const every = Math.ceil((end - first) / (2 * frame.width));
        for (const isWork of [false, true]) {
            pen.beginPath();
            for (let i = first; i < end; i += every) {
                const left = frame.x(this.start[i]);
                pen[isWork ? "moveTo" : "lineTo"](left, frame.y(this.ce[i]));
                pen.lineTo(
                    Math.max(frame.x(this.start[i] + this.length[i]), left + 2),
                    frame.y(this.ce[i]),
                );
            }
            strokeOnWhite(pen, isWork ? Math.min(4, frame.rowHeight - 1) : 0.7);
        }
    }
}

/**
 * @typedef {{time: number, ce: number}} Point
 * @typedef {{words: string, from: Point, to: Point}} Arrow
 */

/**
 * Who made the chosen process, what it waited for, and who woke or killed it.
 * @param {State} state
 */
function arrowsOf(state) {
    const {events, story} = state;
    /** @type {Record<string, string>} */
    const verbs = {spawn: "made", resume: "woke", kill: "killed", redirect: "redirected"};
    const pointOf = (/** @type {number} */ event) => ({
        time: events.time[event],
        ce: events.ce[event],
    });
    const mostArrows = 20;
    const near = Math.max(0, story.indexOf(state.stay) - 4 * mostArrows);
    /** @type {Arrow[]} */
    const arrows = [];
    for (let i = near; i < story.length && arrows.length < 2 * mostArrows; i++) {
        const event = story[i];
        const {name, label} = events.typeOf(event);
        if (name in verbs && events.detail[event] >= 0) {
            const effect = name === "kill" ? "terminate" : "start";
            const next = story.find(
                (later) => later > event && events.typeOf(later).name === effect,
            );
            const lastStay = story.findLast((stay) => events.typeOf(stay).name === "start");
            const target =
                next === undefined
                    ? undefined
                    : {
                          time: events.time[next],
                          ce: events.ce[name === "kill" ? (lastStay ?? next) : next],
                      };
            if (target) {
                arrows.push({words: verbs[name], from: pointOf(event), to: target});
            }
        } else if (name === "force" && label === "pending") {
            const start = events
                .of(events.detail[event])
                .findLast((other) => events.typeOf(other).name === "start");
            if (start !== undefined) {
                arrows.push({words: "waits for", from: pointOf(event), to: pointOf(start)});
            }
        }
    }
    return arrows;
}

/**
 * @param {Frame} frame
 * @param {Arrow} arrow
 */
function drawArrow(frame, {words, from, to}) {
    const {pen} = frame;
    const [x1, y1, x2, y2] = [
        frame.x(from.time),
        frame.y(from.ce),
        frame.x(to.time),
        frame.y(to.ce),
    ];
    // An arrow along one row is bent, so that it does not hide the stays on it.
    const bend = {x: (x1 + x2) / 2, y: (y1 + y2) / 2 - (y1 === y2 ? 24 : 0)};
    const angle = Math.atan2(y2 - bend.y, x2 - bend.x);
    pen.beginPath();
    pen.moveTo(x1, y1);
    pen.quadraticCurveTo(bend.x, bend.y, x2, y2);
    strokeOnWhite(pen, 1.5, words === "waits for" ? [4, 3] : []);
    pen.beginPath();
    pen.moveTo(x2 - 8 * Math.cos(angle - 0.45), y2 - 8 * Math.sin(angle - 0.45));
    pen.lineTo(x2, y2);
    pen.lineTo(x2 - 8 * Math.cos(angle + 0.45), y2 - 8 * Math.sin(angle + 0.45));
    strokeOnWhite(pen, 1.5);
    const y = (y1 + y2) / 4 + bend.y / 2 - 8;
    pen.textAlign = "center";
    pen.strokeStyle = "white";
    pen.lineWidth = 3;
    pen.strokeText(words, bend.x, y);
    pen.fillStyle = INK;
    pen.fillText(words, bend.x, y);
}

/**
 * Boxes the chosen stay, however short it is.
 * @param {Frame} frame
 */
function drawChosenStay(frame) {
    const {events, stay} = frame.state;
    if (stay >= 0) {
        const left = frame.x(events.time[stay]);
        frame.pen.beginPath();
        frame.pen.rect(
            left,
            frame.y(events.ce[stay]) - frame.rowHeight / 2 + 1,
            Math.max(2, frame.x(events.endOf(stay)) - left),
            frame.rowHeight - 1,
        );
        strokeOnWhite(frame.pen, 1.5);
    }
}
