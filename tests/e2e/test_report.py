"""The report of an experiment: its charts, tables, comparisons and page."""
import csv
import json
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

    def run(code=0, folder="out", env=None, **members):
        experiment = {
            "machine": "ideal", "ces": [1, 2], "charts": [],
            "programs": [{"name": "short", "file": "p.scm", "arguments": ["1000000"]},
                         {"name": "long", "file": "p.scm", "arguments": ["4000000"]}], **members}
        experiment = {key: value for key, value in experiment.items() if value is not None}
        (tmp_path / "e.json").write_text(json.dumps(experiment, indent=1))
        return paisim("sweep", "e.json", "-o", folder, code=code, env=env)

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
    assert {"Grain (log scale)", "Ratio", "900", "Measured on ideal, 2 CEs"} <= set(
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


def test_failed_points_are_marked_and_left_off(sweep, tmp_path, out):
    (tmp_path / "p.scm").write_text("(report 'n 1) (if (= (ce-count) 2) (car 1))")
    sweep(code=1, charts=[{"kind": "value", "of": "figures.n"}], comparisons=[comparison(1)])
    assert data(out / "value.dat") == {"short": [[1, 1, 1, 1]], "long": [[1, 1, 1, 1]]}
    assert rows(out / "comparisons.csv")[0]["verdict"] == "no value"
    assert "Failed points left off: 2" in Page(out / "report.html").text


@pytest.mark.parametrize("members", [{"charts": [{"kind": "value", "of": "figures.m"}]},
                                     {"comparisons": [comparison(1, of="figures.m")]}])
def test_an_unknown_quantity_lists_the_known_and_keeps_the_rest(sweep, out, members):
    assert "figures.luck" in sweep(code=2, **members).stderr
    assert len(rows(out / "results.csv")) == 4 and (out / "report.html").exists()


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
