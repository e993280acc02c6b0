"""Text that never runs takes no simulated time, and neither does compiling it."""
import json
import random

import pytest

MACHINES = [
    ["-m", "alliant-fx80", "-p", "3"],
    ["-m", "modern-smp", "-p", "4"],
    ["-m", "origin-2000", "-p", "4"],
    ["-m", "ideal", "-p", "2", "--set", "memory.latency_cycles=7"],
    # On one CE, because at this quantum a `set!` of a procedure's name makes each call of it wait
    # for its turn, as it must for a race to be exact.
    ["-m", "modern-smp", "-p", "1", "--set", "simulation.quantum_cycles=0"],
]
SMALL_HEAP = ["--set", "heap.initial_bytes=65536"]

# It allocates, collects, shares and assigns. Each {dead} stands where a statement may.
PROGRAM = [
    "(define {never} #f)",
    "(define {total} 0)",
    "(define {words} '((a . 1) (b . 2) (c . 3)))",
    "(define ({build} {n}) {dead} (if (= {n} 0) '() (cons (* 1.5 {n}) ({build} (- {n} 1)))))",
    """(define ({fill} {n})
         (let (({sum} 0))
           (for-each (lambda ({item}) {dead} (set! {sum} (+ {sum} {item}))) ({build} 60))
           (vector-set! {table} (modulo {n} 40) (list {sum} (cdr (assq 'c {words}))))
           (set! {total} (+ {total} (length (vector-ref {table} (modulo {n} 40)))))
           {dead}
           (string-length (number->string {sum}))))""",
    """(define ({spread} {n} {item})
         {dead}
         (if (< (- {item} {n}) 30)
             (do (({n} {n} (+ {n} 1))) ((= {n} {item}) 0) ({fill} {n}))
             (let (({sum} (quotient (+ {n} {item}) 2)))
               (+ (future ({spread} {n} {sum})) ({spread} {sum} {item})))))""",
    "(define {table} (make-vector 40 '()))",
    "(display ({spread} 0 400))",
]
# An unused definition has a price of its own, so it must not come between forms that use memory.
FORMS_USING_MEMORY = 2
GLOBALS = ["never", "total", "table", "words", "build", "fill", "spread"]
LOCALS = ["n", "sum", "item"]
# A local variable may have the name of a built-in that other code uses.
BUILT_INS = ["map", "vector", "append", "reverse", "apply", "max"]

DEAD = [
    "(assoc 1 2)",
    "(sort (map sqrt '(1 2.5 100000000000000000000 \"three\" #(4))) <)",
    "(set! {words} {table})",
    "(set! {build} {fill})",
    "(set! assq #f)",
    "(set! length 0)",
    "(set! undefined-{number} other-{number})",
    "(let-values (((a b) (floor/ 7 {number}))) (guard (e (#t a)) (raise b)))",
    "(slow-macro {number})",
    "'(" + "1 " * 3000 + ")",
]
# These would change the closure or the frame of live code, unless a constant rules them out.
DEAD_BY_CONSTANT = ["(set! {n} 1)", "(lambda () {n})"]
MACRO = "(define-macro (slow-macro n) (length (iota 500)))"


def variant(rng):
    """With no `rng`, the plain program. Every variant takes the same steps."""
    names = {name: name for name in GLOBALS + LOCALS}
    unused = [f"(define (unused-{i}) 0)" for i in range(4)]
    if rng:
        names = {name: f"{name}-{'x' * rng.randrange(40)}{rng.randrange(999)}" for name in names}
        names.update(zip(LOCALS[:2], rng.sample(BUILT_INS, 2)))

    def dead(kinds):
        return rng.choice(kinds).format(number=rng.randrange(99), **names) if rng else "0"

    def fill_in(form):
        text = form.format(dead="{dead}", **names)
        while "{dead}" in text:
            branches = f"(if {names['never']} {dead(DEAD)}) (if #f {dead(DEAD + DEAD_BY_CONSTANT)})"
            text = text.replace("{dead}", branches, 1)
        return text

    forms = [fill_in(form) for form in PROGRAM]
    if rng:
        unused = [f"(define (unused-{rng.randrange(10**6)}) {dead(DEAD)})" for _ in unused]
    for definition in unused:
        forms.insert(rng.randint(0, len(forms) - FORMS_USING_MEMORY) if rng else 0, definition)
    comment = (lambda: f"; {'remark ' * rng.randrange(300)}\n#;(a b)") if rng else str
    return "".join(f"{comment()}\n{form}\n" for form in [MACRO, *forms])


@pytest.fixture
def statistics(paisim, tmp_path):
    def run(text, *options):
        (tmp_path / "program.scm").write_text(text)
        paisim("run", "-q", "--engine", "single", "--stats", "stats.json", "program.scm", *options)
        stats = json.loads((tmp_path / "stats.json").read_text())
        return {key: stats[key] for key in ("cycles", "per_ce", "collections")}
    return run


@pytest.mark.parametrize("machine", MACHINES, ids=" ".join)
def test_dead_code_comments_names_and_unused_definitions_change_no_cycle(statistics, machine):
    plain = statistics(variant(None), *machine, *SMALL_HEAP)
    assert plain["collections"] > 0
    for seed in range(8):
        assert statistics(variant(random.Random(seed)), *machine, *SMALL_HEAP) == plain, seed


@pytest.mark.parametrize("machine", MACHINES[:3], ids=" ".join)
def test_a_trivial_program_makes_no_access(paisim, machine):
    stats = json.loads(paisim("run", "-q", *machine, "-e", "(if #f (assoc 1 2))",
                              "--stats", "-").stdout)
    assert stats["memory"]["l1_misses"] == 0


@pytest.mark.parametrize("form", ['(load "part.scm")', '(include "part.scm")', "(import (part))"])
def test_the_size_of_another_file_changes_no_cycle(statistics, tmp_path, form):
    def with_padding(padding):
        body = f"(define (part) (make-list 50 0)) (define (other) {padding} 0)"
        library = f"(define-library (part) (export part) (import (scheme base)) (begin {body}))"
        (tmp_path / "part.scm").write_text(library if "import" in form else body)
        return statistics(f"{form} (part)", *MACHINES[1])

    assert with_padding(";" + "x" * 50000 + "\n(string->list \"text\")") == with_padding("")


def test_an_endless_transformer_still_meets_the_limit_on_cycles(paisim):
    program = "(define-macro (stuck) (let loop () (loop))) (stuck)"
    assert "--max-cycles" in paisim("run", "-e", program, "--max-cycles", "100000", code=4).stderr
