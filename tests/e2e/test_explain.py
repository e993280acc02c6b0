"""paisim explain without reruns: its figures against theory, its verdicts, and damaged traces."""
import json
import os
import random
import subprocess

import pytest

M = 1_000_000
FIB = """(define (fib n)
  (if (< n 2) n (+ (future (fib (- n 1))) (fib (- n 2)))))
"""
EACH = "(define (each n f) (pmapcar f (iota n)))\n"
IDEAL = ("-m", "ideal")


@pytest.fixture
def record(paisim, tmp_path):
    def run(program, *options, code=0):
        (tmp_path / "p.scm").write_text(program)
        paisim("run", "p.scm", "-q", "--engine", "single", "--trace", "t.jsonl", *options,
               code=code)
        return tmp_path / "t.jsonl"

    return run


@pytest.fixture
def explain(paisim, record):
    def run(program, *options, code=0):
        trace = record(program, *options, code=code)
        return json.loads(paisim("explain", trace, "--json", "--no-rerun").stdout)

    return run


def in_millions(program):
    return "(define (w n) (compute (* n 1000000)) n)\n" + program


@pytest.mark.parametrize("ces", [1, 4])
@pytest.mark.parametrize("program, work, span", [
    ("(w 1) (pcall + (w 2) (w 5) (w 3)) (w 1)", 12, 7),
    ("(define f (future (w 5))) (w 2) (touch f) (w 1)", 8, 6),
    # On one CE, f is long determined when it is forced.
    ("(define f (future (w 5))) (touch (future (w 1))) (w 1) (touch f) (w 1)", 8, 6),
    ("(par-and (w 4) (w 1)) (w 1)", 6, 5),
    ("(pcond ((not (w 4)) 0) ((w 1) (w 2)))", 7, 6),
    ("(define f (exlambda () (w 1))) (par (f) (f) (f))", 3, 1),
    ("(call/cc (lambda (k) (spawn (begin (w 3) (k 0))) (suspend))) (w 1)", 4, 4),
])
def test_work_and_span_match_hand_computed_values(explain, program, work, span, ces):
    found = explain(in_millions(program), *IDEAL, "-p", ces)
    assert found["work_cycles"] == pytest.approx(work * M, rel=0.01)
    assert found["span_cycles"] == pytest.approx(span * M, rel=0.01)
    assert sum(row["cycles"] for row in found["critical_path"]) == found["span_cycles"]


def test_only_the_deciding_operand_is_a_dependency(explain):
    found = explain(in_millions("(par-or (not (w 5)) (w 1)) (w 5)"), *IDEAL, "-p", 1)
    assert found["span_cycles"] == pytest.approx(6 * M, rel=0.01)


def test_measured_part(explain):
    found = explain(in_millions("(w 9) (measure (par (w 2) (w 1))) (w 3)"), *IDEAL, "-p", 2)
    assert found["span_cycles"] == pytest.approx(14 * M, rel=0.01)
    assert found["measured"]["work_cycles"] == pytest.approx(3 * M, rel=0.01)
    assert found["measured"]["span_cycles"] == pytest.approx(2 * M, rel=0.01)


def test_critical_path_and_grain_name_their_lines(explain):
    program = "(define a (future (w 1)))\r\n  (define b (future (w 6)))\r\n(+ a b)"
    found = explain(in_millions(program), *IDEAL, "-p", 4)
    for table, key in ("critical_path", "cycles"), ("grain", "mean"), ("futures", "cycles"):
        row = found[table][0]
        assert (row["line"], row["text"]) == (3, "(define b (future (w 6)))")
        assert row[key] == pytest.approx((5 if table == "futures" else 6) * M, rel=0.01)


def test_killed_and_leftover_work(explain):
    found = explain(in_millions("(spawn (w 50)) (par-or (w 9) (w 2)) (w 1)"), *IDEAL, "-p", 4)
    assert (found["waste"]["killed"], found["waste"]["leftover"]) == (1, 1)
    assert found["waste"]["killed_cycles"] == pytest.approx(2 * M, rel=0.01)
    assert found["waste"]["leftover_cycles"] == pytest.approx(3 * M, rel=0.01)
    assert found["span_cycles"] == pytest.approx(3 * M, rel=0.01)


def test_no_work_is_lost_at_collections(explain):
    found = explain("(do ((i 0 (+ i 1))) ((= i 300)) (make-vector 999) (compute 9000))",
                    *IDEAL, "-p", 2, "--set", "heap.initial_bytes=65536")
    assert found["span_cycles"] == pytest.approx(found["cycles"], rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_random_task_graphs_keep_the_greedy_bounds(explain, seed):
    chance = random.Random(seed)
    lines, ends, work = [], [], 0
    for task in range(40):
        needs = chance.sample(range(task), min(task, chance.randrange(3)))
        cost = chance.randrange(1, 10)
        work += cost
        ends.append(cost + max((ends[need] for need in needs), default=0))
        touches = " ".join(f"(touch t{need})" for need in needs)
        lines.append(f"(define t{task} (future (begin {touches} (w {cost}))))")
    lines += [f"(touch t{task})" for task in range(40)]
    for ces in 1, 3, 8:
        found = explain(in_millions("\n".join(lines)), *IDEAL, "-p", ces)
        t1, span = found["work_cycles"], found["span_cycles"]
        assert t1 == pytest.approx(work * M, rel=0.001)
        assert span == pytest.approx(max(ends) * M, rel=0.001)
        assert max(t1 / ces, span) <= found["cycles"] <= (t1 / ces + span) * 1.001


@pytest.mark.parametrize("limit, words, program, options", [
    ("nothing", "Nothing", "(each 64 (lambda (i) (compute 1000000)))", ()),
    ("parallelism", "main process before p.scm:3",
     "(compute 9000000)\n(par (compute 100000) (compute 100000))", ()),
    ("imbalance", "unevenly", "(each 9 (lambda (i) (compute 1000000)))", ()),
    ("grain", "future at p.scm:3", FIB + "(touch (fib 12))", ("-p", 2)),
    ("lock", "run queue", FIB + "(touch (fib 12))", ("-p", 64)),
    ("lock", "exclusive closure",
     "(define f (exlambda () (compute 100000))) (each 32 (lambda (i) (f)))", ()),
    ("lock", "flags", """(define flag (make-flag))
     (each 32 (lambda (i) (do () ((not (test-and-set! flag)))) (compute 300000)
       (clear! flag)))""", ()),
    ("memory", "accesses", """(define v (make-vector 8 0))
     (each 8 (lambda (i) (do ((n 0 (+ n 1))) ((= n 5000)) (vector-set! v i n))))""",
     ("-m", "modern-smp", "-p", 8)),
    ("collection", "garbage", """(define kept (make-vector 8000 0))
     (each 8 (lambda (i) (do ((n 0 (+ n 1))) ((= n 200)) (make-vector 500))))""",
     ("--set", "heap.initial_bytes=65536")),
    ("speculation", "par-or at p.scm:2",
     "(par-or (compute 9000000) (compute 9000000) (begin (compute 1000000) 1))", ("-p", 3)),
])
def test_verdict(paisim, explain, limit, words, program, options):
    found = explain(EACH + program, *options)
    assert found["limit"] == limit, found["verdict"]
    assert words in found["verdict"]
    assert paisim("explain", "t.jsonl", "--no-rerun").stdout.splitlines()[2] == found["verdict"]


@pytest.mark.parametrize("options, words", [
    (("--engine", "native", "-p", 2), "native"),
    (("--set", "scheduler.policy=lazy"), "scheduler.policy=fifo"),
])
def test_notes(explain, options, words):
    found = explain(FIB + "(touch (fib 10))", *options)
    assert words in found["notes"][0] and "--no-rerun" in found["notes"][1]
    assert 0 < found["span_cycles"] <= found["work_cycles"]


def test_another_layout_gives_the_same_result(paisim, record):
    trace = record(FIB + "(par-or (touch (fib 6)) (fib 9))")
    expected = paisim("explain", trace, "--json").stdout
    events = map(json.loads, trace.read_text().splitlines())
    trace.write_text("".join(json.dumps(event) + "\r\n" for event in events), encoding="utf-16")
    assert paisim("explain", trace, "--json").stdout == expected


def test_truncated_trace_yields_what_it_holds(paisim, record):
    trace = record(FIB + "(touch (fib 10))")
    whole = json.loads(paisim("explain", trace, "--json").stdout)
    os.truncate(trace, trace.stat().st_size // 2)
    done = paisim("explain", trace, "--json")
    assert "warning" in done.stderr and "truncated" in done.stderr
    assert 0 < json.loads(done.stdout)["work_cycles"] < whole["work_cycles"]


@pytest.mark.parametrize("line", [
    "{oops", '{"t":99999999,"ce":8,"ev":"start","pid":0}', '{"t":0,"ce":0,"ev":"start","pid":0}',
    '{"t":99999999,"ce":0,"ev":"start","pid":01}'])
def test_corrupt_trace_names_the_line(paisim, record, line):
    trace = record(FIB + "(touch (fib 6))")
    lines = trace.read_text().splitlines()
    lines[20] = line
    trace.write_text("\n".join(lines) + "\n")
    assert "t.jsonl:21: " in paisim("explain", trace, code=2).stderr


@pytest.mark.parametrize("seed", range(10))
def test_nonsense_is_survived(paisim, record, seed):
    trace = record(FIB + "(define f (exlambda () (fib 4))) (measure (par-or (f) (f) (f)))")
    header, *events = map(json.loads, trace.read_text().splitlines())
    chance = random.Random(seed)
    names = sorted({event["ev"] for event in events[:-1]}) + ["redirect", "novel"]
    keys = "pid parent join operand future by closure work at kind how".split()
    for event in chance.choices(events[:-1], k=20 * seed + 5):
        event[chance.choice(keys)] = chance.choice([0, 1, 5, 60000, 2**63 - 1, -7, "é:", None, []])
        if chance.random() < 0.3:
            event["ev"] = chance.choice(names)
    if seed % 2:
        events[-1].update(t=2**63 - 1, stats={"per_ce": [{"work": 2**63 - 1}, 3], "lock_waits": 1})
    trace.write_text("".join(json.dumps(line) + "\n" for line in [header, *events]))
    found = json.loads(paisim("explain", trace, "--json").stdout)
    assert 0 <= found["span_cycles"] <= found["work_cycles"]
    lead = found["causes"][0]["meaning"] if found["causes"] else found["verdict"]
    assert lead in paisim("explain", trace).stdout


def explain_chain(paisim_path, header, length):
    """Streams a trace in which each process spawns the next. Returns the analysis and the peak
    of memory in kB, taken just before the last event."""
    with subprocess.Popen([paisim_path, "explain", "/dev/stdin", "--json"], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        child.stdin.write(header + '\n{"t":0,"ce":0,"ev":"spawn","pid":0}\n')
        child.stdin.writelines(
            f'{{"t":{i},"ce":0,"ev":"start","pid":{i}}}\n'
            f'{{"t":{i + 1},"ce":0,"ev":"spawn","pid":{i + 1},"parent":{i},"work":1}}\n'
            for i in range(length))
        child.stdin.flush()
        with open(f"/proc/{child.pid}/status") as status:
            peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
        output, _ = child.communicate(
            f'{{"t":{length},"ce":0,"ev":"terminate","pid":{length},"how":"exited"}}\n'
            f'{{"t":{length},"ce":0,"ev":"end"}}\n')
    return json.loads(output), peak


@pytest.mark.slow
def test_memory_does_not_grow_with_the_trace(paisim_path, record):
    header = record("1").read_text().splitlines()[0]
    _, short = explain_chain(paisim_path, header, 200_000)
    found, long = explain_chain(paisim_path, header, 600_000)
    assert long < short + 2000
    assert found["span_cycles"] == sum(row["cycles"] for row in found["critical_path"]) == 600_000
