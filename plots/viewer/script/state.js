// What the user is looking at and has chosen. Every part of the page follows this.

class State {
    /** @param {Scene} scene */
    constructor(scene) {
        this.scene = scene;
        this.events = new Events(scene);
        this.first = scene.from;
        this.last = Math.max(scene.to, scene.from + 1);
        /** The cycles on show. */
        this.from = this.first;
        this.to = this.last;
        this.showsCritical = false;
        /** The chosen process, or -1; its events; and the chosen one of its stays, or -1. */
        this.pid = -1;
        /** @type {number[]} */
        this.story = [];
        this.stay = -1;
        /** The chosen line of source, as "FILE:LINE", or empty. */
        this.line = "";
        /** @type {(() => void)[]} */
        this.onMove = [];
        /** @type {(() => void)[]} */
        this.onChoice = [];
    }

    /**
     * Shows `length` cycles from `from` on, as far as the run allows.
     * @param {number} from
     * @param {number} length
     */
    show(from, length) {
        const fewestCycles = 20;
        const shown = Math.min(Math.max(length, fewestCycles), this.last - this.first);
        this.from = Math.min(Math.max(from, this.first), this.last - shown);
        this.to = this.from + shown;
        this.onMove.forEach((listener) => listener());
    }

    /**
     * @param {number} factor Below 1 to zoom in.
     * @param {number} fixed The time that stays where it is.
     */
    zoom(factor, fixed = (this.from + this.to) / 2) {
        this.show(fixed - (fixed - this.from) * factor, (this.to - this.from) * factor);
    }

    /** @param {number} share Of what is on show. */
    pan(share) {
        this.show(this.from + share * (this.to - this.from), this.to - this.from);
    }

    /**
     * Chooses a process, or none with -1, and pans to it if it is out of sight.
     * @param {number} pid
     * @param {number} [stay] By default its first.
     */
    chooseProcess(pid, stay) {
        const events = this.events;
        this.pid = pid;
        this.line = "";
        this.story = pid >= 0 ? events.of(pid) : [];
        this.stay = stay ?? this.story.find((event) => events.typeOf(event).name === "start") ?? -1;
        this.onChoice.forEach((listener) => listener());
        const length = this.to - this.from;
        const hidden =
            this.stay >= 0 &&
            (events.endOf(this.stay) < this.from || events.time[this.stay] > this.to);
        this.show(hidden ? events.time[this.stay] - length / 2 : this.from, length);
    }

    /** @param {string} line Choosing it again clears it. */
    chooseLine(line) {
        const chosen = line === this.line ? "" : line;
        this.chooseProcess(-1);
        this.line = chosen;
        this.onChoice.forEach((listener) => listener());
        this.pan(0);
    }

    /** @param {boolean} shown */
    showCritical(shown) {
        this.showsCritical = shown;
        this.pan(0);
    }

    zoomToChoice() {
        if (this.story.length > 0) {
            const born = this.events.time[this.story[0]];
            const life = this.events.time[this.story[this.story.length - 1]] - born;
            this.show(born - life / 10, life * 1.2);
        }
    }
}
