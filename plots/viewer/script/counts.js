// The numbers of running and ready processes, beneath the rows.

/**
 * The mean of a count during each pixel.
 * @param {Frame} frame
 * @param {Float64Array} counts After each event.
 */
function meanByPixel(frame, counts) {
    const {state, width, pixelsPerCycle} = frame;
    const {time, count} = state.events;
    const means = new Float64Array(width);
    for (let event = Math.max(0, state.events.firstFrom(state.from) - 1); event < count; event++) {
        const until = event + 1 < count ? time[event + 1] : state.last;
        const left = Math.max(0, (time[event] - state.from) * pixelsPerCycle);
        const right = Math.min(width, (until - state.from) * pixelsPerCycle);
        if (left >= width) {
            break;
        }
        for (let x = Math.floor(left); x < right; x++) {
            means[x] += counts[event] * (Math.min(right, x + 1) - Math.max(left, x));
        }
    }
    return means;
}

/**
 * @param {Frame} frame
 * @param {Rows} rows
 */
function drawCounts(frame, rows) {
    const {pen, state} = frame;
    const tracks = {running: state.events.running, ready: state.events.ready};
    Object.entries(tracks).forEach(([name, counts], index) => {
        const means = rows.summary ? rows.resample(rows.summary[index]) : meanByPixel(frame, counts);
        const most = Math.ceil(means.reduce((a, b) => Math.max(a, b), 1) - 1e-6);
        const scale = name === "running" ? frame.ces : most;
        const base = frame.bottom + (index + 1) * (GAP + COUNTS_HEIGHT);
        pen.fillStyle = "#f4f4f4";
        pen.fillRect(MARGIN.left, base - COUNTS_HEIGHT, frame.width, COUNTS_HEIGHT);
        pen.fillStyle = "#606060";
        means.forEach((mean, x) => pen.fillRect(MARGIN.left + x, base, 1, -COUNTS_HEIGHT * mean / scale));
        pen.textAlign = "right";
        pen.fillText(grouped(scale), MARGIN.left - 6, base - COUNTS_HEIGHT + 5);
        pen.fillStyle = INK;
        pen.fillText(name, MARGIN.left - 6, base - 10);
    });
}
