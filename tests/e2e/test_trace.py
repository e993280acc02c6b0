"""A trace is a faithful, well-ordered account of a run."""
import json

import pytest

EVERYTHING = """
(define (forever) (forever))
(define guarded (exlambda (x) (compute 30000) x))
(define f (future (begin (compute 50000) 1)))
(display (+ f (pcall + (guarded 1) (guarded 2))))
(par-or (forever) (begin (compute 20000) #t))
(call/cc (lambda (k) (spawn (k 0)) (suspend)))
(measure (do ((i 0 (+ i 1))) ((= i 100)) (make-vector 2000)))
(display (read))
"""


def record(paisim, tmp_path, program, *options, **keywords):
    done = paisim("run", "-q", "--trace", "t.jsonl", "--stats", "s.json", "-e", program, *options,
                  **keywords)
    header, *events = map(json.loads, (tmp_path / "t.jsonl").read_text().splitlines())
    return done, header, events


@pytest.fixture(params=["processes", "native"])
def recording(request, paisim, tmp_path):
    return record(paisim, tmp_path, EVERYTHING, "--engine", request.param,
                  "--set", "heap.initial_bytes=65536", stdin="hello")


def test_the_first_line_holds_what_a_replay_needs(paisim, tmp_path):
    _, header, _ = record(paisim, tmp_path, "(display 1)", "--seed", 7, "-p", 3, "--", "x")
    assert (header["format"], header["version"], header["seed"]) == ("paisim-trace", 1, 7)
    assert header["program"] == {"name": "-e", "text": "(display 1)", "arguments": ["x"]}
    assert header["machine"]["processors"] == 3


def test_every_kind_of_event_appears(paisim, tmp_path):
    _, _, events = record(paisim, tmp_path, EVERYTHING, "--set", "heap.initial_bytes=65536",
                          stdin="hello")
    assert {event["ev"] for event in events} >= {
        "spawn", "start", "suspend", "resume", "redirect", "force", "determine", "join", "wait",
        "enter", "kill", "terminate", "gc", "measure", "output", "input", "end"}


def test_time_never_goes_back_and_the_end_comes_last(recording, tmp_path):
    _, _, events = recording
    times = [event["t"] for event in events]
    assert times == sorted(times)
    assert events[-1]["ev"] == "end"
    assert events[-1]["t"] == json.loads((tmp_path / "s.json").read_text())["cycles"]


def test_the_work_in_the_events_adds_up_across_collections(paisim, tmp_path):
    program = "(do ((i 0 (+ i 1))) ((= i 300)) (compute 1000) (make-vector 2000))"
    _, _, events = record(paisim, tmp_path, program, "-m", "ideal", "-p", 1,
                          "--set", "heap.initial_bytes=65536")
    assert sum(event["ev"] == "gc" for event in events) > 5
    assert sum(event.get("work", 0) for event in events) == events[-1]["t"]


def test_output_events_spell_the_output(recording):
    done, _, events = recording
    assert "".join(event["text"] for event in events if event["ev"] == "output") == done.stdout


def check_lifecycles(events):
    state, running = {}, {}
    for event in events:
        kind, pid, ce = event["ev"], event.get("pid"), event["ce"]
        if kind == "spawn":
            assert pid not in state, event
            state[pid] = "ready"
        elif kind == "start":
            assert state[pid] == "ready" and ce not in running, event
            state[pid], running[ce] = "running", pid
        elif kind == "suspend":
            assert running.pop(ce) == pid, event
            state[pid] = "waiting"
        elif kind == "resume":
            assert state[pid] == "waiting", event
            state[pid] = "ready"
        elif kind == "terminate":
            assert state[pid] != "ended", event
            if state[pid] == "running":
                assert running.pop(ce) == pid, event
            state[pid] = "ended"
    assert state[0] == "ended"


def test_events_follow_the_life_of_a_process(recording):
    check_lifecycles(recording[2])


@pytest.mark.parametrize("machine", ["alliant-fx80", "ideal"])
def test_they_still_do_under_heavy_contention(paisim, tmp_path, machine):
    program = """(define add (exlambda (a b) (+ a b)))
                 (define (walk n)
                   (if (< n 2)
                       n
                       (add (par-or (walk (- n 2)) (walk (- n 3)))
                            (touch (future (walk (- n 1)))))))
                 (walk 9)"""
    check_lifecycles(record(paisim, tmp_path, program, "-m", machine, "-p", 16,
                            "--set", "memory.test_and_set_cycles=500")[2])
