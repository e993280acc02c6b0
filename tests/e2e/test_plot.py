"""`paisim plot`, mostly on traces made up here so that the right chart is known."""
import json
import os
from xml.etree import ElementTree

import pytest

SVG = "{http://www.w3.org/2000/svg}"


def trace_lines(ces, cycles, name="fib.scm", text="(fib)", arguments=(), status=0, **machine):
    header = {
        "format": "paisim-trace", "version": 1, "model": 1, "seed": 0, "timing": "simulated",
        "program": {"name": name, "text": text, "arguments": list(arguments)},
        "machine": {"name": "ideal", "processors": ces, "memory": {"latency_cycles": 0}, **machine},
    }
    output = {"t": 5, "ce": 0, "ev": "output", "pid": 0, "text": "a\0é😀"}
    end = {"t": cycles, "ce": 0, "ev": "end", "status": status,
           "stats": {"cycles": cycles, "measured_cycles": cycles}}
    return [json.dumps(line, ensure_ascii=False) + "\n" for line in (header, output, end)]


@pytest.fixture
def trace(tmp_path):
    """Writes a trace and returns its name."""

    def write(*arguments, **keywords):
        path = tmp_path / f"{len(list(tmp_path.glob('*.jsonl')))}.jsonl"
        path.write_text("".join(trace_lines(*arguments, **keywords)), encoding="utf-8")
        return path.name

    return write


@pytest.fixture
def chart(paisim, tmp_path):
    """Plots and returns the SVG."""

    def draw(*arguments, **keywords):
        assert paisim("plot", *arguments, "-o", "chart.svg", **keywords).stdout == ""
        return (tmp_path / "chart.svg").read_bytes()

    return draw


def texts(svg):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).iter(SVG + "text")]


def marks(svg, curve):
    """Where the marks of a curve are. gnuplot's first plot is the ideal line."""
    group = ElementTree.fromstring(svg).find(f".//*[@id='gnuplot_plot_{curve + 2}']")
    places = [use.get("transform").split("(")[1].split(")")[0] for use in group.iter(SVG + "use")]
    return [tuple(map(float, place.split(","))) for place in places]


def test_the_curve_shows_the_speedups_whatever_the_order(chart, trace):
    svg = chart(trace(8, 200), trace(1, 1000), trace(2, 500))
    (x1, y1), (x2, y2), (x8, y8) = marks(svg, 0)
    assert 1 + (x8 - x1) / (x2 - x1) == pytest.approx(8, abs=0.01)
    assert 1 + (y8 - y1) / (y2 - y1) == pytest.approx(5, abs=0.01)
    labels = {"Speedup on ideal", "Speedup", "Number of CEs", "fib", "ideal (linear)"}
    assert labels <= set(texts(svg))


def test_the_legend_is_beside_the_curves_and_inside_the_picture(chart, trace):
    names = [f"program {n} with a name so long that it needs a second line" for n in range(12)]
    svg = chart(*(trace(ces, 800 // ces, name=name) for name in names for ces in (1, 8)))
    root = ElementTree.fromstring(svg)
    legend = [group.get("transform")[len("translate("):-1].split(",")
              for group in root.iter(SVG + "g")
              if group.findtext(SVG + "text", "").startswith(("program", "ideal ("))]
    assert len(legend) == 13
    for x, y in legend:
        assert marks(svg, 11)[-1][0] < float(x) < float(root.get("width"))
        assert 0 < float(y) < float(root.get("height"))


@pytest.mark.parametrize("name, magic", [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_the_ending_picks_the_format(paisim, trace, tmp_path, name, magic):
    paisim("plot", trace(1, 100), trace(256, 10), "-o", name)
    assert (tmp_path / name).read_bytes().startswith(magic)


@pytest.mark.parametrize("difference, names", [
    ({"name": "tarai.scm"}, {"fib", "tarai"}),
    ({"name": "new/fib.scm", "text": "(other)"}, {"fib.scm", "new/fib.scm"}),
    ({"text": "(other)"}, {"fib.scm (0.jsonl)", "fib.scm (1.jsonl)"}),
    ({"arguments": ["25"]}, {"fib", "fib 25"}),
    ({"memory": {"latency_cycles": 9}},
     {"fib, memory.latency_cycles=0", "fib, memory.latency_cycles=9"}),
])
def test_curves_are_named_by_what_differs(chart, trace, difference, names):
    assert names <= set(texts(chart(trace(1, 100), trace(1, 100, **difference))))


def test_a_programs_directory_and_a_repeated_trace_change_nothing(chart, trace):
    one, two = trace(1, 100), trace(2, 60)
    assert chart(one, two) == chart(one, trace(2, 60, name="../fib.scm"), one)


@pytest.mark.parametrize("name", [
    "a_b^c{d}", "it's", 'say "a', "`touch ran`", '"`touch ran`"', "$x @y", "<b>&amp;", "a\\",
    '\\"`touch ran`', "%s%n", "# ;", "é日本", "two\nlines",
    "a[b[0]]>c", "R&#xD", "&#x41;&#65;", "]]]>>&&#x", "\\U+221E", "<!-- <![CDATA[",
])
def test_names_stay_text(chart, trace, tmp_path, name):
    shown = texts(chart(trace(1, 100, name=name + ".scm"), "--title", name))
    assert shown.count(name.replace("\n", " ")) == 2
    assert "ideal" in shown
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_trace_may_be_saved_in_any_way(chart, trace, tmp_path, encoding):
    text = "\ufeff" + "\n".join(trace_lines(1, 100, name="é😀.scm")).replace("\n", "\r\n")
    text = text.replace('"processors": 1', '"processors": 1.0')
    (tmp_path / "saved.json").write_bytes(text.encode(encoding))
    assert chart("saved.json") == chart(trace(1, 100, name="é😀.scm"))


def test_a_trace_may_come_through_a_pipe(chart, trace):
    assert chart("/dev/stdin", stdin="".join(trace_lines(1, 100))) == chart(trace(1, 100))


def test_gnuplots_start_up_file_is_ignored(chart, trace, tmp_path):
    (tmp_path / ".gnuplot").write_text("set title 'from the start-up file'\n")
    svg = chart(trace(1, 100), env={**os.environ, "HOME": str(tmp_path)})
    assert "from the start-up file" not in texts(svg)


@pytest.mark.parametrize("ending", ["svg", "pdf"])
def test_the_environment_changes_no_picture(paisim, trace, tmp_path, ending):
    settings = {"GNUTERM": "qt", "GNUPLOT_LIB": str(tmp_path), "LC_ALL": "ja_JP.eucJP",
                "LANGUAGE": "ja", "PANGO_LANGUAGE": "ja", "PANGOCAIRO_BACKEND": "none"}
    name = trace(1, 100, name="é.scm")
    paisim("plot", name, "-o", f"a.{ending}")
    paisim("plot", name, "-o", f"b.{ending}", env={**os.environ, **settings})
    assert (tmp_path / f"a.{ending}").read_bytes() == (tmp_path / f"b.{ending}").read_bytes()


def test_a_pdf_has_no_date_and_nowhere_to_hide_one(paisim, trace, tmp_path):
    paisim("plot", trace(1, 100), "-o", "a.pdf")
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert b"/Producer" in pdf and b"CreationDate" not in pdf
    assert b"/Filter" not in pdf[:pdf.index(b"stream")], "cairo compresses its streams"


def test_a_missing_baseline_comes_with_its_command(paisim, trace):
    done = paisim("plot", trace(1, 100), trace(4, 30, arguments=["a b"]), "-o", "a.svg", code=2)
    assert "paisim run fib.scm -m ideal --ces 1 --trace fib-1.jsonl -- 'a b'" in done.stderr


def test_two_different_runs_of_a_point_are_refused(paisim, trace):
    done = paisim("plot", trace(1, 100), trace(1, 101), "-o", "a.svg", code=2)
    assert "0.jsonl and 1.jsonl" in done.stderr


HEADER, OUTPUT, END = trace_lines(1, 100)


@pytest.mark.parametrize("text, message", [
    ("", "bad:1: the file is empty"),
    ("(display 1)\n", "bad:1: not a trace"),
    (HEADER[:60], "bad:1: the trace is truncated"),
    (HEADER.replace('"version": 1', '"version": 99'), "bad:1: this paisim does not know"),
    (HEADER.replace("program", "p"), 'bad:1: the header needs a "program"'),
    (HEADER + OUTPUT, "bad:3: the trace is truncated"),
    (HEADER + OUTPUT + END[:20], "bad:3: the trace is truncated"),
    (HEADER + "\n{oops\n" + END, "bad:3: "),
    (HEADER + "[]\n" + END, "bad:2: an event needs"),
    (HEADER + OUTPUT.replace('"t": 5', '"t": 500') + END, 'bad:3: "t" is earlier'),
    (HEADER + END + HEADER, "bad:3: text after"),
    (HEADER + END.replace("stats", "s"), '"stats"'),
    ("".join(trace_lines(1, 100, status=3)), "bad: the run failed (exit 3)"),
], ids=lambda value: value[-24:])
def test_a_bad_trace_is_named_and_the_old_chart_kept(paisim, tmp_path, text, message):
    (tmp_path / "bad").write_text(text, encoding="utf-8")
    (tmp_path / "a.svg").write_text("old")
    assert message in paisim("plot", "bad", "-o", "a.svg", code=2).stderr
    assert (tmp_path / "a.svg").read_text() == "old"


@pytest.mark.parametrize("text, message", [
    ("{\n oops", "results.json:2:"),
    ("{}", "not the results of a sweep"),
    ('{"format": "paisim-results", "version": 99, "points": []}', "newer"),
    ('{"format": "paisim-results", "version": 1, "points": [{}]}', "point 1"),
    ('{"format": "paisim-results", "version": 1, "points": []}', "nothing to draw"),
])
def test_bad_results_are_refused(paisim, tmp_path, text, message):
    (tmp_path / "results.json").write_text(text)
    assert message in paisim("plot", ".", "-o", "a.svg", code=2).stderr


@pytest.mark.parametrize("arguments, message", [
    (["-o", "a.svg"], "give traces"),
    (["0.jsonl"], "-o FILE"),
    (["0.jsonl", "-o", "a.gif"], ".svg, .png or .pdf"),
    (["0.jsonl", "-o", "0.jsonl"], "overwrite"),
    (["0.jsonl", "-o", "a.svg", "--kind", "pie"], "speedup"),
    (["0.jsonl", ".", "-o", "a.svg"], "is a folder"),
    (["absent.jsonl", "-o", "a.svg"], "absent.jsonl"),
])
def test_bad_usage(paisim, trace, arguments, message):
    trace(1, 100)
    assert message in paisim("plot", *arguments, code=2).stderr


def test_missing_gnuplot(paisim, trace, tmp_path):
    environment = {**os.environ, "PATH": str(tmp_path)}
    done = paisim("plot", trace(1, 100), "-o", "a.svg", code=5, env=environment)
    assert "gnuplot is missing" in done.stderr
    assert not (tmp_path / "a.svg").exists()


def test_real_traces_and_a_sweep_give_the_same_chart(paisim, chart, tmp_path):
    (tmp_path / "tasks.scm").write_text("(pmapcar (lambda (n) (compute n)) '(90000 50000 70000))")
    for ces in (1, 2, 4):
        paisim("run", "tasks.scm", "--ces", ces, "--trace", f"{ces}.jsonl")
    paisim("sweep", "tasks.scm", "--ces", "1,2,4", "--no-explain", "-o", "out")
    swept = (tmp_path / "out" / "speedup.svg").read_bytes()
    assert chart("1.jsonl", "2.jsonl", "4.jsonl") == swept
    assert chart("out") == swept
    assert chart("out/results.json") == swept
