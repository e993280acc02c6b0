"""A kill or a redirection reaches a process in every state, and leaves the rest in order."""
from typing import NamedTuple

import pytest

from test_kernel_library import LIBRARIES, load
from test_lang import LANG, VARIANTS


class State(NamedTuple):
    """The victim evaluates `enter`, which calls (arrive) and never returns while `gate` is shut.
    Once it has been interrupted and the gate opened, `check` must give `expected`."""
    enter: str
    setup: str = ""
    approach: str = "(linger)"
    check: str = "'fine"
    expected: str = "fine"
    spins: bool = False


CLOSURE = "(define closure (exlambda (action) (action)))"
CLOSURE_IS_FREE = "(closure (lambda () 'fine))"
STATES = {
    "arriving": State("(arrive) (suspend)", approach=""),
    "suspended": State("(arrive) (suspend)"),
    "ready-again": State("(call/cc (lambda (k) (set! wake k) (arrive) (suspend))) (suspend)",
                         setup="(define wake #f)", approach="(linger) (wake 0)"),
    "running": State("(arrive) (let loop () (loop))", spins=True),
    "allocating": State("(arrive) (let loop ((x 0)) (loop (list 1 2)))", spins=True),
    "computing": State("(arrive) (let loop () (compute 1000000000) (loop))", spins=True),
    "forcing-a-future": State("(arrive) (touch value)", check="(touch value)",
                              setup="(define value (future (begin (pass gate) 'fine)))"),
    "forcing-a-promise": State(
        "(pass owned) (arrive) (force promise)", check="(force promise)",
        setup="""(define owned (make-latch))
                 (define promise (delay (begin (open! owned) (pass gate) 'fine)))
                 (spawn (force promise))"""),
    "owning-a-promise": State(
        "(force promise)", approach="(set! heir (future (force promise))) (linger)",
        check="(touch heir)",
        setup="""(define heir #f)
                 (define tried #f)
                 (define promise
                   (delay (if tried 'fine (begin (set! tried #t) (arrive) (suspend)))))"""),
    "joining-pcall": State("(pcall list (arrive) (pass gate))"),
    "joining-par-or": State("(par-or (begin (arrive) #f) (pass gate))"),
    "joining-pcond": State("(pcond# ((pass gate) (arrive)) (else 0))"),
    "joining-a-failure": State("(par (arrive) (begin (pass gate) (raise 'unheard)))"),
    "forking": State("(pmapcar (lambda (x) (if (= x 0) (arrive)) (pass gate)) (iota 12))",
                     approach=""),
    "queued-at-a-closure": State(
        "(pass held) (arrive) (closure list)", check=CLOSURE_IS_FREE,
        setup=CLOSURE + """(define held (make-latch))
                           (spawn (closure (lambda () (open! held) (pass gate))))"""),
    "waiting-for-its-body": State(
        "(closure (lambda () (arrive) (pass gate) (set! body 'finished)))",
        setup=CLOSURE + "(define body 'unfinished)",
        check="(closure (lambda () body))", expected="finished"),
    "waiting-on-a-cvar": State(
        "(closure (lambda () (arrive) (wait queue) (set! body 'finished)))",
        setup=CLOSURE + "(define body 'unfinished) (define queue (make-cvar))",
        check="(closure (lambda () (signal queue 0))) (closure (lambda () body))",
        expected="finished"),
    "in-a-before-thunk": State("(dynamic-wind (lambda () (arrive) (pass gate)) list list)"),
    "between-thunks": State("(dynamic-wind list (lambda () (arrive) (pass gate)) linger)"),
    "in-an-after-thunk": State("(dynamic-wind list list (lambda () (arrive) (pass gate)))"),
    "unwinding": State("""(call/ep (lambda (out)
                            (dynamic-wind list
                                          (lambda () (out 0))
                                          (lambda () (arrive) (pass gate)))))"""),
    "in-a-handler": State("""(with-exception-handler (lambda (problem) (arrive) (pass gate))
                                                     (lambda () (raise-continuable 0)))"""),
}

# The victim is still alive when the gate opens, so a stale wake-up from its old wait would show.
REDIRECTION = """
  (let* ((exit #f)
         (left (make-latch))
         (finish (make-latch))
         (life (lambda ()
                 (let ((how (CAPTURE (lambda (k) (set! exit k) (victim)))))
                   (open! left)
                   (pass finish)
                   how)))
         (process (future HOST)))
    (approach)
    (exit 'stopped)
    (pass left)
    (release)
    (open! finish)
    (touch process))"""


def redirection(capture, host="(life)"):
    return REDIRECTION.replace("CAPTURE", capture).replace("HOST", host)


def kill(construct):
    return f"(let ((how {construct})) (release) how)"


INTERRUPTIONS = {
    "par-or": kill("(par-or (victim) (begin (approach) 'stopped))"),
    "pcond#": kill("(pcond# ((begin (approach) #f) (victim)) (else 'stopped))"),
    "error": kill("(guard (how (#t how)) (par (victim) (begin (approach) (raise 'stopped))))"),
    "call-cc": redirection("call/cc"),
    "call-ep": redirection("call/ep"),
    "inside-a-body": redirection("call/cc", "((exlambda () (life)))"),
}


def trial(name, state, interruption):
    return f"""
(let ()
  (define gate (make-latch))
  (define arrived (make-latch))
  (define survived #f)
  (define (arrive) (open! arrived))
  {state.setup}
  (define (victim) {state.enter} (set! survived #t) 'survived)
  (define (approach) (pass arrived) {state.approach})
  (define (release) (open! gate) (linger))
  (show '{name} {interruption} (begin {state.check}) survived))"""


SCHEDULES = [("single", 1), ("single", 2), ("processes", 8), ("slices", 1), ("descendants", 3),
             ("optimised", 3), ("native", 1), ("native", 3), ("lazy", 1), ("lazy", 3),
             ("swap", 8), ("lazy-native", 3)]
RUNS = [("built-in", *schedule) for schedule in SCHEDULES] + [
    (library, *schedule) for library in LIBRARIES
    for schedule in [("single", 1), ("single", 2), ("native", 3)]]


def run(paisim, library, variant, ces, program, *options):
    return paisim("run", "-e", LIBRARIES.get(library, "#t"),
                  "-e", load(LANG / "parallel" / "latches.inc"), "-e", program,
                  "--quiet", "--ces", ces, *VARIANTS[variant], *options).stdout.splitlines()


@pytest.mark.parametrize("library, variant, ces", RUNS)
@pytest.mark.parametrize("interruption", INTERRUPTIONS)
@pytest.mark.matrix
def test_every_state(paisim, interruption, library, variant, ces):
    """The trials share one run, so on two CEs a victim that survived and spun would block them."""
    states = {name: state for name, state in STATES.items() if ces > 1 or not state.spins}
    program = "".join(trial(name, state, INTERRUPTIONS[interruption])
                      for name, state in states.items())
    assert run(paisim, library, variant, ces, program) == [
        f"({name} stopped {state.expected} #f)" for name, state in states.items()]


@pytest.mark.parametrize("library", ["built-in", *LIBRARIES])
def test_loser_that_has_not_started_never_does(paisim, library):
    program = """(define started #f)
                 (show (par-or 1 (set! started #t)) (begin (linger) started))"""
    assert run(paisim, library, "single", 1, program) == ["(1 #f)"]


@pytest.mark.parametrize("library, variant, ces", RUNS)
def test_ended_process_is_left_alone(paisim, library, variant, ces):
    """The second future may well reuse the first one's Process structure."""
    program = """(define (outlive capture)
                   (let* ((gate (make-latch))
                          (exit (touch (future (capture values))))
                          (next (future (begin (pass gate) 'untouched))))
                     (linger)
                     (exit exit)
                     (open! gate)
                     (touch next)))
                 (show (outlive call/cc) (outlive call/ep) (par-or #f (begin (linger) 'won)))"""
    assert run(paisim, library, variant, ces, program) == ["(untouched untouched won)"]


# The interruption comes a little later each time, and so meets every step of the victim's work.
EVERY_MOMENT = """
(define (try delay-cycles)
  (define gate (make-latch))
  (define arrived (make-latch))
  (define inner (delay 1))
  (define promise (delay (+ (force inner) 1)))
  (define closure (exlambda () 3))
  (define value (future 4))
  (define (victim)
    (open! arrived)
    (compute 60000)
    (force promise)
    (pcall list (closure))
    (touch value)
    (suspend))
  (define (approach) (pass arrived) (compute delay-cycles))
  (define (release) (list (force promise) (closure)))
  {interruption})
(show (every (lambda (step) (eq? (try (* step 300)) 'stopped)) (iota 600)))"""


@pytest.mark.parametrize("library", ["built-in", "cc"])
@pytest.mark.parametrize("interruption", ["par-or", "call-cc", "call-ep"])
def test_every_moment(paisim, interruption, library):
    program = EVERY_MOMENT.format(interruption=INTERRUPTIONS[interruption])
    assert run(paisim, library, "single", 3, program, "--set", "simulation.quantum_cycles=0") == [
        "(#t)"]
