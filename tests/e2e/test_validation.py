"""The papers' experiments are valid, and the quick ones give what docs/validation.md says."""
import pytest

from conftest import ROOT

PAPERS = ROOT / "experiments" / "papers"
PAGE = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")


def test_the_suite_names_every_experiment_and_can_be_planned(paisim):
    listed = paisim("sweep", PAPERS / "all.json", "--list").stdout
    names = {line.split("\t")[2] for line in listed.splitlines()}
    assert names == {path.stem for path in PAPERS.glob("*.json")} - {"all"}


@pytest.mark.parametrize("name", ["call", "fib-sizes", "fig18", "table2"])
def test_fitted_rows_hold_and_the_page_is_current(paisim, tmp_path, name):
    paisim("sweep", PAPERS / f"pailisp-{name}.json", "-o", "out", "-j", 1)
    header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")]
                        for line in (tmp_path / "out" / "comparisons.md").read_text().splitlines()
                        if line.startswith("|"))
    rows = [dict(zip(header, row)) for row in rows]
    assert {row["verdict"] for row in rows if row["role"] == "fitted"} == {"holds"}
    for row in rows:
        start = f"| {row['comparison']} |"
        (line,) = [line for line in PAGE.splitlines() if line.startswith(start)]
        assert f"| {row['simulated']}" in line
