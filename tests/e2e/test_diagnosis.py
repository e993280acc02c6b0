"""paisim explain by reruns: planted bottlenecks, and that its gains can be reproduced."""
import json
import re
import shutil

import pytest

from conftest import ROOT, long_case

PLANTED = ROOT / "tests" / "planted"
LONG = {"bandwidth", "false-sharing", "fine-grain", "garbage", "healthy-after-setup",
        "remote-memory", "true-sharing", "healthy"}
FIB = """(define (fib n)
  (if (< n 2) n (+ (future (fib (- n 1))) (fib (- n 2)))))
(display (fib 12))
"""


def header_of(program):
    return dict(re.findall(r"^;; (\w+): (.*)", program.read_text(), re.MULTILINE))


@pytest.fixture
def explain(paisim, tmp_path):
    def run(text, *options, **keywords):
        (tmp_path / "p.scm").write_text(text)
        return json.loads(paisim("explain", "p.scm", "--json", *options, **keywords).stdout)

    return run


@pytest.fixture
def cycles(paisim, tmp_path):
    def run(program, *options):
        paisim("run", program, "--engine", "single", "--stats", "s.json", *options)
        return json.loads((tmp_path / "s.json").read_text())["measured_cycles"]

    return run


@pytest.mark.parametrize("name", [long_case(path.stem) if path.stem in LONG else path.stem
                                  for path in sorted(PLANTED.glob("*.scm"))])
def test_a_planted_bottleneck_is_named_at_its_line(paisim, name):
    program = PLANTED / f"{name}.scm"
    header = header_of(program)
    causes = json.loads(paisim("explain", program, "--json", *header["options"].split()).stdout)[
        "causes"]
    assert (causes[0]["cause"] if causes else "none") == header["cause"]
    assert [cause["gain"] for cause in causes] == sorted((c["gain"] for c in causes), reverse=True)
    assert all(cause["gain"] >= 1.15 for cause in causes)
    if causes:
        line = int(causes[0]["at"].split(":")[-2])
        assert program.read_text().splitlines()[line - 1].endswith("; here")


@pytest.mark.parametrize("name", ["tiny-tree", "two-allocators", "neighbouring-slots", "one-home"])
def test_a_measured_gain_is_that_of_a_run_with_its_settings(paisim, cycles, name):
    program = PLANTED / f"{name}.scm"
    options = header_of(program)["options"].split()
    found = json.loads(paisim("explain", program, "--json", *options).stdout)
    cause = found["causes"][0]
    removal = [f"--set={setting}" for setting in cause["settings"]]
    time = cycles(program, *options)
    assert not cause["bound"]
    assert cause["gain"] == round(time / cycles(program, *options, *removal), 3)
    if name != "one-home":
        assert found["speedup"] == round(cycles(program, *options, "-p", 1) / time, 3)


def test_what_slows_a_run_need_not_bend_its_curve(explain):
    found = explain(FIB.replace("12", "16"), "-m", "ideal", "--set", "costs.spawn=100")
    assert [cause["cause"] for cause in found["causes"]] == ["grain"]
    assert found["speedup"] > 7.5 > 2 > found["speedup_over_serial"]
    assert found["scaling"] == []


def test_only_the_measured_part_counts(explain):
    program = "(compute 9000000) (%s (pmapcar (lambda (i) (compute 100000)) (iota 8)))"
    assert explain(program % "begin", "-m", "ideal")["causes"][0]["cause"] == "parallelism"
    healthy = explain(program % "measure", "-m", "ideal")
    assert healthy["causes"] == [] and "healthy" in healthy["verdict"]


def test_under_lazy_the_span_is_the_programs_own(explain):
    eager = explain(FIB, "-m", "ideal", "-p", 1)
    lazy = explain(FIB, "-m", "ideal", "-p", 1, "--set", "scheduler.policy=lazy")
    assert lazy["span_cycles"] == eager["span_cycles"] < lazy["scheduled_span_cycles"] / 10


def test_reruns_get_the_same_input_and_change_no_file(explain, tmp_path):
    (tmp_path / "old.txt").write_text("mine")
    found = explain("""(define n (read))
      (with-output-to-file "new.txt" (lambda () (display n)))
      (delete-file "old.txt")
      (pmapcar (lambda (i) (compute n)) (iota 8))""", "-m", "ideal", stdin="1000000")
    assert found["speedup"] == pytest.approx(8, rel=0.01)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["old.txt", "p.scm"]


def test_a_trace_is_rerun_without_the_users_files(paisim, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "n.txt").write_text("1000000")
    (tmp_path / "in" / "p.scm").write_text("""(define n (with-input-from-file "in/n.txt" read))
      (pmapcar (lambda (i) (compute n)) (iota (read)))""")
    paisim("run", "in/p.scm", "--engine", "single", "--trace", "t.jsonl", stdin="2")
    of_program = json.loads(paisim("explain", "in/p.scm", "--json", stdin="2").stdout)
    shutil.rmtree(tmp_path / "in")
    of_trace = json.loads(paisim("explain", "t.jsonl", "--json").stdout)
    assert of_trace == of_program and of_trace["causes"][0]["cause"] == "parallelism"


@pytest.mark.parametrize("options, code, reason", [
    (("--engine", "native", "-p", 2), 0, "simulated time"),
    (("--max-cycles", 100000), 4, "did not come to its end")])
def test_a_trace_that_cannot_be_rerun_says_so(paisim, options, code, reason):
    paisim("run", "-e", FIB, "--trace", "t.jsonl", *options, code=code)
    found = json.loads(paisim("explain", "t.jsonl", "--json").stdout)
    assert not found["rerun"] and reason in found["notes"][-1] and found["work_cycles"] > 0


def test_a_program_that_needs_its_ces_still_gets_an_answer(paisim):
    text = paisim("explain", "-p", 2, "-e", """(define flag (make-flag)) (test-and-set! flag)
      (par (let wait () (if (test-and-set! flag) (wait))) (begin (compute 900000) (clear! flag)))
      """).stdout
    assert "does not end on one CE" in text and "1. spinning" in text


@pytest.mark.parametrize("arguments, code, complaint", [
    (("-e", "(car 1)"), 1, "car"), (("missing.scm",), 2, "missing.scm"),
    (("-e", "1", "--engine", "native"), 2, "counts no cycles"),
    (("t.jsonl", "-p", 2), 2, "its own machine")])
def test_what_cannot_be_explained(paisim, arguments, code, complaint):
    assert complaint in paisim("explain", *arguments, code=code).stderr


def test_the_manuals_example_gains_what_was_predicted(paisim, cycles):
    examples = ROOT / "experiments" / "programs"
    options = ("-m", "modern-smp", "-p", 8)
    report = paisim("explain", "tally.scm", *options, cwd=examples).stdout
    page = (ROOT / "docs" / "analysis.md").read_text(encoding="utf-8")
    assert report.partition("\n\n   ")[0] in page
    program = examples / "tally.scm"
    gain = cycles(program, *options) / cycles(program, *options, "--", 8)
    assert f"{gain:.2f} times as fast" in page


def test_causes_that_hide_each_other_are_removed_together(explain):
    found = explain(FIB.replace("(fib 12)", "(measure (fib 14))"), "--ces", 32)
    assert found["causes"] == [] and "healthy" not in found["verdict"]
    assert {"run-queue", "bandwidth"} <= set(found["together"]["causes"])
    assert found["together"]["gain"] > 2


def test_futures_that_cost_more_than_their_work_are_not_healthy(explain):
    found = explain(FIB.replace("(fib 12)", "(measure (fib 23))"), "-m", "xeon-e7", "--ces", 8)
    grain = found["causes"][0]
    assert (grain["cause"], grain["bound"], grain["at"].split(":")[-2]) == ("grain", True, "2")
    assert grain["gain"] == pytest.approx(found["speedup"] / found["speedup_over_serial"], 0.01)
