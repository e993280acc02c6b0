"""What `make bench` measures. Making a table only writes its programs; compare.py runs them."""
import json
import shutil
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import peers
from timing import Command, peak_megabytes

FOLDER = Path(__file__).resolve().parent
CORE = ["fib", "tarai", "queens", "tree", "matrix"]
OTHERS = ["ctak", "closures", "strings", "symbols", "assignment", "assq"]
ONE_IDEAL_CE = ["-m", "ideal", "-p", "1", "--engine", "single"]
SINGLE = ["--engine", "single"]
LAZY = ["--set", "scheduler.policy=lazy"]
RATIO_COLUMNS = ["Work", "Ratio", "Target", "Seconds"]


@dataclass
class Row:
    """`cells` turns the median seconds of the commands into the rest of the row."""
    name: str
    commands: list[Command]
    cells: Callable[[list[float]], list[str]]
    same_output: bool = True


@dataclass
class Table:
    title: str
    columns: list[str]
    rows: list[Row]


@dataclass
class Bench:
    """Makes the programs and commands for one binary, in a scratch folder."""
    paisim: str
    scratch: Path

    def program(self, name: str, old: str = "", new: str = "") -> Path:
        """A copy of one of this folder's programs, perhaps with another size."""
        text = (FOLDER / f"{name}.scm").read_text()
        copy = self.scratch / f"{name}{''.join(filter(str.isdigit, new))}.scm"
        copy.write_text(text.replace(old, new) if old else text)
        return copy

    def futures(self, n: int) -> Path:
        return self.program("futures", "(fib 25)", f"(fib {n})")

    def run(self, program: Path, *options: str) -> Command:
        return Command([self.paisim, "run", "-q", str(program), *options])

    def sweep(self, seeds: int) -> Command:
        folder = self.scratch / "sweep"
        experiment = self.scratch / f"sweep{seeds}.json"
        experiment.write_text(json.dumps({"programs": [str(self.futures(12))], "ces": "1-8",
                                          "seeds": list(range(seeds)), "charts": []}))
        return Command([self.paisim, "sweep", str(experiment), "-o", str(folder)],
                       before_each=lambda: shutil.rmtree(folder, ignore_errors=True))


def ratio(name: str, target: str, first: Command, second: Command, scale: float = 1,
          same_output: bool = True) -> Row:
    def cells(seconds: list[float]) -> list[str]:
        return [f"{scale * seconds[0] / seconds[1]:.2f}", target,
                f"{seconds[0]:.3f} / {seconds[1]:.3f}"]

    return Row(name, [first, second], cells, same_output)


def sequential(bench: Bench) -> Table:
    ratios: list[list[float]] = []

    def cells(seconds: list[float]) -> list[str]:
        ours, *theirs = seconds
        ratios.append([ours / peer for peer in theirs])
        return [f"{ours:.3f}", *(f"{ratio:.2f}" for ratio in ratios[-1])]

    def mean_of_first(count: int, name: str) -> Row:
        return Row(name, [], lambda _: ["", *(f"{statistics.geometric_mean(column):.2f}"
                                              for column in zip(*ratios[:count]))])

    def row(name: str) -> Row:
        program = bench.program(name)
        return Row(f"`{name}`", [bench.run(program, *ONE_IDEAL_CE), peers.guile(program),
                                 peers.chez(program), peers.racket(program)], cells)

    return Table("One `ideal` CE: paisim's time over each peer's",
                 ["Program", "Seconds", "Guile", "Chez", "Racket"],
                 [*map(row, CORE + OTHERS),
                  mean_of_first(len(CORE), "Geometric mean of the first five"),
                  mean_of_first(len(CORE + OTHERS), "Geometric mean of all")])


def memory(bench: Bench) -> Table:
    def row(name: str) -> Row:
        program = bench.program(name)
        commands = [bench.run(program, "-m", machine, "-p", "1", *SINGLE)
                    for machine in ("ideal", "alliant-fx80", "origin-2000")]
        return Row(f"`{name}`", commands,
                   lambda seconds: [f"{modelled / seconds[0]:.2f}" for modelled in seconds[1:]])

    return Table("One CE with a memory model, over `ideal` (target: at most 3)",
                 ["Program", "`alliant-fx80`", "`origin-2000`"], list(map(row, CORE)))


def parallel(bench: Bench) -> Table:
    futures, big, coarse = bench.futures(25), bench.futures(32), bench.program("coarse")
    plain = bench.program("fib", "(fib 35)", "(fib 32)")
    stats = bench.scratch / "stats.json"
    trace = ["--trace", str(bench.scratch / "trace.jsonl")]
    one, two = (["--engine", "native", "-p", ces] for ces in "12")

    def handoffs(seconds: list[float]) -> list[str]:
        counts = json.loads(stats.read_text())
        return [f"{counts['host']['handoffs'] / counts['futures']:.2f}", "≤ 4", f"{seconds[0]:.3f}"]

    return Table("Processes and engines", RATIO_COLUMNS, [
        ratio("`futures` on 8 FX/80 CEs, over Guile's futures", "≤ 0.1",
              bench.run(futures, *SINGLE), peers.guile(futures)),
        ratio("`futures` 32 under `lazy` on one CE, over plain `fib`", "≤ 2",
              bench.run(big, *ONE_IDEAL_CE, *LAZY), bench.run(plain, *ONE_IDEAL_CE)),
        Row("Hand-offs per future on `processes`", [bench.run(futures, "--stats", str(stats))],
            handoffs),
        ratio("`coarse` on `processes`, over `single`", "≤ 1.5",
              bench.run(coarse), bench.run(coarse, *SINGLE)),
        ratio("`coarse` on `native`: one CE over two", "≥ 1.7",
              bench.run(coarse, *one), bench.run(coarse, *two)),
        ratio("`futures` 32 under `lazy` on `native`: one CE over two", "≥ 1.7",
              bench.run(big, *one, *LAZY), bench.run(big, *two, *LAZY)),
        ratio("The same on two CEs, over Racket's futures", "< 1",
              bench.run(big, *two, *LAZY), peers.racket(big)),
        ratio("`futures` on 128 CEs, over 8", "≤ 2",
              bench.run(futures, *SINGLE, "-p", "128"), bench.run(futures, *SINGLE)),
        ratio("`futures` with a trace, over without", "≤ 3",
              bench.run(futures, *SINGLE, *trace), bench.run(futures, *SINGLE)),
        ratio("`coarse` with a trace, over without", "≤ 1.1",
              bench.run(coarse, *SINGLE, *trace), bench.run(coarse, *SINGLE)),
    ])


def scaling(bench: Bench) -> Table:
    def tenfold(name: str, large: Command, small: Command, growth: float) -> Row:
        """The large command does `growth` times the work, so the ratio is scaled to ten times."""
        return ratio(f"Ten times the {name}", "≤ 12", large, small, 10 / growth, same_output=False)

    # Five more levels of fib make this many times the futures.
    growth = 11.09
    large, small = bench.futures(28), bench.futures(23)
    large_trace, small_trace = (str(program.with_suffix(".jsonl")) for program in (large, small))
    empty = bench.scratch / "empty.scm"
    empty.write_text("")
    return Table("Growth and start-up", RATIO_COLUMNS, [
        tenfold("futures", bench.run(large, *SINGLE), bench.run(small, *SINGLE), growth),
        tenfold("events, recorded", bench.run(large, *SINGLE, "--trace", large_trace),
                bench.run(small, *SINGLE, "--trace", small_trace), growth),
        tenfold("events, explained", Command([bench.paisim, "explain", "--no-rerun", large_trace]),
                Command([bench.paisim, "explain", "--no-rerun", small_trace]), growth),
        tenfold("sweep points", bench.sweep(125), bench.sweep(12), 125 / 12),
        ratio("An empty program, over Guile", "≤ 1", bench.run(empty), peers.guile(empty)),
        Row("Its peak memory in MB", [],
            lambda _: [f"{peak_megabytes(bench.run(empty)):.1f}", "< 20", ""]),
    ])


def tools(bench: Bench) -> Table:
    def row(name: str, machine: str) -> Row:
        options = ["-q", str(bench.program(name)), "-m", machine, *SINGLE]
        commands = [Command([bench.paisim, tool, *options])
                    for tool in ("run", "profile", "races", "explain")]
        return Row(f"`{name}` on `{machine}`", commands,
                   lambda seconds: [f"{tool / seconds[0]:.1f}" for tool in seconds[1:]],
                   same_output=False)

    return Table("The tools, over a run (targets: at most 2, 10 and 15)",
                 ["Program", "`profile`", "`races`", "`explain`"],
                 [row("queens", "ideal"), row("tree", "modern-smp"), row("coarse", "alliant-fx80"),
                  row("futures", "alliant-fx80"), row("futures", "modern-smp")])


TABLES = {table.__name__: table for table in (sequential, memory, parallel, scaling, tools)}
