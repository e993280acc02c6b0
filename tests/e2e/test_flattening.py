"""What a sweep says about why its speedup curves flatten."""
import html
import json
import re

import pytest

PARALLEL = "(par (compute 1000000) (compute 1000000) (compute 1000000) (compute 1000000))"
SWEEP = ("sweep", "-m", "ideal", "--ces", "2,4", "-o", "out")


@pytest.fixture(autouse=True)
def programs(tmp_path):
    (tmp_path / "even.scm").write_text(PARALLEL)
    (tmp_path / "serial.scm").write_text(f"{PARALLEL}\n(compute 3000000) ; <i>&\n")


@pytest.fixture
def experiment(paisim, tmp_path):
    def sweep(*options, code=0, **members):
        usual = {"programs": "serial.scm", "machine": "ideal", "ces": [2, 4], "charts": [
            {"kind": "speedup"}]}
        (tmp_path / "e.json").write_text(json.dumps({**usual, **members}))
        return paisim("sweep", "e.json", "-o", "out", *options, code=code)
    return sweep


def diagnoses(tmp_path):
    points = json.loads((tmp_path / "out/results.json").read_text())["points"]
    return {(point["curve"], point["ces"]): point["diagnosis"]
            for point in points if "diagnosis" in point}


def under_the_chart(tmp_path):
    page = (tmp_path / "out/report.html").read_text()
    return re.search(r'</figure>\n<div class="flattening">(.*?)</div>', page, re.DOTALL)[1]


def test_the_report_says_what_explain_finds(paisim, tmp_path):
    (tmp_path / "serial.scm").rename(tmp_path / "<u>.scm")
    done = paisim(*SWEEP, "even.scm", "<u>.scm")
    explained = json.loads(paisim("explain", "<u>.scm", "-m", "ideal", "-p", 4, "--json").stdout)
    assert list(diagnoses(tmp_path)) == [("even", 4), ("<u>", 4)]
    assert diagnoses(tmp_path)["<u>", 4]["scaling"] == explained["scaling"]
    cause = explained["scaling"][0]
    page = under_the_chart(tmp_path)
    assert "<i>" not in page and "<u>" not in page
    for words in ("even</strong> does not flatten", "<u></strong> reaches 1.75x on 4 CEs",
                  "by parallelism", "<pre><u>.scm:2:", "(compute 3000000) ; <i>&",
                  cause["advice"], f"would be up to {cause['speedup']:.2f}x"):
        assert words in html.unescape(page)
    assert "even does not flatten" in done.stderr and "parallelism at <u>.scm:2:" in done.stderr
    paisim("plot", "out", "-o", "again.svg")


def test_diagnoses_are_reused_and_can_be_switched_off(experiment, tmp_path):
    assert "Curves:" not in experiment(explain=False).stderr
    assert "0 made, 3 reused\nCurves: 1 diagnosed, 0 as before" in experiment().stderr
    first = diagnoses(tmp_path)
    assert "0 diagnosed, 1 as before" in experiment(explain=True).stderr
    assert diagnoses(tmp_path) == first
    experiment("--no-explain", explain=True)
    page = (tmp_path / "out/report.html").read_text()
    assert not diagnoses(tmp_path) and "Limited by" not in page and " --no-explain " in page
    assert "'explain' must be true or false" in experiment(explain="no", code=2).stderr


def test_a_curve_is_diagnosed_where_its_chart_ends(experiment, tmp_path):
    experiment(programs=["even.scm", "serial.scm"], baseline="sequential", charts=[
        {"kind": "speedup", "where": {"program": "serial", "ces": [2]}}])
    assert list(diagnoses(tmp_path)) == [("serial", 2)]
    assert "on 2 CEs over the serial program, and 1.40x over one CE" in under_the_chart(tmp_path)


@pytest.mark.parametrize("members", [{"charts": []}, {"charts": [{"kind": "time"}]}, {"ces": 1}])
def test_without_a_speedup_curve_nothing_is_diagnosed(experiment, members):
    assert "Curves:" not in experiment("--shard", "1/1", **members).stderr


def test_reruns_change_no_file_and_a_failed_diagnosis_fails_nothing(experiment, tmp_path):
    (tmp_path / "count").write_text("0")
    (tmp_path / "count.scm").write_text("""
        (define n (+ 1 (call-with-input-file "count" read)))
        (delete-file "count")
        (call-with-output-file "count" (lambda (port) (write n port)))
        (compute (* n 1000))""")
    experiment("-j", 1, programs="count.scm")
    assert (tmp_path / "count").read_text() == "3"
    assert "no diagnosis on 4 CEs: the program did not run the same" in under_the_chart(tmp_path)


def test_a_shard_that_stopped_before_its_diagnosis_still_merges(experiment, paisim, tmp_path):
    experiment("--shard", "1/1", "--no-explain")
    experiment("--shard", "1/1", "-o", "whole")
    (tmp_path / "out/points/plan.json").write_bytes(
        (tmp_path / "whole/points/plan.json").read_bytes())
    assert "its shard did not finish" in paisim("merge", "out", "-o", "a").stderr
    assert "Main limit: parallelism" in paisim("merge", "whole", "out", "-o", "b").stderr
