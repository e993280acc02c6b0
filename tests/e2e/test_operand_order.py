"""compiler.operand_order changes the order of operands and nothing else."""
import itertools
import random

import pytest

from test_model import PROGRAMS, statistics

REVERSED = ["--set", "compiler.operand_order=right-to-left"]
PRELUDE = """(define total 0)
             (define (note n) (set! total (modulo (+ (* 31 total) n) 1000003)) total)
             (define (mix a b c) (+ a (* 2 b) (* 3 c)))"""


def expression(rng, depth, names, counter):
    """A random expression, and its twin whose `let*` spells out the order from right to left."""
    if depth == 0:
        text = rng.choice([*names, "total", "7", f"(note {rng.randrange(99)})"])
        return text, text
    a, b, c, loop, first, second = (f"v{next(counter)}" for _ in range(6))
    parts = [expression(rng, rng.randrange(depth), names, counter) for _ in range(3)]
    inner = [expression(rng, rng.randrange(depth), [*names, a, b], counter) for _ in range(2)]
    (x, y, z), (twin_x, twin_y, twin_z) = zip(*parts)
    (p, q), (twin_p, twin_q) = zip(*inner)
    spelt = f"(let* (({c} {twin_z}) ({b} {twin_y}) ({a} {twin_x}))"
    return rng.choice([
        (f"(mix {x} {y} {z})", f"{spelt} (mix {a} {b} {c}))"),
        (f"(- {x} {y} {z})", f"{spelt} (- {a} {b} {c}))"),
        (f"(if (< {x} {y} {z}) 1 2)", f"{spelt} (if (< {a} {b} {c}) 1 2))"),
        (f"(let (({a} {x}) ({b} {y}) ({c} {z})) (set! {a} {c}) {p})",
         f"{spelt} (set! {a} {c}) {twin_p})"),
        (f"(let {loop} (({a} {x}) ({b} {y}) ({c} 2))"
         f"  (if (= {c} 0) (- {a} {b}) ({loop} {p} {q} (- {c} 1))))",
         f"(let* (({b} {twin_y}) ({a} {twin_x})) (let {loop} (({a} {a}) ({b} {b}) ({c} 2))"
         f"  (if (= {c} 0) (- {a} {b})"
         f"      (let* (({second} {twin_q}) ({first} {twin_p}))"
         f"        ({loop} {first} {second} (- {c} 1))))))"),
    ])


def test_right_to_left_is_what_let_star_spells_out(paisim):
    rng = random.Random(12)
    pairs = [expression(rng, 4, [], itertools.count()) for _ in range(60)]
    plain, twin = (PRELUDE + "".join(f"(display {text}) (newline)" for text in texts)
                   for texts in zip(*pairs))
    expected = paisim("run", "-e", twin).stdout
    assert paisim("run", "-e", plain, *REVERSED).stdout == expected
    assert paisim("run", "-e", plain).stdout != expected


def test_both_orders_cost_the_same(paisim, tmp_path):
    program = """(define (tak x y z)
                   (if (not (< (+ y 0) (+ x 0)))
                       z
                       (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y))))
                 (do ((i (abs 0) (+ i 1)) (items (list) (cons (tak 6 4 i) (list i items))))
                     ((= i 5) items))"""
    plain, reversed_ = (statistics(paisim, tmp_path, "-e", program, "-m", "ideal", *options)
                        for options in ([], REVERSED))
    assert plain["cycles"] == reversed_["cycles"]


def test_a_loop_still_needs_no_stack(paisim):
    program = """(display (let loop ((i (abs 0)) (sum (abs 0)))
                            (if (= i 100000) sum (loop (+ i 1) (+ sum i)))))"""
    done = paisim("run", "-e", program, *REVERSED, "--set", "heap.max_stack_bytes=4096")
    assert done.stdout == "4999950000"


def test_code_may_nest_as_deeply(paisim, tmp_path):
    (tmp_path / "deep.scm").write_text("(display " + "(+ (abs 1) " * 9900 + "0" + ")" * 9901)
    assert paisim("run", "deep.scm", *REVERSED).stdout == "9900"


@pytest.mark.parametrize("name", ["threads", "saito-producer", "sync-philosophers"])
def test_the_libraries_work_in_both_orders(paisim, name):
    program = PROGRAMS / "libraries" / f"{name}.scm"
    assert paisim("run", program, *REVERSED).stdout == paisim("run", program).stdout != ""
