"""Several sweeps in one chart, fitted laws and the user's own points, on results made up here."""
import json
import re
from xml.etree import ElementTree

import pytest

from test_plot import SVG, marks, texts

COUNTS = (1, 2, 3, 4, 6, 8, 12, 16)


def law(sigma, kappa=0.0, scale=1.0):
    return {n: scale * n / (1 + sigma * (n - 1) + kappa * n * (n - 1)) for n in COUNTS}


@pytest.fixture
def sweep(tmp_path):
    """Writes a folder of results and returns its name."""

    def write(folder, speedups=law(0.1), programs=("fib",), machine=(), **header):
        points = [{"curve": program, "program": program, "ces": ces, "status": 0,
                   "baseline_cycles": 10**12,
                   "stats": {"cycles": 10**13, "measured_cycles": round(10**12 / speedup)}}
                  for program in programs for ces, speedup in speedups.items()]
        results = {"format": "paisim-results", "version": 1, "model": 2, "timing": "simulated",
                   "machine": {"name": "m", "memory": {"banks": 4}, **dict(machine)},
                   "points": points, **header}
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "results.json").write_text(json.dumps(results))
        return folder

    return write


@pytest.fixture
def chart(paisim, tmp_path):
    def draw(*arguments):
        paisim("plot", *arguments, "-o", "chart.svg")
        return (tmp_path / "chart.svg").read_bytes()

    return draw


def legend(svg):
    words = [text for text in texts(svg) if text]
    title = next(i for i, text in enumerate(words) if text.startswith("Speedup on"))
    return " ".join(words[title + 1:words.index("ideal (linear)")])


@pytest.mark.parametrize("change, names", [
    ({}, "old new"),
    ({"programs": ["tak"]}, "fib tak"),
    ({"programs": ["fib", "tak"]}, "fib, old fib, new tak"),
    ({"machine": {"memory": {"banks": 8}}}, "memory.banks=4 memory.banks=8"),
    ({"machine": {"name": "big", "memory": {"banks": 8}}}, "m big"),
    ({"machine": {"added": 1}, "model": 3}, "model=2 model=3"),
    ({"arguments": ["20"]}, "old arguments=20"),
])
def test_the_legend_names_just_what_differs(chart, sweep, change, names):
    assert legend(chart(sweep("old"), sweep("new", **change))) == names


def test_each_folder_keeps_its_speedups(chart, sweep):
    svg = chart(sweep("a", {1: 1, 8: 3}), sweep("b", {1: 1, 8: 7}))
    (_, a1), (_, a8) = marks(svg, 0)
    (_, b1), (_, b8) = marks(svg, 1)
    assert (b8 - b1) / (a8 - a1) == pytest.approx(3, abs=0.01)


def panel_marks(svg, plot):
    """The marks of one of gnuplot's plots, for each panel."""
    groups = [group for group in ElementTree.fromstring(svg).iter(SVG + "g")
              if re.fullmatch(f"gnuplot_plot_{plot}[a-z]?", group.get("id", ""))]
    return [[tuple(map(float, re.findall(r"[\d.]+", use.get("transform"))[:2]))
             for use in group.iter(SVG + "use")] for group in groups]


def test_panels_stand_side_by_side_on_one_scale(chart, sweep):
    svg = chart(sweep("a", {1: 1, 8: 3}), sweep("b", {1: 1, 8: 7}), "--panels", "folder",
                "--size", "3.3x2")
    ((a1, a8), not_b), (not_a, (b1, b8)) = panel_marks(svg, 2), panel_marks(svg, 3)
    assert not_a == not_b == []
    assert a8[0] < b1[0] < b8[0] < 3.3 * 72
    assert (b8[1] - a1[1]) / (a8[1] - a1[1]) == pytest.approx(3, abs=0.01)
    assert ElementTree.fromstring(svg).get("width") == "237pt"


@pytest.mark.parametrize("kind, key", [("speedup", "program"), ("efficiency", "folder"),
                                       ("speedup", "memory.banks")])
def test_panels_and_the_legend_name_everything_once(chart, sweep, kind, key):
    both = ["fib", "`tak`"]
    words = texts(chart(sweep("a", programs=both), "--kind", kind, "--panels", key,
                        sweep("b", programs=both, machine={"memory": {"banks": 8}})))
    for name in both + ["memory.banks=4", "memory.banks=8", "Number of CEs"]:
        assert words.count(name) == 1


def test_measured_points_go_to_the_panel_of_their_name(chart, sweep, tmp_path):
    (tmp_path / "mine.csv").write_text("program,ces,speedup\ntak,4,2\n")
    svg = chart(sweep("a", programs=["fib", "tak"]), "--panels", "program", "--measured",
                "mine.csv")
    assert [len(places) for places in panel_marks(svg, 4)] == [0, 1]


def test_a_key_in_which_folders_differ_can_be_the_horizontal_axis(chart, sweep):
    svg = chart(sweep("a", {8: 3}), sweep("b", {8: 7}, machine={"memory": {"banks": 8}}),
                "--x", "memory.banks")
    ((left, right),) = panel_marks(svg, 1)
    assert left[0] < right[0] and left[1] > right[1]


@pytest.mark.parametrize("options, message", [
    (["--panels", "colour"], "a has no 'colour' to go by"),
    (["--panels", "program", "--kind", "breakdown"], "--panels is for speedup"),
    (["--panels", "program", "--size", "3.3x2"], "does not fit its size"),
    (["--fit", "usl", "--kind", "time"], "are for --kind speedup"),
    (["--fit", "usl", "--x", "program"], "need the CEs on the horizontal axis"),
])
def test_options_that_do_not_go_together_are_refused(paisim, sweep, options, message):
    result = paisim("plot", sweep("a", programs="pqrs"), *options, "-o", "a.svg", code=2)
    assert message in result.stderr


@pytest.mark.parametrize("fit, speedups, parameters", [
    ("amdahl", law(0.07), "Amdahl fit: σ=0.07"),
    ("amdahl", law(0.25, scale=0.5), "Amdahl fit: σ=0.25, λ=0.5"),
    ("usl", law(0.03, 0.012), "USL fit: σ=0.03, κ=0.012"),
    ("usl", law(0.2), "USL fit: σ=0.2, κ=0"),
    ("usl", {1: 1, 2: 2.5, 4: 6}, "USL fit: σ=0, κ=0"),
])
def test_a_fit_recovers_known_parameters(chart, sweep, fit, speedups, parameters):
    assert legend(chart(sweep("a", speedups), "--fit", fit)) == f"fib ({parameters})"


def test_the_fitted_line_passes_through_exact_points(chart, sweep):
    svg = chart(sweep("a", law(0.03, 0.012)), "--fit", "usl")
    # With a fit, gnuplot's plots are the ideal line, an empty one, the marks and the law.
    path = ElementTree.fromstring(svg).find(f".//*[@id='gnuplot_plot_4']//{SVG}path").get("d")
    end = tuple(map(float, re.findall(r"([\d.]+),([\d.]+)", path)[-1]))
    assert end == pytest.approx(marks(svg, 1)[-1], abs=0.1)


def test_a_fit_needs_enough_points(paisim, sweep):
    result = paisim("plot", sweep("a", {1: 1, 2: 2}), "--fit", "usl", "-o", "a.svg", code=2)
    assert "needs two points on more than 1 CE, which 'fib' lacks" in result.stderr


@pytest.mark.parametrize("text", [
    "2,1.5\n8,4.25",
    "\ufeffCEs;Speedup\r\n\r\n8;4,25\r\n;\r\n2;1,5\r\n",
    '# mine\nspeed-up, seconds, threads\n"1,5", 9, 2\n4.25, 3, 8,\n',
    "2\t1\n2\t2\n8\t4,25\n",
])
def test_measured_points_land_where_simulated_ones_would(chart, sweep, tmp_path, text):
    (tmp_path / "mine.csv").write_bytes(text.encode())
    svg = chart(sweep("a", {1: 1, 2: 1.5, 8: 4.25}), "--measured", "mine.csv")
    assert marks(svg, 1) == marks(svg, 0)[1:]
    assert legend(svg) == "fib measured"


@pytest.mark.parametrize("text, message", [
    ("1,1\n\n2,1,9\n", "mine.csv:3: there are 3 fields, not 2"),
    ("ces,seconds\n1,3\n", "mine.csv:1: the heading must name"),
    ("1;1\n1,000;9\n", "mine.csv:2: '1,000' is not a number of CEs"),
    ("1,fast\n", "mine.csv:1: 'fast' is not a speedup"),
    ('1,"1\n', "mine.csv:1: a quotation mark is not closed"),
    ("", "mine.csv has no points"),
])
def test_a_bad_file_of_points_is_refused(paisim, sweep, tmp_path, text, message):
    (tmp_path / "mine.csv").write_text(text)
    result = paisim("plot", sweep("a"), "--measured", "mine.csv", "-o", "a.svg", code=2)
    assert message in result.stderr


def test_an_experiments_shards_carry_its_points(paisim, tmp_path):
    folder = tmp_path / "study"
    folder.mkdir()
    (folder / "p.scm").write_text("(display (+ 1 2))")
    rows = "".join(f"xeon,{ces},{speedup}\n" for ces, speedup in law(0.125).items())
    (folder / "mine.csv").write_text("name,ces,speedup\n" + rows)
    (folder / "e.json").write_text(json.dumps({
        "programs": "p.scm", "ces": [1, 2],
        "charts": {"kind": "speedup", "fit": "amdahl", "measured": "mine.csv"}}))
    paisim("sweep", "study/e.json", "--no-explain", "--shard", "1/1", "-o", "shard")
    (folder / "mine.csv").unlink()
    paisim("merge", "shard", "-o", "out")
    svg = (tmp_path / "out/speedup.svg").read_bytes()
    assert "xeon, measured (Amdahl fit: σ=0.125)" in legend(svg)
    assert len(marks(svg, 2)) == len(COUNTS)
