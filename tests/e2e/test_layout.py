"""The size, scales, labels and legend of charts, measured in the pictures themselves."""
import itertools
import json
import re
import shutil
import struct
import subprocess
import zlib
from xml.etree import ElementTree

import pytest

from test_plot import SVG, marks, texts

PROGRAM = "(pmapcar (lambda (n) (compute n)) '(40000000 40000000 40000000 40000000))"
LONG = "A long text, with WIDE WORDS and many more of them than one line can hold"
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")


@pytest.fixture(scope="module")
def inputs(run_paisim, tmp_path_factory):
    """A folder with the trace `run.jsonl`, and sweeps of `two` and of `many` curves."""
    folder = tmp_path_factory.mktemp("layout")
    (folder / "p.scm").write_text(PROGRAM)
    run_paisim("run", "p.scm", "-m", "ideal", "--ces", 4, "--set", "scheduler.policy=lazy",
               "--trace", "run.jsonl", cwd=folder)
    for name, programs, ces in [("two", ["p", "q"], [1, 2, 4, 64]),
                                ("many", [f"{n} {LONG[:45]}" for n in range(7)], [1, 2])]:
        (folder / f"{name}.json").write_text(json.dumps({
            "programs": [{"name": program, "file": "p.scm"} for program in programs],
            "machine": "ideal", "ces": ces, "explain": False, "charts": []}))
        run_paisim("sweep", f"{name}.json", "-o", name, cwd=folder)
    return folder


@pytest.fixture
def plot(run_paisim, inputs, tmp_path):
    """Returns the picture, or the message if `code` is not 0."""

    def draw(*arguments, ending="svg", code=0):
        path = tmp_path / f"a.{ending}"
        done = run_paisim("plot", *arguments, "-o", path, cwd=inputs, code=code)
        return done.stderr if code else path.read_bytes()

    return draw


def check_page(pdf, size):
    """Checks that the words are of 8 points, apart and on the page, and returns them."""
    page = subprocess.check_output(["pdftotext", "-bbox", "-", "-"], input=pdf).decode()
    width, height = map(float, re.search(r'<page width="(.*?)" height="(.*?)"', page).groups())
    assert [width, height] == [int(float(inches) * 72 + 1e-6) for inches in size.split("x")]
    words = [(text, *map(float, box)) for *box, text in re.findall(
        r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', page)]
    for text, left, top, right, bottom in words:
        assert 0 <= left and right <= width and 0 <= top and bottom <= height, text
        # A font's box is from 0.9 to 1.2 of its size, and some words stand upright.
        assert any(7.2 <= side <= 9.6 for side in (bottom - top, right - left)), text
    for a, b in itertools.combinations(words, 2):
        beside = min(a[3], b[3]) <= max(a[1], b[1]) + 0.1
        assert beside or min(a[4], b[4]) <= max(a[2], b[2]), (a, b)
    return {word[0] for word in words}


KINDS = [["two"], ["two", "--kind", "efficiency"], ["two", "--kind", "time"],
         ["two", "--kind", "value", "--of", "cycles"], ["two", "--x", "program"],
         ["run.jsonl", "--kind", "breakdown"], ["run.jsonl", "--kind", "timeline"],
         ["run.jsonl", "--kind", "runnable"]]


@needs_poppler
@pytest.mark.parametrize("chart", KINDS, ids=" ".join)
def test_every_kind_fits_a_column(plot, chart):
    check_page(plot(*chart, "--size", "3.3x2.2", ending="pdf"), "3.3x2.2")
    pdf = plot(*chart, "--size", "3.3x3.3", "--title", LONG, "--x-label", LONG + " across",
               "--y-label", LONG[:40] + " up", ending="pdf")
    assert {"hold", "across", "up"} <= check_page(pdf, "3.3x3.3")


@needs_poppler
@pytest.mark.parametrize("chart", [
    ["many"], ["many", "--kind", "breakdown"], ["many", "--x", "program"],
    ["many", "--legend", "right"],
    ["two", "--kind", "value", "--of", "cycles,steals,measured_cycles"],
], ids=" ".join)
def test_a_size_that_is_too_small_is_refused_with_one_that_fits(plot, chart):
    size = re.search(r"does not fit .* try (\S+),", plot(*chart, "--size", "3.3x2", code=2))[1]
    check_page(plot(*chart, "--size", size, ending="pdf"), size)


@needs_poppler
@pytest.mark.parametrize("chart", [
    ["run.jsonl", "--kind", "timeline", "--from", "30000001", "--to", "30000400"],
    ["two", "--y-range", "1.000001:1.000002"],
], ids=" ".join)
def test_long_numbers_have_room(plot, chart):
    check_page(plot(*chart, "--size", "3.3x2.2", ending="pdf"), "3.3x2.2")


def test_svg_and_png_know_their_size_on_paper(plot):
    svg = ElementTree.fromstring(plot("two", "--size", "3.5x2"))
    assert (svg.get("width"), svg.get("height"), svg.get("viewBox")) == (
        "252pt", "144pt", "0 0 252 144")
    assert {float(group.get("font-size")) for group in svg.iter(SVG + "g")
            if group.find(SVG + "text") is not None} == {8}
    png = plot("two", "--size", "3.5x2", ending="png")
    assert struct.unpack(">II", png[16:24]) == (3.5 * 288, 2 * 288)
    chunk = b"pHYs" + struct.pack(">IIB", round(288 / 0.0254), round(288 / 0.0254), 1)
    assert png[33:54] == struct.pack(">I", 9) + chunk + struct.pack(">I", zlib.crc32(chunk))


def test_an_empty_title_leaves_nothing(plot):
    svg = plot("two", "--size", "3.3x2.2", "--title", "", "--legend", "none", "--y-range", ":4")
    assert {text for text in texts(svg) if not text.isdigit()} <= {"", "Speedup", "Number of CEs"}
    assert min(y for _, y in marks(svg, 0)) < 7


@pytest.mark.parametrize("chart", KINDS, ids=" ".join)
def test_labels_are_used_as_they_are(plot, chart):
    labels = ["x_1^2 {a} %g", "y & @b\\"]
    shown = texts(plot(*chart, "--x-label", labels[0], "--y-label", labels[1]))
    assert set(labels) <= set(shown)


@pytest.mark.parametrize("log", ["none", "x", "y", "xy"])
def test_an_axis_is_logarithmic_just_when_the_user_says_so(plot, log):
    (x1, y1), (x2, y2), (x4, y4), _ = marks(plot("two", "--log", log), 0)
    assert (x4 - x2) / (x2 - x1) == pytest.approx(1 if "x" in log else 2, rel=0.03)
    assert (y4 - y2) / (y2 - y1) == pytest.approx(1 if "y" in log else 2, rel=0.03)


def test_large_numbers_have_prefixes(plot):
    assert "150M" in texts(plot("two", "--kind", "time", "--y-label", "Cycles", "--size", "3.3x2.2",
                                "--y-range", "0:2e8"))
    assert {"20M", "Cycles"} <= set(texts(plot("run.jsonl", "--kind", "timeline")))


def test_the_parts_of_a_breakdown_differ_in_grey(plot):
    svg = plot("run.jsonl", "--kind", "breakdown").decode()
    colours = set(re.findall(r"<polygon fill = 'rgb\( *(\d+), *(\d+), *(\d+)\)'", svg))
    greys = sorted(0.299 * int(r) + 0.587 * int(g) + 0.114 * int(b) for r, g, b in colours)
    assert len(greys) == 6
    assert min(b - a for a, b in zip(greys, greys[1:])) > 35


@pytest.mark.parametrize("arguments, message", [
    ("two --size 3.3", "--size must be WIDTHxHEIGHT"),
    ("two --size 0x2", "--size must be WIDTHxHEIGHT"),
    ("two --y-range 8:1", "--y-range must be LOW:HIGH"),
    ("two --y-range :", "--y-range must be LOW:HIGH"),
    ("two --y-range 500:", "would be from 500 to"),
    ("two --y-range 0:8 --log y", "above 0 on a logarithmic axis"),
    ("two --log z", "--log must be x, y, xy or none"),
    ("two --legend up", "--legend must be right, below"),
    ("two --x size", "do not vary 'size'; their points go by: program, ces"),
    ("two --x program --log x", "only if it has numbers above 0"),
    ("two --kind value --of cycles,steals --y-label a", "--of takes one name"),
    ("two --kind breakdown --x program", "--x is for"),
    ("two --kind breakdown --legend top-left", "no free corner"),
    ("run.jsonl --kind timeline --y-range 0:1", "no vertical scale"),
    ("run.jsonl --kind runnable --log x", "time is linear"),
])
def test_a_choice_that_cannot_be_met_is_refused(plot, arguments, message):
    assert message in plot(*arguments.split(), code=2)


def test_an_experiment_has_the_same_choices(paisim, tmp_path):
    def sweep(code=0, **chart):
        (tmp_path / "e.json").write_text(json.dumps({
            "programs": "p.scm", "machine": "ideal", "ces": [1, 2], "explain": False,
            "charts": [{"kind": "speedup", **chart}]}))
        return paisim("sweep", "e.json", "-o", "out", code=code).stderr

    (tmp_path / "p.scm").write_text(PROGRAM)
    assert 'e.json:1: "y_range" must be LOW:HIGH' in sweep(2, y_range="3")
    sweep(size="3.3x2.2", y_range="1:16", log="y", legend="none", title="")
    paisim("plot", "out", "--size", "3.3x2.2", "--y-range", "1:16", "--log", "y",
           "--legend", "none", "--title", "", "-o", "a.svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "out/speedup.svg").read_bytes()
    assert "does not fit" in sweep(2, size="1x1")
