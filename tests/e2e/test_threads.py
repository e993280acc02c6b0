"""(paisim threads) and (paisim tasks): speedup, preemption, stopping, and their manual."""
import re

import pytest
from conftest import ROOT, long_case

EXAMPLES = ROOT / "experiments" / "programs" / "libraries"
SETTINGS = [pytest.param(["--engine", engine, "--set", f"scheduler.policy={policy}"],
                         id=f"{engine}-{policy}")
            for engine in ("single", "processes", "native") for policy in ("fifo", "lazy")]


@pytest.fixture
def program(tmp_path):
    def write(text):
        path = tmp_path / "program.scm"
        path.write_text(f"(import (paisim threads) (paisim tasks))\n{text}")
        return path

    return write


@pytest.mark.parametrize("setting", [s for s in SETTINGS if "native" not in s.id])
def test_busy_threads_speed_up(paisim, program, setting):
    busy = program("""
        (define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
        (define (start i) (jfork (lambda () (fib 16))))
        (define before (clock))
        (assert (= (run-threads (lambda () (apply + (map join (map start (iota 16)))))) 15792))
        (display (- (clock) before))""")
    one, eight = (int(paisim("run", busy, "--quiet", "--machine", "alliant-fx80", "--ces", ces,
                             *setting).stdout) for ces in (1, 8))
    assert one / eight > 5


# This loops until a deadline. On `native`, a fixed count could finish within one time slice.
STARVING = """
    (define done? #f)
    (define (spin)
      (let ((deadline (+ (clock) 10000000)))
        (do () ((or done? (> (clock) deadline)) (if done? 'released 'starved)))))
    (display (run-threads (lambda () (fork (lambda () (set! done? #t))) (spin))
                          'time-slice {}))"""


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_timer_prevents_starvation(paisim, program, setting):
    done = paisim("run", program(STARVING.format(10000)), "--quiet", "--ces", 1, *setting)
    assert done.stdout == "released"


def test_without_a_slice_nothing_is_preempted(paisim, program):
    assert paisim("run", program(STARVING.format(0)), "--quiet", "--ces", 1).stdout == "starved"


@pytest.mark.parametrize("setting", SETTINGS)
def test_exit_ends_a_subtree_on_other_ces(paisim, program, setting):
    done = paisim("run", program("""
        (define places (make-vector 3 #f))
        (define (main)
          (define root (make-task #f))
          (do ((i 0 (+ i 1)) (task root (make-task task))) ((= i 3))
            ((task 'make-thread) (lambda () (do () (#f) (vector-set! places i (current-ce))))))
          (do () ((every values (vector->list places))))
          (display (sort (cons (current-ce) (vector->list places)) <))
          ((root 'exit) 'over)
          (vector-fill! places #f)
          (compute 1000000)
          (list (root 'result) places))
        (display (run-threads main))"""), "--quiet", "--ces", 4, *setting)
    assert done.stdout == "(0 1 2 3)(over #(#f #f #f))"


def test_no_process_is_left(paisim, program):
    """Processes that were never freed would show in the peak count."""
    done = paisim("run", program("(run-threads void) (run-threads void) (run-threads void)"),
                  "--ces", 4)
    assert int(re.search(r"(\d+) at the peak", done.stderr)[1]) <= 5


def test_a_deadlock_names_the_waits(paisim, program):
    done = paisim("run", program("""
        (run-threads (lambda () (fork (lambda () ((current-thread) 'suspend)))
                                ((make-task #f) 'result)))"""), code=1)
    assert "deadlock, every thread waits: (0 result) (1 suspended)" in done.stderr


@pytest.mark.parametrize("body, options, code, verdict", [
    ("(bump)", [], 1, "assertion failed"),
    ("(acquire m) (bump) (release m)", ["--random", "--runs", 30], 0, "in 30 runs: no error"),
    long_case("(acquire m) (bump) (release m)", [], 0, "complete up to its bound"),
])
@pytest.mark.slow
def test_explore_tells_a_mutex_from_none(paisim, program, body, options, code, verdict):
    done = paisim("explore", program(f"""
        (define m (make-mutex))
        (define total 0)
        (define (bump) (set! total (+ total 1)))
        (define (add) {body})
        (run-threads (lambda () (fork add) (add)))
        (assert (= total 2))"""), "--ces", 2, "--preemptions", 1, "--first", *options,
                  code=code)
    assert verdict in done.stdout


@pytest.mark.parametrize("ces", [1, 8])
@pytest.mark.parametrize("name, arguments, answer",
                         [("threads", [10, 100], "168\n"), ("parallel-or", [], "-100\n")])
def test_examples(paisim, name, arguments, answer, ces):
    done = paisim("run", EXAMPLES / f"{name}.scm", "--quiet", "--ces", ces, "--", *arguments)
    assert done.stdout == answer


def test_the_manual_gives_its_values(paisim, tmp_path):
    page = (ROOT / "docs" / "libraries.md").read_text(encoding="utf-8")
    libraries = "sync|threads|tasks|interrupts"
    blocks = re.findall(rf"^```scheme\n(\(import \(paisim (?:{libraries})\).*?)^```",
                        page, re.MULTILINE | re.DOTALL)
    assert blocks
    for block in blocks:
        forms = re.split(r"^(?=\S)", block, flags=re.MULTILINE)
        (tmp_path / "page.scm").write_text(
            "".join(f"(write {form}\n)(newline)" if "; => " in form else form for form in forms))
        values = re.findall(r"; => (.*)", block)
        assert paisim("run", "page.scm", "--quiet").stdout.splitlines() == values
