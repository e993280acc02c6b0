"""Checks that the includes of the C files named run one way and never cycle."""
import graphlib
import re
import sys
from pathlib import Path

# The subfolders of each top folder, lowest first. A file may include from its own subfolder and
# from those before it. "." stands for the files that lie directly in the top folder.
SUBFOLDERS: dict[str, str] = {
    "support": ".",
    "traces": "format record read model analyse export",
    "plots": "data gnuplot charts report viewer",
    "sim": "config host . engine memory locks supervisor",
    "interp": "config object number text io syntax vm compile runtime scheduler process parallel "
              "collector observers races repl explore worker primitives .",
    "experiments": "plan replay diagnose sweep explore",
    "cli": ". arguments terminal commands",
}

# What a top folder may include from the others, besides support/.
RUNNING = ("interp/run.h", "interp/config/", "interp/explore/schedule.h", "sim/")
IMPORTS: dict[str, tuple[str, ...]] = {
    "support": (),
    "traces": (),
    "plots": ("traces/",),
    "sim": (),
    "interp": ("sim/atomics.h", "sim/ce.h", "sim/sim.h", "sim/breaks.h", "sim/turn_chooser.h",
               "sim/config/", "sim/host/", "sim/memory_counts.def",
               "traces/format/", "traces/record/recorder.h"),
    "experiments": (*RUNNING, "traces/", "plots/"),
    "cli": (*RUNNING, "experiments/", "traces/", "plots/"),
}


def includes(path: str) -> list[str]:
    text = Path(path).read_text(encoding="utf-8")
    return re.findall(r'^\s*#\s*include\s+"([^"]+)"', text, re.MULTILINE)


def folders(path: str) -> tuple[str, str]:
    """The top folder of a file, and its subfolder."""
    parts = path.split("/")
    return parts[0], parts[1] if len(parts) > 2 else "."


def include_fault(path: str, header: str) -> str | None:
    top, subfolder = folders(path)
    header_top, header_subfolder = folders(header)
    if ".." in header or not Path(header).is_file():
        return f'write "{header}" as a path from the root'
    if top == "tests":
        return None
    if header_top != top:
        allowed = header.startswith(("support/", *IMPORTS[top]))
        return None if allowed else f'{top}/ may not include "{header}"'
    order = SUBFOLDERS[top].split()
    for name in (subfolder, header_subfolder):
        if name not in order:
            return f"{top}/{name} has no place in the order of {__file__}"
    if order.index(header_subfolder) > order.index(subfolder):
        return f'"{header}" lies in a higher subfolder of {top}/'
    return None


def faults(graph: dict[str, list[str]]) -> list[str]:
    found = [f"{path}: {fault}" for path, headers in graph.items() for header in headers
             if (fault := include_fault(path, header))]
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        found.append("these files include each other: " + " <- ".join(error.args[1]))
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults({path: includes(path) for path in sys.argv[1:]})) or None)
