"""The kernel libraries use the kernel alone, and agree with the built-in constructs."""
import json
import re

import pytest

from conftest import ROOT
from test_lang import LANG, VARIANTS, ce_counts, headers, lines, variants

LIBRARIES = {"cc": "(import (paisim kernel))", "ep": "(import (paisim kernel ep))"}
FOLDER = ROOT / "interp" / "lib" / "paisim"
SOURCE = FOLDER / "kernel" / "constructs.scm"
CONSTRUCTS = {"future", "touch", "force", "delay", "pcall", "eager", "par", "par-and", "par-or",
              "pcond", "pcond#", "pmapcar", "make-cvar", "wait", "signal"}
OTHER_PARALLEL_NAMES = {
    "call/cc", "call-with-current-continuation", "call/ep", "call/sc", "guard", "delay-force",
    "make-promise", "make-flag", "test-and-set!", "clear!", "with-priority", "compute", "clock",
    "current-ce", "ce-count", "move", "whereis", "import", "include", "load", "eval"}


def code(path):
    return re.sub(r'"[^"]*"|;.*', "", path.read_text(encoding="utf-8"))


def names(path):
    return set(re.findall(r"[^\s()']+", code(path)))


def test_source_uses_only_the_kernel():
    defined = set(re.findall(r"^\(define(?:-syntax)? \(?([^\s()]+)", code(SOURCE), re.MULTILINE))
    assert CONSTRUCTS <= defined
    assert {"spawn", "suspend", "exlambda", "capture"} <= names(SOURCE) - defined
    assert not names(SOURCE) & OTHER_PARALLEL_NAMES
    assert not [name for name in names(SOURCE) if name.startswith("%")]
    assert names(FOLDER / "kernel.scm") & {"call/cc", "call/ep"} == {"call/cc"}
    assert names(FOLDER / "kernel" / "ep.scm") & {"call/cc", "call/ep"} == {"call/ep"}


@pytest.mark.parametrize("library", LIBRARIES)
def test_only_the_kernel_makes_processes(paisim, tmp_path, library):
    program = LANG / "parallel" / "constructs-values.scm"
    paisim("run", "-e", LIBRARIES[library], "-e", load(program), "--trace", "trace.jsonl")
    events = map(json.loads, (tmp_path / "trace.jsonl").read_text().splitlines())
    makers = {event["kind"] for event in events if event.get("ev") == "spawn"}
    assert makers == {"main", "spawn", "exlambda"}


def load(program):
    return f"(load {json.dumps(str(program), ensure_ascii=False)})"


def cases():
    for program in sorted(LANG.rglob("*.scm")):
        if headers(program, "kernel") == ["yes"]:
            for variant, ces in [("single", min(ce_counts(program))), ("processes", 8),
                                 ("slices", 2), ("native", 3)]:
                if variant in variants(program):
                    yield pytest.param(program, ces, variant, id=f"{program.stem}-{ces}-{variant}")


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("program, ces, variant", list(cases()))
@pytest.mark.matrix
def test_agrees_with_the_built_in_constructs(paisim, program, ces, variant, library):
    """test_lang.py holds the built-in constructs to the same output."""
    done = paisim("run", "-e", LIBRARIES[library], "-e", load(program), "--quiet", "--ces", ces,
                  *VARIANTS[variant])
    assert done.stdout == lines(program, "out")
