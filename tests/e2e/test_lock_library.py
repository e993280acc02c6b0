"""(paisim locks): `explore` clears each lock and barrier, and catches broken ones.

tests/lang/libraries/locks.scm runs them under each engine."""
import re

import pytest

from conftest import ROOT, long_case

CHECK_LOCK = ROOT / "experiments" / "programs" / "libraries" / "check-lock.scm"
CHECK_BARRIER = CHECK_LOCK.with_name("check-barrier.scm")
EVERY_ALGORITHM = ROOT / "tests" / "lang" / "libraries" / "locks.scm"

FAIR_LOCKS = ["(make-ticket-lock)", "(make-proportional-ticket-lock 10)", "(make-array-lock 4)",
              "(make-array-lock 1)", "(make-mcs-lock)", "(make-clh-lock)"]
LOCKS = ["(make-tas-lock)", "(make-ttas-lock)", "(make-backoff-lock 10 20)",
         "(make-linear-backoff-lock 10 20)", *FAIR_LOCKS]
BARRIERS = ["make-central-barrier", "make-tree-barrier", "make-dissemination-barrier"]

TESTS_AND_THEN_SETS = """
  (let ((held (make-atomic-box #f)))
    (make-lock (lambda ()
                 (values (lambda ()
                           (let spin () (when (atomic-box-ref held) (spin)))
                           (atomic-box-set! held #t))
                         (lambda () (atomic-box-set! held #f))))))"""

KEEPS_ITS_CLH_NODE = """
  (let ((tail (make-atomic-box (make-atomic-box #f))))
    (make-lock (lambda ()
                 (define node (make-atomic-box #f))
                 (values (lambda ()
                           (atomic-box-set! node #t)
                           (let ((predecessor (atomic-box-swap! tail node)))
                             (let spin () (when (atomic-box-ref predecessor) (spin)))))
                         (lambda () (atomic-box-set! node #f))))))"""

NEVER_CLOSES_AGAIN = """
  (lambda (parties)
    (define missing (make-atomic-fxbox parties))
    (define (wait!)
      (atomic-fxbox-/fetch! missing 1)
      (let spin () (when (> (atomic-fxbox-ref missing) 0) (spin))))
    (make-barrier parties list (lambda (party node-of) wait!)))"""

# Each is the CEs, the bound on preemptions if there is one, and the rounds.
LOCK_SEARCHES = [(2, 2, 1), long_case(2, None, 2), long_case(3, 2, 1)]
BARRIER_SEARCHES = [(2, 1, 2), long_case(2, 2, 3), long_case(3, 1, 3)]


def explore(paisim, program, subject, ces, preemptions, rounds, code=0):
    bound = ["--complete"] if preemptions is None else ["--preemptions", preemptions]
    return paisim("explore", program, "--ces", ces, "--first", *bound, "--", subject, rounds,
                  code=code).stdout


def assert_cleared(report, output):
    assert output in report
    assert "Outcome 2" not in report
    assert "The search is complete" in report


@pytest.mark.parametrize("ces, preemptions, rounds", LOCK_SEARCHES)
@pytest.mark.parametrize("lock", LOCKS)
@pytest.mark.slow
def test_a_lock_excludes(paisim, lock, ces, preemptions, rounds):
    assert_cleared(explore(paisim, CHECK_LOCK, lock, ces, preemptions, rounds), "excluded")


@pytest.mark.parametrize("ces, preemptions, rounds", BARRIER_SEARCHES)
@pytest.mark.parametrize("barrier", BARRIERS)
@pytest.mark.slow
def test_a_barrier_holds_everyone_back(paisim, barrier, ces, preemptions, rounds):
    assert_cleared(explore(paisim, CHECK_BARRIER, barrier, ces, preemptions, rounds), "held back")


@pytest.mark.parametrize("program, broken, search, fault", [
    pytest.param(CHECK_LOCK, TESTS_AND_THEN_SETS, LOCK_SEARCHES[0], "two processes hold the lock",
                 id="divisible"),
    pytest.param(CHECK_LOCK, KEEPS_ITS_CLH_NODE, (2, None, 2), "deadlock", id="reused-node"),
    pytest.param(CHECK_BARRIER, NEVER_CLOSES_AGAIN, BARRIER_SEARCHES[0], "early in round 2",
                 id="one-round")])
def test_the_same_searches_catch_a_broken_one(paisim, program, broken, search, fault):
    assert fault in explore(paisim, program, broken, *search, code=1)


@pytest.mark.parametrize("machine", ["xeon-e7", "bbn-butterfly"])
def test_barriers_of_several_levels_and_other_memory_systems(paisim, machine):
    expected = re.findall(r"^;; out: (.*)$", EVERY_ALGORITHM.read_text(), re.MULTILINE)
    done = paisim("run", EVERY_ALGORITHM, "-q", "--engine", "single", "-m", machine, "-p", 23)
    assert done.stdout.splitlines() == expected


@pytest.mark.parametrize("lock", FAIR_LOCKS)
def test_a_fair_lock_serves_in_order_of_arrival(paisim, lock):
    program = f"""
      (import (paisim locks))
      (define lock {lock})
      (define (arrive ce delay)
        (move ce)
        (compute (* delay 5000))
        (with-lock lock (display ce) (compute 30000)))
      (pmapcar arrive '(0 1 2 3) '(2 3 0 1))"""
    assert paisim("run", "-q", "-m", "modern-smp", "-p", 4, "--set", "scheduler.policy=fifo",
                  "-e", program).stdout == "2301"
