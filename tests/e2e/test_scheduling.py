"""Lazy task creation, work stealing and placement."""
import json

import pytest

from conftest import ROOT
from test_model import PROGRAMS, statistics, without_host
from test_trace import check_lifecycles

FUTURES = ROOT / "tests" / "bench" / "futures.scm"
LAZY = ["--set", "scheduler.policy=lazy"]
STEAL = ["--set", "scheduler.policy=steal"]


def placed(placement):
    return [*LAZY, "--set", f"scheduler.placement={placement}"]


@pytest.fixture
def run(paisim, tmp_path):
    return lambda *arguments: statistics(paisim, tmp_path, "--engine", "single", *arguments)


def test_lazy_futures_are_rarely_stolen_and_speed_up(run):
    one, eight = (run(FUTURES, *LAZY, "--set=costs.free_list=0", "-p", ces) for ces in (1, 8))
    assert one["futures"] == eight["futures"] == 121392
    assert 0 < eight["steals"] < 0.02 * eight["futures"]
    assert one["cycles"] / eight["cycles"] > 6
    assert eight["cycles"] < run(FUTURES, "--set=costs.free_list=0")["cycles"]


@pytest.mark.parametrize("form", ["(touch (future 1))", "(pcall + 1 2)", "(par 1 2)",
                                  "(pmapcar - '(1 2))"])
def test_a_task_that_is_neither_stolen_nor_blocked_is_no_process(run, form):
    stats = run("-e", form, *LAZY, "-p", 1)
    assert (stats["processes_created"], stats["tasks_peak"]) == (1, 2)


def test_the_oldest_continuation_is_stolen_first(run):
    program = """(spawn (compute 1000000))
                 (define (note x) (display x) (compute 1000000))
                 (define (nest n)
                   (if (= n 0)
                       (compute 90000000)
                       (let ((f (future (nest (- n 1))))) (note n) (touch f))))
                 (nest 4)"""
    assert run("-e", program, *LAZY, "-m", "ideal", "-p", 2)["stdout"] == "4321"


def test_idle_ces_take_work_from_one_that_only_computes(run):
    stats = run("-e", "(pmapcar compute (make-list 50 1000000))", *LAZY, "-m", "ideal", "-p", 16)
    assert stats["cycles"] == pytest.approx(4_000_000, rel=0.01)


SIX_CHILDREN = """(for-each touch (map (lambda (i) (future (begin (display i) (compute 100000))))
                                       '(1 2 3 4 5 6)))"""


def test_steal_takes_its_own_newest_child_first(run):
    assert run("-e", SIX_CHILDREN, *STEAL, "-m", "ideal", "-p", 1)["stdout"] == "654321"


def test_steal_takes_the_oldest_child_of_a_victim(run):
    stats = run("-e", SIX_CHILDREN, *STEAL, "-m", "ideal", "-p", 2,
                "--set", "scheduler.steal_resumed=false")
    assert stats["stdout"] == "162534"
    assert stats["steals"] >= 3


def test_steal_keeps_few_processes_alive(run):
    fifo, steal = (run(FUTURES, *policy, "--", 18) for policy in ([], STEAL))
    assert steal["processes_created"] == fifo["processes_created"]
    assert steal["processes_peak"] < fifo["processes_peak"] / 10
    assert 0 < steal["steals"] < 0.05 * steal["futures"]


def test_the_seed_chooses_the_victims(paisim, tmp_path):
    def victims(seed, engine):
        paisim("run", ROOT / "experiments/programs/fib.scm", *STEAL, "--seed", seed,
               "--engine", engine, "--trace", "t", "--", 14)
        events = map(json.loads, (tmp_path / "t").read_text().splitlines()[1:])
        return [event["from"] for event in events if event["ev"] == "steal"]

    assert victims(1, "single") == victims(1, "processes") != victims(2, "single")
    assert len(set(victims(1, "single"))) > 4


def test_random_numbers_do_not_depend_on_the_scheduler(run):
    program = """(define (draw n)
                   (if (< n 2) (random 1000) (pcall + (draw (- n 1)) (future (draw (- n 2))))))
                 (display (list (draw 8) (random 1000) (draw 3)))"""
    assert len({run("-e", program, *policy, "-p", ces)["stdout"]
                for policy in ([], LAZY, STEAL) for ces in (1, 5)}) == 1


def test_very_deep_stacks_split(run):
    program = """(define (chain n)
                   (if (= n 0) (call/cc (lambda (k) 0)) (+ 1 (future (chain (- n 1))))))
                 (define (deep n)
                   (if (= n 0) (length (pmapcar - (iota 50000))) (+ 0 (deep (- n 1)))))
                 (display (list (chain 200000) (deep 300000)))"""
    for ces in (1, 3):
        assert run("-e", program, *LAZY, "-m", "ideal", "-p", ces)["stdout"] == "(200000 50000)"


WHERE = """(define (where) (compute 3000000) (current-ce))
           (display (map touch (map (lambda (ce) (future (where) :on ce)) '(3 2 1 0))))"""


@pytest.mark.parametrize("policy", ["fifo", "lazy"])
@pytest.mark.parametrize("placement", ["queue", "swap"])
def test_work_ends_up_where_it_asks_to_be(run, policy, placement):
    stats = run("-e", WHERE, "-p", 4, "--set", f"scheduler.policy={policy}",
                "--set", f"scheduler.placement={placement}")
    assert stats["stdout"] == "(3 2 1 0)"
    assert stats["cycles"] < 2 * 3_000_000


def test_none_ignores_the_hint(run):
    stats = run("-e", WHERE, "-p", 4, *placed("none"))
    assert stats["stdout"] != "(3 2 1 0)"
    assert stats["migrations"] == 0


def test_queue_binds_and_swap_only_hints(run):
    program = "(for-each touch (map (lambda (n) (future (compute 3000000) :on 1)) (iota 4)))"
    assert run("-e", program, "-p", 4, *placed("queue"))["cycles"] > 4 * 3_000_000
    assert run("-e", program, "-p", 4, *placed("swap"))["cycles"] < 1.2 * 3_000_000


def test_swap_leaves_short_work_where_it_is(run):
    program = "(do ((i 0 (+ i 1))) ((= i 20)) (touch (future (compute {}) :on (+ (current-ce) 1))))"
    options = ["-p", 2, *placed("swap"), "--set", "scheduler.swap_threshold_cycles=100000"]
    assert run("-e", program.format(10000), *options)["migrations"] == 0
    assert run("-e", program.format(300000), *options)["migrations"] == 20


def test_the_location_is_inherited_and_given_back(run):
    program = """(define (where) (compute 1000000) (current-ce))
                 (define (inner) (touch (future (where))))
                 (display (future (list (inner) (touch (future (where) :on 1)) (where)) :on 2))"""
    assert run("-e", program, "-p", 3, *placed("swap"))["stdout"] == "(2 1 2)"


def test_polling_costs_programs_that_never_place(run):
    plain, polling = (run(PROGRAMS / "fib.scm", "-p", 1, *placed(placement))["measured_cycles"]
                      for placement in ("none", "swap"))
    assert plain < polling < 1.1 * plain


def test_a_bound_process_still_makes_parallel_futures(run):
    program = "(move 1) (pmapcar compute (make-list 4 1000000)) (display (current-ce))"
    stats = run("-e", program, *LAZY, "-m", "ideal", "-p", 4)
    assert stats["stdout"] == "1"
    assert stats["cycles"] == pytest.approx(1_000_000, rel=0.01)


def test_task_space_is_bounded_under_lazy_and_swap_but_not_queue(run):
    def peak(placement, ces, depth):
        stats = run(PROGRAMS / "tree-sum.scm", "-p", ces, *placed(placement), "--", depth)
        assert stats["stdout"] == f"{2 ** depth}\n"
        return stats["tasks_peak"]

    for depth in (12, 15):
        serial = peak("none", 1, depth)
        assert serial == depth + 1
        assert 3 * serial < peak("none", 8, depth) <= 8 * serial
        assert 3 * serial < peak("swap", 8, depth) <= 8 * serial
    assert peak("queue", 8, 15) > 20 * 8 * serial


@pytest.mark.parametrize("placement", ["none", "queue", "swap"])
def test_both_engines_give_one_orderly_trace(paisim, tmp_path, placement):
    results = []
    for engine in ("processes", "single"):
        stats = statistics(paisim, tmp_path, PROGRAMS / "tree-sum.scm", "--engine", engine,
                           *placed(placement), "--trace", "t.jsonl", "--", 9)
        results.append((without_host(stats), (tmp_path / "t.jsonl").read_text()))
    assert results[0] == results[1]
    stats, trace = results[0]
    events = [json.loads(line) for line in trace.splitlines()[1:]]
    check_lifecycles(events)
    assert sum(event["ev"] == "migrate" for event in events) == stats["migrations"] > 0
