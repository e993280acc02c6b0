"""A run is within 5% of its time at a quantum of 0, or warns that its quantum is too coarse."""
import json

import pytest

from conftest import ROOT

FIGHT = """
(define stride (string->number (cadr (command-line))))
(define pause (string->number (caddr (command-line))))
(define counts (make-vector 400 0))
(define (idle n) (if (> n 0) (idle (- n 1))))
(define (task i)
  (do ((k 0 (+ k 1))) ((= k 1000))
    (idle pause)
    (vector-set! counts (* i stride) (+ 1 (vector-ref counts (* i stride))))))
(measure (pmapcar task (iota (ce-count))))
"""
SHORT_RUNS = ["fib 10", "fib 15", "fib 20", "tarai 8 4 0", "tree-sum 12"]
FIGHTS = ["fight 0 0", "fight 1 0", "fight 1 10", "fight 1 60", "fight 32 0"]


@pytest.fixture
def run(paisim, tmp_path):
    """Returns the measured cycles, and whether there was a warning."""
    (tmp_path / "fight.scm").write_text(FIGHT)

    def measure(command, machine, ces, *options):
        name, *arguments = command.split()
        folder = tmp_path if name == "fight" else ROOT / "experiments/programs"
        done = paisim("run", "-q", "--engine=single", "--stats=stats.json", "-m", machine,
                      "-p", ces,
                      "--set", "scheduler.policy=lazy", *options, folder / f"{name}.scm",
                      "--", *arguments)
        cycles = json.loads((tmp_path / "stats.json").read_text())["measured_cycles"]
        return cycles, "quantum is too coarse" in done.stderr

    return measure


@pytest.mark.parametrize("ces", [2, 8])
@pytest.mark.parametrize("machine", ["ideal", "modern-smp", "origin-2000"])
def test_a_run_is_accurate_or_says_that_it_may_not_be(run, machine, ces):
    for command in SHORT_RUNS + FIGHTS:
        cycles, warned = run(command, machine, ces)
        exact, exact_warned = run(command, machine, ces, "--set", "simulation.quantum_cycles=0")
        assert warned or cycles == pytest.approx(exact, rel=0.05), command
        assert not exact_warned


@pytest.mark.parametrize("command", ["fib 26", "fight 32 60"])
def test_a_long_run_without_contention_has_no_warning(run, command):
    assert not run(command, "modern-smp", 4)[1]
