// Making the page's elements. Strings only ever become text nodes, never markup.

/** @param {string} id */
function byId(id) {
    return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function element(tag, className, ...children) {
    const made = document.createElement(tag);
    made.className = className;
    made.append(...children);
    return made;
}

/**
 * A button that looks like a link.
 * @param {Node | string} content
 * @param {() => void} action
 */
function link(content, action) {
    const button = element("button", "link", content);
    button.addEventListener("click", action);
    return button;
}

/** @param {number} number */
function grouped(number) {
    return Math.round(number).toLocaleString("en-US");
}

/** @param {string} place "FILE:LINE", which is given back without the file's folder. */
function shortPlace(place) {
    return place.slice(place.lastIndexOf("/") + 1);
}

/**
 * @param {State} state
 * @param {number} pid
 */
function processLink(state, pid) {
    const name = `process ${pid}`;
    return state.events.births.has(pid) ? link(name, () => state.chooseProcess(pid)) : name;
}

/**
 * The construct that made a process, such as "future at fib.scm:6".
 * @param {EventType | undefined} spawn
 */
function originInWords(spawn) {
    if (!spawn?.at) {
        return spawn?.label || "unknown";
    }
    return `${spawn.label} at ${shortPlace(lineOf(spawn.at))}`;
}

/**
 * @param {Events} events
 * @param {number} pid
 */
function spawnOf(events, pid) {
    const birth = events.births.get(pid);
    return birth === undefined ? undefined : events.typeOf(birth);
}

/**
 * Scrolls a pane, but not the page, so that an element in it can be seen.
 * @param {HTMLElement} pane
 * @param {Element} target
 */
function scrollPaneTo(pane, target) {
    const offset = target.getBoundingClientRect().top - pane.getBoundingClientRect().top;
    if (offset < 0 || offset > pane.clientHeight - 20) {
        pane.scrollTop += offset - pane.clientHeight / 2;
    }
}
