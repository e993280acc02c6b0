"""Runs every program under tests/lang and compares the result with its headers.

;; out: LINE      a line of standard output; together they are all of it
;; err: TEXT      standard error contains the text
;; exit: N        the exit code, by default 0
;; stdin: LINE    a line of standard input
;; options: ...   more options for `paisim run`, quoted as in a shell
;; min-ces: N     the program needs at least this many CEs
"""
import re
import shlex
from pathlib import Path

import pytest

LANG = Path(__file__).resolve().parents[1] / "lang"

# Each variant is a name and the options that select it. No program's result may depend on it.
VARIANTS = {
    "processes": ["--engine", "processes"],
    "single": ["--engine", "single"],
    "native": ["--engine", "native"],
}
PARALLEL_CES = [1, 2, 3, 8]


def headers(program, name):
    text = program.read_text(encoding="utf-8", errors="surrogateescape")
    return re.findall(rf"^;; {name}: ?(.*)$", text, re.MULTILINE)


def number(program, name, default):
    return int((headers(program, name) or [default])[0])


def lines(program, name):
    return "".join(f"{line}\n" for line in headers(program, name))


def ce_counts(program):
    least = number(program, "min-ces", 1)
    if program.relative_to(LANG).parts[0] != "parallel":
        return [least]
    return [ces for ces in PARALLEL_CES if ces >= least] or [least]


def cases():
    for program in sorted(LANG.rglob("*.scm")):
        name = program.relative_to(LANG).with_suffix("")
        for ces in ce_counts(program):
            for variant in VARIANTS:
                yield pytest.param(program, ces, variant, id=f"{name}-{ces}-{variant}")


@pytest.mark.parametrize("program, ces, variant", list(cases()))
def test_program(paisim, program, ces, variant):
    assert headers(program, "(?:out|err|exit)"), "the program states no expected result"
    options = shlex.split(" ".join(headers(program, "options")))
    done = paisim("run", program, "--quiet", "--ces", ces, *VARIANTS[variant], *options,
                  stdin=lines(program, "stdin"), code=number(program, "exit", 0))
    assert done.stdout == lines(program, "out")
    for text in headers(program, "err"):
        assert text in done.stderr
