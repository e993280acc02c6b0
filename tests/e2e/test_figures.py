"""A program's own figures, from `report` to the tables and the chart."""
import csv
import json

import pytest


@pytest.fixture(scope="module")
def swept(run_paisim, tmp_path_factory):
    """The folder of one sweep, which the tests share and only read."""
    folder = tmp_path_factory.mktemp("swept")
    (folder / "p.scm").write_text("""
        (define numbers (map string->number (cdr (command-line))))
        (report 'cycles 0)
        (report 'cycles (- (apply - numbers) (ce-count)))
        (when (> (ce-count) 1) (report 'half 1/2))""")
    run_paisim("sweep", "p.scm", "--ces", "1,2", "--vary", "argument=1,5000", "-o", "out", "--", 10,
               cwd=folder)
    return folder / "out"


def test_figures_and_arguments_reach_the_csv(swept):
    rows = csv.DictReader((swept / "results.csv").read_text().splitlines())
    assert [(row["argument"], row["figures.cycles"], row["figures.half"]) for row in rows] == [
        ("1", "-10", ""), ("1", "-11", "0.5"), ("5000", "4989", ""), ("5000", "4988", "0.5")]


def test_negative_figures_in_the_table(paisim, tmp_path):
    (tmp_path / "p.scm").write_text("(report 'debt -1234567)")
    assert "-1,234,567" in paisim("sweep", "p.scm", "--ces", 1, "-o", "out").stdout


@pytest.mark.parametrize("engine", ["single", "processes", "native"])
def test_any_process_may_report(paisim, tmp_path, engine):
    paisim("run", "-e", "(par (report 'a 1) (report 'b 2.5))", "--ces", 2, "--engine", engine,
           "--stats", "s.json")
    assert json.loads((tmp_path / "s.json").read_text())["figures"] == {"a": 1, "b": 2.5}


@pytest.mark.parametrize("program, message", [
    ("(report '|a,b| 1)", "letters, digits"),
    ("(report 'a +nan.0)", "a finite number"),
    ("(do ((i 0 (+ i 1))) (#f) (report (string->symbol (number->string i)) i))", "at most 64"),
])
def test_bad_reports(paisim, program, message):
    assert message in paisim("run", "-e", program, code=1).stderr


@pytest.mark.parametrize("ending", ["svg", "png", "pdf"])
def test_a_panel_for_each_name(paisim, swept, tmp_path, ending):
    names = ["cycles", "half", "lock_waits.flag"]
    done = paisim("plot", swept, "--kind", "value", "--of", ",".join(names), "-o", f"c.{ending}")
    assert done.stderr == ""
    chart = (tmp_path / f"c.{ending}").read_bytes()
    assert chart and (ending != "svg" or all(name.encode() in chart for name in names))


@pytest.mark.parametrize("options, message", [
    (["--kind", "value"], "needs --of"),
    (["--of", "half"], "is for --kind value"),
    (["--kind", "value", "--of", ","], "needs a name"),
    (["--kind", "value", "--of", "halve"], "'halve'; there are: cycles"),
])
def test_bad_charts(paisim, swept, options, message):
    assert message in paisim("plot", swept, *options, "-o", "c.svg", code=2).stderr
