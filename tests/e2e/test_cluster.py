"""The cluster scripts, as far as they need no server. The folder cluster/ has the rest."""
import os
import shutil
import subprocess

import pytest

from conftest import ROOT, TIMEOUT_SECONDS, long_case
from recipes import EXPERIMENT, OUTPUT, assert_equals_a_whole_sweep, write_experiment

SCRIPT = ROOT / "experiments" / "cluster" / "parallel.sh"


@pytest.fixture
def recipe(paisim_path, tmp_path):
    """Runs the script in tmp_path, away from the user's own settings of parallel."""
    binary = tmp_path / "the paisim"
    binary.symlink_to(paisim_path)
    environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), "PAISIM": str(binary)}

    def run(*arguments):
        return subprocess.run([SCRIPT, *arguments], cwd=tmp_path, env=environment, input="",
                              capture_output=True, text=True, timeout=TIMEOUT_SECONDS)

    return run


@pytest.mark.parametrize("shards", [long_case(3), 5])
@pytest.mark.slow
def test_merged_shards_equal_a_whole_sweep(recipe, paisim, tmp_path, shards):
    write_experiment(tmp_path)
    done = recipe(EXPERIMENT, OUTPUT, str(shards), "--jobs", "2")
    assert done.returncode == 0, done.stderr
    assert len(list((tmp_path / OUTPUT / "shards").iterdir())) == shards
    assert_equals_a_whole_sweep(paisim, tmp_path)


@pytest.mark.slow
def test_a_wrong_answer_fails_the_recipe(recipe, tmp_path):
    write_experiment(tmp_path, answer="56\n")
    assert recipe(EXPERIMENT, OUTPUT, "2").returncode == 1
    assert (tmp_path / OUTPUT / "results.json").is_file()


def test_a_missing_experiment_is_reported_once(recipe, tmp_path):
    done = recipe("absent.json", OUTPUT, "3")
    assert done.returncode != 0
    assert done.stderr.count("absent.json") == 1
    assert not (tmp_path / OUTPUT).exists()


@pytest.mark.parametrize("shards", ["0", "two", "-1", ""])
def test_a_bad_number_of_shards_is_refused(recipe, shards):
    done = recipe(EXPERIMENT, OUTPUT, shards)
    assert done.returncode == 2
    assert "SHARDS is a number" in done.stderr


@pytest.mark.parametrize("examples, binary", [
    ("checkout", "checkout/build"), ("share/usr/share/paisim", "share/usr/bin"), ("copy", "tools")])
def test_the_binary_is_found(tmp_path, examples, binary):
    """Each paisim here only says which it is. The script is called through a link."""
    folder = shutil.copytree(SCRIPT.parent, tmp_path / examples / "experiments/cluster")
    (tmp_path / "link").symlink_to(folder / SCRIPT.name)
    for place in {binary, "tools"}:
        (tmp_path / place).mkdir()
        (tmp_path / place / "paisim").write_text(f"#!/bin/sh\necho {place} >&2; exit 9\n")
        (tmp_path / place / "paisim").chmod(0o755)
    environment = {"PATH": f"{tmp_path}/tools:{os.environ['PATH']}", "HOME": str(tmp_path)}
    done = subprocess.run(["./link", "e.json", "out", "2"], cwd=tmp_path, env=environment,
                          capture_output=True, text=True, timeout=TIMEOUT_SECONDS)
    assert (done.returncode, done.stderr) == (9, f"{binary}\n")


def test_a_missing_binary_is_reported(recipe, tmp_path):
    (tmp_path / "the paisim").unlink()
    done = recipe(EXPERIMENT, OUTPUT, "2")
    assert done.returncode == 2
    assert "set PAISIM" in done.stderr
