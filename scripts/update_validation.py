"""Copies the results of `make reproduce` into the manual. Usage: update_validation.py FOLDER

A page names the tables that it wants. `accuracy` is the summary. An experiment's name gives a grid
of its comparisons, whose labels read "ROW: COLUMN". A machine's name gives a list of its
comparisons that are in no grid.
"""
import csv
import shutil
import sys
from pathlib import Path

from generated_tables import table_names, with_tables

ROOT = Path(__file__).resolve().parents[1]
README = ROOT / "README.md"
PAGE = ROOT / "docs" / "validation.md"
CHARTS = {"xeon-locks/throughput.svg": ROOT / "docs" / "xeon-locks.svg"}

Row = dict[str, str]


def read_rows(path: Path) -> list[Row]:
    """Without the apostrophes that keep a spreadsheet from taking text for a formula."""
    with path.open(encoding="utf-8", newline="") as file:
        return [{key: text.removeprefix("'") for key, text in row.items()}
                for row in csv.DictReader(file)]


def line(cells: list[str]) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n"


def simulated(row: Row) -> str:
    return f"{float(format(float(row['simulated']), '.4g')):g}" if row["simulated"] else "none"


def error(row: Row, digits: int) -> str:
    if row["effect_error_percent"]:
        return f"{float(row['effect_error_percent']):+.{digits}f}% of the effect"
    return f"{float(row['error_percent']):+.{digits}f}%" if row["error_percent"] else ""


def list_line(row: Row) -> str:
    unit = "×" if row["unit"] == "x" else f" {row['unit']}".rstrip()
    return line([row["label"], row["role"], row["published"] + unit, simulated(row) + unit,
                 error(row, 1), row["verdict"]])


def list_table(rows: list[Row]) -> str:
    head = line(["Result", "Role", "Published", "Simulated", "Error", "Verdict"])
    return head + "|---|---|--:|--:|--:|---|\n" + "".join(map(list_line, rows))


def grid_cell(row: Row) -> str:
    text = f"{row['published']} / {simulated(row)} ({error(row, 0) or row['verdict']})"
    return f"*{text}*" if row["role"] == "fitted" else text


def grid_table(rows: list[Row]) -> str:
    grid: dict[str, dict[str, str]] = {}
    for row in rows:
        name, _, column = row["label"].rpartition(": ")
        grid.setdefault(name, {})[column] = grid_cell(row)
    columns = list(dict.fromkeys(column for cells in grid.values() for column in cells))
    body = (line([name, *(cells.get(column, "") for column in columns)])
            for name, cells in grid.items())
    return line(["", *columns]) + "|---" + "|--:" * len(columns) + "|\n" + "".join(body)


def comparison_tables(rows: list[Row], names: list[str]) -> dict[str, str]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        name = row["experiment"] if row["experiment"] in names else row["machine"]
        groups.setdefault(name, []).append(row)
    for name in names:
        if name not in groups and name != "accuracy":
            sys.exit(f"{PAGE}: the results have no comparison for the table of {name}")
    return {name: grid_table(group) if name == group[0]["experiment"] else list_table(group)
            for name, group in groups.items()}


def update(folder: Path) -> None:
    accuracy = {"accuracy": (folder / "accuracy.md").read_text(encoding="utf-8")}
    tables = comparison_tables(read_rows(folder / "comparisons.csv"),
                               table_names(PAGE, "validation"))
    PAGE.write_text(with_tables(PAGE, "validation", accuracy | tables), encoding="utf-8")
    README.write_text(with_tables(README, "validation", accuracy), encoding="utf-8")
    for chart, copy in CHARTS.items():
        shutil.copyfile(folder / chart, copy)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        update(Path(sys.argv[1]))
    except OSError as problem:
        sys.exit(f"{problem.filename}: {problem.strerror}")
