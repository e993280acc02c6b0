"""The papers' experiments are valid, and the quick ones give what docs/validation.md says."""
import importlib
import re

import pytest

from conftest import ROOT, long_case

PAPERS = ROOT / "experiments" / "papers"
HARDWARE = ROOT / "experiments" / "programs" / "hardware"
PAGE = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return importlib.import_module("update_validation")


def test_the_suite_names_every_experiment_and_can_be_planned(paisim):
    listed = paisim("sweep", PAPERS / "all.json", "--list").stdout
    names = {line.split("\t")[2] for line in listed.splitlines()}
    assert names == {path.stem for path in PAPERS.glob("*.json")} - {"all"}


@pytest.mark.parametrize("name", [
    "pailisp-call", "pailisp-fib-sizes", "pailisp-fig18", "pailisp-table2", "xeon-accesses",
    "xeon-free-lock", "opteron-accesses", "butterfly-latency", long_case("xeon-latency"),
    long_case("opteron-latency"), long_case("xeon-counter"), long_case("xeon-locks"),
    long_case("butterfly-slopes")])
def test_fitted_rows_hold_and_the_page_is_current(paisim, script, tmp_path, name):
    paisim("sweep", PAPERS / f"{name}.json", "-o", "out", "-j", 1)
    rows = script.read_rows(tmp_path / "out" / "comparisons.csv")
    assert not [row for row in rows if row["role"] == "fitted" and row["verdict"] != "holds"]
    if name in script.table_names(script.PAGE, "validation"):
        assert script.grid_table(rows) in PAGE, "run make validation"
    else:
        assert "".join(map(script.list_line, rows)) in PAGE, "run make validation"


def test_the_page_has_the_speedups_of_the_other_fits(paisim, script, tmp_path):
    paisim("sweep", PAPERS / "pailisp-fits.json", "--ces", 8, "-o", "out", "-j", 1)
    rows = [row for row in script.read_rows(tmp_path / "out" / "results.csv") if row["ces"] == "8"]
    labels = {"as fitted": "None", "lazy": "Lazy task creation", "steal": "Work stealing",
              "test-and-set x 10": "Test-and-set ten times as slow",
              "latency x 10": "Memory ten times as slow", "16 banks": "16 banks"}
    for condition, label in labels.items():
        cells = re.search(rf"^\| {label} \|(.*)\|$", PAGE, re.MULTILINE)[1].split("|")
        speedups = [float(row["speedup"]) for row in rows if row["condition"] == condition]
        assert speedups == pytest.approx(list(map(float, cells)), abs=0.1), condition


def test_the_readme_claims_what_the_page_opens_with():
    first_table = re.search(r"(^\|.*\n)+", PAGE, re.MULTILINE)[0]
    assert "median error" in first_table
    assert first_table in (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_harness_times_and_counts_known_work(paisim):
    program = f"""(include "{HARDWARE}/harness.scm")
        (let-values (((counted all) (count-operations '(0 1 2) 4000000
                                                      (lambda () (lambda () (compute 99900))))))
          (display (list counted all (- (timed (compute 700)) (timed (compute 200))))))"""
    assert paisim("run", "-q", "-m", "xeon-e7", "-p", 3, "-e", program).stdout == "(120 153 500)"


@pytest.mark.parametrize("program, arguments, message", [
    ("one-lock", ["mutex"], "argument 1 must be one of"),
    ("free-lock", ["mcs", 2], "argument 2 must be a CE below"),
    ("empty-lock", ["mcs", "slope"], "too few CEs")])
def test_the_benchmarks_refuse_wrong_arguments(paisim, program, arguments, message):
    done = paisim("run", "-p", 2, HARDWARE / f"{program}.scm", "--", *arguments, code=1)
    assert message in done.stderr
