"""Runs every program under tests/lang and compares the result with its headers.

;; out: LINE      a line of standard output; together they are all of it
;; err: TEXT      standard error contains the text
;; exit: N        the exit code, by default 0
;; stdin: LINE    a line of standard input
;; options: ...   more options for `paisim run`, quoted as in a shell
;; min-ces: N     the program needs at least this many CEs
;; ces: N         the program needs exactly this many
;; native: no     the program relies on simulated time
;; stress: no     the program is too big for a collection at every allocation
;; kernel: yes    test_kernel_library.py runs it with the kernel libraries too
"""
import re
import shlex
from pathlib import Path

import pytest

LANG = Path(__file__).resolve().parents[1] / "lang"


def setting(engine, *keys):
    return ["--engine", engine, *(word for key in keys for word in ("--set", key))]


# Each variant is a name and the options that select it. No program's result may depend on it.
VARIANTS = {
    "processes": setting("processes"),
    "single": setting("single"),
    "native": setting("native"),
    "stress": setting("single", "heap.stress=true"),
    "slices": setting("single", "scheduler.time_slice_cycles=2000"),
    "descendants": setting("single", "scheduler.kill=descendants"),
    "lazy": setting("single", "scheduler.policy=lazy"),
    "lazy-stress": setting("single", "scheduler.policy=lazy", "heap.stress=true",
                           "scheduler.kill=descendants", "scheduler.time_slice_cycles=9000"),
    "queue": setting("processes", "scheduler.policy=lazy", "scheduler.placement=queue"),
    "swap": setting("single", "scheduler.policy=lazy", "scheduler.placement=swap",
                    "scheduler.swap_threshold_cycles=3000"),
    "lazy-native": setting("native", "scheduler.policy=lazy", "scheduler.placement=swap",
                           "scheduler.swap_threshold_cycles=30"),
    "optimised": setting("processes", "heap.collector=parallel", "compiler.escape_analysis=true"),
}
# These can only matter to programs that make processes.
SCHEDULING_VARIANTS = {"slices", "descendants", "lazy-stress", "queue", "swap", "lazy-native"}
PARALLEL_FOLDERS = {"parallel", "kernel"}
PARALLEL_CES = [1, 2, 3, 8]


def headers(program, name):
    text = program.read_text(encoding="utf-8", errors="surrogateescape")
    return re.findall(rf"^;; {name}: ?(.*)$", text, re.MULTILINE)


def number(program, name, default):
    return int((headers(program, name) or [default])[0])


def lines(program, name):
    return "".join(f"{line}\n" for line in headers(program, name))


def is_parallel(program):
    return program.relative_to(LANG).parts[0] in PARALLEL_FOLDERS


def ce_counts(program):
    least = number(program, "min-ces", 1)
    if headers(program, "ces") or not is_parallel(program):
        return [number(program, "ces", least)]
    return [ces for ces in PARALLEL_CES if ces >= least] or [least]


def variants(program):
    return [variant for variant in VARIANTS
            if not any(headers(program, word) == ["no"] for word in variant.split("-"))
            and (is_parallel(program) or variant not in SCHEDULING_VARIANTS)]


def cases():
    for program in sorted(LANG.rglob("*.scm")):
        name = program.relative_to(LANG).with_suffix("")
        for ces in ce_counts(program):
            for variant in variants(program):
                yield pytest.param(program, ces, variant, id=f"{name}-{ces}-{variant}")


@pytest.mark.parametrize("program, ces, variant", list(cases()))
@pytest.mark.matrix
def test_program(paisim, program, ces, variant):
    assert headers(program, "(?:out|err|exit)"), "the program states no expected result"
    options = shlex.split(" ".join(headers(program, "options")))
    done = paisim("run", program, "--quiet", "--ces", ces, *VARIANTS[variant], *options,
                  stdin=lines(program, "stdin"), code=number(program, "exit", 0))
    assert done.stdout == lines(program, "out")
    for text in headers(program, "err"):
        assert text in done.stderr
