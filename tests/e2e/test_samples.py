"""Every command keeps opening the traces in traces/samples, and docs/traces.md defines them."""
import json
import re

import pytest

from conftest import ROOT, long_case

SAMPLES = ROOT / "traces" / "samples"
OUTPUTS = {
    "fifo": "(7 49 found)\nredirected\n",
    "lazy-swap": "16\n",
    "native": "16\n",
    "deadlock": "taking both\n",
    "threads": "not-abandoned\n",
    "links": "(1 49)\n",
}
each_sample = pytest.mark.parametrize("name", OUTPUTS)


def sample(name):
    return SAMPLES / f"{name}.jsonl"


def records(name):
    return [json.loads(line) for line in sample(name).read_text().splitlines()]


@each_sample
def test_replay(paisim, name):
    done = paisim("replay", sample(name), code=None)
    assert done.returncode == 0, f"{done.stderr}\nRaise MODEL_VERSION, or run `make samples`."
    assert done.stdout == OUTPUTS[name]


@each_sample
def test_play_step_and_rerun(paisim, name):
    assert paisim("replay", sample(name), "--play").stdout == OUTPUTS[name]
    assert "CE 1: " in paisim("replay", sample(name), "--step", stdin="next 9\nstate\n").stdout
    assert "The output is the same" in paisim("replay", sample(name), "--ces", 5).stdout


@each_sample
def test_explain(paisim, name):
    assert "span" in paisim("explain", sample(name)).stdout.lower()


@each_sample
def test_export(paisim, tmp_path, name):
    paisim("export", sample(name), "-o", "out.json")
    assert json.loads((tmp_path / "out.json").read_text())["traceEvents"]


@pytest.mark.parametrize("name, kind", [
    *((name, "runnable") for name in OUTPUTS), ("lazy-swap", "timeline"),
    *(long_case(name, "timeline") for name in OUTPUTS if name != "lazy-swap")])
def test_plot(paisim, tmp_path, name, kind):
    paisim("plot", sample(name), "--kind", kind, "-o", "out.svg")
    assert "</svg>" in (tmp_path / "out.svg").read_text()


def defined_events():
    """The keys of each kind of event in traces/format/events.def."""
    table = (ROOT / "traces/format/events.def").read_text()
    rows = re.findall(r"^EVENT\(\w+, (.*)\)$", table, re.M)
    texts = [re.findall(r'"([^"]*)"', row)[:-1] for row in rows]
    return {name: keys for name, *keys in texts}


def test_the_samples_have_every_kind_of_event():
    seen = {event["ev"] for name in OUTPUTS for event in records(name)[1:]}
    assert seen == {*defined_events(), "end"}


def test_the_page_defines_every_event_and_field():
    page = (ROOT / "docs/traces.md").read_text()
    rows = dict(re.findall(r"^\| `(\w+)` \|(.*)$", page.split("## Events")[1], re.M))
    for name, keys in defined_events().items():
        assert all(f"`{key}`" in rows[name] for key in keys), name
    used = {key for name in OUTPUTS for record in records(name) for key in record}
    assert {key for key in used if f"`{key}`" not in page} == set()
