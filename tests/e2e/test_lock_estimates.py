"""The estimate of each `locks.algorithm` against the same lock of (paisim locks), executed."""
import statistics
import sys

import pytest

from conftest import ROOT

sys.path.insert(0, str(ROOT / "scripts"))
import lock_error  # noqa: E402

# A lock that is seldom taken, one that is never free, and a hold that is shorter than a miss.
SITUATIONS = {"quiet": (2, 600, 2000), "crowded": (32, 3000, 20000), "brief": (16, 40, 2000)}


@pytest.mark.parametrize("situation", SITUATIONS)
@pytest.mark.parametrize("algorithm", lock_error.LOCKS)
@pytest.mark.parametrize("machine", lock_error.MACHINES)
@pytest.mark.matrix(features=lambda machine, algorithm, situation: [(algorithm, situation)])
@pytest.mark.slow
def test_an_estimate_is_close(paisim_path, machine, algorithm, situation):
    case = lock_error.Case(machine, algorithm, *SITUATIONS[situation])
    assert abs(lock_error.error(paisim_path, case, passes=300)) <= lock_error.TARGET


@pytest.mark.parametrize("algorithm", lock_error.LOCKS)
@pytest.mark.parametrize("machine", lock_error.MACHINES)
@pytest.mark.long
def test_the_estimates_from_2_to_64_ces(paisim_path, machine, algorithm):
    """docs/locks.md says which few cases miss, and why."""
    sizes = [abs(error) for error in lock_error.errors(paisim_path, machine, algorithm)]
    assert statistics.median(sizes) <= 0.05
    assert sum(size > lock_error.TARGET for size in sizes) <= 4
