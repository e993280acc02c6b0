"""Random programs without side effects give the value that they give with no parallelism."""
import random

import pytest

from test_kernel_library import LIBRARIES
from test_lang import VARIANTS

SEEDS = [1, 2, 3]
EXPRESSIONS = 60
DEPTH = 4

# Each is a first form, a variant of test_lang.py and a number of CEs.
SETTINGS = [
    ("", "single", 1), ("", "single", 2), ("", "processes", 8), ("", "native", 1),
    ("", "native", 4), ("", "slices", 1), ("", "slices", 3), ("", "descendants", 1),
    ("", "descendants", 4), ("", "optimised", 3), ("", "stress", 2),
    ("", "lazy", 1), ("", "lazy", 4), ("", "lazy-stress", 2), ("", "queue", 3), ("", "swap", 5),
    ("", "lazy-native", 4),
    (LIBRARIES["cc"], "single", 3), (LIBRARIES["cc"], "native", 2),
    (LIBRARIES["ep"], "slices", 1), (LIBRARIES["ep"], "processes", 8),
]

SEQUENTIAL = """
(define-syntax alias
  (syntax-rules ()
    ((_ name head ...)
     (define-syntax name (syntax-rules () ((_ . operands) (head ... . operands)))))))
(define-syntax future (syntax-rules () ((_ expression . hint) expression)))
(define (move ce) ce)
(alias par begin) (alias par-and and) (alias par-or or) (alias pcall)
(alias eager) (alias pcond cond) (alias pcond# cond) (alias pmapcar map) (alias exlambda lambda)
(alias with-priority begin) (alias touch values)
"""

# Each @ is an expression whose value is an integer, and ? a test. The variable x is an integer.
# An error or an escape never races with another, and par-or has at most one true value.
FORMS = [
    "(+ @ @)", "(- @ @)", "(let ((x @)) @)", "(if ? @ @)", "(begin (compute 3000) @)",
    "(touch (future @))", "(touch (future (future @)))",
    "(let ((f (future @))) (+ @ (touch f) (touch f)))",
    "(pcall + @ @ @)", "(pcall (lambda (x y) (- y @)) @ @)", "(eager (if ? + -) @ @)", "(par @ @)",
    "(or (par-and ? ? @) @)", "(let ((t ?)) (par-or (and t @) (and (not t) @) #f))",
    "(par-or (and @ #f) @)", "(pcond (? @) (? @) (else @))", "(pcond# (? @) (? @) (else @))",
    "(pcond (? @) (@ => -) ((raise 0) 0))", "(pcond# ((not @) (raise 0)) (@) (else (car 0)))",
    "(apply + (pmapcar (lambda (x) @) (list @ 1 2)))",
    "(apply - (map (lambda (f) (touch f)) (list (future @) @ (future @))))",
    "(let ((p (delay @))) (pcall + (force p) @ (force p)))",
    "(let ((p (delay @))) (par-or (force p) (force p)))",
    "(let ((f (future @))) (par-or (touch f) (touch f)))",
    "(let ((f (exlambda (x) @))) (pcall - (f @) (f @)))", "(with-priority 2 @)",
    "(call/cc (lambda (k) (+ @ (if ? (k @) @))))",
    "(call/ep (lambda (k) (dynamic-wind list (lambda () (k @)) (lambda () @))))",
    "(call/cc (lambda (k) (pcall + @ (let ((v @)) (k v) (suspend)))))",
    "(call/ep (lambda (k) (par-and @ (let ((v @)) (k v) (suspend)))))",
    "(guard (x (#t @)) (pcall + @ (if ? (raise @) @)))",
    "(guard (x (#t @)) (touch (future (par (raise @) @))))",
    "(guard (x (#t @)) (pcond# (? @) (? (raise @)) ((raise @) 0)))",
    "(guard (e ((error-object? e) @)) (force (delay ((exlambda () (vector-ref (vector) @))))))",
]
TESTS = ["(even? @)", "(< @ @)", "(par-or (odd? @) (odd? @))", "(par-and (odd? @) (> @ 0))"]
# Only the built-in futures are forced by primitives.
IMPLICIT_FORMS = ["(future @)", "(future @ :on 1)", "(+ (future @ :on 2) (future @ :on 3))",
                  "(pcall + (begin (move 2) @) @)",
                  "(apply max (list (future @) (future @)))",
                  "(length (cons (future @) (future (list @))))",
                  "(if (equal? (list (future @)) (future (list @))) @ @)"]


def generate(rng, forms, depth, found):
    """Returns an expression, and adds it and its parts to `found`."""
    def fill(template):
        words = []
        for before, letter in zip(" " + template, template):
            if letter == "@":
                words.append(generate(rng, forms, depth - rng.choice([1, 1, 2]), found))
            elif letter == "?" and before in " (":
                words.append(fill(rng.choice(TESTS)))
            else:
                words.append(letter)
        return "".join(words)

    if depth <= 0:
        return rng.choice(["x", "x", str(rng.randrange(-9, 10))])
    found.append(fill(rng.choice(forms)))
    return found[-1]


def evaluate(paisim, prelude, expressions, *options):
    program = "".join(f"(write (let ((x 1)) {text})) (newline)\n" for text in expressions)
    done = paisim("run", "-", "--quiet", *options, stdin=prelude + program, code=None)
    values = done.stdout.splitlines()
    return values + [f"no value: {done.stderr}"] * (len(expressions) - len(values))


@pytest.mark.parametrize("prelude, variant, ces", SETTINGS)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.matrix
def test_value_is_the_sequential_one(paisim, seed, prelude, variant, ces):
    def mismatches(expressions):
        expected = evaluate(paisim, SEQUENTIAL, expressions, "--ces", 1, "--engine", "single")
        assert all(value.lstrip("-").isdigit() for value in expected), expected
        got = evaluate(paisim, prelude, expressions, "--ces", ces, *VARIANTS[variant])
        return [row for row in zip(expressions, got, expected) if row[1] != row[2]]

    rng = random.Random(seed)
    forms = FORMS if prelude else FORMS + IMPLICIT_FORMS
    parts = {}
    for _ in range(EXPRESSIONS // 10 if variant == "stress" else EXPRESSIONS):
        found = []
        parts[generate(rng, forms, DEPTH, found)] = found
    failures = mismatches(list(parts))
    if failures:
        smaller = mismatches(sorted(parts[failures[0][0]], key=len))
        text, got, expected = (smaller or failures)[0]
        pytest.fail(f"seed {seed}: with x = 1, {text} gave {got}, not {expected}")
