"""What docs/language.md shows and lists is true."""
import re

import pytest

from conftest import ROOT

PAGE = (ROOT / "docs" / "language.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["language.md", "locks.md"])
def test_examples_give_their_values(paisim, tmp_path, name):
    """The examples are one program, in which `; => VALUE` follows a form."""
    page = (ROOT / "docs" / name).read_text(encoding="utf-8")
    code = "".join(re.findall(r"^```scheme\n(.*?)^```", page, re.MULTILINE | re.DOTALL))
    forms = re.split(r"^(?=\S)", code, flags=re.MULTILINE)
    program = "".join(f"(write {form}\n)(newline)\n" if "; => " in form else form for form in forms)
    (tmp_path / "page.scm").write_text(program)
    values = re.findall(r"; => (.*)", code)
    assert values
    assert paisim("run", "page.scm", "--quiet").stdout.splitlines() == values


def test_extras_are_bound(paisim, tmp_path):
    section = PAGE.split("### Extras")[1].split("\n## ")[0]
    names = re.findall(r"`([^`]+)`", "".join(re.findall(r"^\|.*", section, re.MULTILINE)))
    assert names
    (tmp_path / "extras.scm").write_text(
        f"(define-library (extras) (export {' '.join(names)})) (import (extras))")
    paisim("run", "extras.scm", "--quiet")


def test_every_machine_key_that_the_manual_names_exists(paisim):
    # The fields of the statistics have names of the same form, and test_manual.py checks those.
    pages = [page for page in (ROOT / "docs").glob("*.md") if page.name != "statistics.md"]
    manual = "".join(page.read_text(encoding="utf-8") for page in pages)
    sections = "memory|locks|scheduler|heap|compiler|simulation|costs"
    keys = set(re.findall(rf"`((?:{sections})\.[a-z0-9_.]{{3,}})`", manual))
    assert keys
    assert keys <= set(paisim("machines", "--keys").stdout.split())
