// The program's source, with each line's share of the profile. A line that made processes can be
// chosen, and is lit when one of them is.

/** @param {ProfileRow} row */
function cyclesOfRow(row) {
    return row.work + row.overhead + row.memory + row.spin + row.gc;
}

/**
 * @param {number} part
 * @param {number} whole
 */
function percentOf(part, whole) {
    return part > 0 ? `${((100 * part) / whole).toFixed(1)}%` : "";
}

class Source {
    /**
     * @param {State} state
     * @param {Palette} palette
     */
    constructor(state, palette) {
        this.state = state;
        this.palette = palette;
        const profile = state.scene.profile ?? [];
        this.profile = new Map(profile.map((row) => [lineOf(row.at), row]));
        this.cycles = profile.reduce((sum, row) => sum + cyclesOfRow(row), 0);
        this.span = profile.reduce((sum, row) => sum + row.span, 0);
        /** @type {Map<string, HTMLElement>} */
        this.rows = new Map();
        for (const [name, text] of Object.entries(state.scene.files)) {
            byId("source").append(this.table(name, text));
        }
        state.onChoice.push(() => this.light());
    }

    /**
     * @param {string} name
     * @param {string} text
     */
    table(name, text) {
        const titles = [...(this.profile.size > 0 ? ["time", "span"] : []), "", name];
        const table = element(
            "table",
            "",
            element("tr", "", ...titles.map((title) => element("th", "", title))),
        );
        text.replace(/(\r\n|\r|\n)$/, "")
            .split(/\r\n|\r|\n/)
            .forEach((code, index) => {
                table.append(this.row(`${name}:${index + 1}`, String(index + 1), code));
            });
        return table;
    }

    /**
     * @param {string} line
     * @param {string} number
     * @param {string} code
     */
    row(line, number, code) {
        const figures = this.profile.get(line);
        const shares =
            this.profile.size === 0
                ? []
                : [
                      percentOf(figures ? cyclesOfRow(figures) : 0, this.cycles),
                      percentOf(figures?.span ?? 0, this.span),
                  ];
        const row = element("tr", "", ...shares.map((share) => element("td", "", share)));
        row.dataset.line = line;
        if (figures) {
            row.title =
                `work ${grouped(figures.work)}, overhead ${grouped(figures.overhead)}, ` +
                `memory ${grouped(figures.memory)}, spin ${grouped(figures.spin)}, gc ${grouped(figures.gc)}`;
        }
        const makesProcesses = this.palette.lines.includes(line);
        const label = makesProcesses
            ? [this.palette.swatch(line), element("button", "link", number)]
            : [number];
        row.append(element("td", "quiet", ...label), element("td", "", code));
        if (makesProcesses) {
            row.style.cursor = "pointer";
            row.addEventListener("click", () => this.state.chooseLine(line));
        }
        this.rows.set(line, row);
        return row;
    }

    /** The line that made the process is lit, and those at which it was seen are shaded. */
    light() {
        const {events, pid, story, line} = this.state;
        const lit = line || lineOf(spawnOf(events, pid)?.at ?? "");
        const visited = new Set(story.map((event) => lineOf(events.typeOf(event).at)));
        this.point(lit, visited);
    }

    /**
     * @param {string} lit
     * @param {Set<string>} visited
     */
    point(lit, visited = new Set()) {
        for (const [name, row] of this.rows) {
            row.className = name === lit ? "lit" : visited.has(name) ? "visited" : "";
            if (name === lit) {
                scrollPaneTo(byId("source"), row);
            }
        }
    }
}
