"""The programs of the placement paper give right answers, at small sizes."""
import json
from pathlib import Path

import pytest

PROGRAMS = Path(__file__).resolve().parents[2] / "experiments" / "programs" / "placement"
CONDITIONS = [("none", "plain"), ("swap", "plain"), ("swap", "on")]


@pytest.fixture
def run(paisim, tmp_path):
    """Gives a program's output and statistics on the Origin."""

    def go(name, *arguments, placement="swap", ces=6, l2_bytes=4194304):
        done = paisim("run", PROGRAMS / f"{name}.scm", "-m", "origin-2000", "-p", ces,
                      "--engine", "single", "--set", f"scheduler.placement={placement}",
                      "--set", f"memory.l2_bytes={l2_bytes}", "--stats", "s.json", "--", *arguments)
        return done.stdout, json.loads((tmp_path / "s.json").read_text())

    return go


@pytest.mark.parametrize("placement, mode", CONDITIONS)
@pytest.mark.parametrize("name", ["read-vector", "bin-tree"])
def test_every_item_is_read_once_a_round(run, name, placement, mode):
    output, _ = run(name, 1003, 2, mode, placement=placement)
    assert output == "3\n"


def test_on_keeps_reading_local(run):
    plain, on = (run("read-vector", 50000, 2, mode, ces=30, l2_bytes=65536)[1]["memory"]
                 for mode in ("plain", "on"))
    assert on["remote_accesses"] < plain["remote_accesses"] / 4


@pytest.mark.parametrize("placement, mode", CONDITIONS)
def test_barnes_hut_is_near_direct_summation(run, placement, mode):
    output, stats = run("barnes-hut", 300, mode, 0.5, placement=placement)
    assert output == "(300 #t)\n"
    assert 0 < stats["figures"]["error"] < 0.01


def test_barnes_hut_is_direct_summation_when_every_cell_is_opened(run):
    _, stats = run("barnes-hut", 60, "on", 0)
    assert stats["figures"]["error"] < 1e-12


def test_the_chase_reports_the_latency_table(run):
    _, stats = run("latency", ces=8)
    nanoseconds = {level: cycles * stats["machine"]["cycle_ns"]
                   for level, cycles in stats["figures"].items()}
    assert nanoseconds == pytest.approx({"l1": 5.1, "l2": 56.4, "local": 310, "remote": 707},
                                        rel=0.1)


@pytest.mark.parametrize("name, arguments", [("bin-tree", [9, 1]), ("barnes-hut", [9])])
def test_an_unknown_mode_is_refused(paisim, name, arguments):
    done = paisim("run", PROGRAMS / f"{name}.scm", "--", *arguments, "off", code=1)
    assert "must be on or plain" in done.stderr
