"""What the simulation promises: reproducibility, agreement with theory, and counts that add up."""
import json
import math
import os

import pytest

from conftest import ROOT

ACTIVITIES = ["work", "overhead", "memory", "spin", "gc", "idle"]
PROGRAMS = ROOT / "experiments" / "programs"

# Unsynchronised updates, output from all sides, kills, redirections and collections.
RACY = """
(define counter 0)
(define log '())
(define shared (make-vector 4 0))
(define (forever) (set! counter (+ counter 1)) (forever))
(define (worker id)
  (do ((i 0 (+ i 1))) ((= i 300))
    (let ((seen counter))
      (make-vector 40 seen)
      (set! counter (+ seen 1)))
    (vector-set! shared (modulo i 4) id)
    (if (= 0 (random 50)) (begin (set! log (cons id log)) (display id)))))
(pmapcar worker '(1 2 3 4 5 6 7 8 9))
(display (par-or (forever) (begin (compute 50000) (current-ce))))
(display (call/cc (lambda (k) (spawn (k counter)) (forever))))
(display (list counter log shared (clock)))
"""


def statistics(paisim, tmp_path, *arguments, **keywords):
    done = paisim("run", "-q", "--stats", "stats.json", *arguments, **keywords)
    stats = json.loads((tmp_path / "stats.json").read_text())
    return {**stats, "stdout": done.stdout}


def without_host(stats):
    return {key: value for key, value in stats.items() if key != "host"}


def on_one_core():
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


@pytest.mark.parametrize("quantum", [0, 20000])
def test_a_racy_program_gives_the_same_bytes_everywhere(paisim, tmp_path, quantum):
    (tmp_path / "racy.scm").write_text(RACY)
    options = ["racy.scm", "--set", f"simulation.quantum_cycles={quantum}",
               "--set", "heap.initial_bytes=65536", "-p", 4]
    untraced = without_host(statistics(paisim, tmp_path, *options))
    traces = set()
    for engine in ["processes", "single"]:
        for pinning in [None, None, on_one_core]:
            stats = statistics(paisim, tmp_path, *options, "--engine", engine,
                               "--trace", "t.jsonl", preexec_fn=pinning)
            assert without_host(stats) == untraced
            traces.add((tmp_path / "t.jsonl").read_bytes())
    assert len(traces) == 1
    assert untraced["processes_killed"] == 1


def test_unsynchronised_updates_are_really_lost(paisim):
    program = """(define n 0)
                 (define (slowly x) (compute 100) x)
                 (pmapcar (lambda (id) (do ((i 0 (+ i 1))) ((= i 100)) (set! n (slowly (+ n 1)))))
                          '(1 2 3))
                 (display n)"""
    exact = ["--set", "simulation.quantum_cycles=0", "-m", "ideal", "-e", program]
    assert paisim("run", "-p", 1, *exact).stdout == "300"
    assert int(paisim("run", "-p", 3, *exact).stdout) < 300


def test_comments_and_file_names_change_no_cycle(paisim, tmp_path):
    program = "(define arguments (command-line))" + RACY
    (tmp_path / "a.scm").write_text(program)
    (tmp_path / "a-much-longer-name.scm").write_text("; words\n" * 9000 + program)
    options = ["--engine", "single", "--set", "heap.initial_bytes=65536", "-p", 2]
    plain = statistics(paisim, tmp_path, "a.scm", *options)
    wordy = statistics(paisim, tmp_path, "a-much-longer-name.scm", *options)
    assert plain["collections"] > 0
    assert plain["per_ce"] == wordy["per_ce"]


@pytest.mark.slow
def test_equal_tasks_take_whole_rounds_on_ideal(paisim, tmp_path):
    serial, task, tasks = 3_000_000, 1_000_000, 50
    program = f"(compute {serial}) (pmapcar compute (make-list {tasks} {task}))"
    for ces in range(1, 65):
        stats = statistics(paisim, tmp_path, "-m", "ideal", "-p", ces, "--engine", "single",
                           "-e", program)
        assert stats["cycles"] == pytest.approx(serial + math.ceil(tasks / ces) * task, rel=0.01)


def test_ideal_charges_a_cycle_per_evaluator_step(paisim, tmp_path):
    # Per iteration: if, =, its operator and two operands; the call, its operator; -, and its three.
    program = "(define (count n) (if (= n 0) n (count (- n 1)))) (count {})"
    short, long = (statistics(paisim, tmp_path, "-m", "ideal", "-e", program.format(n))["cycles"]
                   for n in (1000, 3000))
    assert long - short == 2000 * 11


def test_a_loop_costs_what_the_calls_it_stands_for_do(paisim, tmp_path):
    forms = ["(let count ((n {})) (if (= n 0) n (count (- n 1))))",
             "(define (count n) (if (= n 0) n (count (- n 1)))) (count {})"]
    slopes = set()
    for form in forms:
        short, long = (statistics(paisim, tmp_path, "-e", form.format(n))["cycles"]
                       for n in (1000, 3000))
        slopes.add(long - short)
    assert len(slopes) == 1


def test_the_highest_prices_do_not_overflow_the_budget(paisim, tmp_path):
    def cycles(price):
        settings = [f"costs.{key}={price}" for key in ["constant", "variable", "call", "primitive",
                                                       "branch"]]
        program = ("(define (sum n) (if (= n 0) 0 (+ (sum (- n 1)) " + "1 " * 900 + ")))"
                   "(sum 3000)")
        return statistics(paisim, tmp_path, "-m", "ideal", "-e", program,
                          *(word for setting in settings for word in ("--set", setting)))["cycles"]

    assert cycles(1_000_000) - cycles(1) == 999_999 * (cycles(2) - cycles(1))


def fib_cycles(paisim, tmp_path, ces, *settings):
    options = [word for setting in settings for word in ("--set", setting)]
    return statistics(paisim, tmp_path, PROGRAMS / "fib.scm", "--engine", "single", "-p", ces,
                      *options, "--", 15)["measured_cycles"]


def test_slower_memory_lengthens_a_run(paisim, tmp_path):
    cycles = [fib_cycles(paisim, tmp_path, 8, f"memory.latency_cycles={latency}")
              for latency in (4, 40, 400)]
    assert cycles[0] < cycles[1] < cycles[2]


def test_a_slower_test_and_set_flattens_the_speedup(paisim, tmp_path):
    def speedup(price):
        setting = f"memory.test_and_set_cycles={price}"
        return fib_cycles(paisim, tmp_path, 1, setting) / fib_cycles(paisim, tmp_path, 8, setting)

    assert speedup(40) > 6
    assert speedup(1000) < 0.6 * speedup(40)


ENDINGS = {
    "ok": (0, RACY),
    "leftover": (0, "(define (f) (f)) (spawn (f)) (spawn (compute 100000000)) (compute 100000)"),
    "error": (1, "(define (f) (f)) (spawn (f)) (compute 100000) (car 5)"),
    "deadlock": (3, "(spawn (compute 100000)) (suspend)"),
    "limit": (4, "(define (f) (f)) (spawn (f)) (f)"),
}


@pytest.mark.parametrize("engine", ["processes", "single", "native"])
@pytest.mark.parametrize("ending", ENDINGS)
def test_each_ces_cycles_add_up(paisim, tmp_path, engine, ending):
    code, program = ENDINGS[ending]
    limit = ["--max-cycles", 300000] if ending == "limit" else []
    stats = statistics(paisim, tmp_path, "--engine", engine, "-e", program, *limit, code=code)
    assert len(stats["per_ce"]) == 8
    for row in stats["per_ce"]:
        assert sum(row[activity] for activity in ACTIVITIES) == stats["cycles"]
        assert min(row.values()) >= 0


def test_measure_counts_only_its_part_and_overlaps_once(paisim, tmp_path):
    program = """(compute 5000000)
                 (pcall list (measure (compute 1000000)) (measure (measure (compute 1000000))))
                 (measure (compute 2000000))"""
    stats = statistics(paisim, tmp_path, "-m", "ideal", "-e", program)
    assert stats["measured_cycles"] == pytest.approx(3_000_000, rel=0.001)
    assert stats["cycles"] == pytest.approx(8_000_000, rel=0.001)


def test_a_measured_part_ends_with_its_process(paisim, tmp_path):
    program = "(par-or (measure (suspend)) (compute 1000000)) (compute 5000000)"
    stats = statistics(paisim, tmp_path, "-m", "ideal", "-e", program)
    assert stats["measured_cycles"] == pytest.approx(1_000_000, rel=0.001)


def test_a_kill_cuts_a_computation_short(paisim, tmp_path):
    program = "(par-or (compute 1000000000000) (compute 1000)) (compute 100000)"
    stats = statistics(paisim, tmp_path, "-m", "ideal", "-p", 2, "-e", program)
    assert sum(row["work"] for row in stats["per_ce"]) < 104000


@pytest.mark.parametrize("program, output", [("fib", "2584\n"), ("tarai", "8\n"),
                                             ("sort", "sorted\n")])
def test_the_shipped_programs_are_right_and_speed_up(paisim, tmp_path, program, output):
    one, eight = (statistics(paisim, tmp_path, PROGRAMS / f"{program}.scm", "-p", ces)
                  for ces in (1, 8))
    assert one["stdout"] == eight["stdout"] == output
    assert 4 < one["measured_cycles"] / eight["measured_cycles"] <= 8
