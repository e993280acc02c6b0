"""Measures the estimate of each `locks.algorithm` against the same lock executed, and prints the
table of docs/locks.md. Usage: lock_error.py PAISIM"""
import itertools
import statistics
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

PROGRAM = Path(__file__).resolve().parents[1] / "experiments/programs/libraries/lock-estimate.scm"

MACHINES = ["alliant-fx80", "origin-2000", "modern-smp", "xeon-e7", "opteron-6172", "bbn-butterfly"]
CES = [2, 4, 8, 16, 32, 64]
BACKOFF_BASE = 32
BACKOFF_CAP = 1024
LOCKS = {"tas": "(make-tas-lock)", "ttas": "(make-ttas-lock)",
         "backoff": f"(make-backoff-lock {BACKOFF_BASE} {BACKOFF_CAP})", "queue": "(make-mcs-lock)"}

# The cycles of holding and of thinking.
LOADS = [(40, 2000), (600, 2000), (150, 20000), (3000, 20000)]
PASSES = 2000
TARGET = 0.15

# The runtime is compiled code, and its instructions are part of the hold. So the library's steps
# are made as cheap as they can be.
SETTINGS = {"costs.constant": 0, "costs.variable": 0, "costs.assignment": 0, "costs.branch": 0,
            "costs.closure": 0, "costs.call": 1, "costs.primitive": 1,
            "costs.library_step": 1, "costs.step_references": 0, "costs.poll": 0,
            "costs.free_list": 0, "scheduler.policy": "fifo",
            "locks.backoff_base_cycles": BACKOFF_BASE, "locks.backoff_cap_cycles": BACKOFF_CAP}


class Case(NamedTuple):
    machine: str
    algorithm: str
    ces: int
    hold: int
    think: int


def cycles_per_pass(paisim: str, case: Case, lock: str, window: float) -> float:
    settings = SETTINGS | {"locks.algorithm": case.algorithm}
    return float(subprocess.check_output(
        [paisim, "run", "-q", "--engine=single", "-m", case.machine, "-p", str(case.ces),
         *(f"--set={key}={value}" for key, value in settings.items()), PROGRAM,
         "--", lock, str(case.hold), str(case.think), str(round(window))]))


def window_for(paisim: str, case: Case, passes: int = PASSES) -> float:
    return passes * cycles_per_pass(paisim, case, "runtime", 1e6)


def error(paisim: str, case: Case, passes: int = PASSES) -> float:
    window = window_for(paisim, case, passes)
    executed = cycles_per_pass(paisim, case, LOCKS[case.algorithm], window)
    return cycles_per_pass(paisim, case, "runtime", window) / executed - 1


def errors(paisim: str, machine: str, algorithm: str) -> list[float]:
    return [error(paisim, Case(machine, algorithm, ces, *load))
            for load, ces in itertools.product(LOADS, CES)]


def cell(found: list[float]) -> str:
    sizes = [abs(one) for one in found]
    close = sum(size <= TARGET for size in sizes)
    return f"{close} / {statistics.median(sizes):.0%} / {max(found, key=abs):+.0%}"


def print_table(paisim: str) -> None:
    print("| Machine | " + " | ".join(f"`{algorithm}`" for algorithm in LOCKS) + " |")
    print("|---" * (len(LOCKS) + 1) + "|")
    for machine in MACHINES:
        cells = [cell(errors(paisim, machine, algorithm)) for algorithm in LOCKS]
        print(f"| `{machine}` | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print_table(sys.argv[1])
