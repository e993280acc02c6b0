"""Fixtures of the end-to-end tests. The environment variable PAISIM names the binary."""
import functools
import os
import re
import subprocess
import tempfile
from pathlib import Path

import pytest

from sampling import mark_cases_outside_the_samples

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("PAISIM", ROOT / "build" / "paisim")).resolve()

# Only there to end a test that hangs.
TIMEOUT_SECONDS = int(os.environ.get("PAISIM_TEST_TIMEOUT", 120))

# A sanitizer exits with 1, which a test of a failing program would take for the expected code.
SANITIZER_REPORT = re.compile(r"ERROR: \w+Sanitizer|\.[ch]:\d+:\d+: runtime error:")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Runs before pytest's own hook, which deselects tests by their markers."""
    mark_cases_outside_the_samples(items)


def long_case(*values, **keywords):
    """A case of a parametrized test that only `make test-long` runs."""
    return pytest.param(*values, marks=pytest.mark.long, **keywords)


@pytest.fixture(scope="session")
def paisim_path():
    """The binary, for tests that start it themselves."""
    if not BINARY.is_file():
        pytest.exit(f"{BINARY} does not exist: run make, or set PAISIM", returncode=2)
    return BINARY


@pytest.fixture
def tmp_path(tmp_path_factory):
    """Replaces pytest's fixture, which lists the folders of all earlier tests to name a new one."""
    return Path(tempfile.mkdtemp(dir=tmp_path_factory.getbasetemp()))


@pytest.fixture(scope="session")
def run_paisim(paisim_path):
    """Runs paisim, checks its exit code unless `code` is None, and returns the CompletedProcess.
    `under` is a command that starts it. Other keywords go to subprocess.run."""

    def run(*arguments, code=0, stdin="", stdout=subprocess.PIPE, under=(), **keywords):
        done = subprocess.run(
            [*under, paisim_path, *map(str, arguments)], input=stdin, stdout=stdout,
            stderr=subprocess.PIPE, encoding="utf-8", errors="surrogateescape",
            timeout=TIMEOUT_SECONDS, **keywords)
        assert not SANITIZER_REPORT.search(done.stderr), done.stderr
        assert code is None or done.returncode == code, done.stderr
        return done

    return run


@pytest.fixture
def paisim(run_paisim, tmp_path):
    """Like run_paisim, in the test's own temporary folder."""
    return functools.partial(run_paisim, cwd=tmp_path)


@pytest.fixture
def paisim_with_peak(paisim, tmp_path):
    """Like paisim, but also returns the peak of resident bytes. GNU time takes it, because a child
    of pytest would inherit pytest's own peak."""

    def run(*arguments, **keywords):
        report = tmp_path / "peak-kilobytes.txt"
        time = ["/usr/bin/time", "--quiet", "--format=%M", "--output", report]
        done = paisim(*arguments, under=time, **keywords)
        return done, int(report.read_text()) * 1024

    return run
