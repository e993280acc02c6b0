"""paisim profile: that it is exact, where it puts each cycle, and what-if gains."""
import json

import pytest

from conftest import ROOT, long_case

ACTIVITIES = ["work", "overhead", "memory", "spin", "gc"]
IDEAL = ("-m", "ideal")
MIXED = """(import (scheme base) (scheme write) (srfi 1) (srfi 230) (paisim))
(define-syntax twice (syntax-rules () ((_ e) (begin e e))))
(define count (make-atomic-fxbox 0))
(define total 0)
(define add! (exlambda (n) (set! total (+ total n))))
(define (fib n)
  (if (< n 2)
      n
      (+ (future (fib (- n 1)))
         (fib (- n 2)))))
(define (task i)
  (twice (add! (length (make-list 3000 (* 1.5 i)))))
  (atomic-fxbox+/fetch! count 1)
  (call/cc (lambda (k) (for-each (lambda (x) (if (> x i) (k x))) (iota 9)))))
(define waiter
  (future (let wait ((tries 0))
            (if (and (< (atomic-fxbox-ref count) 6) (< tries 300))
                (wait (+ tries 1))))))
(pmapcar task (iota 6))
(par-or (fib 8) (let forever () (forever)))
(spawn (compute 1000000000))
(display (guard (e (#t 'caught)) (raise (touch waiter))))
"""


@pytest.fixture
def profile(paisim, tmp_path):
    def run(text, *options, code=0):
        (tmp_path / "p.scm").write_text(text)
        found = json.loads(paisim("profile", "p.scm", "--json", *options, code=code).stdout)
        found["by_line"] = {row["at"] and int(row["at"].split(":")[1]): row
                            for row in found["lines"]}
        assert len(found["by_line"]) == len(found["lines"])
        return found

    return run


def assert_exact(paisim, tmp_path, found, *arguments):
    paisim("run", *arguments, "--engine", "single", "--stats", "s.json")
    stats = json.loads((tmp_path / "s.json").read_text())
    assert found["cycles"] == stats["cycles"]
    for activity in ACTIVITIES:
        assert min(row[activity] for row in found["lines"]) >= 0
        assert sum(row[activity] for row in found["lines"]) == sum(
            ce[activity] for ce in stats["per_ce"])
    assert sum(row["span"] for row in found["lines"]) == found["span_cycles"]


@pytest.mark.parametrize("policy", ["fifo", "lazy"])
@pytest.mark.parametrize("machine", ["ideal", "alliant-fx80", "xeon-e7", long_case("bbn-butterfly"),
                                     long_case("origin-2000")])
def test_lines_add_up_to_the_statistics_of_an_unprofiled_run(paisim, tmp_path, profile, machine,
                                                             policy):
    options = ("-m", machine, "-p", 4, "--set", f"scheduler.policy={policy}",
               "--set", "heap.initial_bytes=65536")
    found = profile(MIXED, *options)
    assert_exact(paisim, tmp_path, found, "p.scm", *options)


@pytest.mark.parametrize("name", ["fib", "sort", long_case("tarai"), long_case("tree-sum")])
def test_the_shipped_programs_are_profiled_exactly(paisim, tmp_path, name):
    program = ROOT / "experiments" / "programs" / f"{name}.scm"
    assert_exact(paisim, tmp_path, json.loads(paisim("profile", program, "--json").stdout), program)


@pytest.mark.parametrize("machine", ["ideal", "alliant-fx80", "origin-2000"])
def test_small_objects_cost_the_same_when_the_vm_makes_them(paisim, tmp_path, profile, machine):
    """A profiled run calls these primitives, and any other does their work in the VM."""
    options = ("-m", machine, "-p", 2, "--set", "heap.initial_bytes=65536")
    found = profile("""
        (define-record-type point (make-point x y) point? (x point-x) (y point-y))
        (define (make i) (list (vector i 'a) (make-vector (modulo i 7) i) (make-point i i)))
        (pmapcar (lambda (n) (map make (iota n))) '(3000 4000))""", *options)
    assert_exact(paisim, tmp_path, found, "p.scm", *options)


def test_a_line_has_the_prices_of_its_own_steps(profile):
    lines = profile("""(define (f x)
      (compute 1000)
      (if (> x 0)
          (compute 20000)
          (compute 300000)))
      (f 1) (f 1) (f 0)""", *IDEAL)["by_line"]
    call = lines[2]["work"] // 3 - 1000
    assert 0 < call < 20
    assert lines[2]["work"] == 3 * (1000 + call)
    assert [lines[4]["work"] // 100, lines[5]["work"] // 100] == [400, 3000]


@pytest.mark.parametrize("policy", ["fifo", "lazy"])
def test_time_in_a_built_in_belongs_to_the_line_that_called_it(profile, policy):
    lines = profile("""(define items (iota 10000))
      (define (same x)
        x)
      (define (go)
        (map same items))
      (touch (future (go)))
      (call/cc (lambda (k) (k 1)))
      (apply + items)""", *IDEAL, "--set", f"scheduler.policy={policy}")["by_line"]
    assert lines[3]["work"] == 10000
    assert lines[5]["work"] > 50000 > 100 > lines[7]["work"] and lines[8]["work"] >= 10000


def test_a_continuation_goes_back_to_its_own_line(profile):
    lines = profile("""(define again #f)
      (define turns 0)
      (define (go) (call/cc (lambda (k) (set! again k))) (compute 1000)
        (set! turns (+ turns 1))
        (if (< turns 50) (again #f)))
      (go)""", *IDEAL)["by_line"]
    assert lines[3]["work"] > 50000 > 5000 > lines[5]["work"]


def test_each_activity_falls_to_its_cause(profile):
    found = profile("""(define flag (make-flag))
      (define (task i)
        (let retry ()
          (if (test-and-set! flag) (retry)))
        (compute 50000)
        (clear! flag)
        (make-vector 20000 i))
      (pmapcar task (iota 8))""", "-m", "modern-smp", "-p", 4, "--set", "heap.initial_bytes=65536",
                    "--set", "scheduler.policy=fifo")
    leaders = [max(found["by_line"], key=lambda line: found["by_line"][line][activity])
               for activity in ACTIVITIES]
    assert leaders == [5, 8, 7, 4, 7]


SLACK = """(define (long) (do ((i 0 (+ i 1))) ((= i 100)) (compute 10000)))
(define (short) (do ((i 0 (+ i 1))) ((= i 100000))))
(pcall list (long) (short) (short) (short))
"""


def test_what_if_speeds_up_only_the_run_that_waits_for_the_line(profile):
    found = profile(SLACK, *IDEAL, "--what-if")
    long, short = found["by_line"][1], found["by_line"][2]
    alone = short["work"] / 3
    slowest = max(long["work"], alone)
    assert long["gain"] == pytest.approx(slowest / max(long["work"] / 2, alone), rel=0.002)
    assert short["gain"] == pytest.approx(slowest / max(long["work"], alone / 2), rel=0.002)
    assert sorted([long["span"], short["span"]])[0] < 10


def test_what_if_halves_a_lines_work_and_nothing_else(profile):
    found = profile("(define v (make-vector 9000 0))\n(vector-map (lambda (x) (* x 2.5)) v)",
                    "-p", 1, "--what-if")
    line = found["by_line"][2]
    assert line["gain"] == pytest.approx(found["cycles"] / (found["cycles"] - line["work"] / 2),
                                         abs=1e-4)


def test_folded_stacks_keep_callers_apart_and_names_as_text(paisim, tmp_path, profile):
    found = profile("""(define (|a;b| n) (if (> n 0) (begin (|a;b| (- n 1)) (compute 1000))))
      (define (left) (|a;b| 1) 0)
      (define (right) (|a;b| 30) 0)
      (left) (right)""", *IDEAL, "--folded", "p.folded")
    rows = [line.rsplit(" ", 1) for line in (tmp_path / "p.folded").read_text().splitlines()]
    stacks = dict(rows)
    assert int(stacks["(top level) p.scm:4;left p.scm:2;a_b p.scm:1"]) // 1000 == 1
    assert int(stacks["(top level) p.scm:4;right p.scm:3;a_b p.scm:1"]) // 1000 == 30
    assert sum(int(cycles) for _, cycles in rows) == sum(row["work"] for row in found["lines"])
    assert found["procedures"][0]["name"] == "a;b"


def test_the_source_is_annotated_in_every_file(paisim, tmp_path):
    (tmp_path / "lib.scm").write_text("(define (slow) (compute 1234000))\r\n")
    (tmp_path / "p.scm").write_text('(load "lib.scm")\n' + ";\n" * 9 + '(slow) (display "\x1b")\n')
    text = paisim("profile", "p.scm", *IDEAL).stdout
    row = next(line for line in text.splitlines() if "(define (slow)" in line)
    assert "1,234,0" in row and "99.9%" in row
    assert "..." in text and "\x1b" not in text


def test_a_failing_run_is_profiled_as_far_as_it_went(profile):
    assert profile("(compute 5000)\n(car 1)", *IDEAL, code=1)["by_line"][1]["work"] >= 5000


def test_the_stacks_cannot_overwrite_the_program(paisim, tmp_path):
    (tmp_path / "p.scm").write_text("1")
    assert "would overwrite" in paisim("profile", "p.scm", "--folded", "p.scm", code=2).stderr
