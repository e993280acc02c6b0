"""The estimate of each `locks.algorithm` against the same lock of (paisim locks), executed."""
import importlib
import statistics

import pytest

from conftest import ROOT

ALGORITHMS = ["tas", "ttas", "backoff", "queue"]
MACHINES = ["alliant-fx80", "origin-2000", "modern-smp", "xeon-e7", "opteron-6172", "bbn-butterfly"]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return importlib.import_module("lock_error")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("machine, ces, hold, think", [
    pytest.param("alliant-fx80", 8, 300, 500, id="shared-cache"),
    pytest.param("bbn-butterfly", 16, 600, 2000, id="no-cache"),
    pytest.param("origin-2000", 16, 600, 2000, id="served-in-order"),
    pytest.param("opteron-6172", 32, 3000, 20000, id="served-at-random"),
    pytest.param("modern-smp", 16, 40, 2000, id="hold-shorter-than-a-miss"),
    pytest.param("xeon-e7", 2, 600, 2000, id="seldom-taken")])
@pytest.mark.slow
def test_each_mechanism_is_estimated(script, paisim_path, machine, algorithm, ces, hold, think):
    case = script.Case(machine, algorithm, ces, hold, think)
    assert abs(script.error(paisim_path, case, passes=400)) <= script.TARGET


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.long
def test_the_estimates_from_2_to_64_ces(script, paisim_path, machine, algorithm):
    """docs/locks.md says where the few that miss lie, and why."""
    sizes = [abs(error) for error in script.errors(paisim_path, machine, algorithm)]
    assert statistics.median(sizes) <= 0.05
    assert sum(size > script.TARGET for size in sizes) <= 4
