"""The report of an experiment: its charts, tables, comparisons and page."""
import csv
import json
import math
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

PROGRAM = """(define n (string->number (cadr (command-line))))
(par (compute n) (compute n))
(report 'n n)
(report 'luck (random 1000000))"""
AWKWARD = "<b> & `touch ran` $x_1 | \\ \" {{body}} id='a' é"


@pytest.fixture
def sweep(paisim, tmp_path):
    """Runs an experiment on two programs, and returns the finished command."""
    (tmp_path / "p.scm").write_text(PROGRAM)

    def run(code=0, folder="out", env=None, options=(), **members):
        experiment = {
            "machine": "ideal", "ces": [1, 2], "charts": [],
            "programs": [{"name": "short", "file": "p.scm", "arguments": ["1000000"]},
                         {"name": "long", "file": "p.scm", "arguments": ["4000000"]}], **members}
        experiment = {key: value for key, value in experiment.items() if value is not None}
        (tmp_path / "e.json").write_text(json.dumps(experiment, indent=1))
        return paisim("sweep", "e.json", "-o", folder, *options, code=code, env=env)

    return run


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.ids, self.links, self.text = [], [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.ids += [value for key, value in attributes if key == "id"]
        self.links += [value for key, value in attributes if key.endswith(("href", "src"))]

    def handle_data(self, data):
        self.text += data


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def data(path):
    """From each series' name to its rows of numbers."""
    blocks = re.findall(r'^# "(.*)"\n((?:[^#\n].*\n)+)', path.read_text(), re.M)
    return {name: [[*map(float, line.split())] for line in lines.splitlines()]
            for name, lines in blocks}


def texts(path):
    return ["".join(text.itertext()) for text in ElementTree.parse(path).iterfind(".//{*}text")]


def comparison(published, **members):
    return {"label": "n", "role": "fitted", "published": published, "of": "figures.n",
            "where": {"program": "long", "ces": 2}, **members}


@pytest.mark.slow
def test_default_files_do_not_depend_on_the_time_zone_or_the_folder(sweep, tmp_path, out):
    sweep(charts=None)
    sweep(charts=None, folder="other", env={**os.environ, "TZ": "EST5"})
    names = [f"{chart}.{ending}" for chart in ("speedup", "breakdown")
             for ending in ("svg", "png", "pdf", "gp", "dat")] + ["results.md", "results.tex"]
    for name in names:
        assert (out / name).read_bytes() == (tmp_path / "other" / name).read_bytes(), name
    assert b"CreationDate" not in (out / "speedup.pdf").read_bytes()


@pytest.mark.slow
def test_scripts_redraw_their_charts_from_anywhere(sweep, tmp_path, out):
    sweep(charts=[{"kind": "time"}, {"kind": "breakdown"},
                  {"kind": "value", "of": "figures.n", "x": "program"}])
    moved = out.rename(tmp_path / "moved é")
    for name, folder, prefix in [("time", moved, ""), ("breakdown", tmp_path, "moved é/"),
                                 ("value", "/", f"{moved}/")]:
        drawn = (moved / f"{name}.svg").read_bytes()
        (moved / f"{name}.svg").unlink()
        subprocess.run(["gnuplot", "-d", f"{prefix}{name}.gp"], cwd=folder, check=True)
        assert (moved / f"{name}.svg").read_bytes() == drawn
    (moved / "time.pdf").unlink()
    subprocess.run(["gnuplot", "-d", "-e", 'picture_format = "pdf"', moved / "time.gp"], check=True)
    assert (moved / "time.pdf").read_bytes().startswith(b"%PDF")


def test_a_varied_key_is_an_axis_in_numeric_order(sweep, out):
    sweep(programs=["p.scm"], vary={"argument": [900, 100, 3000]}, charts=[
        {"kind": "value", "of": "figures.n", "x": "argument", "where": {"ces": 2},
         "relative_to": {"argument": 100}, "x_label": "Grain", "y_label": "Ratio"}])
    assert data(out / "value.dat") == {"p": [[100, 1, 1, 1], [900, 9, 9, 9], [3000, 30, 30, 30]]}
    assert {"Grain", "Ratio", "900", "Measured on ideal, 2 CEs"} <= set(
        texts(out / "value.svg"))


def test_bars_show_the_mean_and_range_of_the_seeds(sweep, out):
    sweep(seeds=[1, 2, 3], charts=[{"kind": "value", "of": "figures.luck", "x": "program"}])
    point = json.loads((out / "results.json").read_text())["points"][-1]
    luck = [sample["stats"]["figures"]["luck"] for sample in point["samples"]]
    assert len(set(luck)) == 3
    assert data(out / "value.dat")["2 CEs"][1] == pytest.approx(
        [2, sum(luck) / 3, min(luck), max(luck)])
    assert float(rows(out / "results.csv")[-1]["figures.luck"]) == pytest.approx(sum(luck) / 3)
    assert {"short", "long"} <= set(texts(out / "value.svg"))


def test_comparisons(sweep, out):
    ratio = {"over": {"program": "short"}}
    cases = [
        (comparison(4.4, scale=1e-6), "4", "-9.091", "holds"),
        (comparison(3.6, **ratio), "4", "11.111", "misses"),
        (comparison({"below": 5}, **ratio), "4", "", "holds"),
        (comparison({"below": 3.9}, **ratio), "4", "2.564", "misses"),
        (comparison({"above": 4}, **ratio), "4", "0.000", "misses"),
        (comparison({"from": 4, "to": 5}, **ratio), "4", "", "holds"),
        (comparison({"from": 5, "to": 6}, role="predicted", **ratio), "4", "-20.000", "misses"),
        (comparison(0), "4000000", "", "misses"),
    ]
    sweep(comparisons=[case[0] for case in cases])
    assert [(row["simulated"], row["error_percent"], row["verdict"])
            for row in rows(out / "comparisons.csv")] == [case[1:] for case in cases]
    assert "3 of 7 fitted and 0 of 1 predicted hold" in Page(out / "report.html").text


def test_a_ratio_is_judged_by_its_effect(sweep, out):
    def ratio(published, **members):
        return comparison(published, over={"program": "short"}, **members)

    sweep(programs=[{"name": name, "file": "p.scm", "arguments": [n]}
                    for name, n in [("short", 10000), ("long", 9865), ("tiny", 1900)]],
          comparisons=[ratio(1.02), ratio(0.987), ratio(102, scale=100), ratio(1),
                       ratio({"from": 0.9, "to": 0.95}),
                       ratio(0.11, where={"program": "tiny", "ces": 2})])
    assert [(row["error_percent"], row["effect_error_percent"], row["verdict"])
            for row in rows(out / "comparisons.csv")] == [
        ("-3.284", "-167.500", "misses"), ("-0.051", "-3.846", "holds"),
        ("-3.284", "-167.500", "misses"), ("-1.350", "", "holds"), ("3.842", "73.000", "misses"),
        ("72.727", "", "misses")]
    assert "| -3.3% | -167.5% | misses |" in (out / "comparisons.md").read_text()


def test_each_machine_has_a_row_that_sums_up_its_predictions(sweep, out):
    def row(machine, program, ces, published, role="predicted"):
        return comparison(published, role=role, scale=1e-6,
                          where={"machine": machine, "program": program, "ces": ces})

    # The simulated values are 1 for short and 4 for long.
    sweep(machine=["ideal", "modern-smp"], comparisons=[
        row("ideal", "short", 1, 1), row("ideal", "short", 2, 5), row("ideal", "long", 1, 3.2),
        row("ideal", "long", 2, 2.5), row("ideal", "long", 2, {"above": 1}),
        row("ideal", "long", 2, 400, "fitted"), row("modern-smp", "long", 1, {"below": 5})])
    assert (out / "accuracy.csv").read_text().splitlines() == [
        "machine,predicted,hold,median_error_percent,worst_error_percent,far_off,pairs,"
        "pairs_in_order", "ideal,5,2,42.500,80.000,1,6,2", "modern-smp,1,1,,,0,0,0"]
    text = Page(out / "report.html").text
    assert text.index("median error") < text.index("Published and simulated")


def test_published_numbers_are_laid_over_a_chart(sweep, out):
    shown = {"kind": "value", "of": "figures.n", "show_published": True}
    sweep(charts=[shown, {**shown, "name": "ratio", "x": "program", "where": {"ces": 2},
                          "relative_to": {"program": "short"}},
                  {"kind": "time", "y_label": "ms", "show_published": "true"}],
          comparisons=[comparison(3.6, over={"program": "short"}), comparison({"below": 1}),
                       comparison(9, scale=1e-6),
                       comparison(7000, of="measured_seconds", scale=1e6)])

    def marks(name):
        return [(series, row[0], row[4]) for series, block in data(out / f"{name}.dat").items()
                for row in block if not math.isnan(row[4])]

    assert marks("value") == [("long", 2, 9e6)]
    assert marks("ratio") == [("simulated", 2, 3.6)]
    assert marks("time") == [("long", 2, 7)]
    assert "9M" in texts(out / "value.svg")


def test_requests_are_read_as_leniently_as_the_rest_of_the_file(sweep, out):
    sweep(charts={"Kind": "time", "yLabel": "Long " * 16 + "label", "comment": None},
          comparisons=[comparison("4.4", scale="1e-6"), comparison({"from": "1", "to": " 5e6"})])
    assert "Long " * 16 + "label" in texts(out / "time.svg")
    assert float(ElementTree.parse(out / "time.svg").getroot().get("height")) > 500
    assert [(row["published"], row["verdict"]) for row in rows(out / "comparisons.csv")] == [
        ("4.4", "holds"), ("1 to 5000000", "holds")]


def test_failed_points_are_marked_and_left_off(sweep, tmp_path, out):
    (tmp_path / "p.scm").write_text("(report 'n 1) (if (= (ce-count) 2) (car 1))")
    sweep(code=1, charts=[{"kind": "value", "of": "figures.n"}], comparisons=[comparison(1)])
    assert data(out / "value.dat") == {"short": [[1, 1, 1, 1]], "long": [[1, 1, 1, 1]]}
    assert rows(out / "comparisons.csv")[0]["verdict"] == "no value"
    assert "Failed points left off: 2" in Page(out / "report.html").text


@pytest.mark.parametrize("members, runs", [
    ({"charts": [{"kind": "value", "of": "steels"}]}, 1),
    ({"charts": [{"kind": "value", "of": "luck"}]}, 1),
    ({"charts": [{"kind": "value", "of": "figures.m", "where": {"program": "long"}}]}, 1),
    ({"charts": [{"kind": "value", "of": "figures.m"}]}, 2),
    ({"comparisons": [comparison(1, of="figures.m")]}, 1),
    ({"comparisons": [comparison(1, of="lock_waits")]}, 1),
])
def test_an_unknown_quantity_stops_the_sweep_at_once(sweep, out, members, runs):
    for _ in range(2):
        assert "figures.luck" in sweep(code=2, options=["-j", 1], **members).stderr
        assert len(list(out.glob("points/*.json"))) - 1 == runs
    assert f"{4 - runs} made, {runs} reused" in sweep().stderr
    assert "figures.luck" in sweep(code=2, **members).stderr
    assert len(rows(out / "results.csv")) == 4 and (out / "report.html").exists()


@pytest.mark.parametrize("reporting", [
    "(report 'late 1)", '(report (string->symbol (string-append "la" "te")) 1)',
    '(include "late.inc")', '(load "late.inc")'])
def test_a_figure_of_later_points_only_is_no_mistake(sweep, tmp_path, out, reporting):
    (tmp_path / "late.inc").write_text("(report 'late 1)")
    (tmp_path / "q.scm").write_text(f"(if (= (ce-count) 2) {reporting})")
    sweep(programs=[{"file": "p.scm", "arguments": [1]}, "q.scm"],
          charts=[{"kind": "value", "of": "figures.late"}])
    assert list(data(out / "value.dat").values()) == [[[2, 1, 1, 1]]]


def test_names_of_bars_stay_text(sweep, out):
    names = ["50% local", "10%", "%s%n", "]]>&#x", "a long name with 100% " + "é" * 30,
             "=1+1", "-O2"]
    sweep(programs=[{"file": "p.scm", "arguments": [5]}], ces=1,
          conditions=[{"name": name} for name in names],
          charts=[{"kind": "time", "x": "condition", "x_label": "]]>", "y_label": "&#x"},
                  {"kind": "breakdown"}])
    assert {*names, "]]>", "&#x"} <= set(texts(out / "time.svg"))
    assert "p, ]]>&#x" in texts(out / "breakdown.svg")
    assert [row["condition"] for row in rows(out / "results.csv")] == [
        *names[:-2], "'=1+1", "'-O2"]


@pytest.mark.parametrize("values, tics", [
    (["1e-5", "08", "1e2", "1e5"], ["1e-5", "8", "100", "100k"]),
    (["010", "+5", " 7 ", "-.5"], ["10", "5", "7", "-0.5"]),
    (["1e-12", "2e-12"], ["1e-12", "2e-12"]),
    (["100000001", "100000002"], ["100.000001M", "100.000002M"]),
    (["1e20"], ["1e+20"]),
])
def test_numbers_on_the_axis_are_parsed_once(sweep, tmp_path, out, values, tics):
    (tmp_path / "p.scm").write_text("1")
    sweep(programs="p.scm", ces=1, vary={"argument": values},
          charts=[{"kind": "value", "of": "cycles", "x": "argument"}])
    assert [row[0] for row in data(out / "value.dat")["p"]] == sorted(map(float, values))
    assert set(tics) <= set(texts(out / "value.svg"))


@pytest.mark.parametrize("kind, x, label, value, tic_unit", [
    ("time", "ces", "Seconds per run", 0.008, None),
    ("time", "ces", "Time [µs]", 8000, None),
    ("time", "ces", "Time in cycles", 8e6, None),
    ("time", "ces", "Elapsed", 8, " ms"),
    ("time", "ces", "The run's time with 5 s tasks", 8, " ms"),
    ("time", "program", "Time (ms)", 8, None),
    ("time", "program", "Elapsed", 0.008, " s"),
    ("efficiency", "ces", "Use", 100, "%"),
    ("efficiency", "program", "Use (%)", 100, None),
])
def test_a_label_is_right_about_the_unit(sweep, out, kind, x, label, value, tic_unit):
    sweep(ces=1, charts=[{"kind": kind, "x": x, "y_label": label, "where": {"program": "long"}}])
    (curve,) = data(out / f"{kind}.dat").values()
    assert curve[0][1] == pytest.approx(value, rel=0.01)
    shown = texts(out / f"{kind}.svg")
    assert label in shown
    units = set(re.findall(r"^[\d.]+( \w*s|%)$", "\n".join(shown), re.M))
    assert units == ({tic_unit} if tic_unit else set())


def test_a_list_in_a_selector_keeps_its_text(sweep, out):
    sweep(charts=[{"kind": "time", "relative_to": {"program": ["short"]}, "x": "program",
                   "where": {"ces": [2]}},
                  {"kind": "speedup", "relative_to": {"ces": [1, 1]},
                   "where": {"program": ["long"]}}])
    assert "measured seconds relative to short" in texts(out / "time.svg")
    assert {"speedup relative to 1 or 1 CEs", "Speedup on ideal, long"} <= set(
        texts(out / "speedup.svg"))


def test_the_page_shows_what_conditions_set(sweep, out):
    sweep(set={"costs.spawn": 5, "costs.future": 6}, conditions=[
        {"name": "a", "set": {"costs.call": 7}},
        {"name": "b", "set": {"costs.call": 7, "costs.spawn": 9, "scheduler.policy": "lazy"}}])
    page = (out / "report.html").read_text(encoding="utf-8")
    keys = dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", page))
    assert keys["costs.spawn"] == keys["scheduler.policy"] == "varied"
    assert (keys["costs.call"], keys["costs.future"]) == ("7", "6")
    assert "on ideal, costs.future=6<" in page


def test_stale_files_go_and_the_users_stay(sweep, out):
    sweep(charts=[{"kind": "time"}], comparisons=[comparison(1)])
    shutil.copy(out / "time.gp", out / "mine.gp")
    (out / "speedup.svg").write_text("mine")
    sweep()
    assert {path.name for path in out.glob("[!.]*.*")} == {
        "mine.gp", "speedup.svg", "report.html", "results.json", "results.csv", "results.md",
        "results.tex"}


def test_text_stays_text(sweep, tmp_path, out):
    sweep(title=AWKWARD, description=AWKWARD,
          programs=[{"name": AWKWARD, "file": "p.scm", "arguments": ["1"]}],
          charts=[{"kind": "value", "of": "steals", "x": "program", "y_label": AWKWARD},
                  {"kind": "speedup"}],
          comparisons=[comparison(1, label="[a] 5% --\n#", note=AWKWARD, where={"ces": 1})])
    for name in ("value", "speedup"):
        subprocess.run(["gnuplot", "-d", f"out/{name}.gp"], cwd=tmp_path, check=True)
    assert not list(tmp_path.rglob("ran"))
    assert texts(out / "value.svg").count(AWKWARD) == 3
    page = Page(out / "report.html")
    assert "b" not in page.tags and AWKWARD in page.text
    assert rows(out / "results.csv")[0]["program"] == AWKWARD
    assert (r"""| \<b\> \& \`touch ran\` \$x\_1 \| \\ " {{body}} id='a' é |"""
            in (out / "results.md").read_text(encoding="utf-8"))
    latex = (out / "comparisons.tex").read_text(encoding="utf-8")
    assert r"{[}a] 5\% -{}- \# & fitted" in latex
    assert r"\textless{}b\textgreater{} \& \textasciigrave{}touch" in latex
    assert r"\$x\_1 \textbar{} \textbackslash{} \texttt{\char34} \{\{body\}\}" in latex


def test_a_suite_is_one_page_that_needs_nothing_else(sweep, paisim, tmp_path, out):
    sweep(folder="alone", title="Twice", charts=[{"kind": "speedup"}], comparisons=[comparison(1)])
    shutil.copy(tmp_path / "e.json", tmp_path / "f.json")
    (tmp_path / "s.json").write_text('{"title": "Both", "experiments": ["e.json", "f.json"]}')
    paisim("sweep", "s.json", "-o", "out")
    page = Page(out / "report.html")
    assert page.tags.count("svg") == 2 and "script" not in page.tags
    assert len(page.ids) == len(set(page.ids))
    assert page.links and set(page.links) <= {"#" + name for name in page.ids}
    assert page.tags.index("table") < page.tags.index("section")
    assert [row["experiment"] for row in rows(out / "comparisons.csv")] == ["e", "f"]
    assert (out / "f/speedup.png").read_bytes() == (tmp_path / "alone/speedup.png").read_bytes()


@pytest.mark.parametrize("members, on_line, message", [
    ({"charts": [{"kind": "pie"}]}, "pie", "the kinds are"),
    ({"charts": [{"kind": "timeline"}]}, "timeline", "the kinds are"),
    ({"charts": [{"kind": "time", "titel": ""}]}, "titel", 'did you mean "title"'),
    ({"charts": [{"kind": "value"}]}, "value", 'needs "of"'),
    ({"charts": [{"kind": "time", "name": "../up"}]}, "../up", "letters, digits"),
    ({"charts": [{"kind": "time"}, {"kind": "speedup", "name": "Time"}]}, "Time", "two charts"),
    ({"charts": [{"kind": "time", "x": "size"}]}, "size", "go by: program, ces"),
    ({"charts": [{"kind": "breakdown", "x": "ces"}]}, '"x"', 'takes no "x"'),
    ({"charts": [{"kind": "time", "where": {"program": "lng"}}]}, "lng", "'short', 'long'"),
    ({"charts": [{"kind": "time", "relative_to": {"ces": [1, 2]}}]}, "relative_to", "picks 2"),
    ({"charts": [{"kind": "speedup"}], "baseline": "none"}, "speedup", "needs a baseline"),
    ({"charts": [{"kind": "time", "title": None}]}, "null", "'title' is null"),
    ({"charts": [{"kind": "time", "where": {"ces": None}}]}, "null", "'ces' is null"),
    ({"set": {"costs.call": None}}, "null", "'costs.call' is null"),
    ({"conditions": [{"name": "a", "set": None}]}, "null", "'set' is null"),
    ({"charts": [{"kind": "time", "Kind": "time"}]}, "Kind", "given twice"),
    ({"comparisons": [comparison("6,5")]}, "published", "must be a number"),
    ({"charts": [{"kind": "time", "show_published": 3}]}, "show_published", "true or false"),
    ({"charts": [{"kind": "breakdown", "show_published": True}], "comparisons": [comparison(1)]},
     "show_published", "needs a comparison"),
    ({"charts": ["speedup"]}, "charts", "must be an object"),
    ({"comparisons": [comparison(1, where={"ces": 1})]}, "where", "picks 2"),
    ({"comparisons": [comparison({"from": 2, "to": 1})]}, "published", "LOW"),
    ({"comparisons": [comparison(1, role="guessed")]}, "guessed", '"fitted" or'),
])
def test_bad_requests_are_refused_at_their_line(sweep, tmp_path, out, members, on_line, message):
    error = sweep(code=2, **members).stderr
    line = int(re.search(r"e\.json:(\d+):", error)[1])
    assert on_line in (tmp_path / "e.json").read_text().splitlines()[line - 1]
    assert message in error
    assert not (out / "results.json").exists()


def test_the_first_table_has_a_column_for_each_number_of_ces(sweep, out):
    sweep(ces=[4, 1, 2])
    assert (out / "results.md").read_text().partition("\n\n")[0].splitlines() == [
        "| program | 1 CE | 2 | 4 |", "|---|--:|--:|--:|",
        "| short | 1.00 | 2.00 | 2.00 |", "| long | 1.00 | 2.00 | 2.00 |"]


@pytest.mark.devtools
@pytest.mark.parametrize("first_only", [True, False])
def test_the_latex_compiles_with_awkward_names(sweep, out, first_only):
    names = [AWKWARD, "[1] *a_b^c~ %#--"]
    sweep(programs=[{"name": name, "file": "p.scm", "arguments": ["1000"]} for name in names])
    (out / "paper.tex").write_text(
        r"\documentclass{article}\usepackage[paperwidth=40cm]{geometry}\begin{document}"
        r"\begin{table}" + r"\def\firsttableonly{}" * first_only +
        r"\input{results.tex}\end{table}\end{document}")
    subprocess.run(["pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex"], cwd=out,
                   check=True, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    text = subprocess.check_output(["pdftotext", "-layout", "paper.pdf", "-"], cwd=out, text=True)
    assert "1 CE" in text and "{{body}}" in text and "%#--" in text
    assert ("efficiency" in text.replace("\ufb03", "ffi")) != first_only
