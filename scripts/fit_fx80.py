"""Fits the FX/80's machine files to Seino and Ito's results, infers where the trees of their
Table 1 differ, and rewrites those files. Build paisim again afterwards, as it holds its machines.

Usage: fit_fx80.py PAISIM"""
import json
import math
import re
import subprocess
import sys
import tempfile
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Callable

ROOT = Path(__file__).resolve().parents[1]
PROGRAMS = ROOT / "experiments" / "programs"
PAPERS = ROOT / "experiments" / "papers"
FX80 = ROOT / "machine-configs" / "alliant-fx80.json"

ROUNDS = 3
HALVINGS = 9
TREE_NODES = 2047
TOLERANCE = 0.1

Costs = dict[str, int]


@dataclass
class Simulator:
    """Runs programs on the FX/80's file, with some prices replaced."""
    paisim: str
    costs: Costs

    def seconds(self, program: str, arguments: str = "", ces: int = 8) -> float:
        settings = [f"--set=costs.{key}={price}" for key, price in self.costs.items()]
        with tempfile.NamedTemporaryFile() as file:
            subprocess.run([self.paisim, "run", "-q", "--engine=single", "--stats", file.name,
                            "-m", FX80, "-p", str(ces), *settings, PROGRAMS / f"{program}.scm",
                            "--", *arguments.split()], check=True, stdout=subprocess.DEVNULL)
            stats = json.loads(Path(file.name).read_text(encoding="utf-8"))
        return float(stats["measured_cycles"] * stats["machine"]["cycle_ns"] / 1e9)


@dataclass
class Knob:
    """Prices in assumed ratios, and the published result that sets their scale. The result must
    rise with the scale."""
    prices: Costs
    least: float
    most: float
    result: Callable[[Simulator], float]
    published: float

    def turn(self, simulator: Simulator) -> None:
        """Bisects. If no scale gives the result, it ends at the nearer limit."""
        low, high = self.least, self.most
        for _ in range(HALVINGS):
            scale = math.sqrt(low * high)
            simulator.costs |= {key: round(price * scale) for key, price in self.prices.items()}
            if self.result(simulator) < self.published:
                low = scale
            else:
                high = scale


def call_time(simulator: Simulator) -> float:
    return simulator.seconds("pailisp/plain-fib", ces=1) / 1973


def fib_time_share(simulator: Simulator) -> float:
    return simulator.seconds("fib", "18") / simulator.seconds("fib", "18", ces=1)


def equalp_over_equalc(simulator: Simulator) -> float:
    return (simulator.seconds("pailisp/equal-trees", "0 0 equalp 1", ces=1)
            / simulator.seconds("pailisp/equal-trees", "0 0 equalc 1", ces=1))


def lcp_ratio(simulator: Simulator) -> float:
    return (simulator.seconds("pailisp/lcp", "20 call/cc")
            / simulator.seconds("pailisp/lcp", "20 call/ep"))


STEPS = Knob({"constant": 60, "variable": 130, "assignment": 180, "branch": 200, "closure": 250,
              "call": 650, "primitive": 320}, 0.5, 3, call_time, 0.0015)
PROCESSES = Knob({"spawn": 1600, "dispatch": 500, "suspend": 400, "resume": 300, "terminate": 400,
                  "future": 400, "force": 150}, 0.1, 3, equalp_over_equalc, 1.5)
FRAMES = Knob({"copy_frame": 300}, 0.5, 2, lcp_ratio, 1.4)


def bottleneck(key: str, least: int, most: int) -> Knob:
    return Knob({key: 1}, least, most, fib_time_share, 1 / 6.5)


# Each file blames another price for fib's speedup.
FITS = {
    FX80: bottleneck("free_list", 10, 200),
    PAPERS / "fits" / "fx80-banks.json": bottleneck("step_references", 150, 500),
    PAPERS / "fits" / "fx80-run-queue.json": bottleneck("queue", 600, 4000),
}


def fit(paisim: str, path: Path, cause: Knob) -> None:
    machine = json.loads(path.read_text(encoding="utf-8"))
    simulator = Simulator(paisim, machine["costs"])
    for knob in [STEPS, PROCESSES, cause] * ROUNDS + [STEPS, FRAMES]:
        knob.turn(simulator)
    path.write_text(json.dumps(machine, indent=2) + "\n", encoding="utf-8")
    errors = [knob.result(simulator) / knob.published - 1
              for knob in (STEPS, PROCESSES, cause, FRAMES)]
    print(path.name, "is off by", ", ".join(f"{error:+.1%}" for error in errors))


def infer_node(simulator: Simulator, differences: str, published: dict[str, float]) -> int:
    """Where the first difference is. The candidates are the nodes that give the sequential time
    within the tolerance, and their neighbours. The best for that time and equalp's wins."""
    @cache
    def error(method: str, node: int) -> float:
        time = simulator.seconds("pailisp/equal-trees", f"{differences} {node} {method} 1")
        return math.log(time / published[method])

    first, last = (bisect_left(range(TREE_NODES), math.log(1 + limit),
                               key=lambda node: error("sequential", node))
                   for limit in (-TOLERANCE, TOLERANCE))
    return min(range(max(first - 1, 0), min(last + 1, TREE_NODES)),
               key=lambda node: error("sequential", node) ** 2 + error("equalp", node) ** 2)


def infer_table_1(paisim: str) -> None:
    table = PAPERS / "pailisp-table1.json"
    experiment = json.loads(table.read_text(encoding="utf-8"))
    for row in experiment["programs"]:
        published = {comparison["where"]["condition"]: comparison["published"]
                     for comparison in experiment["comparisons"]
                     if comparison["where"]["program"] == row["name"]
                     and comparison["role"] == "fitted"}
        node = infer_node(Simulator(paisim, {}), row["arguments"][0], published)
        print(f"Table 1, {row['name']}: node {node}")
        argument = rf'("name": "{row["name"]}",.*"arguments": \["\d+", ")\d+'
        for path in (table, PAPERS / "new-descendants.json"):
            text = re.sub(argument, rf"\g<1>{node}", path.read_text(encoding="utf-8"))
            path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for machine_path, knob in FITS.items():
        fit(sys.argv[1], machine_path, knob)
    infer_table_1(sys.argv[1])
