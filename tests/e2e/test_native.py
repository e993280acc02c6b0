"""The native engine, where CEs really run at once. `make stress` makes many more rounds."""
import json
import os
import subprocess
import sys

import pytest

from conftest import ROOT, TIMEOUT_SECONDS, long_case

STRESS = ROOT / "tests" / "stress"


def repeat(paisim_path, rounds, *programs, timeout=TIMEOUT_SECONDS):
    command = [sys.executable, STRESS / "repeat.py", paisim_path,
               "--rounds", str(rounds), "--timeout", str(timeout), *programs]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("rounds", [1, long_case(6)])
@pytest.mark.slow
def test_the_concurrency_tests_under_each_setting(paisim_path, rounds):
    """One round uses every setting, and six rounds give every setting to every program."""
    done = repeat(paisim_path, rounds)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("engine", ["native", "single"])
@pytest.mark.parametrize("setting, start", [
    ("scheduler.policy=fifo", "(set-timer! 1 (lambda (k) #f))"),
    ("scheduler.time_slice_cycles=1", ""),
    ("scheduler.swap_threshold_cycles=1", ""),
])
def test_a_period_of_one_cycle_lets_a_process_get_on(paisim, tmp_path, engine, setting, start):
    (tmp_path / "count.scm").write_text(f"""
        (import (paisim interrupts))
        (define (count n) (if (= n 0) 0 (+ 1 (count (- n 1)))))
        (define (job i) (future (begin {start} (count 20000)) :on 0))
        (display (apply + (map job (iota 8))))""")
    done = paisim("run", "count.scm", "-m", "modern-smp", "-p", 2, "--engine", engine,
                  "--set", "scheduler.placement=swap", "--set", setting)
    assert done.stdout == "160000"


@pytest.mark.parametrize("setting", ["scheduler.placement=swap", "scheduler.time_slice_cycles=500"])
def test_a_deferred_preemption_leaves_a_timer_its_period(paisim, setting):
    program = """(import (paisim interrupts))
                 (define (count n) (if (> n 0) (count (- n 1))))
                 (define (job i) (future (begin (set-timer! 1 (lambda (k) #f)) (count 500)) :on 0))
                 (for-each touch (map job (iota 4)))"""
    paisim("run", "-e", program, "-m", "modern-smp", "-p", 2, "--engine=single", "--set", setting,
           "--set", "scheduler.policy=fifo", "--max-cycles", 8000000)


@pytest.mark.parametrize("race", sorted(path.name for path in STRESS.glob("races/*.scm")))
def test_a_race_cannot_corrupt_the_runtime(paisim_path, race):
    done = repeat(paisim_path, 2, STRESS / "races" / race)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("program, timeout, fault", [
    ("(display 1)", TIMEOUT_SECONDS, "wrong output: '1'"),
    ("(exit 7)", TIMEOUT_SECONDS, "exit code 7"),
    (";; err: boom\n0", TIMEOUT_SECONDS, "wrong message"),
    ("(let forever () (forever))", 0.2, "no end after 0.2 s"),
])
def test_a_fault_is_reported_with_its_command(paisim_path, tmp_path, program, timeout, fault):
    (tmp_path / "bad.scm").write_text(program)
    done = repeat(paisim_path, 1, tmp_path / "bad.scm", timeout=timeout)
    assert done.returncode == 1
    assert fault in done.stdout and "bad.scm --quiet --engine native" in done.stdout


@pytest.mark.parametrize("engine", ["processes", "native"])
def test_many_ces_on_one_core_are_no_deadlock(paisim, engine):
    done = paisim("run", "-q", "-m", "ideal", "-p", 64, "--engine", engine, "-e", """
        (define (chain n) (if (= n 0) 0 (+ 1 (future (chain (- n 1))))))
        (display (apply + (pmapcar chain (make-list 64 50))))""",
                  preexec_fn=lambda: os.sched_setaffinity(0, {min(os.sched_getaffinity(0))}))
    assert done.stdout == "3200"


BUSY = """(define (fib n) (if (< n 2) n (+ (future (fib (- n 1))) (fib (- n 2)))))"""
STEALING = ["-q", "--engine", "native", "-p", 2, "--set", "scheduler.policy=steal"]


def test_the_counts_of_all_ces_add_up(paisim, tmp_path):
    done = paisim("run", *STEALING, "--set", "heap.initial_bytes=65536", "--stats", "s.json",
                  "-e", BUSY + "(display (fib 20))")
    stats = json.loads((tmp_path / "s.json").read_text())
    assert done.stdout == "6765" and stats["collections"] > 0
    assert (stats["futures"], stats["processes_created"]) == (10945, 10946)
    assert stats["processes_dropped"] == 0 and 10 < stats["processes_peak"] < 1000


def test_exit_leaves_children_before_their_makers_on_any_ce(paisim):
    done = paisim("run", *STEALING, "-e", BUSY + """
        (define (nest n)
          (fib 12)
          (dynamic-wind list
                        (lambda () (if (= n 0) (exit) (touch (future (nest (- n 1)) :on n))))
                        (lambda () (display n))))
        (nest 7)""")
    assert done.stdout == "01234567"
