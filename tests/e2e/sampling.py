"""Chooses which cases of a large parametrized test run by default.

A test marked `matrix` keeps a covering sample: a few cases in which every value of every parameter
occurs. A test that needs more gives the marker a function, `matrix(features=f)`. It takes the
parameters of a case and lists the case's features, such as pairs of values, and then every feature
occurs in the sample too. The cases left over are marked `long`.
"""
import zlib
from collections import defaultdict

import pytest


def values_of(case):
    return {(name, repr(value)) for name, value in case.callspec.params.items()}


def features_of(case):
    features = case.get_closest_marker("matrix").kwargs.get("features")
    return values_of(case) | set(features(**case.callspec.params) if features else [])


def covering_sample(cases, features):
    """Takes greedily the cases that add the most features. A hash of the case's name breaks ties,
    which mixes the values well and gives the same sample on every host."""
    shuffled = sorted(cases, key=lambda case: zlib.crc32(case.name.encode()))
    candidates = {case: features(case) for case in shuffled}
    sample = set()
    covered = set()
    for gain in range(max(map(len, candidates.values()), default=0), 0, -1):
        for case, its_features in candidates.items():
            if len(its_features - covered) >= gain:
                sample.add(case)
                covered |= its_features
    return sample


def mark_cases_outside_the_samples(items):
    """The sanitizers get a sample of the sample, which covers only the single values."""
    matrices = defaultdict(list)
    for item in items:
        if item.get_closest_marker("matrix") and not item.get_closest_marker("long"):
            matrices[item.function].append(item)
    for cases in matrices.values():
        sample = covering_sample(cases, features_of)
        sanitized = covering_sample([case for case in cases if case in sample], values_of)
        for case in cases:
            if case not in sanitized:
                case.add_marker(pytest.mark.slow if case in sample else pytest.mark.long)
