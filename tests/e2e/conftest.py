"""Fixtures of the end-to-end tests. The environment variable PAISIM names the binary."""
import os
import re
import subprocess
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("PAISIM", ROOT / "build" / "paisim")).resolve()

# Only there to end a test that hangs.
TIMEOUT_SECONDS = int(os.environ.get("PAISIM_TEST_TIMEOUT", 120))

# A sanitizer exits with 1, which a test of a failing program would take for the expected code.
SANITIZER_REPORT = re.compile(r"ERROR: \w+Sanitizer|\.[ch]:\d+:\d+: runtime error:")

# Prime to the 12 variants and 4 CE counts of the largest matrix, so that the sample has them all.
MATRIX_STRIDE = 5


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks all but a sample of each `matrix` as `long`."""
    seen = Counter()
    for item in items:
        if item.get_closest_marker("matrix"):
            seen[item.function] += 1
            if seen[item.function] % MATRIX_STRIDE != 2:
                item.add_marker("long")


@pytest.fixture(scope="session")
def paisim_path():
    """The binary, for tests that start it themselves."""
    if not BINARY.is_file():
        pytest.exit(f"{BINARY} does not exist: run make, or set PAISIM", returncode=2)
    return BINARY


@pytest.fixture
def paisim(paisim_path, tmp_path):
    """Runs paisim in tmp_path, checks its exit code unless `code` is None, and returns the
    CompletedProcess. Other keywords go to subprocess.run."""

    def run(*arguments, code=0, stdin="", **keywords):
        keywords = {"cwd": tmp_path, "stdout": subprocess.PIPE, **keywords}
        done = subprocess.run(
            [paisim_path, *map(str, arguments)], input=stdin, stderr=subprocess.PIPE,
            encoding="utf-8", errors="surrogateescape", timeout=TIMEOUT_SECONDS, **keywords)
        assert not SANITIZER_REPORT.search(done.stderr), done.stderr
        assert code is None or done.returncode == code, done.stderr
        return done

    return run
