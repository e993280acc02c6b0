// The canvas: where times and CEs lie on it, and its axes.

const MARGIN = {left: 56, right: 12, top: 22};
const COUNTS_HEIGHT = 36;
const GAP = 8;

class Frame {
    /** @param {State} state */
    constructor(state) {
        this.state = state;
        this.canvas = /** @type {HTMLCanvasElement} */ (byId("canvas"));
        this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
        this.ces = state.scene.analysis.ces;
        this.rowHeight = Math.min(30, Math.max(3, Math.floor(300 / this.ces)));
        this.bottom = MARGIN.top + this.ces * this.rowHeight;
        this.height = this.bottom + 2 * (GAP + COUNTS_HEIGHT) + 2;
        /** Of the part that shows times. */
        this.width = 1;
        this.canvas.style.height = `${this.height}px`;
    }

    /** Fits the canvas to the window, which also clears it. */
    clear() {
        const scale = window.devicePixelRatio;
        this.width = Math.max(1, this.canvas.clientWidth - MARGIN.left - MARGIN.right);
        this.canvas.width = this.canvas.clientWidth * scale;
        this.canvas.height = this.height * scale;
        this.pen.scale(scale, scale);
        this.pen.font = "11px Helvetica, Arial, sans-serif";
        this.pen.textBaseline = "middle";
    }

    get pixelsPerCycle() {
        return this.width / (this.state.to - this.state.from);
    }

    /** @param {number} time */
    x(time) {
        // Canvases misdraw lines that end very far outside them.
        const farthest = 1e6;
        const x = (time - this.state.from) * this.pixelsPerCycle;
        return MARGIN.left + Math.min(Math.max(x, -farthest), farthest);
    }

    /** @param {number} ce The middle of its row. */
    y(ce) {
        return MARGIN.top + (ce + 0.5) * this.rowHeight;
    }

    /** @param {number} x */
    timeAt(x) {
        return this.state.from + (x - MARGIN.left) / this.pixelsPerCycle;
    }

    /** @param {number} y Gives -1 outside the rows. */
    ceAt(y) {
        return y >= MARGIN.top && y < this.bottom
            ? Math.floor((y - MARGIN.top) / this.rowHeight)
            : -1;
    }

    /** @param {() => void} draw Its drawing is cut off at the margins. */
    inside(draw) {
        this.pen.save();
        this.pen.beginPath();
        this.pen.rect(MARGIN.left, 0, this.width, this.height);
        this.pen.clip();
        draw();
        this.pen.restore();
    }

    drawAxes() {
        const {pen, state} = this;
        const pixelsPerTick = 120;
        const least = Math.max(1, pixelsPerTick / this.pixelsPerCycle);
        const power = 10 ** Math.floor(Math.log10(least));
        const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
        pen.fillStyle = "#505050";
        pen.textAlign = "left";
        for (let time = Math.ceil(state.from / step) * step; time <= state.to; time += step) {
            pen.fillRect(this.x(time), 4, 1, MARGIN.top - 4);
            if (this.x(time) + pen.measureText(grouped(time)).width < MARGIN.left + this.width) {
                pen.fillText(grouped(time), this.x(time) + 4, 10);
            }
        }
        pen.textAlign = "right";
        pen.fillText("cycle", MARGIN.left - 6, 10);
        const every = 2 ** Math.max(0, Math.ceil(Math.log2(13 / this.rowHeight)));
        for (let ce = 0; ce < this.ces; ce += every) {
            pen.fillText(`CE ${ce}`, MARGIN.left - 6, this.y(ce));
        }
    }
}
