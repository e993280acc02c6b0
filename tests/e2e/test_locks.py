"""The lock algorithms and flags, seen from PaiLisp."""
import json
import math

import pytest

from conftest import ROOT

ALGORITHMS = ["tas", "ttas", "backoff", "queue"]
FIB = ROOT / "experiments" / "programs" / "fib.scm"


@pytest.fixture
def run(paisim, tmp_path):
    def statistics(machine, ces, settings, *program):
        options = [f"--set={key}={value}" for key, value in settings.items()]
        done = paisim("run", "-q", "--engine", "single", "--stats", "s.json", "-m", machine,
                      "-p", ces, *options, *program)
        stats = json.loads((tmp_path / "s.json").read_text())
        return {**stats, "stdout": done.stdout}

    return statistics


def repairman_wait(ces, think, hold):
    """Mean time in the queue of M/D/1//P, by Takács's formula."""
    total = product = 1
    for k in range(1, ces):
        product *= math.expm1(k * hold / think)
        total += math.comb(ces - 1, k) * product
    return (ces - 1) * hold - think * (1 - 1 / total)


def repairmen(ces, rounds, think, action):
    return f"""
      (define flag (make-flag))
      (define (work id)
        (do ((i 0 (+ i 1))) ((= i {rounds}))
          (compute (exact (round (* -{think} (log (- 1 (random 1.0)))))))
          {action}))
      (pmapcar work (iota {ces}))"""


@pytest.mark.parametrize("ces, think", [(4, 400_000), (8, 500_000), (16, 800_000)])
def test_waiting_for_a_flag_follows_the_repairman_model(run, ces, think):
    hold, rounds = 100_000, 5000
    stats = run("ideal", ces, {"memory.test_and_set_cycles": hold},
                "-e", repairmen(ces, rounds, think, "(test-and-set! flag)"))
    waited = sum(ce["spin"] for ce in stats["per_ce"]) - stats["lock_wait_cycles"]
    assert waited / (ces * rounds) == pytest.approx(repairman_wait(ces, think, hold), rel=0.05)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_waiting_for_a_runtime_lock_follows_the_repairman_model(run, algorithm):
    """A big vector takes the heap's lock once, and no other lock has a price."""
    ces, think, hold, rounds = 8, 5_000_000, 1_000_000, 1500
    stats = run("ideal", ces, {"costs.heap_refill": hold, "locks.algorithm": algorithm},
                "-e", repairmen(ces, rounds, think, "(make-vector 2100 0)"))
    waited = stats["lock_wait_cycles"] / (ces * rounds)
    assert waited == pytest.approx(repairman_wait(ces, think, hold), rel=0.05)


@pytest.mark.parametrize("ces, hold", [(4, 50), (8, 100), (16, 200)])
def test_waiting_for_the_free_list_follows_mean_value_analysis(run, ces, hold):
    """Every step thinks for the same time, and then takes a cell."""
    think, queue = 600, 0
    for others in range(ces):
        residence = hold * (1 + queue)
        queue = (others + 1) * residence / (think + residence)
    steps = ["constant", "variable", "assignment", "branch", "closure", "call", "primitive"]
    costs = {f"costs.{step}": think for step in steps} | {"costs.free_list": hold}
    program = f"(pmapcar (lambda (id) (do ((i 0 (+ i 1))) ((= i 2000)))) (iota {ces}))"
    one, many = (run("ideal", count, costs, "-e", program) for count in (1, ces))
    speedup = ces * (think + hold) / (think + residence)
    assert one["cycles"] / many["cycles"] == pytest.approx(speedup, rel=0.06)
    assert one["lock_wait_cycles"] == 0
    assert many["lock_waits"]["heap"] == many["lock_wait_cycles"] > 0


def test_fib_on_the_fx80_feels_slower_locks_and_memory(run):
    def speedup(settings):
        one, eight = (run("alliant-fx80", ces, settings, FIB, "--", 16) for ces in (1, 8))
        return one["measured_cycles"] / eight["measured_cycles"]

    assert speedup({}) == pytest.approx(6.5, rel=0.03)
    assert speedup({"memory.latency_cycles": 40}) < 6
    assert speedup({"memory.test_and_set_cycles": 400}) < 4
    stats = run("alliant-fx80", 8, {}, FIB, "--", 16)
    assert sum(ce["memory"] for ce in stats["per_ce"]) < 8 * stats["cycles"] / 3


def test_every_algorithm_is_free_on_ideal(run):
    runs = [run("ideal", 8, {"locks.algorithm": name}, FIB, "--", 12) for name in ALGORITHMS]
    assert len({stats["cycles"] for stats in runs}) == 1
    assert all(stats["lock_passes"] > 0 == stats["lock_wait_cycles"] for stats in runs)


def crowded_cycles(run, machine, algorithm, hold):
    stats = run(machine, 32, {"locks.algorithm": algorithm, "scheduler.policy": "fifo",
                              "scheduler.placement": "none", "memory.banks": 64,
                              "costs.free_list": 0, "costs.queue": hold}, FIB, "--", 14)
    assert stats["stdout"] == "377\n"
    return stats["cycles"]


@pytest.mark.parametrize("machine", ["alliant-fx80", "modern-smp", "origin-2000"])
def test_a_crowded_run_queue_prefers_a_queue_lock(run, machine):
    cycles = {name: crowded_cycles(run, machine, name, 600) for name in ALGORITHMS}
    assert cycles["queue"] < cycles["backoff"] < cycles["tas"]
    # In a shared cache reading is cheap, so ttas comes close.
    assert cycles["queue"] < cycles["ttas"] * (1.05 if machine == "alliant-fx80" else 0.5)


@pytest.mark.parametrize("machine", ["modern-smp", "origin-2000"])
def test_a_hold_shorter_than_a_miss_prefers_test_and_set(run, machine):
    assert crowded_cycles(run, machine, "tas", 40) < crowded_cycles(run, machine, "queue", 40)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_both_engines_agree(run, algorithm):
    single, processes = (run("alliant-fx80", 4, {"locks.algorithm": algorithm},
                             "--engine", engine, FIB, "--", 10)
                         for engine in ["single", "processes"])
    assert single["per_ce"] == processes["per_ce"]
