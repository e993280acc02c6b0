"""(srfi 18): its meaning under each policy and engine, and what the tools say of its threads."""
import json
from pathlib import Path

import pytest

MEANING = Path(__file__).with_name("srfi_18.scm")
PRELUDE = """(import (srfi 18))
(define (go thunk . name) (thread-start! (apply make-thread thunk name)))
(define (together . thunks) (for-each thread-join! (map go thunks)))
"""
COUNTERS = """(define m (make-mutex))
(define safe 0)
(define unsafe 0)
(define (work)
  (mutex-lock! m)
  (set! safe (+ safe 1))
  (mutex-unlock! m)
  (set! unsafe (+ unsafe 1)))
(together work work)
(display (list safe unsafe))
"""
LOCK_ORDER = """(define a (make-mutex 'a))
(define b (make-mutex 'b))
(define (both x y)
  (lambda ()
    (mutex-lock! x) (thread-sleep! 0.1) (mutex-lock! y) (for-each mutex-unlock! (list x y))))
(for-each thread-join! (list (go (both a b) 'left) (go (both b a) 'right)))
"""


@pytest.fixture
def on(paisim, tmp_path):
    """Gives a program to a command."""

    def run(command, text, *options, **keywords):
        (tmp_path / "p.scm").write_text(PRELUDE + text)
        return paisim(command, "p.scm", *options, **keywords)

    return run


@pytest.mark.parametrize("options", [
    "--ces 1", "--ces 4", "--ces 3 --set scheduler.policy=lazy",
    "--ces 2 --set scheduler.policy=steal", "--ces 2 --engine processes", "--ces 2 --engine native",
    "--ces 3 --set scheduler.time_slice_cycles=20000 --set scheduler.kill=descendants"])
def test_meaning(paisim, options):
    assert paisim("run", MEANING, *options.split()).stdout == "done"


def test_threads_compute_in_parallel_and_sleep_without_a_ce(on):
    def cycles(body, ces):
        text = f"(define (work) {body}) (together work work work work) (display (clock))"
        return int(on("run", text, "--ces", ces).stdout)

    assert cycles("(compute 10000000)", 1) > 3.8 * cycles("(compute 10000000)", 4)
    second = 1e9 / 170
    assert second < cycles("(thread-sleep! 1)", 1) < 1.1 * second


def test_a_deadlock_names_threads_and_mutexes(on):
    message = on("run", LOCK_ORDER, code=3).stderr
    assert "(the main process) waits for the end of thread left" in message
    assert "thread left in process 1" in message
    assert "waits for mutex b, which thread right holds" in message
    assert "waits for mutex a, which thread left holds" in message


def test_a_failure_is_shown_whether_or_not_it_is_joined(on):
    failing = '(go (lambda () (error "no luck")))'
    assert "no luck" in on("run", f"(thread-join! {failing})", code=1).stderr
    assert "never joined: p.scm:4" in on("run", f"{failing} (thread-sleep! 1)").stderr


def test_terminating_the_primordial_thread_ends_the_run(on):
    text = "(define main (current-thread)) (together (lambda () (thread-terminate! main))) (car 0)"
    on("run", text)


@pytest.mark.parametrize("form, message", [
    ("(mutex-lock! 3)", "mutex-lock!: expected a mutex"),
    ("(mutex-lock! (make-mutex) #f 3)", "mutex-lock!: expected a thread or #f"),
    ("(mutex-unlock! (make-mutex) 3)", "mutex-unlock!: expected a condition variable"),
    ("(thread-join! (current-thread) 'soon)", "thread-join!: expected a time"),
    ("(thread-sleep! #f)", "thread-sleep!: expected a time"),
    ("(make-thread 3)", "make-thread: expected a procedure")])
def test_bad_arguments(on, form, message):
    assert message in on("run", form, code=1).stderr


def test_races_finds_only_what_no_mutex_guards(on):
    report = on("races", COUNTERS, code=1).stdout
    assert "Race on the variable unsafe" in report and "1 race." in report
    assert "a thread started at p.scm" in report


@pytest.mark.slow
def test_explore_finds_the_lost_update_and_the_deadlock(on):
    report = on("explore", COUNTERS, "--ces", 1).stdout
    assert "(2 2)" in report and "(2 1)" in report and "2 outcomes" in report
    report = on("explore", LOCK_ORDER, code=1).stdout
    assert "ends normally" in report and "which thread right holds" in report


def test_a_trace_says_what_threads_wait_on(on, paisim, tmp_path):
    on("run", LOCK_ORDER, "--trace", "t.jsonl", code=3)
    events = [json.loads(line) for line in (tmp_path / "t.jsonl").read_text().splitlines()]
    assert {event["on"] for event in events if "on" in event} == {"thread", "mutex", "sleep"}
    paisim("view", "t.jsonl", "-o", "t.html", "--no-rerun")


def test_explore_lets_a_timeout_end_a_spin(on):
    text = """(define stop #f)
    (define spinner (go (lambda () (let spin () (if stop 'stopped (spin))))))
    (display (thread-join! spinner 1000 'late))
    (set! stop #t)
    (display (thread-join! spinner))"""
    assert "latestopped" in on("explore", text, "--preemptions", 1).stdout


def test_explain_blames_a_busy_mutex(on):
    text = """(define m (make-mutex))
    (define (work)
      (do ((i 0 (+ i 1))) ((= i 10)) (mutex-lock! m) (compute 500000) (mutex-unlock! m)))
    (together work work work work)"""
    report = on("explain", text, "--ces", 4).stdout
    assert "1. closure: queueing for an exclusive closure or a mutex" in report
    assert "mutex at p.scm:6" in report and "\n   p.scm:6:" in report


@pytest.mark.parametrize("ces", [1, 4])
def test_a_yield_lets_a_new_thread_reach_its_first_wait(on, ces):
    text = """(define c (make-condition-variable))
    (define waiter (go (lambda () (mutex-unlock! (make-mutex) c 1))))
    (thread-yield!)
    (condition-variable-signal! c)
    (display (thread-join! waiter))"""
    assert on("run", text, "--ces", ces).stdout == "#t"
