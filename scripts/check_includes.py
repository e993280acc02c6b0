"""Checks that the includes of the C files named run one way and never cycle."""
import graphlib
import re
import sys
from pathlib import Path

# What each top folder may include, besides itself and support/.
RECORDER = ("traces/recorder.h", "traces/event.h", "traces/events.def")
ALLOWED: dict[str, tuple[str, ...]] = {
    "support": (),
    "traces": (),
    "plots": ("traces/",),
    "sim": RECORDER,
    "interp": ("sim/", *RECORDER),
    "experiments": ("interp/", "sim/", "traces/", "plots/"),
    "cli": ("experiments/", "interp/", "sim/", "traces/", "plots/"),
    "tests": ("",),
}


def includes(path: str) -> list[str]:
    text = Path(path).read_text(encoding="utf-8")
    return re.findall(r'^\s*#\s*include\s+"([^"]+)"', text, re.MULTILINE)


def faults(graph: dict[str, list[str]]) -> list[str]:
    found = []
    for path, headers in graph.items():
        layer = path.split("/")[0]
        for header in headers:
            if ".." in header or not Path(header).is_file():
                found.append(f'{path}: write "{header}" as a path from the root')
            elif not header.startswith((f"{layer}/", "support/", *ALLOWED[layer])):
                found.append(f'{path}: {layer}/ may not include "{header}"')
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        found.append("these files include each other: " + " <- ".join(error.args[1]))
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults({path: includes(path) for path in sys.argv[1:]})) or None)
