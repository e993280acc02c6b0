"""The limits in docs/limits.md: at one the work is done, and just past it the refusal is clear."""
import json

import pytest

from conftest import ROOT
from test_plot import trace_lines

MEGABYTE = 1 << 20


def nested(depth):
    return "(list " * depth + "0" + ")" * depth


def operands(count):
    return "(list" + " 0" * count + ")"


def figures(count):
    return "".join(f"(report 'f{i} 1)" for i in range(count))


def transformers(depth):
    return f"""(define-macro (deeper n)
                 (if (= n 1) 0 (eval (list 'deeper (- n 1)) (interaction-environment))))
               (deeper {depth})"""


def rewrites(count):
    return f"(define-macro (again n) (if (= n 1) 0 (list 'again (- n 1)))) (again {count})"


def doubling(times):
    return f"""(define-macro (twice n)
                 (do ((n n (- n 1)) (form 0 (list 'if form form))) ((= n 0) form)))
               (twice {times})"""


RECURSION = "(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1))))) (depth {})"

# A program within the limit, one past it, options, the exit code and the message.
PROGRAMS = {
    "nesting": (nested(9990), nested(10001), [], 4, "nested more than 10000 deep"),
    "operands": (operands(64900), operands(65001), [], 4, "more than 65000 variables and operands"),
    "rewrites": (rewrites(99990), rewrites(100001), [], 4, "rewritten 100000 times"),
    "transformers": (transformers(100), transformers(101), [], 4, "nested more than 100 deep"),
    "number": ("(expt 2 67108000)", "(expt 2 67108865)", [], 4, "the limit is 67108864 bits"),
    "literal": ("#e1e1000", "#e1e30000000", [], 4, "the limit is 67108864 bits"),
    "expansion": (doubling(10), doubling(23), [], 4, "too large after macro expansion"),
    "figures": (figures(64), figures(65), [], 1, "at most 64 figures"),
    "object": ("(make-vector 1000000 0)", "(make-vector 268435457 0)", [], 4,
               "heap.max_bytes is 2147483648"),
    "heap": ("(iota 1000)", "(iota 1000000)", ["--set", "heap.max_bytes=1000000"], 4,
             "the heap is full: heap.max_bytes is 1000000"),
    "stack": (RECURSION.format(100), RECURSION.format(100000),
              ["--set", "heap.max_stack_bytes=100000"], 4, "heap.max_stack_bytes is 100000"),
    "cycles": ("(compute 500000)", "(compute 1000001)", ["--max-cycles", "1000000"], 4,
               "limit of 1000000 cycles"),
}


@pytest.mark.parametrize("limit", PROGRAMS)
def test_a_program(paisim, limit):
    within, past, options, code, message = PROGRAMS[limit]
    command = ["run", "-", "-q", "-p", 1, *options]
    paisim(*command, stdin=within)
    assert message in paisim(*command, stdin=past, code=code).stderr


def test_ces(paisim):
    command = ["run", "-q", "-m", "ideal", "--engine", "single", "-e", "(display (ce-count))"]
    assert paisim(*command, "--ces", 256).stdout == "256"
    assert "256" in paisim(*command, "--ces", 257, code=2).stderr


@pytest.mark.parametrize("key, most", [("heap.max_bytes", 1 << 38), ("costs.spawn", 1000000),
                                       ("heap.max_stack_bytes", 1 << 38)])
def test_a_machine_key(paisim, key, most):
    paisim("run", "-q", "-e", "0", "--set", f"{key}={most}")
    error = paisim("run", "-e", "0", "--set", f"{key}={most + 1}", code=2).stderr
    assert key in error and str(most) in error


@pytest.mark.parametrize("command", [["run"], ["run", "-e", "0", "-m"],
                                     ["sweep", "--list"]])
def test_the_size_of_a_text_file(paisim, tmp_path, command):
    with open(tmp_path / "big.json", "wb") as big:
        big.truncate(64 * MEGABYTE + 1)
    assert "big.json: it is larger than 64 MB" in paisim(*command, "big.json", code=2).stderr


@pytest.mark.slow
def test_the_length_of_a_line_of_a_trace(paisim, tmp_path):
    paisim("run", "-e", "0", "--trace", "t.jsonl")
    trace = tmp_path / "t.jsonl"
    header = trace.read_text().splitlines()[0]
    trace.write_text(f'{header}\n{{"ev":"{"x" * 65 * MEGABYTE}"}}\n')
    assert "t.jsonl:2: the line is over 64 MB" in paisim("explain", trace, code=2).stderr
    trace.unlink()


def test_the_nesting_of_json(paisim, tmp_path):
    (tmp_path / "m.json").write_text('{"name":' + "[" * 2049 + "]" * 2049 + "}")
    error = paisim("run", "-e", "0", "-m", "m.json", code=2).stderr
    assert "m.json:1" in error and "depth" in error


def test_a_chain_of_machine_files(paisim, tmp_path):
    (tmp_path / "0.json").write_text("{}")
    for i in range(1, 67):
        (tmp_path / f"{i}.json").write_text(json.dumps({"extends": f"{i - 1}.json"}))
    paisim("run", "-e", "0", "-m", "63.json")
    assert "more than 64 files deep" in paisim("run", "-e", "0", "-m", "65.json", code=2).stderr


def sweep_file(tmp_path, **keys):
    (tmp_path / "p.scm").write_text("(report 'f 1)")
    (tmp_path / "e.json").write_text(json.dumps({"programs": ["p.scm"], **keys}))
    return "e.json"


def test_the_points_of_a_sweep(paisim, tmp_path):
    experiment = sweep_file(tmp_path, ces=[1], seeds=list(range(20001)))
    assert "over 20000 points" in paisim("sweep", experiment, "--list", code=2).stderr


def test_the_jobs_of_a_sweep(paisim, tmp_path):
    experiment = sweep_file(tmp_path)
    paisim("sweep", experiment, "--list", "--jobs", 512)
    assert "512" in paisim("sweep", experiment, "--list", "--jobs", 513, code=2).stderr


@pytest.mark.parametrize("kind", [["speedup"], ["value", "--of", "measured_cycles"]])
def test_the_curves_of_a_chart(paisim, tmp_path, kind):
    for i in range(301):
        (tmp_path / f"{i}.jsonl").write_text("".join(trace_lines(1, 9, f"p{i}.scm", f"{i}")))
    traces = [f"{i}.jsonl" for i in range(301)]
    error = paisim("plot", *traces, "--kind", *kind, "-o", "a.png", code=2).stderr
    assert "301 curves" in error and "more than 300 lines" in error


def test_a_sweep_with_too_many_curves_keeps_its_data(paisim, tmp_path):
    name = "a long name takes many lines " * 60
    conditions = [{"name": f"{i} {name}"} for i in range(9)]
    experiment = sweep_file(tmp_path, ces=[1], conditions=conditions,
                            charts=[{"kind": "time", "x": "program"}])
    assert "more than 300 lines" in paisim("sweep", experiment, "-o", "out", code=2).stderr
    assert len((tmp_path / "out" / "results.csv").read_text().splitlines()) == 10


def test_the_manual_states_the_defaults_of_the_machine(paisim):
    page = (ROOT / "docs" / "limits.md").read_text()
    heap = json.loads(paisim("machines", "ideal").stdout)["heap"]
    assert f"{heap['max_bytes'] >> 30} GB" in page
    assert f"{heap['max_stack_bytes'] >> 20} MB" in page
