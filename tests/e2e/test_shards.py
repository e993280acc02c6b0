"""`paisim sweep --list` and `--shard`, and `paisim merge`."""
import json
import os
import shutil

import pytest


@pytest.fixture(autouse=True)
def suite(tmp_path):
    (tmp_path / "size").write_text("100000")
    (tmp_path / "p.scm").write_text("""
        (define n (call-with-input-file "size" read))
        (par (compute (random n)) (compute n))""")
    common = {"machine": "ideal", "programs": ["p.scm"], "ces": "1-3"}
    (tmp_path / "a.json").write_text(json.dumps({**common, "seeds": [0, 1]}))
    (tmp_path / "b.json").write_text(json.dumps({**common, "baseline": "sequential", "charts": []}))
    (tmp_path / "s.json").write_text('{"experiments": ["a.json", "b.json"]}')


def files(folder):
    return {path.relative_to(folder): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


def test_the_shards_share_out_the_list(paisim):
    whole = paisim("sweep", "s.json", "--list").stdout.splitlines()
    assert len(whole) == 7
    assert whole[-1].split("\t")[2:] == ["b", "p (sequential)", "1", "0"]
    shares = [paisim("sweep", "s.json", "--list", "--shard", f"{i}/3").stdout.splitlines()
              for i in (1, 2, 3)]
    assert sorted(map(len, shares)) == [2, 2, 3] and sorted(sum(shares, [])) == whole
    assert paisim("sweep", "s.json", "--list", "--shard", "5/7").stdout.splitlines() == [whole[4]]


@pytest.mark.parametrize("source", ["s.json", "p.scm"])
def test_merged_shards_equal_a_whole_sweep(paisim, tmp_path, source):
    whole = paisim("sweep", source, "-o", "whole")
    for i in (1, 2, 3):
        paisim("sweep", source, "--shard", f"{i}/3", "-j", i, "-o", f"s{i}",
               env={**os.environ, "PATH": str(tmp_path)})
    (tmp_path / source).unlink()
    assert paisim("merge", "s3", "s1", "s2", "-o", "merged").stdout == whole.stdout
    assert files(tmp_path / "merged") == files(tmp_path / "whole")


def test_a_failure_shows_in_its_shard_and_in_the_merge(paisim):
    for i, code in ((1, 4), (2, 0)):
        paisim("sweep", "b.json", "-p1", "--baseline", "none", "--max-cycles", 9,
               "--shard", f"{i}/2",
               "-o", "out", code=code)
    assert "p failed on 1 CE" in paisim("merge", "out", "-o", "out", code=4).stderr


def test_missing_runs_are_listed(paisim, tmp_path):
    paisim("sweep", "s.json", "--shard", "1/2", "-o", "s1")
    lines = paisim("merge", "s1", "-o", "out", code=2).stderr.splitlines()
    absent = paisim("sweep", "s.json", "--shard", "2/2", "--list").stdout.splitlines()
    assert lines[:-1] == [f"missing\t{line}" for line in absent]
    assert not (tmp_path / "out").exists()
    shutil.rmtree(tmp_path / "s1/points")
    assert "not the folder of a sweep" in paisim("merge", "s1", "-o", "out", code=2).stderr


@pytest.mark.parametrize("changed", ["p.scm", "size"])
def test_shards_of_other_programs_or_inputs_are_refused(paisim, tmp_path, changed):
    paisim("sweep", "s.json", "--shard", "1/2", "-o", "s1")
    (tmp_path / changed).write_text("5")
    paisim("sweep", "s.json", "--shard", "2/2", "-o", "s2")
    assert "mismatched\t" in paisim("merge", "s1", "s2", "-o", "out", code=2).stderr


@pytest.mark.parametrize("shard", ["0/2", "3/2", "1", "a/b", "1/2/3"])
def test_a_bad_shard_is_refused(paisim, shard):
    assert "I/N" in paisim("sweep", "s.json", "--shard", shard, "-o", "out", code=2).stderr
