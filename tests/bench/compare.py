"""Times paisim against other Schemes and against itself, and prints ratios of median wall times."""
import argparse
import json
import shutil
import statistics
import tempfile
from pathlib import Path

import peers
from timing import Command, medians, peak_megabytes, timed

FOLDER = Path(__file__).resolve().parent
CORE = ["fib", "tarai", "queens", "tree", "matrix"]
OTHERS = ["ctak", "closures", "strings", "symbols", "assignment", "assq"]
ONE_IDEAL_CE = ["-m", "ideal", "-p", "1", "--engine", "single"]
SINGLE = ["--engine", "single"]
LAZY = ["--set", "scheduler.policy=lazy"]


class Bench:
    def __init__(self, paisim: str, runs: int, scratch: Path) -> None:
        self.paisim = paisim
        self.runs = runs
        self.scratch = scratch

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

    def compare(self, work: str, target: str, ours: Command, theirs: Command,
                scale: float = 1, same_output: bool = True) -> None:
        first, second = medians([ours, theirs], self.runs, same_output)
        row(work, f"{scale * first / second:.2f}", target, f"{first:.3f} / {second:.3f}")


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def sequential(bench: Bench) -> None:
    heading("One `ideal` CE: paisim's time over each peer's",
            "Program", "Seconds", "Guile", "Chez", "Racket")
    ratios: dict[str, list[float]] = {}
    for name in CORE + OTHERS:
        program = bench.program(name)
        ours, *theirs = medians([bench.run(program, *ONE_IDEAL_CE), peers.guile(program),
                                 peers.chez(program), peers.racket(program)], bench.runs)
        ratios[name] = [ours / seconds for seconds in theirs]
        row(f"`{name}`", f"{ours:.3f}", *(f"{ratio:.2f}" for ratio in ratios[name]))
    means = map(statistics.geometric_mean, zip(*(ratios[name] for name in CORE)))
    row("Geometric mean of the first five", "", *(f"{mean:.2f}" for mean in means))


def memory(bench: Bench) -> None:
    heading("One CE with a memory model, over `ideal` (target: at most 3)",
            "Program", "`alliant-fx80`", "`origin-2000`")
    for name in CORE:
        ideal, *modelled = medians(
            [bench.run(bench.program(name), *ONE_IDEAL_CE, "-m", machine)
             for machine in ("ideal", "alliant-fx80", "origin-2000")], bench.runs)
        row(f"`{name}`", *(f"{seconds / ideal:.2f}" for seconds in modelled))


def parallel(bench: Bench) -> None:
    heading("Processes and engines", "Work", "Ratio", "Target", "Seconds")
    futures, big, coarse = bench.futures(25), bench.futures(32), bench.program("coarse")
    stats = bench.scratch / "stats.json"
    trace = ["--trace", str(bench.scratch / "trace.jsonl")]
    bench.compare("`futures` on 8 FX/80 CEs, over Guile's futures", "≤ 0.1",
                  bench.run(futures, *SINGLE), peers.guile(futures))
    bench.compare("`futures` 32 under `lazy` on one CE, over plain `fib`", "≤ 2",
                  bench.run(big, *ONE_IDEAL_CE, *LAZY),
                  bench.run(bench.program("fib", "(fib 35)", "(fib 32)"), *ONE_IDEAL_CE))
    seconds, _ = timed(bench.run(futures, "--stats", str(stats)))
    counts = json.loads(stats.read_text())
    row("Hand-offs per future on `processes`",
        f"{counts['host']['handoffs'] / counts['futures']:.2f}", "≤ 4", f"{seconds:.3f}")
    bench.compare("`coarse` on `processes`, over `single`", "≤ 1.5",
                  bench.run(coarse), bench.run(coarse, *SINGLE))
    one, two = (["--engine", "native", "-p", ces] for ces in "12")
    bench.compare("`coarse` on `native`: one CE over two", "≥ 1.7",
                  bench.run(coarse, *one), bench.run(coarse, *two))
    bench.compare("`futures` 32 under `lazy` on `native`: one CE over two", "≥ 1.7",
                  bench.run(big, *one, *LAZY), bench.run(big, *two, *LAZY))
    bench.compare("The same on two CEs, over Racket's futures", "< 1",
                  bench.run(big, *two, *LAZY), peers.racket(big))
    bench.compare("`futures` on 128 CEs, over 8", "≤ 2",
                  bench.run(futures, *SINGLE, "-p", "128"), bench.run(futures, *SINGLE))
    for program, target in (futures, "≤ 3"), (coarse, "≤ 1.1"):
        bench.compare(f"`{program.stem.rstrip('25')}` with a trace, over without", target,
                      bench.run(program, *SINGLE, *trace), bench.run(program, *SINGLE))


def scaling(bench: Bench) -> None:
    heading("Growth and start-up", "Work", "Ratio", "Target", "Seconds")
    # Five more levels of fib make 11.09 times the futures.
    tenfold = 10 / 11.09
    small, large = bench.futures(23), bench.futures(28)
    bench.compare("Ten times the futures", "≤ 12", bench.run(large, *SINGLE),
                  bench.run(small, *SINGLE), tenfold, same_output=False)
    traces = [str(program.with_suffix(".jsonl")) for program in (large, small)]
    bench.compare("Ten times the events, recorded", "≤ 12",
                  bench.run(large, *SINGLE, "--trace", traces[0]),
                  bench.run(small, *SINGLE, "--trace", traces[1]), tenfold, same_output=False)
    bench.compare("Ten times the events, explained", "≤ 12",
                  Command([bench.paisim, "explain", traces[0]]),
                  Command([bench.paisim, "explain", traces[1]]), tenfold, same_output=False)
    bench.compare("Ten times the sweep points", "≤ 12", sweep(bench, 125), sweep(bench, 12),
                  scale=120 / 125, same_output=False)
    empty = bench.scratch / "empty.scm"
    empty.write_text("")
    bench.compare("An empty program, over Guile", "≤ 1", bench.run(empty), peers.guile(empty))
    row("Its peak memory in MB", f"{peak_megabytes(bench.run(empty)):.1f}", "< 20", "")


def sweep(bench: Bench, seeds: int) -> Command:
    folder = bench.scratch / "sweep"
    experiment = bench.scratch / f"sweep{seeds}.json"
    experiment.write_text(json.dumps({"programs": [str(bench.futures(12))], "ces": "1-8",
                                      "seeds": list(range(seeds)), "charts": []}))
    return Command([bench.paisim, "sweep", str(experiment), "-o", str(folder)],
                   before=lambda: shutil.rmtree(folder, ignore_errors=True))


PARTS = {part.__name__: part for part in (sequential, memory, parallel, scaling)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paisim", help="the binary to time")
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this part")
    parser.add_argument("--runs", type=int, default=5, help="runs of each command (default 5)")
    arguments = parser.parse_args()
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only or PARTS:
            PARTS[name](Bench(arguments.paisim, arguments.runs, Path(scratch)))


if __name__ == "__main__":
    main()
