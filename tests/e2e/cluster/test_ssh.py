"""experiments/cluster/parallel.sh, through a real sshd."""
import os
import shlex
import shutil
import subprocess

import pytest

import manual
import servers
from conftest import ROOT, TIMEOUT_SECONDS
from recipes import EXPERIMENT, OUTPUT, assert_equals_a_whole_sweep, write_experiment

SCRIPT = ROOT / "experiments/cluster/parallel.sh"


@pytest.fixture(scope="module")
def ssh(tmp_path_factory):
    with servers.sshd(tmp_path_factory.mktemp("sshd")) as command:
        yield command


@pytest.fixture
def call(ssh, paisim_path, tmp_path):
    """paisim is on the PATH here, but not on that of a login through ssh."""
    tools = tmp_path / "my tools"
    tools.mkdir()
    (tools / "paisim").symlink_to(paisim_path)
    environment = {"PATH": f"{tools}:{os.environ['PATH']}", "HOME": str(tmp_path / "home"),
                   "PAISIM": "paisim", "PARALLEL_SSH": ssh}

    def run(*command):
        return subprocess.run(command, cwd=tmp_path, env=environment, input="", text=True,
                              capture_output=True, timeout=2 * TIMEOUT_SECONDS)

    return run


def test_the_commands_of_the_manual(call, paisim, tmp_path):
    shutil.copytree(ROOT / "experiments", tmp_path / "experiments")
    [command] = [command for command in manual.commands_in(ROOT / "docs/clusters.md")
                 if "--sshlogin" in command]
    done = call("sh", "-c", command)
    assert done.returncode == 0, done.stderr
    assert_equals_a_whole_sweep(paisim, tmp_path, *shlex.split(command)[1:3])


def test_merged_shards_equal_a_whole_sweep(call, paisim, tmp_path):
    write_experiment(tmp_path)
    done = call(SCRIPT, EXPERIMENT, OUTPUT, "3", "--sshlogin", "1/alpha,1/beta", "--joblog", "jobs")
    assert done.returncode == 0, done.stderr
    jobs = (tmp_path / "jobs").read_text().splitlines()[1:]
    assert {job.split("\t")[1] for job in jobs} == {"alpha", "beta"}
    assert_equals_a_whole_sweep(paisim, tmp_path)


def test_a_wrong_answer_on_another_host_fails_the_recipe(call, tmp_path):
    write_experiment(tmp_path, answer="56\n")
    done = call(SCRIPT, EXPERIMENT, OUTPUT, "2", "--sshlogin", "2/alpha")
    assert done.returncode == 1
    assert "wrong answer" in done.stderr
    assert (tmp_path / OUTPUT / "results.json").is_file()
