"""The kinds of `paisim plot` other than plain speedup. A stand-in for gnuplot that echoes its
script shows the numbers; the real one shows that they can be drawn."""
import json
import os
from xml.etree import ElementTree

import pytest

WORK, OVERHEAD, IDLE, COLLECTION = 0x2070B0, 0xF0A830, 0xF0F0F0, 0x202020
OVER_TIME = ["timeline", "runnable"]


def event(time, ce, name, **fields):
    return {"t": time, "ce": ce, "ev": name, **fields}


def end(time, **stats):
    return event(time, 0, "end", status=0, stats={"cycles": time, "measured_cycles": time, **stats})


# 720 cycles, so a column is a cycle.
STORY = [
    event(0, 0, "spawn", pid=0), event(0, 0, "start", pid=0),
    event(100, 0, "spawn", pid=1, parent=0, work=75),
    event(150, 1, "steal", pid=1, **{"from": 0}), event(200, 1, "start", pid=1),
    event(300, 0, "suspend", pid=0, work=200),
    event(500, 1, "gc", cycles=100),
    event(600, 1, "resume", pid=0, by=1, work=300), event(600, 1, "terminate", pid=1),
    event(650, 0, "start", pid=0), event(720, 0, "terminate", pid=0, work=70), end(720),
]


@pytest.fixture
def trace(tmp_path):
    def write(events, ces=2, name="story.scm", **machine):
        header = {"format": "paisim-trace", "version": 1, "model": 1,
                  "program": {"name": name, "text": "", "arguments": []},
                  "machine": {"name": "box", "processors": ces, "cycle_ns": 10, **machine}}
        path = tmp_path / f"{ces}.jsonl"
        path.write_text("".join(json.dumps(line) + "\n" for line in [header, *events]))
        return path.name

    return write


@pytest.fixture
def data(paisim, tmp_path):
    """The rows of one of the script's data blocks."""
    (tmp_path / "gnuplot").write_text("#!/bin/sh\nexec cat\n")
    (tmp_path / "gnuplot").chmod(0o755)

    def read(block, *arguments):
        environment = {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"}
        paisim("plot", *arguments, "-o", "script.svg", env=environment)
        text = (tmp_path / "script.svg").read_text().split(f"${block} << END\n")[1]
        return [list(map(float, line.split())) for line in text.split("END")[0].splitlines()
                if not line.startswith("#")]

    return read


@pytest.fixture
def texts(paisim, tmp_path):
    def draw(*arguments):
        paisim("plot", *arguments, "-o", "a.svg")
        found = ElementTree.parse(tmp_path / "a.svg").iter("{http://www.w3.org/2000/svg}text")
        return {"".join(text.itertext()).strip() for text in found}

    return draw


def shares(image, ce, column):
    pixels = [row[column] for row in image[ce * len(image) // 2:(ce + 1) * len(image) // 2]]
    return {colour: pixels.count(colour) / len(pixels) for colour in pixels}


def test_the_timeline_shows_what_each_ce_did(data, trace):
    image = data("image", trace(STORY), "--kind", "timeline")
    assert shares(image, 0, 50) == {WORK: 0.75, OVERHEAD: 0.25}
    expected = {(1, 50): IDLE, (1, 120): OVERHEAD, (1, 180): OVERHEAD, (0, 200): WORK,
                (0, 350): IDLE, (1, 350): WORK, (0, 450): COLLECTION, (1, 450): COLLECTION,
                (1, 550): WORK, (0, 620): OVERHEAD, (1, 620): IDLE, (0, 719): WORK}
    for (ce, column), colour in expected.items():
        assert shares(image, ce, column) == {colour: 1}, (ce, column)


def test_a_window_cuts_processes_and_marks(data, trace):
    arguments = [trace(STORY), "--kind", "timeline", "--from", 100, "--to", 500]
    assert data("stays", *arguments) == [[0, 0.5, 0, 0], [0.25, 1, 1, 1]]
    assert data("steal_marks", *arguments) == [[0.125, 1]]
    assert shares(data("image", *arguments), 1, 700) == {COLLECTION: 1}


def test_runnable_counts_the_processes(data, trace):
    counts = data("counts", trace(STORY), "--kind", "runnable")
    assert [counts[t][1:] for t in (50, 150, 250, 350, 620)] == [
        [1, 0, 0], [1, 1, 0], [2, 0, 0], [1, 0, 1], [0, 1, 0]]


@pytest.mark.slow
def test_the_timeline_is_labelled(texts, trace):
    assert {"Timeline of story on box, 2 CEs", "Simulated time (µs)", "1 steal", "1 collection",
            "program work", "idle"} <= texts(trace(STORY), "--kind", "timeline")


def test_time_efficiency_and_breakdown(data, trace):
    one = trace([end(1000, seconds=1e-5, per_ce=[{"work": 900, "gc": 100}])], ces=1)
    two = trace([end(625, seconds=6.25e-6, per_ce=[{"work": 500, "spin": 125},
                                                   {"memory": 250, "idle": 375}])])
    assert data("data", one, two, "--kind", "efficiency") == [[1, 100, 100, 100], [2, 80, 80, 80]]
    assert data("data", two, "--kind", "time") == [[2, 6.25, 6.25, 6.25]]
    assert data("data", two, "--kind", "breakdown") == [[1, 2, 0, 40, 60, 60, 70, 100, 100]]


def test_every_kind_from_real_runs(paisim, texts, tmp_path):
    (tmp_path / "p.scm").write_text("(pmapcar (lambda (n) (compute n)) '(900000 900000 900000))")
    for ces in (1, 4):
        paisim("run", "p.scm", "-m", "ideal", "--ces", ces, "--trace", f"{ces}.jsonl")
    paisim("sweep", "p.scm", "-m", "ideal", "--ces", "1,4", "--no-explain", "-o", "out")
    assert "p (work/span 3.0)" in texts("1.jsonl", "4.jsonl", "--bound")
    for kind in ("time", "efficiency", "breakdown"):
        assert {"p"} < texts("1.jsonl", "4.jsonl", "--kind", kind) == texts("out", "--kind", kind)
    for kind in OVER_TIME:
        paisim("plot", "4.jsonl", "--kind", kind, "-o", "a.pdf")
        assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
def test_a_busy_timeline_of_256_ces_is_small(texts, trace, tmp_path):
    events = []
    for pid in range(20000):
        events += [event(pid * 10, pid * 97 % 256, "start", pid=pid),
                   event(pid * 10, pid * 97 % 256, "steal", pid=pid)]
    assert "20000 steals" in texts(trace([*events, end(200000)], ces=256), "--kind", "timeline")
    assert (tmp_path / "a.svg").stat().st_size < 400_000


@pytest.mark.parametrize("kind", OVER_TIME)
def test_a_truncated_trace_is_drawn_with_a_warning(paisim, trace, tmp_path, kind):
    done = paisim("plot", trace(STORY[:6]), "--kind", kind, "-o", "a.svg")
    assert "warning: 2.jsonl:8: the trace is truncated" in done.stderr
    assert "(truncated" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize("kind", OVER_TIME)
def test_nonsense_is_drawn_as_far_as_it_goes(texts, trace, kind):
    huge = 2**63 - 1
    events = [event(1, 0, "terminate", pid=7), event(1, 1, "start", pid=huge),
              event(2, 0, "start", pid=huge, work=[]), event(3, 0, "gc", cycles=huge),
              event(4, 1, "suspend", pid="x"), event(5, 0, "migrate", pid=1, work=huge),
              event(6, 1, "new", pid=-4), event(huge, 0, "gc", cycles=huge), end(huge)]
    assert "Simulated time (cycles)" in texts(trace(events, cycle_ns="fast"), "--kind", kind)


@pytest.mark.parametrize("kind", ["timeline", "breakdown"])
def test_names_stay_text(texts, trace, kind):
    name = "`echo a` \"b_c' @d"
    path = trace([end(9, per_ce=[{"work": 9}])], name=name + ".scm")
    assert any(name in text for text in texts(path, "--kind", kind))


@pytest.mark.parametrize("arguments, message", [
    ([".", "--kind", "timeline"], "paisim run PROGRAM"),
    ([".", "--bound"], "paisim run PROGRAM"),
    (["2.jsonl", "2.jsonl", "--kind", "runnable"], "one trace"),
    (["2.jsonl", "--kind", "time", "--bound"], "--kind speedup"),
    (["2.jsonl", "--from", "3"], "--kind timeline"),
    (["2.jsonl", "--kind", "timeline", "--from", "3", "--to", "3"], "later than"),
    (["2.jsonl", "--kind", "timeline", "--from", "900"], "ends at cycle 720"),
    (["2.jsonl", "--kind", "breakdown"], "per_ce"),
    (["2.jsonl", "--kind", "efficiency"], "--ces 1"),
])
def test_the_wrong_input_gets_advice(paisim, trace, arguments, message):
    trace(STORY)
    assert message in paisim("plot", *arguments, "-o", "a.svg", code=2).stderr
