"""Times the sequential programs of this folder on paisim and on Guile 3.

Guile runs compiled code from a warm cache, with its JIT. Both times are of the whole command,
start-up included. The two take turns, so that a busy host slows both alike.
"""
import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
SEQUENTIAL = ["fib", "tarai", "queens", "matrix", "tree", "ctak"]


def timed(command: list[str], environment: dict[str, str]) -> tuple[float, str]:
    """Returns the seconds that a command took, and its output."""
    start = time.perf_counter()
    done = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL,
                          capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} exited with {done.returncode}:\n{done.stderr}")
    return seconds, done.stdout


def medians(paisim: str, name: str, runs: int, cache: Path) -> list[float]:
    """Returns the median seconds of paisim and of Guile."""
    program = str(FOLDER / f"{name}.scm")
    ours = [paisim, "run", program, "-q", "-m", "ideal", "-p", "1", "--engine", "single"]
    guile = ["guile-3.0", "--auto-compile", "-s", program]
    environment = {key: value for key, value in os.environ.items() if not key.startswith("GUILE")}
    environment["XDG_CACHE_HOME"] = str(cache)

    _, expected = timed(guile, environment)
    if not any(cache.rglob(f"{name}.scm.go")):
        sys.exit(f"Guile did not compile {program}, so the comparison would be unfair")

    times: list[list[float]] = [[], []]
    for _ in range(runs):
        for command, samples in zip([ours, guile], times):
            seconds, output = timed(command, environment)
            if output != expected:
                sys.exit(f"{name}: {command[0]} printed {output!r}, and Guile {expected!r}")
            samples.append(seconds)
    return [statistics.median(samples) for samples in times]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paisim", help="the binary to time")
    parser.add_argument("programs", nargs="*", default=SEQUENTIAL, help="names without .scm")
    parser.add_argument("--runs", type=int, default=5, help="runs of each (default 5)")
    arguments = parser.parse_args()
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")

    print(f"Median seconds of {arguments.runs} runs. Below 1, paisim is the faster.")
    print(f"{'program':<10}{'paisim':>9}{'Guile':>9}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as cache:
        for name in arguments.programs:
            ours, guile = medians(arguments.paisim, name, arguments.runs, Path(cache))
            print(f"{name:<10}{ours:9.3f}{guile:9.3f}{ours / guile:8.2f}", flush=True)


if __name__ == "__main__":
    main()
