"""`paisim races`. In tests/races, the lines marked `; here` are just those that race."""
import json
import random
import re

import pytest

from conftest import ROOT, long_case

FOLDER = ROOT / "tests" / "races"
PROGRAMS = sorted(path.stem for path in FOLDER.glob("*.scm"))
LAZY = ("--set", "scheduler.policy=lazy")


def check(paisim, *arguments, code=None):
    done = paisim("races", "--json", *arguments, code=code)
    report = json.loads(done.stdout)
    assert report["finished"], done.stderr
    assert done.returncode == bool(report["races"])
    return report


def line_of(place):
    return int(place.split(":")[-2])


def assert_marked_lines_race(paisim, name, *options):
    path = FOLDER / f"{name}.scm"
    lines = path.read_text().splitlines()
    races = check(paisim, path, *options, code=int(";; races: yes" in lines))["races"]
    places = [race[side]["at"] for race in races for side in ("first", "second")]
    assert all(place.startswith(str(path)) for place in places)
    assert set(map(line_of, places)) == {
        number for number, line in enumerate(lines, 1) if line.endswith("; here")}


@pytest.mark.parametrize("policy, ces", [
    ("fifo", 8), ("lazy", 1), long_case("fifo", 1), long_case("lazy", 8), long_case("steal", 3)])
@pytest.mark.parametrize("name", PROGRAMS)
def test_the_marked_lines_race(paisim, name, policy, ces):
    assert_marked_lines_race(paisim, name, "--ces", ces, "--set", f"scheduler.policy={policy}")


@pytest.mark.parametrize("name", ["across-collections", "table-readers"])
def test_the_programs_about_collections_collect(paisim, tmp_path, name):
    paisim("run", FOLDER / f"{name}.scm", "--stats", "stats.json")
    assert json.loads((tmp_path / "stats.json").read_text())["collections"] > 0


@pytest.mark.parametrize("machine", ["alliant-fx80", "xeon-e7"])
@pytest.mark.parametrize("name", ["across-collections", "locks", "threads-unlocked", "records"])
def test_watching_changes_no_cycle(paisim, tmp_path, name, machine):
    options = (FOLDER / f"{name}.scm", "--machine", machine, "--ces", 4,
               "--set", "scheduler.policy=fifo")
    paisim("run", *options, "--stats", "stats.json")
    plain = json.loads((tmp_path / "stats.json").read_text())
    assert check(paisim, *options)["cycles"] == plain["cycles"]


@pytest.mark.parametrize("options", [(), LAZY])
def test_a_report_tells_how_each_process_came_to_be(paisim, options):
    program = ("(define (run n)\n"
               "  (par (touch (future\n"
               "    (set! n 1)))\n"
               "    (begin (compute 100000) n)))\n"
               "(run 0)")
    [race] = check(paisim, "-e", program, *options)["races"]
    assert (race["type"], race["name"]) == ("variable", "n")
    assert (race["first"]["kind"], race["first"]["at"]) == ("write", "-e:3:11")
    assert (race["second"]["kind"], line_of(race["second"]["at"])) == ("read", 4)
    lineage = race["first"]["lineage"]
    assert [birth["kind"] for birth in lineage] == ["future", "operand", "main"]
    assert [line_of(birth["at"]) for birth in lineage[:2]] == [2, 2]


@pytest.mark.parametrize("name, expected", [
    ("records", [("record", 3)]),
    ("table-writers", [("hash table", 2)]),
    ("across-collections", [("pair", 2), ("string", 3), ("vector", 4)]),
])
def test_a_report_tells_where_the_object_was_made(paisim, name, expected):
    races = check(paisim, FOLDER / f"{name}.scm")["races"]
    assert sorted((race["type"], line_of(race["made_at"])) for race in races) == expected


def test_duplicates_are_folded(paisim):
    text = paisim("races", FOLDER / "counter.scm", code=1).stdout
    assert text.count("Race on the variable total") == 1
    assert "a parallel operand made at" in text


def test_a_clean_verdict_gives_its_limits(paisim):
    text = paisim("races", FOLDER / "one-closure.scm").stdout
    assert text.startswith("No races") and "paisim explore" in text


def test_a_run_that_stops_gets_no_clean_verdict(paisim):
    assert "not checked" in paisim("races", "-e", "(suspend)", code=3).stdout


def test_the_native_engine_is_refused(paisim):
    assert "native" in paisim("races", "-e", "1", "--engine", "native", code=2).stderr


@pytest.mark.long
@pytest.mark.parametrize("program", [
    "(define v (make-vector {n} 0)) (pmapcar (lambda (i) (vector-set! v i i)) (iota {n}))",
    "(define n 0) (define add! (exlambda () (set! n (+ n 1))))"
    "(pmapcar (lambda (i) (add!) (add!)) (iota {n}))",
    "(define n 0) (touch (fold (lambda (i last) (future (begin (touch last) (set! n i))))"
    " 0 (iota {n})))",
])
def test_memory_grows_no_faster_than_the_processes(paisim_with_peak, program):
    small, large = (paisim_with_peak("races", "-e", program.format(n=n))[1]
                    for n in (20000, 80000))
    assert large < 6 * small


# ---- Random programs, against `explore` ----

LOCATIONS = [("x", "(set! x {})"), ("y", "(set! y {})"), ("(car p)", "(set-car! p {})"),
             ("(vector-ref v 0)", "(vector-fill! v {})"), ("(field r)", "(set-field! r {})")]

# Updates under a lock only add, and give no value. So without a race there is one output.
PRELUDE = """
(define-record-type box (make-box field) box? (field field set-field!))
(define x 0) (define p (list 0)) (define v (vector 0 0)) (define r (make-box 0))
(define exclusively (exlambda (thunk) (thunk) 0))
(define flag (make-flag))
(define (flagged thunk) (let spin () (if (test-and-set! flag) (spin))) (thunk) (clear! flag) 0)
"""


def random_expression(rng, locations, locks, depth):
    read, write = rng.choice(locations)
    if depth == 0:
        add = write.format(f"(+ {read} {rng.randint(1, 9)})")
        return rng.choice([read, read, f"(begin {write.format(rng.randint(1, 9))} 0)",
                           *(f"({lock} (lambda () {add}))" for lock in locks)])
    a, b = (random_expression(rng, locations, locks, rng.randrange(depth)) for _ in range(2))
    return rng.choice([f"(pcall list {a} {b})", f"(list {a} {b})",
                       f"(let* ((f (future {a})) (b {b})) (list (touch f) b))",
                       f"(let* ((f (future {a})) (a (touch f))) (list a {b}))"])


def random_program(seed, locks):
    rng = random.Random(seed)
    locations = rng.sample(LOCATIONS, 2)
    a, b = (random_expression(rng, locations, locks, rng.randint(0, 2))
            for _ in range(2))
    return (f"{PRELUDE}(let ((y 0))\n(display (pcall list {a}\n{b}))\n"
            f"(display (list {' '.join(read for read, _ in locations)})))")


@pytest.mark.parametrize("seeds", [range(5), long_case(range(5, 150))])
@pytest.mark.parametrize("locks", [(), ("exclusively", "flagged")])
def test_a_race_is_reported_whenever_explore_finds_two_outputs(paisim, seeds, locks):
    """The order in which one run takes a lock can hide a race. One of the schedules shows it."""
    differing = 0
    for seed in seeds:
        program = ("-e", random_program(seed, locks))
        done = paisim("explore", *program, "--ces", 4, "--determinate", "--preemptions", 1,
                      "--runs", 30, code=None)
        schedules = re.findall(r"^  schedule: +(\S+)$", done.stdout, re.MULTILINE)
        assert done.returncode == (len(schedules) > 1), done.stderr
        if len(schedules) > 1:
            differing += 1
            assert all(check(paisim, *program, *options)["races"]
                       for options in (("--ces", 4), ("--ces", 1, *LAZY))) or (
                locks and any(check(paisim, *program, "--ces", 4, "--schedule", schedule)["races"]
                              for schedule in schedules)), program[1]
    assert differing > 0
