"""Runs that an earlier paisim stored are still found, and are reused only when that is safe.

first_release/points was written by the first release, with the command SWEEP and `--shard 1/1`.
A new timing model, or a change to the code in interp/lib, rightly makes those runs stale.
"""
import shutil
from pathlib import Path

FIRST_RELEASE = Path(__file__).parent / "first_release"
SWEEP = ("sweep", "answer.scm", "-m", "ideal", "--ces", "1,2", "-o", ".")


def stored(folder):
    return {path.name: path.read_bytes() for path in (folder / "points").iterdir()}


def test_a_folder_of_the_first_release_is_resumed_without_a_run(paisim, tmp_path):
    shutil.copytree(FIRST_RELEASE, tmp_path, dirs_exist_ok=True)
    assert "0 made, 2 reused" in paisim(*SWEEP).stderr
    assert stored(tmp_path) == stored(FIRST_RELEASE)


def test_the_runs_of_another_build_are_made_again(paisim, paisim_path, tmp_path):
    shutil.copy(FIRST_RELEASE / "answer.scm", tmp_path)
    rebuilt = shutil.copy(paisim_path, tmp_path / "rebuilt")
    paisim(*SWEEP, "--shard", "1/1")
    assert "2 made, 0 reused" in paisim(*SWEEP, "--shard", "1/1", executable=rebuilt).stderr
