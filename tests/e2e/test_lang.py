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
;; lazy: no       the program relies on futures that do not run in place
;; kernel: yes    test_kernel_library.py runs it with the kernel libraries too
"""
import functools
import re
import shlex
from pathlib import Path

import pytest

LANG = Path(__file__).resolve().parents[1] / "lang"


def setting(engine, *keys):
    return ["--engine", engine, *(word for key in keys for word in ("--set", key))]


# A variant is a name and the options that select it. No program's result may depend on it.
# A header such as `native: no` leaves out each variant with that word in its name.
GENERAL_VARIANTS = {
    "processes": setting("processes"),
    "single": setting("single"),
    "native": setting("native"),
    "stress": setting("single", "heap.stress=true"),
    "lazy": setting("single", "scheduler.policy=lazy"),
    "optimised": setting("processes", "heap.collector=parallel", "compiler.escape_analysis=true"),
}
# Only the programs in PARALLEL_FOLDERS run under these. A new scheduling policy needs one row here.
SCHEDULING_VARIANTS = {
    "slices": setting("single", "scheduler.time_slice_cycles=2000"),
    "descendants": setting("single", "scheduler.kill=descendants"),
    "lazy-stress": setting("single", "scheduler.policy=lazy", "heap.stress=true",
                           "scheduler.kill=descendants", "scheduler.time_slice_cycles=9000"),
    "queue": setting("processes", "scheduler.policy=lazy", "scheduler.placement=queue"),
    "swap": setting("single", "scheduler.policy=lazy", "scheduler.placement=swap",
                    "scheduler.swap_threshold_cycles=3000"),
    "lazy-native": setting("native", "scheduler.policy=lazy", "scheduler.placement=swap",
                           "scheduler.swap_threshold_cycles=30"),
    "steal": setting("processes", "scheduler.policy=steal"),
    "steal-stress": setting("single", "scheduler.policy=steal", "heap.stress=true",
                            "scheduler.time_slice_cycles=9000"),
    "steal-native": setting("native", "scheduler.policy=steal"),
}
VARIANTS = GENERAL_VARIANTS | SCHEDULING_VARIANTS
PARALLEL_FOLDERS = {"parallel", "kernel", "papers"}
PARALLEL_CES = [1, 2, 3, 8]

# These take ten to a hundred times as long as the others, so the default sample runs each once.
BIG_PROGRAMS = {"r7rs/deep-data", "data/equivalence", "syntax/runaway-growth"}


@functools.cache
def text_of(program):
    return program.read_text(encoding="utf-8", errors="surrogateescape")


def name_of(program):
    return str(program.relative_to(LANG).with_suffix(""))


def headers(program, name):
    return re.findall(rf"^;; {name}: ?(.*)$", text_of(program), re.MULTILINE)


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
        for ces in ce_counts(program):
            for variant in variants(program):
                yield pytest.param(program, ces, variant, id=f"{name_of(program)}-{ces}-{variant}")


def features(program, ces, variant):
    """By default, each variant runs on each number of CEs. Each program runs on each number of CEs
    and each engine, under heap stress and, if it is parallel, under each scheduling policy."""
    wanted = ["heap.stress=", "scheduler.policy="] if is_parallel(program) else ["heap.stress="]
    _, engine, *options = VARIANTS[variant]
    keys = [option for option in options if option.startswith(tuple(wanted))]
    own = [] if name_of(program) in BIG_PROGRAMS else [ces, engine, *keys]
    return [(variant, ces), *((program, feature) for feature in own)]


@pytest.mark.parametrize("program, ces, variant", list(cases()))
@pytest.mark.matrix(features=features)
def test_program(paisim, program, ces, variant):
    assert headers(program, "(?:out|err|exit)"), "the program states no expected result"
    options = shlex.split(" ".join(headers(program, "options")))
    done = paisim("run", program, "--quiet", "--ces", ces, *VARIANTS[variant], *options,
                  stdin=lines(program, "stdin"), code=number(program, "exit", 0))
    assert done.stdout == lines(program, "out")
    for text in headers(program, "err"):
        assert text in done.stderr
