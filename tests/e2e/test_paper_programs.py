"""The theorem prover and the travelling salesman of the PaiLisp paper give right answers."""
import itertools
import math
from pathlib import Path

import pytest

PROGRAMS = Path(__file__).resolve().parents[2] / "experiments" / "programs" / "pailisp"
CE_COUNTS = [1, 3, 8]
THEOREMS = ["solutions", "squares", "right-identity", "right-inverse", "subgroup-identity",
            "subgroup-inverse"]


def common_output(paisim, program, *arguments, seed=0):
    """The lines that the program prints, which must not depend on the number of CEs."""
    outputs = {paisim("run", PROGRAMS / program, "--ces", ces, "--seed", seed, "--",
                      *arguments).stdout for ces in CE_COUNTS}
    assert len(outputs) == 1, outputs
    return outputs.pop().splitlines()


def verdicts(lines):
    return [line.split(",")[0] for line in lines]


def shortest_tour(places):
    home, *others = places
    return min(sum(round(math.dist(a, b)) for a, b in zip((home, *order), (*order, home)))
               for order in itertools.permutations(others))


@pytest.mark.parametrize("count, seed", [(2, 0), (3, 0), (6, 1), (7, 2), (8, 3), (8, 4)])
def test_tsp_agrees_with_brute_force(paisim, count, seed):
    *cities, length = common_output(paisim, "tsp.scm", count, "cities", seed=seed)
    places = [tuple(map(int, city.strip("()").split())) for city in cities]
    assert len(places) == count
    assert int(length) == shortest_tour(places)


def test_tpu_proves_its_theorems(paisim):
    assert verdicts(common_output(paisim, "tpu.scm")) == [f"{name}: proved" for name in THEOREMS]


@pytest.mark.parametrize("name", ["commutative", "fixed-point"])
def test_tpu_proves_no_falsehood(paisim, name):
    assert verdicts(common_output(paisim, "tpu.scm", name)) == [f"{name}: no proof"]


@pytest.mark.parametrize("program, argument, message", [
    ("tsp.scm", "1", "number of cities"),
    ("tsp.scm", "many", "number of cities"),
    ("tpu.scm", "fermat", "no such problem"),
])
def test_a_bad_argument_is_refused(paisim, program, argument, message):
    assert message in paisim("run", PROGRAMS / program, "--", argument, code=1).stderr
