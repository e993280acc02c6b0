"""`paisim sweep`: its table, its files and its failures."""
import csv
import html
import json
import os
import re
import select
import shlex
import subprocess
import time
from pathlib import Path

import pytest

TASKS = """
(display "noise")
(compute 300000)
(measure (pmapcar (lambda (n) (compute n)) '(1000000 1000000 1000000 1000000)))
"""


@pytest.fixture(autouse=True)
def tasks(tmp_path):
    (tmp_path / "tasks.scm").write_text(TASKS)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def rows(folder):
    with open(folder / "results.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(folder, name):
    return [row[name] for row in rows(folder)]


def results(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def test_speedup_is_of_the_measured_part(paisim, out):
    done = paisim("sweep", "tasks.scm", "-m", "ideal", "--ces", "4,1-3", "-o", "out")
    assert column(out, "ces") == ["1", "2", "3", "4"]
    assert [*map(float, column(out, "speedup"))] == pytest.approx([1, 2, 2, 4], rel=0.01)
    assert [*map(float, column(out, "efficiency"))] == pytest.approx([1, 1, 2 / 3, 1], rel=0.01)
    assert [line.split()[:2] for line in done.stdout.splitlines()] == [
        ["program", "CEs"], *(["tasks", ces] for ces in "1234")]
    assert "noise" not in done.stdout + done.stderr
    assert "out/speedup.svg" in done.stderr


def test_the_baseline_runs_even_when_it_is_not_listed(paisim, out):
    paisim("sweep", "tasks.scm", "-m", "ideal", "-p", "4", "-o", "out")
    assert [*map(float, column(out, "speedup"))] == pytest.approx([4], rel=0.01)


def test_the_default_is_every_ce_of_the_machine(paisim, out):
    assert paisim("sweep", "tasks.scm", "--set", "processors=3", "-o", "out", "-q").stderr == ""
    assert column(out, "ces") == ["1", "2", "3"]


def test_a_point_has_the_statistics_of_the_same_run(paisim, tmp_path, out):
    paisim("sweep", "tasks.scm", "-p", "3", "--vary", "memory.latency_cycles=7", "-o", "out")
    paisim("run", "tasks.scm", "-p", "3", "--set", "memory.latency_cycles=7", "--stats", "s.json")
    stats = json.loads((tmp_path / "s.json").read_text())
    del stats["host"]
    document = results(out)
    assert [point["stats"] for point in document["points"]] == [stats]
    assert (document["format"], document["version"]) == ("paisim-results", 1)
    assert document["model"] == stats["model"]
    assert document["machine"]["name"] == "alliant-fx80"


def test_every_combination_has_its_own_baseline(paisim, out):
    paisim("sweep", "tasks.scm", "-p", "1,2", "--no-explain", "-o", "out",
           "--vary", "memory.latency_cycles=0,50", "--vary", "Costs.Spawn=10, 90000")
    alone = [row for row in rows(out) if row["ces"] == "1"]
    assert [(row["memory.latency_cycles"], row["costs.spawn"]) for row in alone] == [
        ("0", "10"), ("0", "90000"), ("50", "10"), ("50", "90000")]
    assert len({row["cycles"] for row in alone}) == 4
    assert {float(row["speedup"]) for row in alone} == {1}


@pytest.mark.parametrize("options", [["-j", 5], ["--engine", "processes"]])
@pytest.mark.slow
def test_results_do_not_depend_on_the_host(paisim, tmp_path, out, options):
    first = paisim("sweep", "tasks.scm", "-j", 1, "-o", "out")
    second = paisim("sweep", "tasks.scm", *options, "-o", "new/folder")
    assert first.stdout == second.stdout
    for name in ("results.csv", "results.json", "speedup.svg"):
        assert (out / name).read_bytes() == (tmp_path / "new/folder" / name).read_bytes()


@pytest.mark.slow
def test_wall_clock_results_say_so(paisim, out):
    paisim("sweep", "tasks.scm", "-p", "1-2", "--engine", "native", "-o", "out")
    assert results(out)["timing"] == "wall"
    assert "wall clock" in (out / "report.html").read_text()


def test_arguments_reach_the_programs(paisim, tmp_path, out):
    (tmp_path / "n.scm").write_text("(compute (string->number (cadr (command-line))))")
    paisim("sweep", "n.scm", "-m", "ideal", "-p", "1", "-o", "out", "--", "5000000")
    assert [*map(int, column(out, "cycles"))] == pytest.approx([5000000], rel=0.01)


def test_programs_with_one_stem_stay_distinct(paisim, tmp_path, out):
    (tmp_path / "old").mkdir()
    (tmp_path / "old/tasks.scm").write_text("(compute 1000)")
    paisim("sweep", "tasks.scm", "old/tasks.scm", "-p", "2", "-o", "out")
    assert column(out, "program") == ["tasks.scm", "old/tasks.scm"]


def test_programs_with_latin_1_names_stay_distinct(paisim, tmp_path, out):
    names = [os.fsdecode(name) for name in (b"\xe9.scm", b"\xe8.scm")]
    for name in names:
        (tmp_path / name).write_text(TASKS)
    paisim("sweep", *names, "-p", "1-2", "--no-explain", "-o", "out")
    assert (out / "speedup.svg").read_text().count(">?</text>") == 2


def test_names_stay_text_and_the_reports_command_remakes_it(paisim, tmp_path, out):
    name = "a_b,'c\" `touch ran` $x <i>@\\{{table}}\né"
    (tmp_path / f"{name}.scm").write_text(TASKS)
    command = ["sweep", "-p", "2", f"{name}.scm", "-o", "out", "-j1", "--", "", "*"]
    assert len(paisim(*command).stdout.splitlines()) == 2
    assert column(out, "program") == [name]
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<i>" not in page and "<svg" in page
    assert name in map(html.unescape, re.findall(r"<td>(.*?)</td>", page, re.S))
    shown = re.search(r'<pre id="command">(.*?)</pre>', page, re.S)[1]
    assert shlex.split(html.unescape(shown)) == [
        "paisim", "sweep", f"{name}.scm", "--ces", "2", "-o", "results", "--", "", "*"]
    assert not re.search(r"""(src|href)=["'][^#]""", page)
    assert not (tmp_path / "ran").exists()


def test_a_failing_program_is_marked_and_the_rest_kept(paisim, tmp_path, out):
    (tmp_path / "broken.scm").write_text("(car 1)")
    done = paisim("sweep", "broken.scm", "tasks.scm", "-p", "1-2", "-o", "out", code=1)
    assert column(out, "status") == ["1", "1", "0", "0"]
    assert [bool(speedup) for speedup in column(out, "speedup")] == [False, False, True, True]
    assert done.stdout.count("failed") == 2
    assert "broken failed on 1" in done.stderr and "broken.scm:1" in done.stderr
    assert "broken.scm:1" in (out / "report.html").read_text()
    assert "broken" not in (out / "speedup.svg").read_text()


def test_a_failing_baseline_fails_the_sweep_even_when_it_is_not_listed(paisim, out):
    done = paisim("sweep", "tasks.scm", "-m", "ideal", "-p", "4", "--max-cycles", 3000000,
                  "-o", "out", code=4)
    assert (column(out, "status"), column(out, "speedup")) == (["0"], [""])
    assert "failed on 1 CE" in done.stderr


def test_the_programs_own_exit_code_is_passed_on(paisim, tmp_path, out):
    (tmp_path / "quits.scm").write_text("(exit 7)")
    paisim("sweep", "quits.scm", "-p", "1", "-o", "out", code=7)
    assert column(out, "status") == ["7"]


def test_without_gnuplot_the_data_are_written_and_no_old_chart_stays(paisim, tmp_path, out):
    paisim("sweep", "tasks.scm", "-p", "1", "-o", "out")
    done = paisim("sweep", "tasks.scm", "-p", "1-2", "-o", "out", code=5,
                  env={**os.environ, "PATH": str(tmp_path)})
    assert "gnuplot is missing" in done.stderr
    assert column(out, "ces") == ["1", "2"]
    assert (out / "report.html").exists()
    assert not [path for path in out.iterdir() if path.suffix in (".svg", ".png", ".pdf")]
    paisim("plot", "out", "-o", "later.svg")


@pytest.mark.parametrize("arguments, message", [
    (["--ces", "8-1"], "'8-1' is not a list"),
    (["--vary", "memory.latency_cycle=1,2"], "memory.latency_cycles"),
    (["--vary", "memory.latency_cycles=1,-2"], "-2"),
    (["--vary", "memory.latency_cycles"], "a value is missing"),
    (["--vary", "costs.call=1", "--vary", "costs.call=2"], "varied twice"),
    (["--vary", "processors=1,2"], "--ces"),
    (["absent.scm"], "absent.scm"),
    (["tasks.scm"], "given twice"),
    (["-j", "0"], "jobs"),
])
def test_mistakes_are_found_before_anything_is_written(paisim, out, arguments, message):
    assert message in paisim("sweep", "tasks.scm", *arguments, "-o", "out", code=2).stderr
    assert not out.exists()


def test_an_unusable_folder_is_found_before_the_runs(paisim):
    assert paisim("sweep", "tasks.scm", "-o", "tasks.scm/out", code=5).stdout == ""


def test_workers_die_with_the_sweep(paisim_path, tmp_path):
    (tmp_path / "endless.scm").write_text("(let loop () (loop))")
    command = [paisim_path, "sweep", "endless.scm", "-j", "2", "-o", "out"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as sweep:
        try:
            children = Path(f"/proc/{sweep.pid}/task/{sweep.pid}/children")
            while len(children.read_text().split()) < 2:
                assert sweep.poll() is None
                time.sleep(0.01)
        finally:
            sweep.kill()
        # The pipe closes when the last OS process that inherited it has gone.
        assert select.select([sweep.stdout], [], [], 60)[0]
        assert sweep.stdout.read() == b""


@pytest.mark.parametrize("values, arguments", [
    (r"a\,b", ["a,b"]), (r"\,,1\,2\,3,c", [",", "1,2,3", "c"]),
    (r"a\b,c\\,d\\\,e,f\\", ["a\\b", "c\\", "d\\,e", "f\\\\"]),
])
def test_a_backslash_keeps_a_comma_in_a_varied_value(paisim, values, arguments):
    lines = paisim("sweep", "tasks.scm", "-p", 1, "--vary", f"argument={values}", "--list").stdout
    assert [line.split("\t")[3] for line in lines.splitlines()] == [
        f"tasks, argument={argument}" for argument in arguments]
