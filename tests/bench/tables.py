"""What `make bench` measures. Making a table only writes its programs; compare.py runs them."""
import json
import math
import shutil
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import peers
from peak_memory import peak_megabytes
from timing import Command, timed

FOLDER = Path(__file__).resolve().parent
CORE = ["fib", "tarai", "queens", "tree", "matrix"]
OTHERS = ["ctak", "closures", "strings", "symbols", "assignment", "assq"]
LIVE_TREES = sorted(program.stem for program in FOLDER.glob("live-*.scm"))
TARGETS_OVER_GUILE = {**dict.fromkeys(["queens", "strings", "assignment", "assq"], "Guile ≤ 1.1"),
                      **dict.fromkeys(LIVE_TREES, "Guile ≤ 1.2")}
ONE_IDEAL_CE = ["-m", "ideal", "-p", "1", "--engine", "single"]
SINGLE = ["--engine", "single"]
LAZY = ["--set", "scheduler.policy=lazy"]
STEAL = ["--set", "scheduler.policy=steal"]
RATIO_COLUMNS = ["Work", "Ratio", "Target", "Seconds"]


@dataclass
class Row:
    """`cells` turns the seconds of the commands into the rest of the row."""
    name: str
    commands: list[Command]
    cells: Callable[[list[float]], list[str]]
    same_output: bool = True


@dataclass
class Table:
    """`summary` makes one figure of the seconds of a command's runs."""
    title: str
    columns: list[str]
    rows: list[Row]
    summary: Callable[[list[float]], float] = statistics.median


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

    def empty(self) -> Path:
        program = self.scratch / "empty.scm"
        program.write_text("")
        return program

    def futures(self, n: int) -> Path:
        return self.program("futures", "(fib 25)", f"(fib {n})")

    def run(self, program: Path, *options: str) -> Command:
        return Command([self.paisim, "run", "-q", str(program), *options])

    def record(self, program: Path) -> Command:
        """The last run's trace is removed first, as overwriting a big file takes time too."""
        trace = program.with_suffix(".jsonl")
        command = self.run(program, *SINGLE, "--trace", str(trace))
        command.before_each = lambda: trace.unlink(missing_ok=True)
        return command

    def read_trace(self, program: Path, *words: str) -> Command:
        """A command on the program's trace, which is recorded first if there is none."""
        trace = program.with_suffix(".jsonl")
        return Command([self.paisim, *words, str(trace)],
                       prepare=lambda: trace.exists() or timed(self.record(program)))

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
    """Chez and Racket take longer to start than to run most of these programs, so noise would
    swamp a difference of medians. The fastest run is steadier."""
    start_up: list[float] = []
    ratios: dict[str, list[float]] = {}

    def commands(program: Path) -> list[Command]:
        return [bench.run(program, *ONE_IDEAL_CE), peers.guile(program), peers.chez(program),
                peers.racket(program)]

    def note_start_up(seconds: list[float]) -> list[str]:
        start_up.extend(seconds)
        return [*(f"{each:.3f} s" for each in seconds), ""]

    def row(name: str) -> Row:
        def cells(seconds: list[float]) -> list[str]:
            # On a busy host a program may seem quicker than the empty one, and then has no ratio.
            ours, _, chez, racket = (whole - empty if whole > empty else math.nan
                                     for whole, empty in zip(seconds, start_up))
            ratios[name] = [seconds[0] / seconds[1], ours / chez, ours / racket]
            return [f"{seconds[0]:.3f} s", *(f"{ratio:.2f}" for ratio in ratios[name]),
                    TARGETS_OVER_GUILE.get(name, "")]

        return Row(f"`{name}`", commands(bench.program(name)), cells)

    def mean(title: str, names: list[str], target: str) -> Row:
        def cells(_: list[float]) -> list[str]:
            columns = zip(*(ratios[name] for name in names))
            return ["", *(f"{statistics.geometric_mean(each):.2f}" for each in columns), target]

        return Row(f"Geometric mean of {title}", [], cells)

    names = CORE + OTHERS + LIVE_TREES
    return Table("One `ideal` CE: paisim's fastest run over each peer's. In the Chez and Racket "
                 "columns, start-up is taken off both sides",
                 ["Program", "paisim", "Guile", "Chez", "Racket", "Target"],
                 [Row("Start-up: an empty program", commands(bench.empty()), note_start_up),
                  *map(row, names), mean("the first five", CORE, ""),
                  mean("all", names, "Chez ≤ 1.5")], summary=min)


def peak(bench: Bench) -> Table:
    def row(name: str) -> Row:
        program = bench.program(name)
        commands = bench.run(program, *ONE_IDEAL_CE), peers.guile(program)

        def cells(_: list[float]) -> list[str]:
            ours, theirs = map(peak_megabytes, commands)
            return [f"{ours / theirs:.2f}", "≤ 1.5", f"{ours:.0f} / {theirs:.0f}"]

        return Row(f"`{name}`", [], cells)

    return Table("Peak memory on one `ideal` CE, over Guile's",
                 ["Program", "Ratio", "Target", "MB"], list(map(row, LIVE_TREES)))


def memory(bench: Bench) -> Table:
    def row(name: str) -> Row:
        program = bench.program(name)
        commands = [bench.run(program, "-m", machine, "-p", "1", *SINGLE)
                    for machine in ("ideal", "alliant-fx80", "origin-2000")]
        return Row(f"`{name}`", commands, lambda seconds: [
            *(f"{modelled / seconds[0]:.2f}" for modelled in seconds[1:]), "≤ 2"])

    return Table("One CE with a memory model, over `ideal`",
                 ["Program", "`alliant-fx80`", "`origin-2000`", "Target"], list(map(row, CORE)))


def parallel(bench: Bench) -> Table:
    futures, big, coarse = bench.futures(25), bench.futures(32), bench.program("coarse")
    plain = bench.program("fib", "(fib 35)", "(fib 32)")
    stats = bench.scratch / "stats.json"
    traced = bench.futures(27)
    one, two = (["--engine", "native", "-p", ces] for ces in "12")

    def handoffs(_: list[float]) -> list[str]:
        timed(bench.run(futures, "--stats", str(stats)))
        counts = json.loads(stats.read_text())
        return [f"{counts['host']['handoffs'] / counts['futures']:.2f}", "≤ 4", ""]

    return Table("Processes and engines", RATIO_COLUMNS, [
        ratio("`futures` on 8 FX/80 CEs under `single`, over Guile's futures", "≤ 0.1",
              bench.run(futures, *SINGLE), peers.guile(futures)),
        ratio("`futures` 32 under `lazy` on one CE, over plain `fib`", "≤ 2",
              bench.run(big, *ONE_IDEAL_CE, *LAZY), bench.run(plain, *ONE_IDEAL_CE)),
        ratio("`futures` on `processes`, over `single`, with 8 CEs", "≤ 6",
              bench.run(futures), bench.run(futures, *SINGLE)),
        ratio("The same with 2 CEs", "≤ 2.5",
              bench.run(futures, "-p", "2"), bench.run(futures, *SINGLE, "-p", "2")),
        Row("Hand-offs per future on `processes`, with 8 CEs", [], handoffs),
        ratio("`coarse` on `processes`, over `single`", "≤ 1.5",
              bench.run(coarse), bench.run(coarse, *SINGLE)),
        ratio("`coarse` on `native`: one CE over two", "≥ 1.7",
              bench.run(coarse, *one), bench.run(coarse, *two)),
        ratio("`futures` under `steal` on `native`: one CE over two", "≥ 1.6",
              bench.run(futures, *one, *STEAL), bench.run(futures, *two, *STEAL)),
        ratio("`futures` 32 under `lazy` on `native`: one CE over two", "≥ 1.7",
              bench.run(big, *one, *LAZY), bench.run(big, *two, *LAZY)),
        ratio("The same on two CEs, over Racket's futures", "< 1",
              bench.run(big, *two, *LAZY), peers.racket(big)),
        ratio("`futures` on 128 CEs, over 8", "≤ 2",
              bench.run(futures, *SINGLE, "-p", "128"), bench.run(futures, *SINGLE)),
        ratio("`futures` with a trace, over without", "≤ 3",
              bench.record(futures), bench.run(futures, *SINGLE)),
        ratio("`coarse` with a trace, over without", "≤ 1.1",
              bench.record(coarse), bench.run(coarse, *SINGLE)),
        ratio("`replay` of `futures` 27, 2.5 million events, over recording them", "≤ 3",
              bench.read_trace(traced, "replay", "-q"), bench.record(traced)),
    ])


def scaling(bench: Bench) -> Table:
    def tenfold(name: str, large: Command, small: Command, growth: float) -> Row:
        """The large command does `growth` times the work, so the ratio is scaled to ten times."""
        return ratio(f"Ten times the {name}", "≤ 12", large, small, 10 / growth, same_output=False)

    # Five more levels of fib make this many times the futures.
    growth = 11.09
    large, small = bench.futures(28), bench.futures(23)
    empty = bench.empty()
    return Table("Growth and start-up", RATIO_COLUMNS, [
        tenfold("futures", bench.run(large, *SINGLE), bench.run(small, *SINGLE), growth),
        tenfold("events, recorded", bench.record(large), bench.record(small), growth),
        tenfold("events, explained", bench.read_trace(large, "explain", "--no-rerun"),
                bench.read_trace(small, "explain", "--no-rerun"), growth),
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


TABLES = {table.__name__: table for table in (sequential, peak, memory, parallel, scaling, tools)}
