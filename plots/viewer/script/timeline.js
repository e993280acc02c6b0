// Redraws the canvas whenever the state changes, at most once for each frame of the display.

class Timeline {
    /**
     * @param {State} state
     * @param {Palette} palette
     */
    constructor(state, palette) {
        this.state = state;
        this.frame = new Frame(state);
        this.rows = new Rows(this.frame, palette);
        this.critical = new CriticalPath(state.scene);
        /** @type {Arrow[]} */
        this.arrows = [];
        this.isStale = false;
        state.onChoice.push(() => {
            this.arrows = arrowsOf(state);
        });
        state.onMove.push(() => this.drawSoon());
        window.addEventListener("resize", () => this.drawSoon());
        this.draw();
    }

    drawSoon() {
        if (!this.isStale) {
            this.isStale = true;
            requestAnimationFrame(() => this.draw());
        }
    }

    draw() {
        const {frame, state} = this;
        this.isStale = false;
        frame.clear();
        frame.drawAxes();
        drawCounts(frame, this.rows);
        frame.inside(() => {
            this.rows.draw();
            drawCollections(frame);
            drawTicks(frame);
            if (state.showsCritical) {
                this.critical.draw(frame);
            }
            drawChosenStay(frame);
            this.arrows.forEach((arrow) => drawArrow(frame, arrow));
        });
        byId("range").textContent = `cycles ${grouped(state.from)} to ${grouped(state.to)}`;
        /** @type {HTMLInputElement} */ (byId("show-critical")).checked = state.showsCritical;
    }
}
