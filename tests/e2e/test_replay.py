"""paisim replay"""
import json
import os
import re
import shlex

import pytest

import test_lang as lang

FIB = """(define (fib n)
  (if (< n 2)
      n
      (+ (future (fib (- n 1))) (fib (- n 2)))))
(display (fib {}))
(newline)
"""


@pytest.fixture
def record(paisim, tmp_path):
    """Runs a program with its trace in t.jsonl, removes the program, and returns the lines."""

    def run(text, *options, **keywords):
        (tmp_path / "p.scm").write_text(text)
        paisim("run", "p.scm", "--engine", "single", "--ces", 3, "--trace", "t.jsonl", *options,
               **keywords)
        (tmp_path / "p.scm").unlink()
        return [json.loads(line) for line in (tmp_path / "t.jsonl").read_text().splitlines()]

    return run


# A line in the recorder's layout is compared as bytes, and any other as JSON.
RECORDERS_LAYOUT = {"separators": (",", ":"), "ensure_ascii": False}
in_both_layouts = pytest.mark.parametrize("layout", [RECORDERS_LAYOUT, {}], ids=["bytes", "json"])


def save(folder, lines, **layout):
    (folder / "t.jsonl").write_text("".join(json.dumps(line, **layout) + "\n" for line in lines))


def programs():
    for index, program in enumerate(sorted(lang.LANG.rglob("*.scm"))):
        variant = ["single", "lazy", "swap"][index % 3] if lang.is_parallel(program) else "single"
        variant = variant if variant in lang.variants(program) else "single"
        name = lang.name_of(program)
        marks = [pytest.mark.long] if name in lang.BIG_PROGRAMS else []
        yield pytest.param(program, variant, id=f"{name}-{variant}", marks=marks)


@pytest.mark.parametrize("program, variant", list(programs()))
def test_every_program_replays_exactly(paisim, program, variant):
    ces = min(lang.ce_counts(program), key=lambda count: abs(count - 3))
    options = shlex.split(" ".join(lang.headers(program, "options")))
    code = lang.number(program, "exit", 0)
    paisim("run", program, "--ces", ces, *lang.VARIANTS[variant], *options, "--trace", "t.jsonl",
           stdin=lang.lines(program, "stdin"), code=code)
    done = paisim("replay", "t.jsonl")
    assert done.stdout == lang.lines(program, "out")
    assert "replayed exactly" in done.stderr and f"with exit code {code}" in done.stderr


@pytest.mark.parametrize("engine", ["single", "processes"])
def test_the_host_is_neither_read_nor_changed(paisim, record, tmp_path, engine):
    (tmp_path / "more.scm").write_text("(define more 5)")
    (tmp_path / "data").write_bytes(b"\xff\x00")
    (tmp_path / "old").write_text("")
    record("""(load "more.scm")
              (call-with-output-file "new" (lambda (port) (write 1 port)))
              (write (list more (read-line) (read-u8 (open-binary-input-file "data"))
                           (get-environment-variable "COLOUR") (file-exists? "old")))
              (delete-file "old")
              (write (file-exists? "old"))""", stdin="typed\n", env={**os.environ, "COLOUR": "red"})
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    (elsewhere / "old").write_text("")
    done = paisim("replay", "../t.jsonl", "--engine", engine, cwd=elsewhere, stdin="other\n")
    assert done.stdout == '(5 "typed" 255 "red" #t)#f'
    assert os.listdir(elsewhere) == ["old"]


def test_seed_limit_and_odd_bytes_are_replayed(paisim, record):
    lines = record('(write (list (random 1000000) (command-line) "\0")) (let loop () (loop))',
                   "--seed", 7, "--max-cycles", 99999, "--", os.fsdecode(b"caf\xe9"), code=4)
    done = paisim("replay", "t.jsonl")
    assert done.stdout == "".join(line.get("text", "") for line in lines) != ""
    assert "exit code 4" in done.stderr


@pytest.mark.slow
def test_a_schedule_is_followed(paisim):
    program = lang.LANG.parents[1] / "experiments/programs/races/lock-order.scm"
    found = paisim("explore", program, code=1).stdout
    schedule = re.search(r"--schedule (\S+)", found).group(1)
    paisim("run", program, "--schedule", schedule, "--trace", "t.jsonl", code=3)
    assert "exit code 3: deadlock" in paisim("replay", "t.jsonl").stderr


@pytest.mark.parametrize("edit", ["change", "drop", "add", "lose a field"])
@pytest.mark.parametrize("index", [1, 30, -2])
@in_both_layouts
def test_an_edit_is_caught_at_its_event(paisim, record, tmp_path, edit, index, layout):
    lines = record(FIB.format(6))
    index %= len(lines)
    event = lines[index]
    lines[index:index + 1] = {
        "change": [{**event, "pid": 999}],
        "drop": [],
        "add": [{**event, "ev": "steal", "from": 9}, event],
        "lose a field": [{key: event[key] for key in event if key != "pid"}],
    }[edit]
    save(tmp_path, lines, **layout)
    message = paisim("replay", "t.jsonl", code=1).stderr
    assert f"t.jsonl:{index + 1}: the replay differs at event {index}\n" in message
    assert re.search(rf'recorded: t=.*\n  replayed: t={event["t"]} .*"{event["ev"]}"', message)


def test_a_changed_statistic_is_named(paisim, record, tmp_path):
    lines = record(FIB.format(4))
    lines[-1]["stats"]["per_ce"][1]["work"] = -1
    save(tmp_path, lines)
    assert "stats.per_ce.1.work was -1" in paisim("replay", "t.jsonl", code=1).stderr


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_layout_changes_only_the_line_number(paisim, record, tmp_path, ending):
    lines = record(FIB.format(4))
    for code in 0, 1:
        texts = [json.dumps(line, sort_keys=True) for line in lines]
        (tmp_path / "t.jsonl").write_bytes((2 * ending).join(texts).encode("utf-16"))
        done = paisim("replay", "t.jsonl", code=code)
        lines[5]["pid"] = 999
    assert "t.jsonl:11:" in done.stderr


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_layouts_may_alternate_in_a_long_trace(paisim, record, tmp_path, ending):
    text = 'caf\u00e9 "\\\t' * 20000
    lines = record(FIB.format(12) + f"(display {json.dumps(text, ensure_ascii=False)})")
    layouts = [RECORDERS_LAYOUT, {"sort_keys": True}]
    for first in 0, 1:
        texts = [json.dumps(line, **layouts[i % 2]) for i, line in enumerate(lines, first)]
        (tmp_path / "t.jsonl").write_bytes(ending.join(texts).encode())
        done = paisim("replay", "t.jsonl")
        assert done.stdout == "144\n" + text
        assert f"{len(lines) - 1} events replayed exactly" in done.stderr


@in_both_layouts
def test_until_checks_as_far_as_its_cycle(paisim, record, tmp_path, layout):
    lines = record(FIB.format(6))
    index = next(i for i in range(30, len(lines)) if lines[i]["t"] > lines[i - 1]["t"])
    cycle = lines[index]["t"]
    for change in {}, {"pid": 999}, {"t": cycle + 1}:
        save(tmp_path, [*lines[:index], {**lines[index], **change}], **layout)
        assert f"after event {index - 1} " in paisim("replay", "t.jsonl", "--until",
                                                     cycle - 1).stdout
        paisim("replay", "t.jsonl", "--until", cycle, code=1 if change else 0)


def test_a_truncated_trace_of_an_endless_run(paisim, record, tmp_path):
    lines = record('(display "hi") (let loop () (loop))', "--max-cycles", 99999, code=4)
    del lines[0]["max_cycles"]
    save(tmp_path, lines[:-1])
    done = paisim("replay", "t.jsonl")
    assert done.stdout == "hi"
    assert "truncated" in done.stderr and f"{len(lines) - 2} events replayed exactly" in done.stderr
    assert "same as far as recorded" in paisim("replay", "t.jsonl", "--max-cycles", 99999).stdout


def test_a_corrupt_trace(paisim, record, tmp_path):
    lines = record(FIB.format(4))
    lines[7] = {"t": "soon"}
    save(tmp_path, lines)
    assert "t.jsonl:8:" in paisim("replay", "t.jsonl", code=2).stderr


@pytest.mark.parametrize("change, note", [({"model": 0}, "model 0"),
                                          ({"timing": "wall"}, "native")])
def test_playback(paisim, record, tmp_path, change, note):
    lines = record(FIB.format(6))
    lines[0].update(change, program={**lines[0]["program"], "text": "(car 1)"})
    save(tmp_path, lines)
    done = paisim("replay", "t.jsonl")
    assert done.stdout == "8\n"
    assert note in done.stderr and "played back" in done.stderr


def test_until(paisim, record):
    record("""(display "early")
(define a (future (compute 900000)))
(define b (future (compute 900000)))
(define c (future (compute 900000)))
(define d (future (compute 900000)))
(display (touch b))""")
    done = paisim("replay", "t.jsonl", "--until", 400000)
    assert done.stdout.startswith("early\nAt cycle 400000,")
    assert sorted(re.findall(r"CE \d: process (\d)", done.stdout)) == ["1", "2", "3"]
    assert "\n  new: 4\n" in done.stdout
    assert re.search(r"0  main +waits for future 2 +\d+  p.scm:6:10", done.stdout)
    assert re.search(r"4  future +ready +\d+  p.scm:5:11", done.stdout)


def step(paisim, commands, *options, **keywords):
    return paisim("replay", "t.jsonl", "--step", *options, stdin=commands, **keywords).stdout


def test_stepping_and_filters(paisim, record):
    lines = record(FIB.format(6))

    def stops(commands):
        return [int(number) for number in re.findall(r"^#(\d+) ", step(paisim, commands), re.M)]

    spawns = [i for i, line in enumerate(lines) if line.get("ev") == "spawn"]
    second = [i for i, line in enumerate(lines) if line.get("pid") == 2]
    assert stops("next 3\nback 2\n\nevent 9\nquit\nnext\n") == [1, 2, 3, 2, 1, 2, 9]
    assert stops("kind spawn\nn 999\n") == spawns
    assert stops("process 2\ne 9999\nb 999\n") == [len(lines) - 1, *reversed(second)]
    assert ">    4        (+ (future" in step(paisim, f"event {spawns[1]}\nlist\n")
    assert stops("next\n") == [1] and "#1" in step(paisim, "jump\nkind nap\nnext\n", code=2)


def test_going_back_over_checkpoints(paisim, record):
    lines = record(FIB.format(17))
    assert len(lines) > 10000
    cycle = lines[6000]["t"]
    stepped = step(paisim, f"event 99999\nstate\ncycle {cycle}\nstate\n")
    straight = paisim("replay", "t.jsonl", "--until", cycle).stdout
    assert stepped.split("CEs\n")[2] == straight.split("CEs\n")[1]


def test_another_machine(paisim, record, tmp_path):
    before = record(FIB.format(9))[-1]["stats"]["cycles"]
    table = paisim("replay", "t.jsonl", "-p1", "--trace", "1.jsonl", "--stats", "1.json").stdout
    after = json.loads((tmp_path / "1.json").read_text())["cycles"]
    assert after == record(FIB.format(9), "--ces", 1)[-1]["stats"]["cycles"]
    assert (tmp_path / "1.jsonl").read_text() == (tmp_path / "t.jsonl").read_text()
    assert re.search(rf"^cycles +{before} +{after}$", table, re.M)
    assert re.search(rf"^speedup +1.00 +{before / after:.2f}$", table, re.M)
    assert table.endswith("The output is the same.\nThe ending is the same.\n")
    assert "overwrite" in paisim("replay", "t.jsonl", "-p2", "--trace", "t.jsonl", code=2).stderr


def test_a_rerun_that_goes_another_way(paisim, record):
    record('(display (ce-count)) (case (ce-count) ((2) (car 1)) ((1) (load "one.scm")))')
    table = paisim("replay", "t.jsonl", "--ces", 2).stdout
    assert "The output differs from line 1.\nThe ending differs.\nrerun: " in table
    assert '"one.scm"' in paisim("replay", "t.jsonl", "--ces", 1, code=2).stderr
