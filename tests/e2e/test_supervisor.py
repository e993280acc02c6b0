"""What becomes of a run when the host interferes."""
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from conftest import TIMEOUT_SECONDS

ENDLESS = """(define (forever) (touch (future 1)) (forever))
             (display "running") (newline) (flush-output-port)
             (pmapcar (lambda (x) (forever)) '(1 2 3 4 5 6 7 8))"""


def children_of(pid):
    return [int(child) for task in Path(f"/proc/{pid}/task").iterdir()
            for child in (task / "children").read_text().split()]


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def start(paisim_path, tmp_path):
    started = []

    def begin(*options):
        run = subprocess.Popen([paisim_path, "run", "-e", ENDLESS, *options], cwd=tmp_path,
                               stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                               stderr=subprocess.PIPE, text=True)
        started.append(run)
        assert run.stdout.readline() == "running\n"
        return run

    yield begin
    for run in started:
        run.kill()
        run.communicate()


@pytest.mark.parametrize("engine, count", [("processes", 8), ("single", 1), ("native", 8)])
def test_killing_the_supervisor_leaves_no_process_and_no_segment(start, engine, count):
    run = start("--engine", engine)
    wait_until(lambda: len(children_of(run.pid)) == count)
    children = children_of(run.pid)
    mapped = [line for line in Path(f"/proc/{children[0]}/maps").read_text().splitlines()
              if "/dev/shm/" in line or "memfd:" in line]
    assert mapped and all(line.endswith("(deleted)") for line in mapped)
    run.kill()
    wait_until(lambda: not any(map(is_alive, children)))


def test_a_killed_ce_is_named_and_the_trace_so_far_is_readable(start, tmp_path):
    run = start("--trace", "t.jsonl")
    wait_until(lambda: len(children_of(run.pid)) == 8)
    os.kill(children_of(run.pid)[3], signal.SIGKILL)
    assert run.wait(TIMEOUT_SECONDS) == 5
    assert "CE 3" in run.stderr.read()
    events = [json.loads(line) for line in (tmp_path / "t.jsonl").read_text().splitlines()][1:]
    assert "output" in {event["ev"] for event in events}
    assert events[-1]["ev"] != "end"


def test_a_stopped_ce_is_not_a_deadlock(start):
    run = start()
    wait_until(lambda: len(children_of(run.pid)) == 8)
    child = children_of(run.pid)[2]
    os.kill(child, signal.SIGSTOP)
    with pytest.raises(subprocess.TimeoutExpired):
        run.wait(0.5)
    os.kill(child, signal.SIGCONT)
    run.send_signal(signal.SIGTERM)
    assert run.wait(TIMEOUT_SECONDS) == -signal.SIGTERM


def test_ces_stay_on_the_cores_that_a_user_chooses_during_the_run(start):
    run = start("--ces", "2")
    wait_until(lambda: len(children_of(run.pid)) == 2)
    processes = [run.pid, *children_of(run.pid)]
    core = {min(os.sched_getaffinity(0))}
    # Twice, as the supervisor may be placing the CEs at the first try.
    for pid in processes * 2:
        os.sched_setaffinity(pid, core)
        time.sleep(0.05)
    for _ in range(100):
        assert [os.sched_getaffinity(pid) for pid in processes] == [core] * 3
        time.sleep(0.01)
