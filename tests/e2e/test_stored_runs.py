"""What an earlier paisim stored still opens, and is never mixed with what this one measures.

The first release wrote model-1/: the traces on-N.jsonl of answer.scm on N CEs, and the two shards
and the results of SWEEP. They lack every machine key and statistic that has been added since.
"""
import json
import re
import shutil
from pathlib import Path

import pytest

STORED = Path(__file__).parent / "model-1"
SWEEP = ("sweep", "answer.scm", "-m", "ideal", "--ces", "1,2")


@pytest.fixture(autouse=True)
def stored_files(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)


def models_in(folder):
    results = json.loads((folder / "results.json").read_text())
    return {results["model"], *(point["stats"]["model"] for point in results["points"])}


def test_an_old_trace_is_played_back_and_the_advice_works(paisim):
    done = paisim("replay", "on-2.jsonl")
    assert done.stdout == "42"
    assert "from model 1 and this is model 2" in done.stderr
    assert "cannot be reproduced" in done.stderr and "played back unchecked" in done.stderr
    advice = re.search(r"add (--ces \d+) ", done.stderr)[1].split()
    table = paisim("replay", "on-2.jsonl", *advice, "--trace", "new.jsonl").stdout
    assert re.search(r"^CEs +2 +2\nmodel +1 +2$", table, re.MULTILINE)
    assert "The output is the same" in table and "The models differ" in table
    assert "replayed exactly" in paisim("replay", "new.jsonl").stderr


def test_an_old_trace_is_read_as_recorded(paisim, tmp_path):
    end = json.loads((STORED / "on-2.jsonl").read_text().splitlines()[-1])
    analysis = json.loads(paisim("explain", "on-2.jsonl", "--json").stdout)
    assert analysis["cycles"] == end["stats"]["cycles"]
    assert "CE 1: " in paisim("replay", "on-2.jsonl", "--step", stdin="next 3\nstate\n").stdout
    assert "At cycle 9," in paisim("replay", "on-2.jsonl", "--until", 9).stdout
    paisim("export", "on-2.jsonl", "-o", "out.json")
    assert json.loads((tmp_path / "out.json").read_text())["traceEvents"]


@pytest.mark.parametrize("operands", [
    ("on-2.jsonl", "--kind", "timeline"), ("on-1.jsonl", "on-2.jsonl", "--bound"),
    ("results.json",)])
def test_old_files_are_drawn(paisim, tmp_path, operands):
    paisim("plot", *operands, "-o", "out.svg")
    assert "</svg>" in (tmp_path / "out.svg").read_text()


def test_traces_of_two_models_never_share_a_curve(paisim, tmp_path):
    paisim("run", "answer.scm", "--ces", 1, "--trace", "new-1.jsonl")
    refusal = paisim("plot", "new-1.jsonl", "on-2.jsonl", "-o", "out.svg", code=2)
    assert "different models never share a curve" in refusal.stderr
    paisim("plot", "new-1.jsonl", "on-1.jsonl", "on-2.jsonl", "-o", "out.svg")
    chart = (tmp_path / "out.svg").read_text()
    assert "model=1" in chart and "model=2" in chart


def test_old_shards_merge_into_the_old_results(paisim, tmp_path):
    paisim("merge", "shard-1", "shard-2", "-o", "merged")
    assert (tmp_path / "merged/results.json").read_bytes() == (STORED / "results.json").read_bytes()


def test_a_missing_old_shard_cannot_be_made_by_this_model(paisim, tmp_path):
    assert "the paisim that made them" in paisim("merge", "shard-1", "-o", "out", code=2).stderr
    paisim(*SWEEP, "--shard", "2/2", "-o", "new")
    refusal = paisim("merge", "shard-1", "new", "-o", "out", code=2)
    assert "shard-1 is from model 1 and new from model 2" in refusal.stderr
    assert not (tmp_path / "out").exists()


def test_a_folder_that_two_models_shared_does_not_merge(paisim):
    paisim(*SWEEP, "--shard", "2/2", "-o", "shard-1")
    assert "1 missing" in paisim("merge", "shard-1", "-o", "out", code=2).stderr


def test_a_sweep_reuses_no_run_of_another_model(paisim, tmp_path):
    paisim("merge", "shard-1", "shard-2", "-o", "out")
    assert models_in(tmp_path / "out") == {1}
    assert "2 made, 0 reused" in paisim(*SWEEP, "-o", "out").stderr
    assert models_in(tmp_path / "out") == {2}


def test_the_runs_of_another_build_are_made_again(paisim, paisim_path, tmp_path):
    rebuilt = shutil.copy(paisim_path, tmp_path / "rebuilt")
    shard = (*SWEEP, "--shard", "1/1", "-o", "out")
    paisim(*shard)
    assert "0 made, 2 reused" in paisim(*shard).stderr
    assert "2 made, 0 reused" in paisim(*shard, executable=rebuilt).stderr
