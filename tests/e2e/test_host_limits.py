"""paisim runs under the limits of a shared login node, with the same results."""
import json
import resource

import pytest

from conftest import ROOT

# AddressSanitizer cannot start under a limit on address space.
pytestmark = pytest.mark.slow

MIB = 1 << 20
LIMITS = {
    "-v 8 GB": {resource.RLIMIT_AS: 8000 * MIB},
    "-v 400 MB": {resource.RLIMIT_AS: 400 * MIB},
    "-f 1 MB": {resource.RLIMIT_FSIZE: MIB},
    "-d 200 MB": {resource.RLIMIT_DATA: 200 * MIB},
    "-v and -f": {resource.RLIMIT_AS: 1000 * MIB, resource.RLIMIT_FSIZE: 10 * MIB},
}
PROGRAM = """
(define total 0)
(define seen (make-hash-table eq?))
(for-each (lambda (key) (hash-table-set! seen key #t)) '((a) (b) "c" #(d)))
(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))
(pmapcar (lambda (n) (set! total (+ total (length (iota n)) (depth n)))) (make-list 8 20000))
(display total)
"""


def under(limits):
    def apply():
        for kind, value in limits.items():
            resource.setrlimit(kind, (value, value))
    return apply


@pytest.mark.parametrize("name", LIMITS)
@pytest.mark.parametrize("engine, ces", [("processes", 2), ("single", 128)])
def test_a_limit_changes_no_result(paisim, tmp_path, name, engine, ces):
    def trace(limits):
        paisim("run", "-q", "-e", PROGRAM, "-m", "modern-smp", "-p", ces, "--engine", engine,
               "--set", "heap.initial_bytes=500000", "--set", "simulation.quantum_cycles=100000",
               "--trace", "trace.jsonl", preexec_fn=under(limits))
        return (tmp_path / "trace.jsonl").read_bytes()

    assert trace(LIMITS[name]) == trace({})


def test_a_sweep_draws_its_charts_under_limits(paisim, tmp_path):
    paisim("sweep", ROOT / "experiments/programs/fib.scm", "--ces", "1,4", "-o", "out",
           "--no-explain",
           preexec_fn=under(LIMITS["-v and -f"]))
    assert len(json.loads((tmp_path / "out/results.json").read_text())["points"]) == 2
    assert (tmp_path / "out/speedup.svg").exists()


@pytest.mark.parametrize("program, what", [
    ("(make-vector 100000000 0)", "the heap"),
    ("(let deeper () (+ 1 (deeper)))", "stacks and processes"),
])
def test_a_program_that_needs_more_is_told_of_the_limit(paisim, program, what):
    done = paisim("run", "-m", "ideal", "-e", program, code=5,
                  preexec_fn=under(LIMITS["-v 400 MB"]))
    assert f"address space for {what} than `ulimit -v` allows" in done.stderr


@pytest.mark.parametrize("element, shown", [("(* 1.5 i)", "115.5"), ("(make-string 1 #\\a)", "a")])
def test_a_large_heap_is_collected_without_memory_for_a_survey(paisim, element, shown):
    program = f"""(define v (make-vector 4000000 0))
      (do ((i 0 (+ i 1))) ((= i 4000000)) (vector-set! v i {element}))
      (do ((i 0 (+ i 1))) ((= i 40000)) (make-vector 1000 0))
      (display (vector-ref v 77))"""
    done = paisim("run", "-q", "-m", "ideal", "-p", 1, "-e", program,
                  preexec_fn=under({resource.RLIMIT_DATA: 30 * MIB}))
    assert done.stdout == shown
