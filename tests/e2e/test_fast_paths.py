"""The VM's short cuts must cost just what the long way does."""
import itertools
import json

import pytest

PATHS = ["c" + "".join(letters) + "r"
         for length in (3, 4) for letters in itertools.product("ad", repeat=length)]

# Every path, through pairs, through a future and into a wall, in processes that the quantum stops.
FOLLOW_PATHS = """
(define (tree depth label)
  (if (= depth 0)
      label
      (cons (tree (- depth 1) (* 2 label)) (tree (- depth 1) (+ (* 2 label) 1)))))
(define (follow t) (list %s))
(define (work t) (do ((i 0 (+ i 1)) (found #f (follow t))) ((= i 20) (list found (clock)))))
(write (pmapcar work (list (tree 4 1) (tree 5 1) (cons (future (tree 3 2)) (tree 3 3)))))
(write (guard (e (#t (list (error-object-message e) (clock)))) (follow (tree 3 1))))
""" % " ".join(f"({path} t)" for path in PATHS)

# A `set!` that never runs changes no price, but has the compiler make ordinary calls.
NEVER_RUN = "(define (never) %s)" % " ".join(f"(set! {path} #f)" for path in PATHS)


@pytest.mark.parametrize("ces", [1, 3])
def test_a_path_costs_what_the_call_of_its_primitive_does(paisim, tmp_path, ces):
    def run(prelude):
        done = paisim("run", "-q", "-m", "ideal", "-p", ces, "--stats", "stats.json",
                      "--set", "memory.latency_cycles=3", "--set", "simulation.quantum_cycles=7",
                      "-e", prelude + FOLLOW_PATHS)
        return done.stdout, json.loads((tmp_path / "stats.json").read_text())["cycles"]

    output, cycles = run("(define (never) #f)")
    assert "(16 . 17) (24 . 25) (20 . 21)" in output and "expected a pair" in output
    assert (output, cycles) == run(NEVER_RUN)


def test_a_path_that_is_assigned_later_is_called(paisim):
    done = paisim("run", "-q", "-m", "ideal", "-e", """
        (define (third items) (caddr items))
        (display (third '(1 2 3)))
        (eval '(set! caddr length) (interaction-environment))
        (display (third '(1 2 3 4)))""")
    assert done.stdout == "34"
