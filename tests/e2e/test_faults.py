"""Faults that similar tools have had. Each is listed with its tests; a bare name is in this file.

A misspelt or out-of-range key
    test_machines: mistakes_are_named, bad_settings
More CEs than cores, or a stopped process
    test_native: many_ces_on_one_core_are_no_deadlock
    test_supervisor: a_stopped_ce_is_not_a_deadlock
Another compiler or optimisation level
    `make lint-builds`
The supervisor or a CE is killed
    test_supervisor: killing_the_supervisor_leaves_no_process_and_no_segment
    test_supervisor: a_killed_ce_is_named_and_the_trace_so_far_is_readable
/dev/shm is 64 MB
    a_small_dev_shm
The disk fills, or Ctrl-C
    a_full_disk_during_a_trace, a_full_disk_during_a_sweep
    test_experiments: ctrl_c_keeps_the_finished_runs
    test_export: interruption_leaves_nothing
Quotes, backticks and the like in a name
    test_plot: names_stay_text
    test_report: text_stays_text
    test_sweep: names_stay_text_and_the_reports_command_remakes_it
A huge trace
    a_long_trace_is_streamed
    test_explain: memory_does_not_grow_with_the_trace
    test_export: window_opens_with_the_counters_of_its_first_cycle
An old trace, or its program is gone
    a_trace_outlives_its_program_and_machine
    test_samples: replay
A process is killed or redirected before it starts, or while it runs
    test_interruptions: every_state, every_moment
A process spins, or waits for input, when a collection is due
    a_spinning_process_delays_no_collection, waiting_for_input_delays_no_collection
    waiting_for_input_takes_no_simulated_time
Several processes print or fail at once
    each_display_stays_whole, one_of_many_errors_is_reported
pmapcar over 100,000 elements; continuations captured without end
    test_space: pmapcar_over_a_long_list, endless_loop_is_flat
Byte-order marks, CRLF, UTF-16, comments, other spellings of keys and numbers
    a_program_however_it_was_saved
    test_machines: a_printed_machine_is_a_machine_file, however_it_was_saved
    test_experiments: other_spellings_give_the_same_runs
"""
import json
import os
import re
import select
import shlex
import subprocess
import time

import pytest

from conftest import ROOT, TIMEOUT_SECONDS

ENGINES = ["processes", "single", "native"]
COLLECTORS = ["sequential", "parallel"]
SMALL_HEAP = ["--set", "heap.initial_bytes=65536"]
CHURN = "(define (churn) (do ((i 0 (+ i 1))) ((= i 8000)) (make-vector 100 i)))"
FIB = "(define (fib n) (if (< n 2) n (pcall + (fib (- n 1)) (fib (- n 2)))))"


def statistics(tmp_path):
    return json.loads((tmp_path / "stats.json").read_text())


def test_the_tests_listed_above_exist():
    for line in re.findall(r"^    ([\w:, ]+)$", __doc__, re.MULTILINE):
        module, _, names = line.rpartition(": ")
        text = (ROOT / "tests" / "e2e" / f"{module or 'test_faults'}.py").read_text()
        for name in names.split(", "):
            assert f"def test_{name}(" in text


# ---- Small file systems ----

@pytest.fixture
def with_tmpfs(paisim_path, tmp_path):
    """Runs a shell script in a mount namespace of its own, where a folder has the given size."""

    def run(folder, size, script):
        mount = f"mount -t tmpfs -o size={size} tmpfs {folder}"
        shell = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
        keywords = dict(cwd=tmp_path, capture_output=True, text=True, timeout=TIMEOUT_SECONDS)
        (tmp_path / folder).mkdir(exist_ok=True)
        trial = subprocess.run([*shell, mount], **keywords)
        if trial.returncode != 0:
            pytest.skip(f"this host allows no private tmpfs: {trial.stderr.strip()}")
        function = f'paisim() {{ {shlex.quote(str(paisim_path))} "$@"; }}'
        return subprocess.run([*shell, f"{mount} || exit; {function}; {script}"], **keywords)

    return run


@pytest.mark.parametrize("engine", ENGINES)
def test_a_small_dev_shm(with_tmpfs, tmp_path, engine):
    (tmp_path / "p.scm").write_text("""
        (define (hundred-megabytes) (pmapcar (lambda (i) (make-vector 1250000 i)) (iota 10)))
        (display (apply + (map (lambda (v) (vector-ref v 1249999)) (hundred-megabytes))))""")
    done = with_tmpfs("/dev/shm", "64m",
                      f"paisim run -q p.scm --engine {engine} --trace t.jsonl && ls -A /dev/shm")
    assert (done.returncode, done.stdout) == (0, "45"), done.stderr


@pytest.mark.parametrize("engine", ENGINES)
def test_a_full_disk_during_a_trace(with_tmpfs, paisim, tmp_path, engine):
    (tmp_path / "p.scm").write_text(FIB + "(fib 50)")
    done = with_tmpfs("disk", "256k", f"""paisim run -q p.scm --engine {engine} --trace disk/t.jsonl
                                          echo $?; cp -R disk kept""")
    assert done.stdout == "5\n"
    assert "disk/t.jsonl" in done.stderr and "No space left" in done.stderr
    assert "truncated" in paisim("explain", "kept/t.jsonl", "--json").stdout


def test_a_full_disk_during_a_sweep(with_tmpfs, paisim, tmp_path):
    (tmp_path / "p.scm").write_text(FIB + "(fib 8)")
    sweep = "sweep p.scm -m ideal --ces 1-24 --jobs 1 -o"
    done = with_tmpfs("disk", "48k", f"paisim {sweep} disk/out; echo $?; cp -R disk/out kept")
    assert done.stdout.endswith("5\n") and "No space left" in done.stderr
    files = [path for path in tmp_path.glob("kept/**/*") if path.is_file()]
    assert all(json.loads(path.read_text()) for path in files)
    kept = [path for path in files if path.name != "plan.json"]
    assert 0 < len(kept) < 24
    times = [path.stat().st_mtime_ns for path in kept]

    paisim(*sweep.split(), "kept")
    paisim(*sweep.split(), "fresh")
    assert [path.stat().st_mtime_ns for path in kept] == times
    resumed, fresh = ((tmp_path / name / "results.csv").read_text() for name in ["kept", "fresh"])
    assert resumed == fresh


# ---- Traces and files ----

@pytest.mark.slow
def test_a_long_trace_is_streamed(paisim, paisim_with_peak, tmp_path):
    for name, count in [("short", 100), ("long", 20000)]:
        paisim("run", "-q", "--engine", "single", "--trace", name, "-e",
               f"(do ((i 0 (+ i 1))) ((= i {count})) (touch (future i)))")
    environment = {**os.environ, "ASAN_OPTIONS": "quarantine_size_mb=0"}
    short, long = [paisim_with_peak("export", name, "-o", "/dev/null", env=environment)[1]
                   for name in ["short", "long"]]
    # The table of processes is still in memory at this size, and takes a quarter of the trace's.
    assert long - short < (tmp_path / "long").stat().st_size / 2


def test_a_trace_outlives_its_program_and_machine(paisim, tmp_path):
    files = {"p.scm": '(load "fib.scm") (display (fib 6))', "fib.scm": FIB,
             "m.json": '{"extends": "alliant-fx80", "costs": {"spawn": 77}}'}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    paisim("run", "p.scm", "-m", "m.json", "--trace", "t.jsonl")
    for name in files:
        (tmp_path / name).unlink()
    paisim("replay", "t.jsonl")
    assert "fib.scm" in paisim("explain", "t.jsonl").stdout


SOURCE = '; café\n(display "a\nb")\n(display\t(future 1))\n'


@pytest.mark.parametrize("saved", [
    SOURCE.encode("utf-8-sig"), SOURCE.replace("\n", "\r\n").encode(), SOURCE.encode("utf-16"),
    ("\ufeff" + SOURCE).encode("utf-16-be"), SOURCE.replace("\t", "\f").encode(),
    SOURCE.encode("latin-1"), SOURCE.replace("café", "表").encode("shift-jis"),
], ids=["bom", "crlf", "utf-16", "utf-16-be", "form-feed", "latin-1", "shift-jis"])
def test_a_program_however_it_was_saved(paisim, tmp_path, saved):
    def result(text):
        (tmp_path / "p.scm").write_bytes(text)
        output = paisim("run", "p.scm", "--stats", "stats.json").stdout
        return output, statistics(tmp_path)["cycles"]

    assert result(saved) == result(SOURCE.encode())


# ---- Collections ----

@pytest.mark.parametrize("collector", COLLECTORS)
@pytest.mark.parametrize("engine", ENGINES)
def test_a_spinning_process_delays_no_collection(paisim, tmp_path, engine, collector):
    done = paisim("run", "-q", "-p", 5, "--engine", engine, "--stats", "stats.json", *SMALL_HEAP,
                  "--set", f"heap.collector={collector}", "-e", CHURN + """
        (define spinning (make-vector 4 #f))
        (define (spin place loop)
          (spawn (begin (vector-set! spinning place #t) (loop)))
          (let wait () (if (not (vector-ref spinning place)) (wait))))
        (define (call-for-ever) (call-for-ever))
        (define flag (make-flag))
        (test-and-set! flag)
        (spin 0 (lambda () (do () (#f))))
        (spin 1 call-for-ever)
        (spin 2 (lambda () (let wait () (if (test-and-set! flag) (wait)))))
        (spin 3 (lambda () (let ((k (call/cc values))) (k k))))
        (churn)
        (display "done")""")
    assert done.stdout == "done"
    assert statistics(tmp_path)["collections"] > 1


READER = CHURN + """
    (define reading #f)
    (define line (future (begin (set! reading #t) (list (make-string 2 #\\a) (read-line)))))
    (let wait () (if (not reading) (wait)))
    (churn)
    (display "collected") (newline) (flush-output-port)
    (display (touch line))"""


def start_reader(paisim_path, tmp_path, *options):
    command = [paisim_path, "run", "-q", "-e", READER, "--stats", "stats.json", *SMALL_HEAP]
    return subprocess.Popen([*command, *options], cwd=tmp_path, text=True,
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE)


@pytest.mark.parametrize("collector", COLLECTORS)
def test_waiting_for_input_delays_no_collection(paisim_path, tmp_path, collector):
    with start_reader(paisim_path, tmp_path, "--engine", "native",
                      "--set", f"heap.collector={collector}") as run:
        assert select.select([run.stdout], [], [], TIMEOUT_SECONDS)[0]
        assert run.stdout.readline() == "collected\n"
        assert run.communicate("late\n", TIMEOUT_SECONDS)[0] == "(aa late)"
    assert statistics(tmp_path)["collections"] > 1


@pytest.mark.parametrize("engine", ["processes", "single"])
def test_waiting_for_input_takes_no_simulated_time(paisim_path, tmp_path, engine):
    """Simulated time stops during a read, or results would depend on when the input arrives."""
    def cycles(pause):
        with start_reader(paisim_path, tmp_path, "--engine", engine) as run:
            time.sleep(pause)
            assert run.communicate("late\n", TIMEOUT_SECONDS)[0] == "collected\n(aa late)"
        assert statistics(tmp_path)["collections"] > 1
        return statistics(tmp_path)["cycles"]

    assert cycles(0.3) == cycles(0)


# ---- Many at once ----

@pytest.mark.parametrize("engine", ENGINES)
def test_each_display_stays_whole(paisim, engine):
    """Some of the lines are longer than a pipe or any buffer."""
    done = paisim("run", "-q", "--engine", engine, *SMALL_HEAP, "-e", """
        (pmapcar (lambda (who)
                   (do ((i 0 (+ i 1))) ((= i 200))
                     (display (make-list (if (= i 100) 40000 20) who))))
                 (iota 8))""")
    expected = [" ".join(who * length) for who in "01234567" for length in [40000] + [20] * 199]
    assert sorted(done.stdout[1:-1].split(")(")) == sorted(expected)


@pytest.mark.parametrize("failure, code, message", [
    ('(error "boom")', 1, "boom"), ("(expt 2 (expt 2 40))", 4, "too big")])
@pytest.mark.parametrize("engine", ENGINES)
def test_one_of_many_errors_is_reported(paisim, engine, failure, code, message):
    program = f"""
        (define ready (make-vector 4 #f))
        (define (fail who)
          (vector-set! ready who #t)
          (let wait () (if (memq #f (vector->list ready)) (wait)))
          {failure})
        (for-each (lambda (who) (spawn (fail who))) (iota 4))
        (suspend)"""
    for _ in range(10 if engine == "native" else 1):
        error = paisim("run", "-q", "--engine", engine, "-e", program, code=code).stderr
        assert error.count("paisim:") == 1 and error.count(message) == 1
