"""The GNU parallel recipe, with local jobs."""
import json
import os
import subprocess

import pytest

from conftest import ROOT, TIMEOUT_SECONDS, long_case

SCRIPT = ROOT / "experiments" / "cluster" / "parallel.sh"
EXPERIMENT = "my fib's $HOME {}.json"
OUTPUT = "shared {1} results"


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


def write_experiment(folder, answer="55\n"):
    program = {"name": "fib", "file": str(ROOT / "experiments" / "programs" / "fib.scm"),
               "arguments": ["10"], "expect": answer}
    (folder / EXPERIMENT).write_text(json.dumps({"programs": [program], "ces": "1-4"}))


@pytest.mark.parametrize("shards", [long_case(3), 5])
@pytest.mark.slow
def test_merged_shards_equal_a_whole_sweep(recipe, paisim, tmp_path, shards):
    write_experiment(tmp_path)
    done = recipe(EXPERIMENT, OUTPUT, str(shards), "--jobs", "2")
    assert done.returncode == 0, done.stderr
    assert len(list((tmp_path / OUTPUT / "shards").iterdir())) == shards
    paisim("sweep", EXPERIMENT, "-o", "whole")
    merged = (tmp_path / OUTPUT / "results.json").read_bytes()
    assert merged == (tmp_path / "whole" / "results.json").read_bytes()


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
