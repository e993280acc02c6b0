"""Exports, as the trace engine of Chrome DevTools reads them. It drops what it dislikes without a
word, so what it finds is compared with what the trace itself says."""
import json
import random
import resource
import signal
import subprocess
from collections import Counter
from pathlib import Path

import pytest

READER = Path(__file__).resolve().parents[1] / "consumer" / "read_export.mjs"
INSTANTS = {"spawn", "determine", "steal", "kill", "migrate", "redirect", "measure", "output"}
PROGRAM = """
(define (fib n) (if (< n 2) n (+ (future (fib (- n 1))) (fib (- n 2)))))
(define (churn n) (when (> n 0) (make-vector 2000 0) (churn (- n 1))))
(define (placed ce) (future (fib 7) :on ce))
(display (measure (fib 8)))
(display (+ (future (begin (churn 40) 1)) (placed 1) (placed 2)))
(display (par-or (let loop () (loop)) (fib 4)))
"""
SMALL_HEAP = ["--set", "heap.initial_bytes=65536"]
EVERYTHING = (0, float("inf"))


def read_lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def write_lines(path, lines):
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))


@pytest.fixture
def record(paisim, tmp_path):
    def run(*options, name="p.scm", program=PROGRAM):
        (tmp_path / name).write_text(program)
        paisim("run", name, "-p", 4, "--trace", "t.jsonl", *SMALL_HEAP, *options)
        return read_lines(tmp_path / "t.jsonl")

    return run


@pytest.fixture
def consume(paisim_path, tmp_path):
    folder = paisim_path.parent / "consumer"
    assert (folder / "node_modules").is_dir(), "make test-devtools installs the trace engine"
    command = ["node", READER, folder, tmp_path / "o.json"]
    return lambda: json.loads(subprocess.check_output(command))


def stretches(events):
    """(ce, process, first cycle, last cycle) of each time that a process had a CE."""
    for at, start in enumerate(events):
        if start["ev"] == "start":
            stop = next((event for event in events[at:] if event.get("pid") == start["pid"]
                         and event["ev"] in ("suspend", "terminate")), events[-1])
            yield start["ce"], start["pid"], start["t"], stop["t"]


def arrows(events):
    """(cause, its cycle, process, cycle of its start) for each start."""
    determined = {event["pid"]: event for event in events if event["ev"] == "determine"}
    causes = {}
    for event in events:
        if event["ev"] in ("spawn", "resume"):
            earlier = determined.get(event.get("by"), event)
            is_cause = earlier["t"] <= event["t"] and event.get("by") != event["pid"]
            causes[event["pid"]] = earlier if is_cause else event
        elif event["ev"] == "start":
            cause = causes.pop(event["pid"])
            yield cause["ev"], cause["t"], event["pid"], event["t"]


def check(found, trace, window=EVERYTHING):
    header, *events = trace
    first, last = window
    cycle = header["machine"]["cycle_ns"] / 1000
    entries = [(name, entry) for name, track in found["tracks"].items() for entry in track]
    slices = [(name, entry) for name, entry in entries if entry["ph"] == "X"]
    assert all(entry["depth"] == 0 for _, entry in slices)

    def extents(pairs):
        return sorted((key, round(entry["ts"] / cycle), round((entry["ts"] + entry["dur"]) / cycle))
                      for key, entry in pairs)

    def clipped(triples):
        return sorted((key, max(begin, first), min(end, last))
                      for key, begin, end in triples if begin <= last and end >= first)

    runs = clipped(((f"CE {ce}", pid), begin, end) for ce, pid, begin, end in stretches(events))
    assert runs and runs == extents(
        ((name, entry["args"]["process"]), entry) for name, entry in slices if name != "Collector")
    assert extents(pair for pair in slices if pair[0] == "Collector") == clipped(
        ("Collector", event["t"] - event["cycles"], event["t"])
        for event in events if event["ev"] == "gc")
    assert sorted((cause["name"], cause["args"]["t"], start["args"]["process"],
                   start["args"]["start_cycle"]) for cause, start in found["flows"]) == sorted(
        arrow for arrow in arrows(events) if first <= arrow[1] and arrow[3] <= last)
    assert Counter((name, entry["name"]) for name, entry in entries if entry["name"] in INSTANTS) \
        == Counter((f"CE {event['ce']}", event["ev"]) for event in events
                   if event["ev"] in INSTANTS and first <= event["t"] <= last)


@pytest.mark.parametrize("options, kinds", [
    ([], {"kill", "determine"}),
    (["--set", "scheduler.policy=lazy", "--set", "scheduler.placement=swap",
      "--set", "scheduler.swap_threshold_cycles=2000"], {"steal", "migrate"}),
    (["--engine", "native"], {"determine"}),
    (["-m", "ideal", "--set", "cycle_ns=0.001"], {"determine"}),
    (["--set", "scheduler.time_slice_cycles=30000", "--set", "cycle_ns=0.333"], {"kill"}),
], ids=["fifo", "lazy-swap", "native", "picoseconds", "round-robin"])
@pytest.mark.devtools
def test_devtools_finds_every_slice_and_arrow(paisim, record, consume, options, kinds):
    trace = record(*options)
    assert kinds | {"gc", "output"} <= {event["ev"] for event in trace[1:]}
    assert paisim("export", "t.jsonl", "-o", "o.json").stderr == ""
    check(consume(), trace)


@pytest.mark.devtools
def test_window_that_ends_inside_a_collection(paisim, record, consume):
    trace = record()
    collection = next(event for event in trace[1:] if event["ev"] == "gc")
    window = trace[100]["t"], collection["t"] - collection["cycles"] // 2
    paisim("export", "t.jsonl", "-o", "o.json", "--from", window[0], "--to", window[1])
    check(consume(), trace, window)


@pytest.mark.devtools
def test_truncated_trace_gives_what_it_holds(paisim, record, consume, tmp_path):
    trace = record()[:150]
    write_lines(tmp_path / "t.jsonl", trace)
    with open(tmp_path / "t.jsonl", "a") as file:
        file.write('{"t":9')
    assert "t.jsonl:151: the trace is truncated" in paisim(
        "export", "t.jsonl", "-o", "o.json").stderr
    check(consume(), trace)


def test_names_counters_and_text(paisim, record):
    name = 'a"\\<é>\n%s.scm'
    slow_text = r'(do ((i 0 (+ i 1))) ((= i 99) "\"]}\n"))'
    trace = record(name=name, program=f"(display (future {slow_text}))")
    records = json.loads(paisim("export", "t.jsonl", "-o", "-").stdout)["traceEvents"]

    def values(wanted, key):
        return [entry["args"][key] for entry in records if entry["name"] == wanted]

    assert {entry["name"] for entry in records if entry["ph"] == "X"} == {
        "main", f"{name}:1:10 future"}
    assert values("output", "text") == ['"]}\n']
    assert values("thread_name", "name") == ["CE 0", "CE 1", "CE 2", "CE 3", "Collector"]
    assert values("thread_sort_index", "sort_index") == [1, 2, 3, 4, 5]
    assert [event["ev"] for event in trace[1:]].count("suspend") == 1
    assert values("waiting", "count") == [0, 1, 0]
    assert values("ready", "count") == [0, 1, 0, 1, 0, 1, 0]
    assert values("running", "count")[-1] == 0


def test_window_opens_with_the_counters_of_its_first_cycle(paisim, record):
    events = record()[1:]
    collection = next(event for event in events if event["ev"] == "gc")
    cycle = collection["t"] + 1
    done = paisim("export", "t.jsonl", "-o", "-", "--from", cycle)
    counters = {entry["name"]: entry["args"]["count"]
                for entry in reversed(json.loads(done.stdout)["traceEvents"]) if entry["ph"] == "C"}
    before = Counter(event["ev"] for event in events if event["t"] < cycle)
    assert counters.pop("live words") == collection["live_words"]
    assert counters["waiting"] == before["suspend"] - before["resume"]
    assert sum(counters.values()) == before["spawn"] - before["terminate"]


@pytest.mark.devtools
def test_nonsense_gives_slices_that_do_not_overlap(paisim, record, consume, tmp_path):
    header, *events = record()
    chance = random.Random(1)
    oddities = [None, -1, 0, 1, 2, 2**63 - 1, 1.5, "", "x\0y", [], {}]
    kinds = sorted({event["ev"] for event in events} - {"end"})
    keys = ["pid", "by", "parent", "at", "kind", "on", "how", "cycles", "live_words"]
    nonsense = [{"t": time, "ce": chance.randrange(4), "ev": chance.choice(kinds),
                 **{key: chance.choice(oddities) for key in keys}}
                for time in (0, 5, 2**40, 2**63 - 1) for _ in range(300)]
    write_lines(tmp_path / "t.jsonl", [header, *nonsense])
    paisim("export", "t.jsonl", "-o", "o.json")
    depths = [entry["depth"] for track in consume()["tracks"].values()
              for entry in track if entry["ph"] == "X"]
    assert depths == [0] * sum(event["ev"] in ("start", "gc") for event in nonsense)


def test_failures_keep_the_old_file(paisim, record, tmp_path):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

    trace = record()
    (tmp_path / "o.json").write_text("old")
    arguments = "export", "t.jsonl", "-o", "o.json"
    assert "cannot write o.json: File too large" in paisim(
        *arguments, code=5, preexec_fn=limit_files).stderr
    write_lines(tmp_path / "t.jsonl", [*trace[:99], [], *trace[99:]])
    assert "t.jsonl:100:" in paisim(*arguments, code=2).stderr
    for change in {"cycle_ns": 0}, {"cycle_ns": "nan"}, {"processors": 10**15}:
        write_lines(tmp_path / "t.jsonl", [{**trace[0], "machine": trace[0]["machine"] | change}])
        assert "t.jsonl:1:" in paisim(*arguments, code=2).stderr
    assert (tmp_path / "o.json").read_text() == "old"
    assert not list(tmp_path.glob(".*"))


def test_interruption_leaves_nothing(paisim_path, record, tmp_path):
    header, *events = record()
    with subprocess.Popen([paisim_path, "export", "/dev/stdin", "-o", "o.json"], cwd=tmp_path,
                          stdin=subprocess.PIPE, text=True) as export:
        # This is more than a pipe holds, so the export is under way when the write returns.
        export.stdin.write(json.dumps(header) + "\n" + (json.dumps(events[0]) + "\n") * 40000)
        export.stdin.flush()
        assert list(tmp_path.glob(".*"))
        export.terminate()
        assert export.wait() == -signal.SIGTERM
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p.scm", "t.jsonl"]


@pytest.mark.parametrize("options, code, message", [
    ([], 2, "-o FILE"),
    (["-o", "t.jsonl"], 2, "would overwrite t.jsonl"),
    (["-o", "o.json", "--from", 9, "--to", 3], 2, "--from 9 is after --to 3"),
    (["-o", "absent/o.json"], 5, "cannot write absent/o.json"),
    (["-o", "o.json", "--from", 10**15], 0, "the export is empty"),
])
def test_mistakes(paisim, record, options, code, message):
    record(program="1")
    assert message in paisim("export", "t.jsonl", *options, code=code).stderr
