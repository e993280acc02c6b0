"""Runs concurrent programs again and again on the native engine, with more CEs than cores.

The programs have the headers of those in tests/lang. A crash, a hang or a wrong answer is printed
with its command, and makes the exit code 1.
"""
import argparse
import itertools
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
FOLDERS = [HERE.parent / "lang" / "parallel", HERE / "programs"]
MAX_CES = 256

SCHEDULERS = [
    ["scheduler.policy=fifo"],
    ["scheduler.policy=steal", "scheduler.time_slice_cycles=20000"],
    ["scheduler.policy=lazy", "scheduler.placement=swap", "scheduler.swap_threshold_cycles=30"],
]
COLLECTORS = ["heap.collector=sequential", "heap.collector=parallel"]
SETTINGS = [[*scheduler, collector, "heap.initial_bytes=65536"]
            for collector, scheduler in itertools.product(COLLECTORS, SCHEDULERS)]


class Program:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = path.read_text(encoding="utf-8")

    def headers(self, name: str) -> list[str]:
        return re.findall(rf"^;; {name}: ?(.*)$", self.text, re.MULTILINE)

    def number(self, name: str, default: int) -> int:
        return int(next(iter(self.headers(name)), default))

    def lines(self, name: str) -> str:
        return "".join(f"{line}\n" for line in self.headers(name))

    def arguments(self, variant: int, cores: int) -> list[str]:
        """Any integer is a variant. It selects the settings and the number of CEs."""
        more_than_cores = min(MAX_CES, cores + 1 + variant % 5)
        ces = self.number("ces", max(more_than_cores, self.number("min-ces", 1)))
        keys = SETTINGS[variant % len(SETTINGS)]
        return ["run", os.path.relpath(self.path), "--quiet", "--engine", "native",
                "--ces", str(ces), *(word for key in keys for word in ("--set", key)),
                *shlex.split(" ".join(self.headers("options")))]

    def fault(self, command: list[str], timeout: float) -> str | None:
        try:
            done = subprocess.run(command, input=self.lines("stdin"), capture_output=True,
                                  encoding="utf-8", errors="replace", timeout=timeout)
        except subprocess.TimeoutExpired:
            return f"no end after {timeout:g} s"
        if done.returncode != self.number("exit", 0):
            return f"exit code {done.returncode}: {done.stderr[:2000].strip()}"
        if done.stdout != self.lines("out"):
            return f"wrong output: {done.stdout[:2000]!r}"
        if not all(text in done.stderr for text in self.headers("err")):
            return f"wrong message: {done.stderr[:2000].strip()}"
        return None


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paisim")
    parser.add_argument("programs", nargs="*", type=Path, help="by default, the concurrency tests")
    parser.add_argument("--rounds", type=int, default=1000, help="runs of each program")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one run")
    return parser.parse_intermixed_args()


def main() -> int:
    options = parse_options()
    paths = options.programs or [path for folder in FOLDERS
                                 for path in sorted(folder.glob("*.scm"))]
    programs = [program for program in map(Program, paths) if program.headers("native") != ["no"]]
    cores = len(os.sched_getaffinity(0))

    def passes(program: Program, variant: int) -> bool:
        command = [options.paisim, *program.arguments(variant, cores)]
        fault = program.fault(command, options.timeout)
        if fault is not None:
            print(f"{shlex.join(command)}\n  {fault}", flush=True)
        return fault is None

    failures = 0
    with ThreadPoolExecutor(cores) as pool:
        for rounds in range(1, options.rounds + 1):
            # Neighbouring programs get different variants, so even one round tries them all.
            failures += list(pool.map(passes, programs, itertools.count(rounds))).count(False)
            if rounds % 25 == 0 or rounds == options.rounds:
                print(f"{rounds} rounds of {len(programs)} programs: {failures} failures",
                      flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
