// Reads the scene that paisim put in the page, and indexes its events. What the events mean for
// each process was worked out by paisim's trace model, so nothing here keeps a process's state.

/**
 * @typedef {object} EventType What many events have in common.
 * @property {string} name
 * @property {string} label
 * @property {string} at "FILE:LINE:COLUMN", or empty.
 * @property {string | null} other What the event's `detail` names, such as "parent".
 * @property {number} running How it changes the number of running processes.
 * @property {number} ready
 *
 * @typedef {{count: number, rows: string}} Table
 * @typedef {{cause: string, gain: number, bound: boolean, at: string | null, meaning: string,
 *            advice: string}} Cause
 * @typedef {{at: string | null, work: number, overhead: number, memory: number, spin: number,
 *            gc: number, span: number}} ProfileRow
 *
 * @typedef {object} Analysis As `paisim explain --json` gives it.
 * @property {string} program
 * @property {string} machine
 * @property {number} ces
 * @property {number} cycles
 * @property {number} work_cycles
 * @property {number} span_cycles
 * @property {number | null} [speedup]
 * @property {object} [measured]
 * @property {number} [scheduled_span_cycles]
 * @property {string} verdict
 * @property {Cause[]} causes
 * @property {string[]} notes
 *
 * @typedef {object} Scene
 * @property {number} from
 * @property {number} to
 * @property {number} event_count
 * @property {Record<string, string>} files The text of each source file, by its name.
 * @property {string} output
 * @property {string | null} truncation
 * @property {string | null} failure
 * @property {Analysis} analysis
 * @property {ProfileRow[]} [profile]
 * @property {Table} critical CE, start and length of each piece, the latest first.
 * @property {Table & {types: EventType[]} | null} events Type, time, CE, pid and detail.
 * @property {Table | null} summary In place of too many events.
 */

/**
 * Undoes plots/viewer/columns.h.
 * @param {Table} table
 * @param {number} width How many numbers a row has.
 * @returns {Float64Array[]} The columns.
 */
function decodeTable(table, width) {
    const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const digits = new Uint8Array(128);
    [...letters].forEach((letter, digit) => {
        digits[letter.charCodeAt(0)] = digit;
    });
    const columns = Array.from({length: width}, () => new Float64Array(table.count));
    let at = 0;
    for (let row = 0; row < table.count; row++) {
        for (const column of columns) {
            let digit = digits[table.rows.charCodeAt(at++)];
            const sign = digit & 1 ? -1 : 1;
            let number = (digit & 31) >> 1;
            for (let scale = 16; digit & 32; scale *= 32) {
                digit = digits[table.rows.charCodeAt(at++)];
                number += (digit & 31) * scale;
            }
            column[row] = sign * number;
        }
    }
    return columns;
}

/**
 * Turns differences into the numbers themselves.
 * @param {Float64Array} column
 * @param {number} start
 */
function accumulate(column, start) {
    let sum = start;
    for (let i = 0; i < column.length; i++) {
        sum += column[i];
        column[i] = sum;
    }
    return column;
}

/**
 * The first index from 0 to `count` at which `isPast` holds. It must hold from there on.
 * @param {number} count
 * @param {(index: number) => boolean} isPast
 */
function bisect(count, isPast) {
    let low = 0;
    for (let high = count; low < high; ) {
        const middle = (low + high) >> 1;
        if (isPast(middle)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

/**
 * "FILE:LINE" of "FILE:LINE:COLUMN".
 * @param {string | null} place
 */
function lineOf(place) {
    return place ? place.slice(0, place.lastIndexOf(":")) : "";
}

/** The events, by their numbers in time order. A stay is known by its `start` event. */
class Events {
    /** @param {Scene} scene */
    constructor(scene) {
        const table = scene.events ?? {count: 0, rows: "", types: []};
        const [type, time, ce, pid, detail] = decodeTable(table, 5);
        this.count = table.count;
        this.types = table.types;
        this.type = type;
        this.time = accumulate(time, scene.from);
        this.ce = ce;
        this.pid = accumulate(pid, 0);
        /** The length of a stay or a collection. Otherwise the other process, or -1. */
        this.detail = detail;
        this.running = new Count(
            time,
            type.map((number) => table.types[number].running),
        );
        this.ready = new Count(
            time,
            type.map((number) => table.types[number].ready),
        );
        /** @type {number[][]} The stays of each CE. */
        this.stays = Array.from({length: scene.analysis.ces}, () => []);
        /** @type {number[]} */
        this.collections = [];
        /** @type {Map<number, number>} The `spawn` of each process. */
        this.births = new Map();
        /** For a stay, the type of its process's `spawn`; or -1. */
        this.origin = new Int32Array(this.count).fill(-1);
        for (let event = 0; event < this.count; event++) {
            this.index(event);
        }
    }

    /** @param {number} event */
    index(event) {
        const name = this.typeOf(event).name;
        if (name === "spawn") {
            this.births.set(this.pid[event], event);
        } else if (name === "start") {
            this.stays[this.ce[event]].push(event);
            this.origin[event] = this.type[this.births.get(this.pid[event]) ?? -1] ?? -1;
        } else if (name === "gc") {
            this.collections.push(event);
        }
    }

    /** @param {number} event */
    typeOf(event) {
        return this.types[this.type[event]];
    }

    /** @param {number} stay */
    endOf(stay) {
        return this.time[stay] + this.detail[stay];
    }

    /**
     * The first event at or after a time.
     * @param {number} time
     */
    firstFrom(time) {
        return bisect(this.count, (event) => this.time[event] >= time);
    }

    /**
     * The index, among a CE's stays, of the first that ends after a time.
     * @param {number} ce
     * @param {number} time
     */
    stayIndexAt(ce, time) {
        const stays = this.stays[ce];
        return bisect(stays.length, (index) => this.endOf(stays[index]) > time);
    }

    /**
     * The events that are about a process.
     * @param {number} pid
     */
    of(pid) {
        const found = [];
        for (let event = this.births.get(pid) ?? 0; event < this.count; event++) {
            if (this.pid[event] === pid) {
                found.push(event);
            }
        }
        return found;
    }

    /**
     * The process that made this one, or -1.
     * @param {number} pid
     */
    parentOf(pid) {
        return this.detail[this.births.get(pid) ?? -1] ?? -1;
    }
}
