// The tree of processes. Only the branches that are open have elements.

const CHILDREN_AT_ONCE = 50;
/** The tree opens by itself down to a chosen process, if that is no deeper than this. */
const DEEPEST_REVEALED = 60;

class Tree {
    /** @param {State} state */
    constructor(state) {
        const {events} = state;
        this.state = state;
        /** @type {Map<number, number[]>} Under -1 are those whose makers are not in the scene. */
        this.children = new Map([[-1, []]]);
        for (const pid of events.births.keys()) {
            const siblings = this.children.get(this.parentOf(pid));
            if (siblings) {
                siblings.push(pid);
            } else {
                this.children.set(this.parentOf(pid), [pid]);
            }
        }
        /** @type {Map<number, number>} For each open branch, the index of the first child on show. */
        this.open = new Map([
            [-1, 0],
            [0, 0],
        ]);
        state.onChoice.push(() => this.reveal());
        this.draw();
    }

    /** @param {number} pid A maker has a lower pid, so even a damaged trace gives a tree. */
    parentOf(pid) {
        const parent = this.state.events.parentOf(pid);
        return parent < pid && this.state.events.births.has(parent) ? parent : -1;
    }

    /**
     * @param {number} pid
     * @param {number | undefined} first Undefined to close the branch.
     */
    turn(pid, first) {
        if (first === undefined) {
            this.open.delete(pid);
        } else {
            this.open.set(pid, first);
        }
        this.draw();
        document.getElementById(`toggle-${pid}`)?.focus();
    }

    /** @param {number} pid */
    item(pid) {
        const {state} = this;
        const count = this.children.get(pid)?.length ?? 0;
        const isOpen = this.open.has(pid);
        const toggle = link(isOpen ? "▾" : "▸", () => this.turn(pid, isOpen ? undefined : 0));
        toggle.id = `toggle-${pid}`;
        toggle.classList.add("toggle");
        toggle.style.visibility = count > 0 ? "" : "hidden";
        toggle.setAttribute("aria-expanded", String(isOpen));
        toggle.setAttribute("aria-label", `The ${count} processes that ${pid} made`);
        const name = element(
            "span",
            pid === state.pid ? "lit" : "",
            processLink(state, pid),
            ` ${originInWords(spawnOf(state.events, pid))}`,
        );
        return element("li", "", toggle, name, isOpen ? this.branch(pid) : "");
    }

    /**
     * @param {number} pid
     * @returns {HTMLElement}
     */
    branch(pid) {
        const children = this.children.get(pid) ?? [];
        const first = this.open.get(pid) ?? 0;
        const end = first + CHILDREN_AT_ONCE;
        const list = element(
            "ul",
            "",
            ...children.slice(first, end).map((child) => this.item(child)),
        );
        if (first > 0) {
            list.prepend(
                element(
                    "li",
                    "",
                    link(`${grouped(first)} earlier`, () =>
                        this.turn(pid, first - CHILDREN_AT_ONCE),
                    ),
                ),
            );
        }
        if (end < children.length) {
            list.append(
                element(
                    "li",
                    "",
                    link(`${grouped(children.length - end)} more`, () => this.turn(pid, end)),
                ),
            );
        }
        return list;
    }

    reveal() {
        const path = [];
        for (
            let pid = this.state.pid;
            pid >= 0 && path.length <= DEEPEST_REVEALED;
            pid = this.parentOf(pid)
        ) {
            path.push(pid);
        }
        for (const pid of path.length <= DEEPEST_REVEALED ? path : []) {
            const index = Math.max(0, this.children.get(this.parentOf(pid))?.indexOf(pid) ?? 0);
            this.open.set(this.parentOf(pid), index - (index % CHILDREN_AT_ONCE));
        }
        this.draw();
        const lit = byId("tree").querySelector(".lit");
        if (lit) {
            scrollPaneTo(byId("tree"), lit);
        }
    }

    draw() {
        byId("tree").replaceChildren(this.branch(-1));
    }
}
