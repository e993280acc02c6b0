"""experiments/cluster/slurm.sh, on a real Slurm."""
import re
import shlex
import shutil
import subprocess

import pytest

import manual
import servers
from conftest import ROOT, TIMEOUT_SECONDS
from recipes import EXPERIMENT, OUTPUT, assert_equals_a_whole_sweep, write_experiment

SCRIPT = ROOT / "experiments/cluster/slurm.sh"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with servers.slurm(tmp_path_factory.mktemp("slurm")) as environment:
        yield environment


@pytest.fixture
def tmp_path(tmp_path_factory):
    """Slurm would expand this name in the path of a log."""
    return tmp_path_factory.mktemp("work %j ")


@pytest.fixture
def call(cluster, paisim_path, tmp_path):
    def run(*command, **variables):
        environment = {**cluster, "PAISIM": str(paisim_path), **variables}
        return subprocess.run(command, cwd=tmp_path, env=environment, input="", text=True,
                              capture_output=True, timeout=2 * TIMEOUT_SECONDS)

    write_experiment(tmp_path)
    yield run
    run("scancel", "--partition=all")
    wait_for_all_jobs(run)


@pytest.fixture
def submit(call):
    def run(shards, *options, **variables):
        return call(SCRIPT, EXPERIMENT, OUTPUT, str(shards), *options, **variables)

    return run


def wait_for_all_jobs(call):
    servers.wait_until(lambda: call("squeue", "-h").stdout == "", "the jobs to end")


def jobs_of(call, done):
    """What Slurm says of the array and of the merge."""
    assert done.returncode == 0, done.stderr
    numbers = re.findall(r"^Job (?:array )?(\d+)", done.stdout, re.MULTILINE)
    return [call("scontrol", "show", "job", number).stdout for number in numbers]


def test_the_commands_of_the_manual(call, paisim, tmp_path):
    shutil.copytree(ROOT / "experiments", tmp_path / "experiments")
    commands = [command for command in manual.commands_in(ROOT / "docs/clusters.md")
                if "slurm.sh" in command]
    assert commands
    for command in commands:
        _, experiment, output, *_ = shlex.split(command)
        done = call("sh", "-c", command)
        assert done.returncode == 0, done.stderr
        wait_for_all_jobs(call)
        assert_equals_a_whole_sweep(paisim, tmp_path, experiment, output)
        shutil.rmtree(tmp_path / output)


def test_waiting_for_a_throttled_array(submit, paisim, tmp_path):
    done = submit(3, "--wait", "--array=1-3%2", "--chdir=/", "--export=NONE")
    assert done.returncode == 0, done.stderr
    assert "Report:" in done.stdout
    assert_equals_a_whole_sweep(paisim, tmp_path)
    logs = {path.name for path in (tmp_path / OUTPUT / "logs").iterdir()}
    assert logs == {"merge.log", "shard-1.log", "shard-2.log", "shard-3.log"}


@pytest.mark.parametrize("options, variables", [
    (["--wait"], {}), (["-QW"], {}), ([], {"SBATCH_WAIT": "1"})])
def test_failed_shards_are_merged_while_waiting(submit, tmp_path, options, variables):
    write_experiment(tmp_path, answer="56\n")
    done = submit(2, *options, **variables)
    assert done.returncode == 1
    assert "wrong answer" in done.stdout
    assert (tmp_path / OUTPUT / "results.json").is_file()


def test_a_cancelled_shard_is_named_and_made_by_the_next_try(submit, call, paisim, tmp_path):
    array, merge = re.findall(r"Job (?:array )?(\d+)", submit(2, "--hold").stdout)
    call("scancel", f"{array}_2")
    call("scontrol", "release", f"{array}_1,{merge}")
    wait_for_all_jobs(call)
    logs = tmp_path / OUTPUT / "logs"
    assert "of 4 runs, 2 missing" in (logs / "merge.log").read_text()
    assert submit(2, "--wait").returncode == 0
    assert "0 made, 2 reused" in (logs / "shard-1.log").read_text()
    assert_equals_a_whole_sweep(paisim, tmp_path)


@pytest.mark.parametrize("options, variables", [
    (["--array=1-4%2"], {}), (["--array", "1-4%2"], {}), (["--arr=%2"], {}), (["-a", "1-4%2"], {}),
    (["-a1-4%2"], {}), (["-Ha", "0-9%2"], {}), ([], {"SBATCH_ARRAY_INX": "1-4%2"})])
def test_only_the_shards_are_an_array(submit, call, options, variables):
    done = submit(4, "--hold", *options, "--time", "7", **variables)
    array, merge = jobs_of(call, done)
    assert "ArrayTaskId=1-4%2" in array and "Array" not in merge
    assert "TimeLimit=00:07:00" in array and "TimeLimit=00:07:00" in merge
    assert ("needs every shard" in done.stderr) == ("0-9%2" in options)


def test_the_largest_array(submit, call, tmp_path):
    refusal = submit(servers.MAX_ARRAY_SIZE)
    assert refusal.returncode == 2
    assert f"MaxArraySize, which is {servers.MAX_ARRAY_SIZE}" in refusal.stderr
    assert not (tmp_path / OUTPUT).exists()
    array, _ = jobs_of(call, submit(servers.MAX_ARRAY_SIZE - 1, "--hold"))
    assert f"ArrayTaskId=1-{servers.MAX_ARRAY_SIZE - 1}" in array


@pytest.mark.parametrize("option, code", [("--test-only", 0), ("--partition=absent", 1)])
def test_no_merge_without_an_array(submit, call, option, code):
    assert submit(2, "--hold", option).returncode == code
    assert call("squeue", "-h").stdout == ""


def test_a_path_that_slurm_cannot_log_to_is_refused(call, tmp_path):
    done = call(SCRIPT, EXPERIMENT, "a\\b", "2")
    assert done.returncode == 2
    assert "without a backslash" in done.stderr
    assert not (tmp_path / "a\\b").exists()
