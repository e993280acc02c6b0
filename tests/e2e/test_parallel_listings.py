"""What Seino and Ito, and Toyama and others, say of their listings' time and space.

tests/lang/papers checks the listings' values.
"""
import pytest

from test_kernel_library import load
from test_lang import LANG
from test_model import PROGRAMS, statistics
from test_operand_order import REVERSED

TREES = load(LANG / "papers" / "toyama-trees.inc")
PAILISP = PROGRAMS / "pailisp"


@pytest.fixture
def run(paisim, tmp_path):
    return lambda *arguments: statistics(paisim, tmp_path, "--engine", "single", *arguments)


@pytest.fixture
def origin(run):
    def go(program, ces, placement="swap", order=REVERSED):
        return run("-e", TREES, "-e", program, "-m", "origin-2000", "-p", ces, *order,
                   "--set", f"scheduler.placement={placement}")
    return go


def tree_sum(procedure, depth):
    return f"(define tree (make-tree {depth})) (measure ({procedure} tree))"


def test_toyama_fig_1_speeds_up_with_few_steals(origin):
    one, four = (origin(tree_sum("sum-up", 13), ces) for ces in (1, 4))
    assert one["measured_cycles"] > 3 * four["measured_cycles"]
    assert 3 <= four["steals"] < 0.01 * four["futures"]
    assert four["tasks_peak"] <= 4 * one["tasks_peak"]


def test_toyama_fig_1_from_left_to_right_is_the_trap_of_the_manual(origin):
    one, four = (origin(tree_sum("sum-up", 10), ces, order=[]) for ces in (1, 4))
    assert four["measured_cycles"] > one["measured_cycles"]


def test_toyama_fig_4_needs_at_most_p_times_the_space(origin):
    one, four = (origin("(branch 7)", ces)["tasks_peak"] for ces in (1, 4))
    assert one < four <= 4 * one


def test_toyama_fig_5_fills_the_queue_unless_stacks_are_swapped(origin):
    def peak(depth, ces, placement):
        return origin(tree_sum("sum-up-placed", depth), ces, placement)["tasks_peak"]

    assert peak(12, 4, "queue") > 10 * peak(8, 4, "queue")
    assert peak(12, 4, "swap") <= 4 * peak(12, 1, "swap")


def test_toyama_4_1_one_of_two_rivals_is_at_home_and_the_other_follows(origin):
    program = """(define (visit cycles) (compute cycles) (current-ce))
                 (let* ((short (future (visit 500000) :on 3))
                        (long (future (let* ((early (visit 250000)) (late (visit 1000000)))
                                        (list (= early 3) late))
                                      :on 3)))
                   (display (list (touch short) (touch long))))"""
    assert origin(program, 4)["stdout"] == "(3 (#f 3))"


@pytest.mark.parametrize("order", [[], REVERSED], ids=["left-to-right", "right-to-left"])
def test_the_shipped_tree_sum_is_parallel_in_both_orders(run, order):
    one, four = (run(PROGRAMS / "tree-sum.scm", "-m", "origin-2000", "-p", ces, *order, "--", 13)
                 for ces in (1, 4))
    assert one["stdout"] == four["stdout"] == "8192\n"
    assert one["measured_cycles"] > 3 * four["measured_cycles"]


def test_seino_fig_11_is_parallel_only_from_left_to_right(run):
    def speedup(*order):
        one, eight = (run(PROGRAMS / "fib.scm", "-p", ces, *order, "--", 14) for ces in (1, 8))
        return one["measured_cycles"] / eight["measured_cycles"]

    assert speedup() > 5
    assert speedup(*REVERSED) < 2


def test_seino_5_2_futures_answer_tarai_without_its_third_operand(run):
    futures, pcall = (run(PAILISP / "future-or-pcall.scm", "--", "tarai", construct)
                      for construct in ("future", "pcall"))
    assert futures["stdout"] == pcall["stdout"] == "8\n"
    assert futures["measured_cycles"] < pcall["measured_cycles"]


@pytest.mark.parametrize("ces", [1, 4, 8])
def test_seino_5_2_pcall_beats_futures_on_fib(run, ces):
    futures, pcall = (run(PAILISP / "future-or-pcall.scm", "-p", ces, "--", "fib", construct)
                      for construct in ("future", "pcall"))
    assert pcall["measured_cycles"] < 0.98 * futures["measured_cycles"]


def test_seino_5_3_grandchildren_slow_the_next_comparison(run):
    once, five = (run(PAILISP / "equal-trees.scm", "--", 2, 3, "equalp", runs) for runs in (1, 5))
    assert once["stdout"] == five["stdout"] == "#f\n"
    assert five["figures"]["seconds"] > 2 * once["figures"]["seconds"]


def test_seino_5_4_call_cc_copies_even_the_stack_of_a_new_process(run):
    def cycles(capture):
        return run("-p", 1, "-e", f"(measure (touch (future ({capture} values))))")["cycles"]

    assert cycles("call/cc") > cycles("call/ep")


def test_seino_5_4_call_ep_gains_more_on_a_deeper_stack(run):
    def ratio(depth):
        full, escape = (run(PAILISP / "lcp.scm", "--", depth, capture)["measured_cycles"]
                        for capture in ("call/cc", "call/ep"))
        return full / escape

    assert 1 < ratio(20) < ratio(40)


@pytest.mark.parametrize("policy", ["fifo", "lazy", "steal"])
@pytest.mark.parametrize("ces, length", [(1, 1), (3, 9), (8, 70)])
def test_seino_fig_21_sorts_with_a_process_for_each_element(run, policy, ces, length):
    stats = run(PAILISP / "counting-sort.scm", "-p", ces, "--set", f"scheduler.policy={policy}",
                "--", length)
    assert stats["stdout"] == "sorted\n"
    # Each element's call of the exclusive closure is a process too.
    assert stats["processes_created"] == 1 + 2 * length
