// The numbers of running and ready processes, beneath the rows.

/** A number that changes at events. Its integral over time gives any mean in a few steps. */
class Count {
    /**
     * @param {Float64Array} times
     * @param {Float64Array} changes
     */
    constructor(times, changes) {
        this.times = times;
        /** After each event. */
        this.values = accumulate(changes, 0);
        /** Up to each event. */
        this.integrals = new Float64Array(times.length);
        for (let i = 1; i < times.length; i++) {
            this.integrals[i] =
                this.integrals[i - 1] + this.values[i - 1] * (times[i] - times[i - 1]);
        }
    }

    /** @param {number} time */
    latestAt(time) {
        return bisect(this.times.length, (event) => this.times[event] > time) - 1;
    }

    /** @param {number} time */
    at(time) {
        return this.values[this.latestAt(time)] ?? 0;
    }

    /**
     * @param {number} from
     * @param {number} to
     */
    mean(from, to) {
        const [first, last] = [this.latestAt(from), this.latestAt(to)];
        const since = (/** @type {number} */ event, /** @type {number} */ time) =>
            event < 0 ? 0 : this.values[event] * (time - this.times[event]);
        const between = (this.integrals[last] ?? 0) - (this.integrals[first] ?? 0);
        return (between + since(last, to) - since(first, from)) / (to - from);
    }
}

/**
 * @param {Frame} frame
 * @param {Count} count
 */
function meanByPixel(frame, count) {
    return Float64Array.from({length: frame.width}, (_, x) =>
        count.mean(frame.timeAt(MARGIN.left + x), frame.timeAt(MARGIN.left + x + 1)),
    );
}

/**
 * @param {Frame} frame
 * @param {Rows} rows
 */
function drawCounts(frame, rows) {
    const {pen, state} = frame;
    const tracks = {running: state.events.running, ready: state.events.ready};
    Object.entries(tracks).forEach(([name, counts], index) => {
        const means = rows.summary
            ? rows.resample(rows.summary[index])
            : meanByPixel(frame, counts);
        const most = Math.ceil(means.reduce((a, b) => Math.max(a, b), 1) - 0.01);
        const scale = name === "running" ? frame.ces : most;
        const base = frame.bottom + (index + 1) * (GAP + COUNTS_HEIGHT);
        pen.fillStyle = "#f4f4f4";
        pen.fillRect(MARGIN.left, base - COUNTS_HEIGHT, frame.width, COUNTS_HEIGHT);
        pen.fillStyle = "#606060";
        means.forEach((mean, x) =>
            pen.fillRect(MARGIN.left + x, base, 1, (-COUNTS_HEIGHT * mean) / scale),
        );
        pen.textAlign = "right";
        pen.fillText(grouped(scale), MARGIN.left - 6, base - COUNTS_HEIGHT + 5);
        pen.fillStyle = INK;
        pen.fillText(name, MARGIN.left - 6, base - 10);
    });
}
