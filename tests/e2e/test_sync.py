"""(paisim sync): its systems on many machines, and Saito's three propositions by search."""
import re

import pytest

from conftest import ROOT, long_case

EXAMPLES = ROOT / "experiments" / "programs" / "libraries"
EXCLUSION = EXAMPLES / "saito-exclusion.scm"
PRODUCER = EXAMPLES / "saito-producer.scm"
SYSTEMS = ROOT / "tests" / "lang" / "libraries" / "sync.scm"
EVERY_SCHEDULE = "covers every schedule."
# The tests choose seeds that find the failure early, long before this limit.
RANDOM_SEARCH = ["--first", "--random", "--runs", 2000]
SETTINGS = [pytest.param(["--engine", engine, "--set", f"scheduler.policy={policy}"],
                         id=f"{engine}-{policy}")
            for engine in ("single", "processes", "native") for policy in ("fifo", "lazy")]


@pytest.fixture
def program(tmp_path):
    def write(text):
        path = tmp_path / "program.scm"
        path.write_text(f"(import (paisim sync))\n{text}")
        return path

    return write


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("ces", [2, 3, 8])
@pytest.mark.matrix
def test_the_six_systems(paisim, ces, setting):
    expected = re.findall(r"^;; out: (.*)$", SYSTEMS.read_text(), re.MULTILINE)
    assert paisim("run", SYSTEMS, "--quiet", "--ces", ces, *setting).stdout.splitlines() == expected


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("ces", [1, 4])
def test_busy_waiting_excludes(paisim, program, ces, setting):
    counting = program("""
        (define key (make-interlock 'waiting 'busy))
        (define total 0)
        (define (add i)
          (lock! key)
          (let ((before total)) (compute 20000) (set! total (+ before 1)))
          (unlock! key))
        (pmapcar add (iota 20))
        (display total)""")
    assert paisim("run", counting, "--quiet", "--ces", ces, *setting).stdout == "20"


def test_an_error_frees_a_busy_variable(paisim, program):
    failing = program("""
        (define v (make-sync-variable 0 'waiting 'busy))
        (display (guard (e (#t e)) (produce! v (lambda (x) (raise 'oops)))))
        (produce! v 1+)
        (display (sync-value v))""")
    assert paisim("run", failing, "--quiet").stdout == "oops1"


def test_the_philosophers_share_their_forks(paisim):
    assert "#(6 6 6 6 6)" in paisim("run", EXAMPLES / "sync-philosophers.scm").stdout


@pytest.mark.parametrize("options, order", [
    pytest.param([*RANDOM_SEARCH, "--seed", 1], "(?:12|21){2}", id="any-overlap"),
    long_case(["--preemptions", 3], "1212", id="the-order-in-the-paper")])
@pytest.mark.slow
def test_proposition_1_solution_1_breaks(paisim, options, order):
    report = paisim("explore", EXCLUSION, "--ces", 2, *options, "--", 1, code=1).stdout
    found, schedule = re.search(rf"after the order ({order})\n.*?schedule: +(\S+)", report,
                                re.DOTALL).groups()
    again = paisim("run", EXCLUSION, "--ces", 2, "--schedule", schedule, "--", 1, code=1)
    assert f"both are in the critical section after the order {found}\n" in again.stderr


each_search = pytest.mark.parametrize("search, coverage", [
    pytest.param(["--preemptions", 1], "every schedule with at most 1 preemption.", id="bounded"),
    long_case(["--complete"], EVERY_SCHEDULE, id="complete")])


@each_search
@pytest.mark.slow
def test_proposition_2_solution_2_excludes(paisim, search, coverage):
    report = paisim("explore", EXCLUSION, "--ces", 2, *search, "--", 2, 1).stdout
    assert coverage in report and "wait for a CE" not in report


@each_search
@pytest.mark.slow
def test_proposition_3_solution_3_never_receives_too_much(paisim, search, coverage):
    report = paisim("explore", PRODUCER, "--ces", 2, *search, "--", 1).stdout
    assert coverage in report and "wait for a CE" not in report


@pytest.mark.slow
def test_solution_3_needs_a_single_consumer(paisim):
    report = paisim("explore", PRODUCER, "--ces", 3, *RANDOM_SEARCH, "--seed", 2, "--", 1, 2,
                    code=1)
    assert "more Receives than Sends" in report.stdout


@pytest.mark.parametrize("body", [
    "(par (semaphore-p! s) (semaphore-v! s))",
    "(par (par-or (chunk-p! s 2) #t) (semaphore-p! s) (semaphore-v! s))",
], ids=["alone", "beside-a-killed-waiter"])
@pytest.mark.parametrize("runs", [30, long_case(100)])
@pytest.mark.slow
def test_no_wake_up_is_lost(paisim, program, body, runs):
    waiting = program(f"(define s (make-semaphore 0)) {body} (assert (= (sync-value s) 0))")
    report = paisim("explore", waiting, "--ces", 4, "--random", "--runs", runs).stdout
    assert f"1 outcome in {runs} runs: no error" in report


def test_an_endless_busy_wait_is_seen_to_spin(paisim, program):
    stuck = program("(semaphore-p! (make-semaphore 0 'waiting 'busy))")
    assert "spins" in paisim("explore", stuck, code=1).stdout


@pytest.mark.parametrize("form, message", [
    ("(make-semaphore -1)", "make-semaphore: expected a count of 0 or more"),
    ("(make-semaphore 1 'busy)", "expected the option waiting or divisible"),
    ("(make-semaphore 1 'waiting)", "no value for the option"),
    ("(make-interlock 'waiting 'idle)", "expected blocking or busy"),
    ("(semaphore-p! (make-interlock))", "semaphore-p!: expected a semaphore"),
    ("(multiple-p! (make-semaphore-set '(1 1)) 2)", "expected indices below 2"),
    ("(multiple-p! (make-semaphore-set '(1 1)) 0 0)", "expected distinct indices"),
])
def test_misuse_is_named(paisim, program, form, message):
    assert message in paisim("run", program(form), code=1).stderr
