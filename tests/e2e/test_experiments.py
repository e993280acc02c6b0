"""Experiment files and suites: their points, their mistakes, and resuming."""
import json
import os
import pty
import resource
import signal
import subprocess
import time

import pytest

WORK = """
(define n (string->number (cadr (command-line))))
(measure (pmapcar (lambda (i) (compute (* n 100000))) '(1 2 3 4)))
(write (cdr (command-line)))
"""
PROGRAM = {"file": "work.scm", "arguments": [5]}


@pytest.fixture
def write(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/work.scm").write_text(WORK)

    def experiment(name="e", **members):
        members = {"machine": "ideal", "programs": [PROGRAM], "ces": 2, "charts": [], **members}
        (tmp_path / f"in/{name}.json").write_text(json.dumps(members, indent=1))

    return experiment


@pytest.fixture
def sweep(paisim, write):
    return lambda *options, **more: paisim("sweep", "in/e.json", "-o", "out", *options, **more)


@pytest.fixture
def points(tmp_path):
    out = tmp_path / "out"
    return lambda name=".": json.loads((out / name / "results.json").read_text())["points"]


def test_machines_conditions_and_values_are_crossed(write, sweep, points, tmp_path):
    (tmp_path / "in/slow.json").write_text('{"extends": "ideal", "cycle_ns": 1000}')
    write(machine=["ideal", "slow.json"], vary={"argument": [1, 2]}, ces=[2, "4"],
          conditions=[{"name": "a"}, {"name": "b", "set": {"costs": {"spawn": 100000}}}])
    sweep()
    found = [(p["machine"], p["condition"], p["settings"]["argument"], p["ces"]) for p in points()]
    assert found == [
        (m, c, n, ces) for m in ("ideal", "slow") for c in "ab" for n in "12" for ces in (2, 4)]
    plain, costly, slow = points()[1], points()[5], points()[9]
    assert plain["speedup"] == pytest.approx(4, rel=0.05) and costly["speedup"] < 2
    assert slow["measured_seconds"] == pytest.approx(0.1, rel=0.05)


def test_the_order_of_arguments(write, sweep):
    write(programs={**PROGRAM, "expect": '("1" "5" "c" "last")\n'}, vary={"argument": 1},
          conditions=[{"name": "c", "arguments": "c"}])
    sweep("--", "last")


def test_options_override_the_file(write, sweep, points):
    write(seeds=[4, 5], set={"costs.spawn": 900000})
    sweep("--ces", "4", "--seed", "0", "--set", "costs.spawn=0")
    [point] = points()
    assert (point["ces"], point["stats"]["seed"], "samples" in point) == (4, 0, False)
    assert point["speedup"] > 3


def test_seeds_give_samples_and_their_mean(write, sweep, points, tmp_path):
    (tmp_path / "in/dice.scm").write_text("(par (compute (random 900000)) (compute 500000))")
    write(programs="dice.scm", seeds=[1, 2, 3])
    sweep()
    [point] = points()
    speedups = [sample["speedup"] for sample in point["samples"]]
    assert len(set(speedups)) == 3
    assert point["speedup"] == pytest.approx(sum(speedups) / 3)
    total = sum(sample["measured_cycles"] for sample in point["samples"])
    assert point["measured_cycles"] == round(total / 3)


def test_a_wrong_answer_fails_its_point_and_a_new_expectation_needs_no_run(write, sweep, points):
    write(programs=[{**PROGRAM, "expect": "6"}])
    assert 'expected "6", got "(\\"5\\")"' in sweep(code=1).stderr
    assert points()[0]["status"] == 1 and "speedup" not in points()[0]
    write(programs=[{**PROGRAM, "expect": '("5")'}])
    assert "0 made, 2 reused" in sweep().stderr


def test_baselines(write, sweep, points):
    write(set={"costs.spawn": 500000}, ces=1, baseline="sequential")
    sweep()
    assert points()[0]["speedup"] == pytest.approx(0.5, rel=0.02)
    write(baseline="none")
    assert "1 made" in sweep().stderr
    assert "speedup" not in points()[0]


def test_sequential_constructs_give_the_same_values_and_make_no_process(paisim, tmp_path):
    (tmp_path / "all.scm").write_text("""
        (write (list (+ 1 (future 1)) (touch (future 3 :on 0)) (pcall + 1 2) (eager - 5 1) (par 1 2)
                     (par-and 1 2) (par-or #f 3) (pcond (#f 1) (2 => -) (else 3))
                     (pcond# (#f 1) (else 4)) (pmapcar + '(1 2) '(3 4))))""")
    for sequential in (False, True):
        done = paisim("run", "all.scm", "--set", f"compiler.sequential={sequential}",
                      "--stats", "s")
        assert done.stdout == "(2 3 3 4 2 2 3 -2 4 (4 6))"
        assert (json.loads((tmp_path / "s").read_text())["processes_created"] <= 1) == sequential


def test_only_what_is_missing_or_changed_is_run(write, sweep, tmp_path):
    write()
    assert "2 made, 0 reused" in sweep().stderr
    assert "1 made, 2 reused" in sweep("--ces", "1-3").stderr
    assert "2 made, 0 reused" in sweep("--set", "costs.call=99").stderr
    for file in (tmp_path / "out/points").iterdir():
        file.write_text(file.read_text().replace('"cycles":', '"cycles":1'))
    assert "2 made, 0 reused" in sweep().stderr
    (tmp_path / "in/work.scm").write_text(WORK + "1")
    assert "2 made, 0 reused" in sweep().stderr


def test_a_changed_file_that_the_program_reads_is_noticed(write, sweep, points, tmp_path):
    (tmp_path / "in/work.scm").write_text('(compute (call-with-input-file "n" read))')
    write(ces=1)
    sweep(code=1)
    for cycles, made in ((1000000, 1), (1000000, 0), (2000000, 1)):
        (tmp_path / "n").write_text(str(cycles))
        assert f"{made} made" in sweep().stderr
        assert points()[0]["stats"]["cycles"] == pytest.approx(cycles, rel=0.05)


def test_a_program_that_writes_files_always_runs(write, sweep, tmp_path):
    (tmp_path / "in/work.scm").write_text('(call-with-output-file "n" (lambda (p) (write 7 p)))')
    write(ces=1)
    for _ in range(2):
        assert "1 made" in sweep().stderr
        assert (tmp_path / "n").read_text() == "7"


def test_a_suite_makes_a_shared_run_once(paisim, write, points, tmp_path):
    write("a", ces="1-2")
    write("b", ces="2-3")
    (tmp_path / "in/s.json").write_text('{"experiments": ["a.json", "b.json"]}')
    assert "3 made" in paisim("sweep", "in/s.json", "-o", "out").stderr
    assert [[point["ces"] for point in points(name)] for name in "ab"] == [[1, 2], [2, 3]]
    (tmp_path / "in/s.json").write_text('{"experiments": ["s.json"]}')
    assert "lists only experiments" in paisim("sweep", "in/s.json", "--list", code=2).stderr


def test_other_spellings_give_the_same_runs(paisim, write, tmp_path):
    write(ces=[2, 4], seeds=[3], max_cycles=10**9, set={"costs.spawn": 8}, baseline="one-ce")
    clean = paisim("sweep", "in/e.json", "--list").stdout
    (tmp_path / "in/e.json").write_text("""{ // A comment.\r
        "Machines": ["Ideal"], "PROGRAM": {"File": "work.scm", "arguments": 5.0}, "ces": ["2", 4.0],
        "seed": "3", "maxCycles": 1e9, "set": {"Costs": {"Spawn": "8"}}, "baseline": "One CE",}""",
                                        encoding="utf-16")
    assert paisim("sweep", "in/e.json", "--list").stdout == clean


@pytest.mark.parametrize("members, message", [
    ({"sedes": 1}, "e.json:13: unknown key 'sedes'; did you mean 'seeds'"),
    ({"machines": "ideal"}, "e.json:13: 'machines' is given twice"),
    ({"machine": "absent"}, "e.json:2: there is no machine"),
    ({"programs": [{"fille": "work.scm"}]}, "e.json:5: unknown key 'fille'; did you mean 'file'"),
    ({"programs": ["absent.scm"]}, "e.json:3: there is no readable file in/absent.scm"),
    ({"programs": []}, "must not be an empty list"),
    ({"programs": [PROGRAM, PROGRAM]}, "the program 'in/work.scm' is given twice"),
    ({"set": {"costs.spwan": 1}},
     "e.json:14: unknown key 'costs.spwan'; did you mean 'costs.spawn'"),
    ({"vary": {"costs.spawn": [1, -1]}}, "e.json:14: costs.spawn must be"),
    ({"conditions": ["fast"]}, "an object with a \"name\""),
    ({"ces": 0}, "e.json:11: '0' is not a list"),
    ({"seeds": [1, 1]}, "the seed '1' is given twice"),
    ({"baseline": 1}, "one-ce, sequential or none"),
    ({"vary": {key: [*range(1, 99)] for key in ("argument", "costs.call", "costs.spawn")}},
     "over 20000 points"),
])
def test_mistakes_are_found_before_anything_is_written(write, sweep, tmp_path, members, message):
    write(**members)
    assert message in sweep(code=2).stderr
    assert not (tmp_path / "out").exists()


def test_ctrl_c_keeps_the_finished_runs(paisim_path, write, sweep, tmp_path):
    (tmp_path / "in/endless.scm").write_text("(let loop () (loop))")
    write(programs=[PROGRAM, "endless.scm"])
    with subprocess.Popen([paisim_path, "sweep", "in/e.json", "-j1", "-o", "out"], cwd=tmp_path,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        while len([*tmp_path.glob("out/points/*.json")]) < 3 and child.poll() is None:
            time.sleep(0.01)
        child.send_signal(signal.SIGINT)
    assert child.returncode == -signal.SIGINT
    assert len(os.listdir(tmp_path / "out/points")) == 3
    write()
    assert "0 made, 2 reused" in sweep().stderr


def test_a_failed_write_stops_the_sweep_and_loses_nothing(write, sweep, tmp_path):
    write()
    sweep()
    before = {path: path.read_bytes() for path in tmp_path.glob("out/**/*") if path.is_file()}
    sweep("--ces", "3", code=5,
          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99)))
    after = {path: path.read_bytes() for path in tmp_path.glob("out/**/*") if path.is_file()}
    assert after == before


def test_a_terminal_gets_a_progress_bar(paisim_path, write, tmp_path):
    write()
    screen, terminal = pty.openpty()
    subprocess.run([paisim_path, "sweep", "in/e.json", "-o", "out"], cwd=tmp_path, stderr=terminal,
                   check=True)
    assert b"#-" in (shown := os.read(screen, 4096)) and b"1 of 2 runs, about " in shown
    os.close(screen)
    os.close(terminal)
