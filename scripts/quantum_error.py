"""Measures each shipped machine at its own quantum against quantum 0, for docs/machines.md."""
import json
import subprocess
import tempfile
from pathlib import Path

PROGRAMS = Path(__file__).resolve().parents[1] / "experiments" / "programs"

# Compiled code needs bigger problems than the FX/80's interpreter to keep 32 CEs busy.
SMALL = {"fib": "18", "tarai": "8 4 0", "sort": "60", "tree-sum": "14"}
LARGE = {"fib": "28", "tarai": "11 5 0", "sort": "400", "tree-sum": "19"}
MACHINES = {"ideal": SMALL, "alliant-fx80": SMALL, "modern-smp": LARGE, "origin-2000": LARGE,
            "xeon-e7": LARGE, "opteron-6172": LARGE, "bbn-butterfly": LARGE}


def measure(paisim: str, machine: str, program: str, *options: str) -> tuple[int, bool]:
    """The measured cycles, and whether paisim warned that the quantum is too coarse."""
    with tempfile.NamedTemporaryFile() as stats:
        done = subprocess.run([paisim, "run", "-q", "--engine=single", "--stats", stats.name,
                               "-m", machine, *options, PROGRAMS / f"{program}.scm",
                               "--", *MACHINES[machine][program].split()],
                              check=True, capture_output=True, encoding="utf-8")
        cycles = int(json.loads(Path(stats.name).read_text())["measured_cycles"])
        return cycles, "too coarse" in done.stderr


def error(paisim: str, machine: str, program: str) -> str:
    exact, _ = measure(paisim, machine, program, "--set", "simulation.quantum_cycles=0")
    cycles, warned = measure(paisim, machine, program)
    return f"{round(cycles / exact - 1, 3) + 0.0:+.1%}" + ("†" if warned else "")


def table(paisim: str) -> str:
    rows = ["| Machine | " + " | ".join(f"`{program}`" for program in SMALL) + " |\n",
            "|---" * (len(SMALL) + 1) + "|\n"]
    for machine, sizes in MACHINES.items():
        cells = [f"{error(paisim, machine, program)} ({size})" for program, size in sizes.items()]
        rows.append(f"| `{machine}` | " + " | ".join(cells) + " |\n")
    return "".join(rows)
