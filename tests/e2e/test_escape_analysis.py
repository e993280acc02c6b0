"""compiler.escape_analysis changes no result, and saves cycles only where call/ep will do."""
import pytest

from test_model import statistics

PRELUDE = """
(define saved #f)
(define count 0)
(define (again?) (set! count (+ count 1)) (< count 3))
(define (save!) (call/cc (lambda (c) (set! saved c))))
(define (deep n thunk) (if (= n 0) (thunk) (car (list (deep (- n 1) thunk)))))
"""

CONVERTIBLE = {
    "direct": ("(+ 1 (call/cc (lambda (k) (* 2 (k 4)))))", "5"),
    "long name": ("(call-with-current-continuation (lambda (k) 1))", "1"),
    "loop": ("(call/cc (lambda (k) (do ((i 0 (+ i 1))) (#f) (if (= i 7) (k i)))))", "7"),
    "local procedures": ("""(call/cc (lambda (k)
        (define (walk t) (if (pair? t) (for-each walk t) (leaf t)))
        (define (leaf n) (if (< n 0) (k n)))
        (walk '(1 (2 (-3)) -4))))""", "-3"),
    "applied lambda": ("(call/cc (lambda (k) ((lambda x (k x)) 1 2)))", "(1 2)"),
    "map": ("(call/cc (lambda (k) (map (lambda (x) (k x)) '(8 9))))", "8"),
    "nested": ("(call/cc (lambda (k) (call/cc (lambda (j) (k (j 1))))))", "1"),
    "values": ("(call-with-values (lambda () (call/cc (lambda (k) (k 1 2)))) list)", "(1 2)"),
    "wind": ("(call/cc (lambda (k) (dynamic-wind list (lambda () (k 2)) (lambda () (display 1)))))",
             "12"),
    "handled thunk": ("(call/cc (lambda (k) (with-exception-handler list (lambda () (k 3)))))",
                      "3"),
    "guard": ("(call/cc (lambda (k) (guard (e ((symbol? e) (k e))) (k (raise 'x)))))", "x"),
    "parameterize": ("(call/cc (lambda (k) (parameterize (((make-parameter 1) 2)) (k 3))))", "3"),
    "re-entered": ("""(let ((n (call/cc (lambda (k) (save!) (k count)))))
        (if (again?) (saved #f) n))""", "2"),
}

INCONVERTIBLE = {
    "stored": ("(begin (call/cc (lambda (k) (set! saved k))) (if (again?) (saved 0) count))", "3"),
    "returned": ("(let ((k (call/cc (lambda (k) k)))) (if (procedure? k) (k 5) k))", "5"),
    "closure": ("(let ((f (call/cc (lambda (k) (lambda () (k 6)))))) (if (number? f) f (f)))", "6"),
    "procedure that leads to it": ("""(let ((f (call/cc (lambda (k)
            (define (outer) (inner))
            (define (inner) (k 7))
            outer))))
        (if (number? f) f (f)))""", "7"),
    "assigned": ("(call/cc (lambda (k) (set! k list) (k 1)))", "(1)"),
    "passed": ("(call/cc (lambda (k) (for-each k '(1))))", "1"),
    "generator": ("""(let* ((return #f) (resume #f)
               (next (lambda () (call/cc (lambda (r)
                 (set! return r)
                 (if resume (resume #f))
                 (for-each (lambda (x) (call/cc (lambda (c) (set! resume c) (return x))))
                           '(1 2 3)))))))
        (let* ((a (next)) (b (next))) (list a b)))""", "(1 2)"),
    "spawn": ("(call/cc (lambda (k) (spawn (k 4)) (suspend)))", "4"),
    "future": ("(call/cc (lambda (k) (future (k 4)) (suspend)))", "4"),
    "join": ("(call/cc (lambda (k) (pcall list (k 4) 1) (suspend)))", "4"),
    "promise": ("(let ((p (call/cc (lambda (k) (delay (k 8)))))) (if (number? p) p (force p)))",
                "8"),
    "shadowed": ("(let ((call/cc (lambda (f) (f -)))) (call/cc (lambda (k) (k 1))))", "-1"),
    "shadowed borrower": ("""(let* ((for-each (lambda (f) f))
               (f (call/cc (lambda (k) (for-each (lambda () (k 9)))))))
        (if (number? f) f (f)))""", "9"),
    "before thunk on re-entry": ("""(let ((n (call/cc (lambda (k)
            (dynamic-wind (lambda () (if saved (k 'out))) (lambda () (save!) 1) list)))))
        (if (eqv? n 1) (saved #f) n))""", "out"),
    "handler on re-entry": ("""(let ((n (call/cc (lambda (k)
            (with-exception-handler (lambda (e) (k e))
              (lambda ()
                (dynamic-wind (lambda () (if saved (raise 'out))) (lambda () (save!) 1) list)))))))
        (if (eqv? n 1) (saved #f) n))""", "out"),
}


def cycles_off_and_on(paisim, tmp_path, expression, expected, definitions=""):
    (tmp_path / "p.scm").write_text(
        f"{PRELUDE} (define (main) (display (deep 200 (lambda () {expression}))))"
        f"{definitions} (main)")
    runs = [statistics(paisim, tmp_path, "p.scm", "--set", f"compiler.escape_analysis={key}")
            for key in ["false", "true"]]
    assert [run["stdout"] for run in runs] == [expected, expected]
    return [run["cycles"] for run in runs]


@pytest.mark.parametrize("name", CONVERTIBLE)
def test_an_escape_gets_cheaper(paisim, tmp_path, name):
    off, on = cycles_off_and_on(paisim, tmp_path, *CONVERTIBLE[name])
    assert on < off


@pytest.mark.parametrize("name", INCONVERTIBLE)
def test_any_other_continuation_is_left_alone(paisim, tmp_path, name):
    off, on = cycles_off_and_on(paisim, tmp_path, *INCONVERTIBLE[name])
    assert on == off


@pytest.mark.parametrize("form", ["define", "set!"])
def test_a_redefined_call_cc_is_left_alone(paisim, tmp_path, form):
    off, on = cycles_off_and_on(paisim, tmp_path, "(call/cc (lambda (k) (k 1)))", "-1",
                                f"({form} call/cc (lambda (f) (f -)))")
    assert on == off
