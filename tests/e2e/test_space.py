"""Programs stay within the memory that they should need."""
import json

import pytest

MEGABYTE = 1 << 20
SMALL_HEAP = ["--set", "heap.initial_bytes=65536", "--set", f"heap.max_bytes={MEGABYTE}",
              "--set", "heap.max_stack_bytes=65536"]


@pytest.fixture
def measure(paisim_with_peak, tmp_path):
    """Runs a program, and returns its output, its statistics and its peak resident bytes."""

    def run(program, *options, code=0):
        statistics = tmp_path / "statistics.json"
        done, peak = paisim_with_peak("run", "-e", program, "--quiet", "--engine", "single",
                                      "--ces", "2", "--stats", statistics, *options, code=code)
        return done.stdout, json.loads(statistics.read_text()), peak

    return run


@pytest.mark.slow
def test_a_million_suspended_processes(measure):
    output, statistics, peak = measure("""
        (define started 0)
        (do ((i 0 (+ i 1))) ((= i 1000000))
          (spawn (begin (set! started (+ started 1)) (suspend))))
        (touch (future 0))
        (display started)""", "--ces", "1")
    assert output == "1000000"
    assert statistics["processes_peak"] > 1000000
    assert peak < 1000 * MEGABYTE


def test_recursion_a_million_deep_inside_a_future(measure):
    output, _, peak = measure("""
        (define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))
        (display (future (depth 1000000)))""")
    assert output == "1000000"
    assert peak < 300 * MEGABYTE


ENDLESS_LOOPS = {
    "tail-call": "(let loop ((n 0)) (cond ((list n) (apply loop (list (+ n 1))))))",
    "call-cc": "(let loop () (call/cc (lambda (k) (loop))))",
    "re-entry": "(let ((k (call/cc values))) (k (begin (call/cc values) k)))",
    "future": "(let loop () (touch (future 0)) (loop))",
    "par-or": "(let loop () (par-or (suspend) 1) (loop))",
    "pcond": "(let loop () (pcond (#f 0) (else (loop))))",
    "exlambda": "(define f (exlambda () 0)) (let loop () (f) (loop))",
    "delay-force": "(define (chain) (delay-force (chain))) (force (chain))",
    "kernel-future": "(import (paisim kernel)) (let loop () (touch (future 0)) (loop))",
    "kernel-par-or": "(import (paisim kernel ep)) (let loop () (par-or (suspend) 1) (loop))",
}


@pytest.mark.parametrize("loop", ENDLESS_LOOPS)
@pytest.mark.slow
def test_endless_loop_is_flat(measure, loop):
    """The cycle limit ends the run, by when it has allocated many times the size of the heap."""
    _, statistics, _ = measure(ENDLESS_LOOPS[loop], *SMALL_HEAP, "--max-cycles", "4000000000",
                               code=4)
    assert statistics["collections"] > 50
    assert statistics["processes_peak"] < 20


@pytest.mark.parametrize("collector", ["sequential", "parallel"])
def test_pmapcar_over_a_long_list(measure, collector):
    output, statistics, peak = measure(
        "(display (apply + (map car (pmapcar (lambda (n) (make-list 8 n)) (iota 100000)))))",
        "--set", "heap.initial_bytes=1048576", "--set", f"heap.collector={collector}")
    assert output == str(sum(range(100000)))
    assert statistics["collections"] > 1
    assert peak < 300 * MEGABYTE


LARGE_HEAP = """
(define (tree depth) (if (= depth 0) 1 (cons (tree (- depth 1)) (tree (- depth 1)))))
(define (leaves t) (if (pair? t) (+ (leaves (car t)) (leaves (cdr t))) t))
(define (churn n) (do ((i 0 (+ i 1))) ((= i n)) (make-vector 1000 0)))
(define (amid-garbage thunk) (churn 600) (let ((value (thunk))) (churn 600) value))
(define kept (tree 21))
(churn 3000)
(define port (amid-garbage (lambda () (open-output-file FILE))))
(define big (amid-garbage (lambda () (make-vector 700000 (tree 2)))))
(define literal (amid-garbage (lambda () (eval `(lambda () ',(tree 3)) (interaction-environment)))))
(define waiting (amid-garbage (lambda () (let ((t (tree 4))) (future (begin (churn 20000) t))))))
(write (map leaves (list (touch waiting) (literal) (vector-ref big 350000) kept)) port)
"""


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["single", "processes", "native"])
def test_copies_take_over_the_memory_of_a_large_heap(measure, tmp_path, engine):
    """The heap grows to three times the live data, and the copies would make that four. What
    lies amid garbage must keep its memory, however it is reached."""
    file = tmp_path / "out.txt"
    _, statistics, peak = measure(LARGE_HEAP.replace("FILE", json.dumps(str(file))),
                                  "--machine", "ideal", "--engine", engine)
    assert file.read_text() == f"(16 8 4 {2 ** 21})"
    assert statistics["collections"] >= 4
    # Under the other engines, the peak is that of just one CE's OS process.
    assert engine != "single" or peak < 3.5 * (2 ** 21 * 16 + 700000 * 8)
