"""Libraries that are files, shipped or the user's, and `include`."""
import re
from pathlib import Path

import pytest

LIB = Path(__file__).resolve().parents[2] / "interp" / "lib"

# How many identifiers each library of R7RS-small has. To the list for (scheme r5rs) we add three
# that R5RS has too: port?, unquote and unquote-splicing.
STANDARD = {"base": 238, "case-lambda": 1, "char": 22, "complex": 6, "cxr": 24, "eval": 2,
            "file": 10, "inexact": 12, "lazy": 5, "load": 1, "process-context": 5, "read": 1,
            "repl": 1, "time": 3, "write": 4, "r5rs": 225}
SHIPPED = {f"scheme {name}": LIB / "scheme" / f"{name}.scm" for name in STANDARD}
SHIPPED |= {f"srfi {path.stem}": path for path in (LIB / "srfi").glob("*.scm")}
SHIPPED |= {name: LIB / "paisim" / "exports.scm" for name in ["paisim", "paisim base"]}

# These names mean something only within a pattern, and have no binding of their own.
PATTERN_WORDS = {"_", "..."}


def exports(path):
    text = re.sub(r"\(rename \S+ (\S+?)\)", r"\1", path.read_text())
    return set(re.search(r"\(export ([^)]*)\)", text)[1].split())


@pytest.fixture
def run(paisim, tmp_path):
    """Runs a program that lies, with other files, outside the current directory."""

    def run_program(program, files=None, code=0):
        for name, text in {"main.scm": program, **(files or {})}.items():
            path = tmp_path / "project" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text.encode())
        return paisim("run", "project/main.scm", "--quiet", code=code)

    return run_program


def test_standard_libraries_are_whole():
    assert {name: len(exports(SHIPPED[f"scheme {name}"])) for name in STANDARD} == STANDARD


@pytest.mark.parametrize("library", sorted(SHIPPED))
def test_every_export_is_bound(run, library):
    names = " ".join(sorted(exports(SHIPPED[library]) - PATTERN_WORDS))
    done = run(f"""(define home (environment '({library})))
                   (define (unbound? name)
                     (guard (e (#t (equal? (error-object-message e) "unbound variable:")))
                       (eval name home)
                       #f))
                   (write (filter unbound? '(not-exported {names})))""")
    assert done.stdout == "(not-exported)"


def test_importing_does_not_change_the_price_of_a_program(run):
    loop = """(define (sum n) (if (= n 0) 0 (+ n (car (list (sum (- n 1)))))))
              (let ((start (clock))) (sum 100) (write (- (clock) start)))"""
    assert run("(import (scheme base) (scheme write))" + loop).stdout == run(loop).stdout


def test_library_files_and_their_includes(run):
    done = run("(import (geo shapes) (geo 2)) (write (list (area 3) two unit))", {
        "geo/shapes.sld": """(define-library (geo shapes)
                               (include-library-declarations "parts/head.scm")
                               (include-ci "parts/LOUD.scm"))""",
        "geo/parts/head.scm": '(export area unit) (import (geo 2)) (include "body.scm")',
        "geo/parts/body.scm": '\ufeff(define (area r)\r\n  (include "formula.scm"))\r\n',
        "geo/parts/formula.scm": "(* two r r)",
        "geo/parts/LOUD.scm": "(DEFINE UNIT 'CM)",
        "geo/2.scm": '(define-library (geo 2) (export two) (begin (display "!") (define two 2)))',
    })
    assert done.stdout == "!(18 2 cm)"


def test_included_definitions_are_seen_ahead(run):
    done = run('(include "a.scm") (write (early))',
               {"a.scm": "(define (early) (time 1)) (define (time x) (list x))"})
    assert done.stdout == "(1)"


@pytest.mark.parametrize("program, files, message", [
    ("\n(import (no such))", {}, "main.scm:2:1: import: there is no no/such.sld or no/such.scm"),
    ("(import (core lists))", {}, "no built-in library (core lists)"),
    ("(import (a))", {"a.sld": "(define-library (b))"}, "a.sld does not define the library (a)"),
    ("(import (a))", {"a.sld": "\n(define x 1)"}, "a.sld:2:1: a library's file may hold only"),
    ("(import (a))", {"a.sld": "(define-library (a)\n (define x 1))"}, "a.sld:2:2: define-library"),
    ("(import (a))", {"a.sld": "\n(define-library (a)"}, "a.sld:2:1: "),
    ("(import (a))", {"a.sld": "(define-library (a)\n (import (b)))"}, "a.sld:2:2: import: there"),
    ("(import (a))", {"a.sld": "(define-library (a) (begin\n  (car 1)))"}, "a.sld:2:3: car: "),
    ("(import (prefix (scheme base)))", {}, "main.scm:1:1: import: expected a library name"),
    ("(import (srfi 1))\n(fifth '())", {}, "main.scm:2:1: "),
    ('(include "a.scm")', {}, "main.scm:1:10: "),
    ('(include "a.scm")', {"a.scm": "1\n  missing"}, "a.scm:2:3: unbound variable: missing"),
    ('(include "a.scm") (f)', {"a.scm": "(define (f)\n (car 1))"}, "a.scm:2:2: car: "),
    ("(cond-expand ((xor) 1))", {}, "main.scm:1:15: cond-expand: expected a feature"),
])
def test_errors_name_their_place(run, program, files, message):
    assert message in run(program, files, code=1).stderr


@pytest.mark.parametrize("program, included", [
    ('(include "a.scm")', '(include "a.scm")'),
    ('(define-library (a) (include-library-declarations "a.scm"))',
     '(include-library-declarations "a.scm")'),
])
def test_a_file_that_includes_itself_is_stopped(run, program, included):
    done = run(program, {"a.scm": included}, code=None)
    assert done.returncode > 0
    assert "a.scm:1:1: code is nested more than 10000 deep" in done.stderr
