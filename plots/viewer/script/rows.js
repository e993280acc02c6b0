// The CEs' rows. A pixel can cover thousands of stays, so each pixel is painted once, with the mean
// of their colours. Stays that are wide enough then get an edge and their process's number.

/** What is left of a colour when another process is chosen. */
const DIMMED = 0.22;
/** In pixels. */
const NARROWEST_OUTLINED = 5;

class Rows {
    /**
     * @param {Frame} frame
     * @param {Palette} palette
     */
    constructor(frame, palette) {
        this.frame = frame;
        this.palette = palette;
        const summary = frame.state.scene.summary;
        /** Running, ready, and then each CE's share of work, in hundredths. */
        this.summary = summary && decodeTable(summary, frame.ces + 2);
        this.picture = document.createElement("canvas");
    }

    /**
     * How far below white each channel of each pixel of a row is.
     * @param {number} ce
     * @param {number[][]} inks The same for each type of `spawn`, and last for no type.
     * @param {(stay: number) => boolean} isLit
     */
    inkOfStays(ce, inks, isLit) {
        const {state, width, pixelsPerCycle} = this.frame;
        const events = state.events;
        const stays = events.stays[ce];
        const row = new Float32Array(3 * width);
        for (let i = events.stayIndexAt(ce, state.from); i < stays.length; i++) {
            const stay = stays[i];
            const left = Math.max(0, (events.time[stay] - state.from) * pixelsPerCycle);
            const right = Math.min(width, (events.endOf(stay) - state.from) * pixelsPerCycle);
            if (left >= width) {
                break;
            }
            const ink = inks[events.origin[stay]] ?? inks[inks.length - 1];
            const strength = isLit(stay) ? 1 : DIMMED;
            for (let x = Math.floor(left); x < right; x++) {
                const share = strength * (Math.min(right, x + 1) - Math.max(left, x));
                row[3 * x] += share * ink[0];
                row[3 * x + 1] += share * ink[1];
                row[3 * x + 2] += share * ink[2];
            }
        }
        return row;
    }

    /**
     * A track of the summary, with a value for each pixel.
     * @param {Float64Array} track
     */
    resample(track) {
        const {frame} = this;
        const {first, last} = frame.state;
        return Float64Array.from({length: frame.width}, (_, x) => {
            const share = (frame.timeAt(MARGIN.left + x + 0.5) - first) / (last - first);
            return track[Math.floor(share * track.length)] / 100;
        });
    }

    /** @param {Float64Array} track */
    inkOfSummary(track) {
        const ink = channelsOf(this.palette.colours[0]).map((channel) => 255 - channel);
        const shares = this.resample(track);
        return new Float32Array(3 * shares.length).map(
            (_, i) => shares[Math.floor(i / 3)] * ink[i % 3],
        );
    }

    /** Says of a stay whether it belongs to what has been chosen. With no choice, all do. */
    litTest() {
        const {events, pid, line} = this.frame.state;
        const litTypes = events.types.map((type) => lineOf(type.at) === line);
        return (/** @type {number} */ stay) =>
            line ? litTypes[events.origin[stay]] : pid < 0 || events.pid[stay] === pid;
    }

    paint() {
        const {pen, width, ces, rowHeight} = this.frame;
        const inks = [...this.palette.byType, GREY].map((colour) =>
            channelsOf(colour).map((channel) => 255 - channel),
        );
        const isLit = this.litTest();
        const image = new ImageData(width, ces);
        image.data.fill(255);
        for (let ce = 0; ce < ces; ce++) {
            const row = this.summary
                ? this.inkOfSummary(this.summary[ce + 2])
                : this.inkOfStays(ce, inks, isLit);
            for (let x = 0; x < width; x++) {
                const pixel = 4 * (ce * width + x);
                image.data[pixel] = 255 - row[3 * x];
                image.data[pixel + 1] = 255 - row[3 * x + 1];
                image.data[pixel + 2] = 255 - row[3 * x + 2];
            }
        }
        this.picture.width = width;
        this.picture.height = ces;
        this.picture.getContext("2d")?.putImageData(image, 0, 0);
        pen.imageSmoothingEnabled = false;
        pen.drawImage(this.picture, MARGIN.left, MARGIN.top, width, ces * rowHeight);
    }

    /** @param {number} ce */
    outline(ce) {
        const {frame} = this;
        const {pen, state, rowHeight, pixelsPerCycle} = frame;
        const events = state.events;
        const stays = events.stays[ce];
        const isLit = this.litTest();
        const top = frame.y(ce) - rowHeight / 2;
        pen.fillStyle = "white";
        pen.fillRect(MARGIN.left, top, frame.width, rowHeight >= 20 ? 2 : 1);
        pen.textAlign = "center";
        for (
            let i = events.stayIndexAt(ce, state.from);
            i < stays.length && events.time[stays[i]] < state.to;
            i++
        ) {
            const stay = stays[i];
            if (events.detail[stay] * pixelsPerCycle < NARROWEST_OUTLINED) {
                // Any other stay that ends within that distance is too narrow as well.
                const beyond = events.time[stay] + NARROWEST_OUTLINED / pixelsPerCycle;
                i = Math.max(i, events.stayIndexAt(ce, beyond) - 1);
                continue;
            }
            const left = Math.max(frame.x(events.time[stay]), MARGIN.left - 1);
            const right = Math.min(frame.x(events.endOf(stay)), MARGIN.left + frame.width);
            const name = String(events.pid[stay]);
            pen.fillStyle = "white";
            pen.fillRect(left, top, 1, rowHeight);
            if (rowHeight >= 12 && right - left > 7 * name.length + 4) {
                pen.fillStyle = isLit(stay) ? "white" : "#505050";
                pen.fillText(name, (left + right) / 2, frame.y(ce) + 1);
            }
        }
    }

    draw() {
        this.paint();
        for (let ce = 0; ce < this.frame.ces && this.frame.rowHeight >= 6; ce++) {
            this.outline(ce);
        }
    }
}
