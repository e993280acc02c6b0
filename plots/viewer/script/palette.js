// A process has the colour of the line that made it. The lines whose processes ran longest come
// first. The main process is grey, and so are the processes of any further lines.

const GREY = "#909090";
const INK = "#1a1a1a";

class Palette {
    /** @param {State} state */
    constructor(state) {
        const events = state.events;
        this.colours = getComputedStyle(document.documentElement)
            .getPropertyValue("--colours")
            .trim()
            .split(/\s+/);
        const cyclesByType = new Float64Array(events.types.length);
        for (const stay of events.stays.flat()) {
            cyclesByType[events.origin[stay]] += events.detail[stay];
        }
        /** @type {Map<string, number>} */
        const cycles = new Map();
        events.types.forEach((type, number) => {
            if (type.name === "spawn" && type.at) {
                cycles.set(
                    lineOf(type.at),
                    (cycles.get(lineOf(type.at)) ?? 0) + cyclesByType[number],
                );
            }
        });
        /** Every line that made a process. */
        this.lines = [...cycles].sort((a, b) => b[1] - a[1]).map(([line]) => line);
        /** The colour of the processes that each type of `spawn` makes. */
        this.byType = events.types.map((type) => this.ofLine(lineOf(type.at)));
    }

    /** @param {string} line */
    ofLine(line) {
        return this.colours[this.lines.indexOf(line)] ?? GREY;
    }

    /** @param {string} line */
    swatch(line) {
        const swatch = element("span", "swatch");
        swatch.style.background = this.ofLine(line);
        return swatch;
    }
}

/**
 * The red, green and blue of "#rrggbb".
 * @param {string} colour
 */
function channelsOf(colour) {
    return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}
