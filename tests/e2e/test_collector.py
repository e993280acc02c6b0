"""The parallel collector: the same results, and a speedup that depends on the heap."""
import json
import subprocess

import pytest

from conftest import TIMEOUT_SECONDS
from test_model import ACTIVITIES, statistics, without_host

PARALLEL = ["--set", "heap.collector=parallel"]
SMALL_HEAP = ["--set", "heap.initial_bytes=65536"]

PRELUDE = """
(define (tree depth) (if (= depth 0) 1 (cons (tree (- depth 1)) (tree (- depth 1)))))
(define (leaves t) (if (pair? t) (+ (leaves (car t)) (leaves (cdr t))) t))
(define (churn n) (do ((i 0 (+ i 1))) ((= i n)) (make-vector 1000 0)))
(define (deep n thunk) (if (= n 0) (begin (thunk) 0) (+ 1 (deep (- n 1) thunk))))
"""

# Every slot of `wide` leads to the same objects, so copiers race for them.
MIXED = PRELUDE + """
(define common (list->vector (map (lambda (i) (make-vector (+ 1 i) i)) (iota 40))))
(define wide (make-vector 2500 #f))
(do ((i 0 (+ i 1))) ((= i 2500)) (vector-set! wide i (vector-ref common (modulo i 40))))
(define (job id)
  (let ((own (tree DEPTH)) (text (make-string 50 #\\a)))
    (+ (deep 300 (lambda () (call/cc (lambda (k) (churn CHURN) (k 0)))))
       (leaves own) (string-length text) id)))
(display (apply + (pmapcar job (iota 8))))
(display (every (lambda (i) (eq? (vector-ref wide i) (vector-ref common (modulo i 40))))
                (iota 80 0 31)))
"""

SHAPES = {
    "tree": "(define live (tree 16)) (churn 1500)",
    "vector": "(define live (make-vector 130000 0)) (churn 1500)",
    "stack": "(deep 40000 (lambda () (churn 1500)))",
    "stacks": """(let nest ((n 300))
                   (deep 100 (lambda ()
                               (if (= n 0) (churn 1500) (touch (future (nest (- n 1))))))))""",
    "list": "(define live (iota 65000)) (churn 1500)",
}


def write_mixed(tmp_path, depth, churn):
    (tmp_path / "p.scm").write_text(MIXED.replace("DEPTH", str(depth)).replace("CHURN", str(churn)))
    return f"{8 * (300 + 2 ** depth + 50) + 28}#t"


@pytest.mark.parametrize("engine", ["processes", "single", "native"])
@pytest.mark.parametrize("collector", ["sequential", "parallel"])
@pytest.mark.parametrize("stress", [False, True])
def test_results_survive_collections(paisim, tmp_path, engine, collector, stress):
    expected = write_mixed(tmp_path, *((3, 2) if stress else (12, 200)))
    done = paisim("run", "-q", "p.scm", "-p", 5, "--engine", engine, *SMALL_HEAP,
                  "--set", f"heap.collector={collector}",
                  "--set", f"heap.stress={json.dumps(stress)}")
    assert done.stdout == expected


def test_engines_agree_and_cycles_add_up(paisim, tmp_path):
    write_mixed(tmp_path, 12, 200)
    runs = [statistics(paisim, tmp_path, "p.scm", "--engine", engine, *PARALLEL, *SMALL_HEAP,
                       "--trace", f"{engine}.trace") for engine in ["processes", "single"]]
    assert without_host(runs[0]) == without_host(runs[1])
    assert (tmp_path / "processes.trace").read_bytes() == (tmp_path / "single.trace").read_bytes()
    for ce in runs[0]["per_ce"]:
        assert sum(ce[activity] for activity in ACTIVITIES) == runs[0]["cycles"]
    assert len(collections(tmp_path / "single.trace")) == runs[0]["collections"] > 3


def collections(trace):
    events = [json.loads(line) for line in trace.read_text().splitlines()]
    return [event for event in events if event.get("ev") == "gc"]


def cycles_per_word(paisim, tmp_path, *options):
    paisim("run", "-q", "p.scm", "--engine", "single", "--trace", "p.trace", *options)
    last = collections(tmp_path / "p.trace")[-1]
    return last["cycles"] / last["live_words"]


@pytest.mark.parametrize("shape", SHAPES)
def test_speedup_depends_on_the_shape_of_the_heap(paisim, tmp_path, shape):
    (tmp_path / "p.scm").write_text(PRELUDE + SHAPES[shape])
    sequential = cycles_per_word(paisim, tmp_path, "-p", 8)
    one, two, eight = (sequential / cycles_per_word(paisim, tmp_path, "-p", ces, *PARALLEL)
                       for ces in [1, 2, 8])
    assert 0.95 < one < 1.01
    if shape == "list":
        assert 0.9 < eight < 1.15
    else:
        assert 1.5 < two < 2.01
        assert 4 < eight < 8


def test_a_ce_that_reads_misses_collections_or_waits_for_them(paisim_path, tmp_path):
    (tmp_path / "p.scm").write_text(PRELUDE + """
        (define live (tree 15))
        (define done #f)
        (define collecting (future (let loop () (churn 50) (if (not done) (loop)))))
        (let loop ((sum 0))
          (let ((n (read)))
            (if (eof-object? n)
                (begin (set! done #t) (touch collecting) (display (+ sum (leaves live))))
                (begin (display n) (newline) (flush-output-port) (loop (+ sum n))))))""")
    command = [paisim_path, "run", "-q", "p.scm", "-p", "4", "--engine", "native", *PARALLEL,
               *SMALL_HEAP]
    with subprocess.Popen(command, cwd=tmp_path, text=True, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as run:
        for n in range(200):
            print(n, file=run.stdin, flush=True)
            assert run.stdout.readline() == f"{n}\n"
        assert run.communicate(timeout=TIMEOUT_SECONDS)[0] == str(sum(range(200)) + 2 ** 15)


def test_a_full_heap_is_reported(paisim, tmp_path):
    (tmp_path / "p.scm").write_text(PRELUDE + "(tree 24)")
    done = paisim("run", "-q", "p.scm", *PARALLEL, "--set", "heap.max_bytes=1000000", code=None)
    assert done.returncode != 0 and "the heap is full" in done.stderr
