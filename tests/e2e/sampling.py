"""Chooses which cases of a large parametrized test run by default.

A test marked `matrix` keeps a covering sample: a few cases in which every value of every parameter
occurs. A test that needs more gives the marker a function, `matrix(features=f)`. It takes the
parameters of a case and lists the case's features, such as pairs of values, and then every feature
occurs in the sample too. The cases left over are marked `long`.

A run under the sanitizers takes five times as long, so they get fewer cases still, and the rest
are marked `slow`. A matrix with features keeps every value of every parameter. Any other test keeps
a fixed share of its cases, and at least one.
"""
import zlib
from collections import defaultdict

import pytest

SANITIZED_STRIDE = 6


def shuffled(cases):
    """Sorting by a hash of the name mixes the values well, and gives one order on every host."""
    return sorted(cases, key=lambda case: zlib.crc32(case.name.encode()))


def values_of(case):
    return {(name, repr(value)) for name, value in case.callspec.params.items()}


def features_of(case):
    features = case.get_closest_marker("matrix").kwargs.get("features")
    return values_of(case) | set(features(**case.callspec.params) if features else [])


def covering_sample(cases, features):
    """Takes greedily the cases that add the most features."""
    candidates = {case: features(case) for case in shuffled(cases)}
    sample = set()
    covered = set()
    for gain in range(max(map(len, candidates.values()), default=0), 0, -1):
        for case, its_features in candidates.items():
            if len(its_features - covered) >= gain:
                sample.add(case)
                covered |= its_features
    return sample


def default_sample(cases):
    if cases[0].get_closest_marker("matrix"):
        return covering_sample(cases, features_of)
    return set(cases)


def sanitized_sample(cases):
    matrix = cases[0].get_closest_marker("matrix")
    if matrix and "features" in matrix.kwargs:
        return covering_sample(cases, values_of)
    return set(shuffled(cases)[::SANITIZED_STRIDE])


def mark_cases_outside_the_samples(items):
    tests = defaultdict(list)
    for item in items:
        if not item.get_closest_marker("long"):
            tests[item.function].append(item)
    for cases in tests.values():
        default = default_sample(cases)
        sanitized = sanitized_sample([case for case in cases if case in default])
        for case in cases:
            if case not in sanitized:
                case.add_marker(pytest.mark.slow if case in default else pytest.mark.long)
