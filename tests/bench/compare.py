"""Times paisim against other Schemes and against itself, and prints ratios of wall times.

With --baseline, it instead times every paisim command of those tables on two binaries.
"""
import argparse
import dataclasses
import os
import statistics
import tempfile
from pathlib import Path

from tables import TABLES, Bench, Table
from timing import time_in_turn


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    print_row(*columns)
    print("|---" * len(columns) + "|")


def measure(table: Table, runs: int) -> None:
    print_heading(table.title, *table.columns)
    for row in table.rows:
        times = time_in_turn(row.commands, runs, row.same_output)
        print_row(row.name, *row.cells(list(map(table.summary, times))))


def measure_against(baseline: str, bench: Bench, tables: list[Table], runs: int) -> None:
    print_heading(f"{bench.paisim} over {baseline}", "Command", "Ratio", "Seconds")
    commands = {" ".join(command.words[1:]): command
                for table in tables for row in table.rows for command in row.commands
                if command.words[0] == bench.paisim}
    for text, command in commands.items():
        other = dataclasses.replace(command, words=[baseline, *command.words[1:]])
        times = time_in_turn([command, other], runs, same_output=command.words[1] == "run")
        ours, theirs = (statistics.median(samples) for samples in times)
        print_row(f"`{text.replace(f'{bench.scratch}/', '')}`", f"{ours / theirs:.2f}",
                  f"{ours:.3f} / {theirs:.3f}")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paisim", help="the binary to time")
    parser.add_argument("--baseline", help="another paisim binary to compare it with")
    parser.add_argument("--only", choices=TABLES, action="append", help="run just this table")
    parser.add_argument("--runs", type=int, default=5,
                        help="runs of each command, unless it is slow (default 5)")
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    for binary in options.paisim, options.baseline:
        if binary is not None and not (os.path.isfile(binary) and os.access(binary, os.X_OK)):
            parser.error(f"{binary} is not an executable file")
    return options


def main() -> None:
    options = parse_options()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(os.path.abspath(options.paisim), Path(scratch))
        tables = [TABLES[name](bench) for name in options.only or TABLES]
        if options.baseline:
            measure_against(os.path.abspath(options.baseline), bench, tables, options.runs)
        else:
            for table in tables:
                measure(table, options.runs)


if __name__ == "__main__":
    main()
