"""Test-and-set over links: who each organisation excludes, what it costs, and when it livelocks."""
import json

import pytest
from conftest import ROOT

EXAMPLE = ROOT / "experiments/programs/libraries/organisations.scm"
ENGINES = ["single", "processes", "native"]
HOLD = 300000
LIMIT = ["--max-cycles", 100_000_000]

# Only the observer uses shared memory: a flag per group, which is set while a member is inside.
OBSERVER = """
(import (paisim organisations))
(define inside (list-tabulate (ce-count) (lambda (ce) (make-flag))))
(define (body acquire! release! barrier)
  (define flag (list-ref inside (group (current-ce))))
  (define (visit round)
    (compute {pause})
    (acquire!)
    (let ((start (clock)) (clash (test-and-set! flag)))
      (compute {hold})
      (clear! flag)
      (let ((end (clock)))
        (release!)
        (list (current-ce) start end (if clash 1 0)))))
  (map visit (iota 2)))
(define (group ce) {group})
(let-values (((visits messages) (run-organisation '{kind} body {options})))
  (for-each (lambda (visit) (display visit) (newline)) (apply append visits)))
"""

SYMMETRIC = "'order 'own-first 'retry (lambda (ce attempt) 0)"
EQUAL_INTERVALS = "'order 'own-first 'retry (lambda (ce attempt) 600000)"
COMMON_ORDER = "'order 'common 'retry (lambda (ce attempt) 0)"
STAGGERED = "'order 'own-first 'retry (lambda (ce attempt) (* ce 600000))"


def observe(paisim, kind, ces, *more, options="", group="0", pause="0", engine="single"):
    """Each stay inside the lock, as (CE, start, end), and whether two of one group clashed."""
    hold = HOLD // 100 if engine == "native" else HOLD
    program = OBSERVER.format(kind=kind, options=options, group=group, hold=hold, pause=pause)
    done = paisim("run", "-e", program, "--ces", ces, "--engine", engine, *more)
    rows = [tuple(map(int, line.strip("()").split())) for line in done.stdout.splitlines()]
    assert sorted(row[0] for row in rows) == sorted([*range(ces)] * 2)
    return [row[:3] for row in rows], any(row[3] for row in rows)


def overlaps(stays):
    return {(a[0], b[0]) for a in stays for b in stays
            if a[0] < b[0] and a[1] < b[2] and b[1] < a[2]}


def events(path, kind):
    return [event for event in map(json.loads, path.read_text().splitlines())
            if event.get("ev") == kind]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("kind", ["democratic", "tyrannic", "linear", "tree", "hardware"])
def test_one_holder_at_a_time(paisim, kind, engine):
    stays, clashed = observe(paisim, kind, 4, engine=engine)
    assert not clashed
    assert engine == "native" or not overlaps(stays)


def test_the_observer_sees_a_clash(paisim):
    assert observe(paisim, "tree", 4, options="'group (lambda (ce) ce)")[1]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_tree_excludes_within_a_group_only(paisim, engine):
    groups = [0, 1, 2, 1, 1, 2, 2]
    stays, clashed = observe(paisim, "tree", 7, options="'group group", engine=engine,
                             group="(vector-ref #(0 1 2 1 1 2 2) ce)")
    assert not clashed
    if engine != "native":
        met = {frozenset((groups[a], groups[b])) for a, b in overlaps(stays)}
        assert {1, 2} in met
        assert all(len(pair) == 2 for pair in met)


def test_a_linear_holder_is_interrupted_only_from_above(paisim, tmp_path):
    during = []
    for seed in range(4):
        stays, _ = observe(paisim, "linear", 5, "--trace", "t.jsonl", "--seed", seed,
                           pause="(random 2000000)")
        assert not overlaps(stays)
        during += [(holder, send) for send in events(tmp_path / "t.jsonl", "send")
                   for holder, start, end in stays
                   if start < send["t"] < end and send["as"] == "interrupt"]
    assert any(send["to"] == holder for holder, send in during)
    assert all(send["ce"] > holder for holder, send in during)


@pytest.mark.parametrize("ces", [2, 3])
@pytest.mark.parametrize("options", [SYMMETRIC, EQUAL_INTERVALS])
def test_symmetry_livelocks(paisim, tmp_path, ces, options):
    program = f"""(import (paisim organisations))
                  (run-organisation 'democratic
                                    (lambda (acquire! release! barrier) (acquire!) (exit 0))
                                    {options})"""
    paisim("run", "-e", program, "--ces", ces, *LIMIT, "--engine", "single", "--trace", "t.jsonl",
           code=4)
    late = [send for send in events(tmp_path / "t.jsonl", "send") if send["t"] > 95_000_000]
    assert {send["ce"] for send in late} == set(range(ces))


@pytest.mark.parametrize("ces", [2, 3])
@pytest.mark.parametrize("remedy", [COMMON_ORDER, STAGGERED])
def test_each_remedy_cures_it(paisim, ces, remedy):
    stays, _ = observe(paisim, "democratic", ces, *LIMIT, options=remedy)
    assert not overlaps(stays)


@pytest.mark.parametrize("engine", ENGINES[1:])
@pytest.mark.parametrize("remedy", [COMMON_ORDER, STAGGERED])
def test_the_remedies_on_the_other_engines(paisim, remedy, engine):
    assert not observe(paisim, "democratic", 2, options=remedy, engine=engine)[1]


@pytest.mark.parametrize("call, message", [
    ("'anarchic list", "expected democratic"),
    ("'tree list 'fan-out 0", "bad value: fan-out"),
    ("'tree list 'group (lambda (ce) 1)", "itself or an ancestor"),
])
def test_mistakes(paisim, call, message):
    program = f"(import (paisim organisations)) (run-organisation {call})"
    assert message in paisim("run", "-e", program, code=1).stderr


@pytest.mark.slow
def test_the_comparison(paisim, tmp_path):
    expected = {"democratic": 9, "tyrannic": 2.25, "linear": 3.75, "tree": 3, "hardware": 0}
    paisim("sweep", EXAMPLE, "--no-explain",
           "--ces", "2,4", "--vary", "argument=" + ",".join(expected),
           "-o", "out", "--", 1)
    points = json.loads((tmp_path / "out/results.json").read_text())["points"]
    assert expected == {point["settings"]["argument"]: point["stats"]["figures"]["messages_alone"]
                        for point in points if point["ces"] == 4}
    paisim("plot", "out", "--kind", "value", "--of", "messages_alone,cycles_alone", "-o", "c.svg")
    chart = (tmp_path / "c.svg").read_text()
    assert "messages_alone" in chart and "cycles_alone (log scale)" in chart
