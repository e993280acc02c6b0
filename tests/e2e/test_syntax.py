"""The built-in library's layout, and `load`, which needs files in several directories."""
import re
from collections import Counter
from pathlib import Path

INTERP = Path(__file__).resolve().parents[2] / "interp"


def matches(pattern, files):
    return [match for file in files
            for match in re.findall(pattern, file.read_text(encoding="utf-8"), re.MULTILINE)]


def library_names(keyword):
    return matches(rf"^\({keyword} \(?([^\s()]+)", INTERP.glob("lib/core/*.scm"))


def test_each_built_in_name_has_one_definition():
    primitives = matches(r'\b(?:PRIMITIVE|VARIANT|PATH)\("([^"]+)"', INTERP.rglob("*.c"))
    counts = Counter(library_names(r"\S+") + primitives)
    assert counts["map"] == counts["car"] == 1
    assert [name for name, count in counts.items() if count > 1] == []


def test_every_library_definition_compiles(paisim, tmp_path):
    procedures = [name for name in library_names("define") if name[0] != "%"]
    macros = [name for name in library_names("define-syntax") if name[0] != "%"]
    program = tmp_path / "all.scm"
    program.write_text("".join(f"(define-syntax probe {name})\n" for name in macros)
                       + "".join(f"(display (procedure? {name}))\n" for name in procedures))
    assert paisim("run", program, "--quiet").stdout == "#t" * len(procedures)


def test_load_looks_beside_the_loading_file(paisim, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/outer.scm").write_text('(load "part.scm") (define-macro (answer) 42)')
    (tmp_path / "lib/part.scm").write_text('(display "inner ")')
    (tmp_path / "part.scm").write_text('(display "top ")')
    main = tmp_path / "main.scm"
    main.write_text('(load "lib/outer.scm") (load "part.scm") (display (answer))')
    assert paisim("run", main, "--quiet").stdout == "inner top 42"


def test_an_error_in_a_loaded_file_names_it(paisim, tmp_path):
    (tmp_path / "bad.scm").write_text("1\n  (if)")
    main = tmp_path / "main.scm"
    main.write_text('(load "bad.scm")')
    assert "bad.scm:2:3: if: expected" in paisim("run", main, code=1).stderr
