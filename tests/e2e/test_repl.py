"""paisim repl, through pipes and on a terminal."""
import os
import pty
import re
import select
import signal

import pytest

ENGINES = ["processes", "single", "native"]
PROMPT = "paisim> "
LOOP = "(define (spin) (spin))"

# Only there to end a test that hangs.
TIMEOUT_SECONDS = 60

every_engine = pytest.mark.parametrize("engine", ENGINES)


@every_engine
def test_piped_input_gives_only_values(paisim, engine):
    done = paisim("repl", "--engine", engine, stdin=(
        '(define (f x)\n  (* x x)) (f 3) "é"\n(values 1 2) (values) (if #f #f)\n'
        '(list (future (f 4))) (begin (display "a") 5) ; the end\n#!fold-case \'A \'B'))
    assert done.stdout == '9\n"é"\n1\n2\n(16)\na\n5\na\nb\n'
    assert len(done.stderr.splitlines()) == 10


def test_each_form_is_timed(paisim):
    done = paisim("repl", stdin="(compute 1000000)\n(pcall + 1 2)\n")
    first, second = done.stderr.splitlines()
    assert re.fullmatch(r"; 17\d\.?\d* ms simulated, 1,0\d\d,\d\d\d cycles", first)
    assert second.endswith(", 2 processes made")


def test_the_time_includes_futures_that_the_value_waits_for(paisim):
    done = paisim("repl", stdin="(future (compute 9000000))\n(values 1 (future (compute 9000000)))")
    assert len(re.findall(r"9,0\d\d,\d\d\d cycles", done.stderr)) == 2


def test_forms_read_from_the_same_input(paisim):
    done = paisim("repl", "-q", stdin="(read-line)\nsome text\n(read) (a b)\n(car 0)\n")
    assert done.stdout == '"some text"\n(a b)\n'
    assert done.stderr.startswith("repl:4:1: car")


def test_files_are_loaded_first(paisim, tmp_path):
    (tmp_path / "a.scm").write_text("(define a 7)")
    assert paisim("repl", "a.scm", stdin="a (exit 9) 1", code=9).stdout == "7\n"
    assert "b.scm" in paisim("repl", "b.scm", code=2).stderr


@every_engine
@pytest.mark.parametrize("form, report", [
    (")", "repl:2:1: "),
    ("(list #<bad> (exit 9))", "repl:2:7: "),
    ("(if)", "repl:2:1: "),
    ("(define (g) (+ 1 (car 0))) (g)", "at repl:2:18 in g"),
    ("(touch (future (raise 'oops)))", "uncaught exception: oops"),
    ("(begin (spawn (car 0)) (compute 1000000))", "(spawned at repl:2:8)"),
    ("(touch (future (suspend)))", "waits for the future of process 1"),
    ("(define (g) (+ 1 (g))) (g)", "the recursion is too deep"),
    ("(define (g) (+ 1 (g))) (pcall + (g))", "the recursion is too deep"),
    ("(begin (future (car 0)) (compute 1000000))", "never forced"),
])
@pytest.mark.matrix(features=lambda engine, form, report: [(form, engine)])
def test_it_survives(paisim, engine, form, report):
    done = paisim("repl", "-q", "--engine", engine, "--set", "heap.max_stack_bytes=1048576",
                  stdin=f"(define kept 42)\n{form}\n(touch (future kept))\n")
    assert report in done.stderr
    assert done.stdout == "42\n"


def test_an_error_unwinds(paisim):
    done = paisim("repl", stdin="(dynamic-wind list (lambda () (car 0)) (lambda () (write 'out)))")
    assert done.stdout == "out"


def test_a_deadlock_frees_the_closure(paisim):
    done = paisim("repl", stdin="(define f (exlambda (n) (if (= n 0) 'free (f 0)))) (f 1) (f 0)")
    assert "waits for an exclusive closure" in done.stderr
    assert done.stdout == "free\n"


class Terminal:
    """A repl on a pseudo-terminal."""

    def __init__(self, binary, state, arguments):
        environment = {**os.environ, "XDG_STATE_HOME": str(state), "TERM": "xterm", "LC_ALL": "C",
                       "EDITRC": str(state / "editrc")}
        self.pid, self.fd = pty.fork()
        if self.pid == 0:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            os.execve(binary, [binary, "repl", "-q", *arguments], environment)
        self.unread = b""
        self.expect(PROMPT)

    def expect(self, text):
        """Returns what came before the text."""
        while text.encode() not in self.unread:
            assert select.select([self.fd], [], [], TIMEOUT_SECONDS)[0], self.unread
            self.unread += os.read(self.fd, 4096)
        before, self.unread = self.unread.split(text.encode(), 1)
        return before.decode()

    def type(self, keys, until=PROMPT):
        os.write(self.fd, keys.encode(errors="surrogateescape"))
        return self.expect(until)

    def value(self, form):
        return self.type(form + "\n").splitlines()[-1]

    def interrupt(self, form):
        """The form calls (go) when it is ready to be interrupted."""
        self.value('(define (go) (display "GOING") (newline))')
        self.type(form + "\n", until="GOING\r\n")
        return self.type("\x03")

    def leave(self):
        os.write(self.fd, b"\x04")
        status = os.waitpid(self.pid, 0)[1]
        self.pid = None
        return os.waitstatus_to_exitcode(status)


@pytest.fixture
def terminal(paisim_path, tmp_path):
    opened = []

    def start(*arguments):
        opened.append(Terminal(str(paisim_path), tmp_path, arguments))
        return opened[-1]

    yield start
    for each in opened:
        if each.pid is not None:
            os.kill(each.pid, signal.SIGKILL)
            os.waitpid(each.pid, 0)
        os.close(each.fd)


def test_editing_and_history(terminal, tmp_path):
    first = terminal()
    assert first.value('(string-length "λé\x7fx")') == "2"
    assert first.leave() == 0
    assert (tmp_path / "paisim" / "history").is_file()
    assert terminal().value("\x1b[A\x01(- \x05)") == "-2"


@pytest.mark.parametrize("editrc", ["", "bind -e\n", "bind -v\n"])
def test_pasted_text_loses_nothing(terminal, tmp_path, editrc):
    (tmp_path / "editrc").write_text(editrc)
    repl = terminal()
    assert repl.value("(+ 1\t2)") == "3"
    assert repl.value("(+\n\t1\t2\n\t3)") == "6"
    assert repl.value('(map char->integer (string->list "\t\xa0\xad\udce9 \udca0"))') == (
        "(9 160 173 65533 32 65533)")


@every_engine
def test_ctrl_c_drops_what_was_typed(terminal, engine):
    repl = terminal("--engine", engine)
    repl.type("(list 1\n", until="...> ")
    repl.type("(car", until="(car")
    repl.type("\x03")
    repl.type("(+ 1\n", until="...> ")
    assert repl.value("2)") == "3"
    assert repl.leave() == 0


@every_engine
@pytest.mark.parametrize("ces", ["1", "3"])
@pytest.mark.parametrize("form", [
    "(begin (go) (spin))",
    "(touch (future (begin (go) (spin))))",
    "(begin (spawn (begin (go) (spin))) (spawn (spin)) (spawn (spin)) (spawn (spin)) (suspend))",
    "(begin (go) (let loop () (compute 100000) (loop)))",
    "(begin (go) (let tree ((n 9)) (if (= n 0) (spin) (pcall + (tree (- n 1)) (tree (- n 1))))))",
    "(begin (go) (read-line))",
    "(begin (define-macro (m) (go) (spin)) (m))",
])
@pytest.mark.matrix(features=lambda engine, ces, form: [(form, engine), (form, ces)])
def test_ctrl_c_stops_a_form(terminal, engine, ces, form):
    repl = terminal("--engine", engine, "-p", ces)
    repl.value(LOOP)
    assert "; interrupted" in repl.interrupt(form)
    assert repl.value("(pcall + 1 2)") == "3"
    assert repl.leave() == 0


@every_engine
def test_ctrl_c_frees_a_ce_from_an_earlier_form(terminal, engine):
    repl = terminal("--engine", engine, "-p", "1")
    repl.value(LOOP + " (define go #f) (spawn (begin (go) (spin)))")
    assert "2 processes dropped" in repl.interrupt("(touch (future 1))")
    assert repl.value("(touch (future 1))") == "1"


@every_engine
def test_ctrl_c_leaves_things_usable(terminal, engine):
    repl = terminal("--engine", engine, "-p", "4")
    repl.value(LOOP + " (define stuck #t) (define f #f) (define unwound #f) (define open #f)")
    repl.value("(define old (future (let wait () (if open 'old (wait)))))")
    repl.value("(define assigned #f) (define (await-f) (unless assigned (await-f)))")
    repl.value("(define p (delay (if stuck (begin (await-f) (go) (spin)) 'kept)))")
    repl.value("(define e (exlambda () (force p)))")
    repl.interrupt("(dynamic-wind list"
                   " (lambda () (set! f (future (e))) (set! assigned #t) (touch f))"
                   " (lambda () (set! unwound #t)))")
    repl.value("(set! stuck #f) (set! open #t)")
    assert repl.value("(list (e) unwound old)") == "(kept #t old)"
    assert "was dropped" in repl.type("(touch f)\n")


def test_a_symbol_raised_again_is_reported_at_its_own_form(paisim):
    done = paisim("repl", "-q", stdin="(force (future (raise 'x)))\n(raise 'x)\n")
    assert re.findall(r"^repl:(\d+):\d+: uncaught", done.stderr, re.MULTILINE) == ["1", "2"]
