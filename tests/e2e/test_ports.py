"""The standard streams and files as the host sees them, and data too big for the C stack."""
import json
import os
import pty
import resource
import select
import subprocess
import time

import pytest

ENGINES = ["processes", "single", "native"]
TIMEOUT_SECONDS = 120

ECHO_INPUT = """
(write (read-line))
(write (list (peek-char) (read-char) (read-string 2)))
(let loop ()
  (let ((datum (guard (e ((read-error? e) 'fault)) (read))))
    (write datum)
    (if (not (eof-object? datum)) (loop))))
"""
INPUT = 'één\nλab (a #| ) |# "b\n)" #\\) ,@c) #;x 123 ) #0=(#0#) #!fold-case END'
ECHOED = ('"één"(#\\λ #\\λ "ab")(a "b\\n)" #\\) (unquote-splicing c))'
          '123fault#0=(#0#)end#<eof>')


def events(trace, kind):
    lines = [json.loads(line) for line in trace.read_text(encoding="utf-8").splitlines()]
    return [line for line in lines if line.get("ev") == kind]


def run_with_pieces(binary, trace, engine, pieces):
    command = [binary, "run", "-q", "-p", "2", "--engine", engine, "--trace", trace,
               "-e", ECHO_INPUT]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          bufsize=0) as child:
        for piece in pieces:
            child.stdin.write(piece)
            # Only makes it likely that each piece is read alone.
            time.sleep(0.002)
        output, _ = child.communicate(timeout=TIMEOUT_SECONDS)
    assert child.returncode == 0
    return output.decode()


def single_bytes(data):
    return [data[i:i + 1] for i in range(len(data))]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_run_cannot_tell_how_its_input_was_cut_or_saved(paisim_path, tmp_path, engine):
    from_windows = "\ufeff" + INPUT.replace("\n", "\r\n")
    traces = set()
    for pieces in ([INPUT.encode()], single_bytes(from_windows.encode()),
                   single_bytes(from_windows.encode("utf-16-le"))):
        trace = tmp_path / "run.jsonl"
        assert run_with_pieces(paisim_path, trace, engine, pieces) == ECHOED
        assert "".join(event["text"] for event in events(trace, "input")) == INPUT
        traces.add(trace.read_bytes())
    assert engine == "native" or len(traces) == 1


def test_the_trace_holds_what_the_program_wrote_and_learned(paisim, tmp_path):
    (tmp_path / "data").write_text("(1 2)")
    paisim("run", "-q", "--trace", "run.jsonl", "-e", """
        (display (call-with-input-file "data" read))
        (display (file-exists? "none") (current-error-port))
        (get-environment-variable "COLOUR")
        (peek-char)""", stdin="xyz", env={**os.environ, "COLOUR": "red"})
    trace = tmp_path / "run.jsonl"
    assert [(event["source"], event["text"]) for event in events(trace, "input")] == [
        ("file", "4:data+(1 2)"), ("exists", "4:none-"), ("variable", "6:COLOUR+red"),
        ("stdin", "x")]
    assert [(event["port"], event["text"]) for event in events(trace, "output")] == [
        ("stdout", "(1 2)"), ("stderr", "#f")]


def test_environment_variables(paisim):
    done = paisim("run", "-q", "-e", """
        (write (list (get-environment-variable "SUM") (get-environment-variable "SU")
                     (assoc "SUM" (get-environment-variables))))""",
                  env={**os.environ, "SUM": "1+1=2"})
    assert done.stdout == '("1+1=2" #f ("SUM" . "1+1=2"))'


def test_output_and_errors_keep_their_order(paisim_path):
    program = '(display "a") (display "b" (current-error-port)) (display "c")'
    output = subprocess.check_output([paisim_path, "run", "-q", "-e", program],
                                     stderr=subprocess.STDOUT, timeout=TIMEOUT_SECONDS)
    assert output == b"abc"


def read_when_ready(descriptor):
    assert select.select([descriptor], [], [], TIMEOUT_SECONDS)[0]
    return os.read(descriptor, 100)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_prompt_appears_before_its_answer_is_read(paisim_path, engine):
    program = '(display "n? ") (display (* 2 (read)))'
    with subprocess.Popen([paisim_path, "run", "-q", "--engine", engine, "-e", program],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as child:
        assert read_when_ready(child.stdout.fileno()) == b"n? "
        child.stdin.write(b"21\n")
        assert read_when_ready(child.stdout.fileno()) == b"42"


def test_a_terminal_gets_each_line_at_once(paisim_path):
    ours, theirs = pty.openpty()
    program = '(display "line\\n") (let loop () (loop))'
    with subprocess.Popen([paisim_path, "run", "-q", "-e", program], stdout=theirs) as child:
        try:
            assert read_when_ready(ours).startswith(b"line")
        finally:
            child.kill()
            os.close(ours)
            os.close(theirs)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("ending, code", [("", 0), ("(car 1)", 1), ("(suspend)", 3)])
def test_buffered_output_survives_any_ending(paisim, tmp_path, engine, ending, code):
    program = f'(display "kept" (open-output-file "left-open")) (display "shown") {ending}'
    assert paisim("run", "-q", "--engine", engine, "-e", program, code=code).stdout == "shown"
    assert (tmp_path / "left-open").read_text() == "kept"


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("program", ["(display 1)", "(let loop () (display 123456789) (loop))"])
def test_a_closed_pipe_ends_the_run(paisim, engine, program):
    reading, writing = os.pipe()
    os.close(reading)
    done = paisim("run", "-q", "--engine", engine, "-e", program, stdout=writing, code=5)
    os.close(writing)
    assert done.stderr.count("cannot write to standard output: Broken pipe") == 1


@pytest.mark.parametrize("ending", ["", "(close-port port)"])
def test_a_full_disk_ends_the_run(paisim, ending):
    program = f'(define port (open-output-file "/dev/full")) (display 1 port) {ending}'
    done = paisim("run", "-q", "-e", program, code=5)
    assert "cannot write to /dev/full: No space left on device" in done.stderr


def test_a_fault_in_a_data_file_is_placed_there(paisim, tmp_path):
    (tmp_path / "data").write_text("first line\nλ (a\n b")
    done = paisim("run", "-q", "-e", """
        (with-input-from-file "data" (lambda () (read-line) (read) (read)))""", code=1)
    assert "data:2:3" in done.stderr


@pytest.mark.parametrize("engine", ENGINES)
def test_processes_share_the_standard_streams(paisim, engine):
    lines = [f"({n} {'x ' * 40}{n})" for n in range(2000)]
    done = paisim("run", "-q", "-p", 4, "--engine", engine, "-e", """
        (define (copy)
          (let ((datum (read)))
            (if (pair? datum) (begin (display datum) (copy)))))
        (pcall list (copy) (copy) (copy) (copy))""", stdin="\n".join(lines))
    assert sorted(done.stdout.replace(")(", ")\n(").splitlines()) == sorted(lines)


@pytest.mark.parametrize("shape", ["deep", "long"])
@pytest.mark.slow
def test_a_million_pairs_are_read_and_printed(paisim, shape):
    text = "(" * 10**6 + ")" * 10**6 if shape == "deep" else "#0=(" + "a " * 10**6 + ". #0#)"
    assert paisim("run", "-q", "-e", "(write (read))", stdin=text).stdout == text


@pytest.mark.parametrize("link", ["(cons (future 1) (chain (- n 1)))",
                                  "(cons 1 (future (chain (- n 1))))"])
def test_printing_many_futures_is_linear(paisim, tmp_path, link):
    def cycles(count):
        done = paisim("run", "-q", "-p", 1, "--stats", "stats.json", "-e",
                      f"(define (chain n) (if (= n 0) '() {link})) (display (chain {count}))")
        assert done.stdout == "(" + " ".join(["1"] * count) + ")"
        return json.loads((tmp_path / "stats.json").read_text())["cycles"]

    assert cycles(50000) < 30 * cycles(5000)


def few_descriptors(count):
    return lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (count, count))


DROP_PORTS = """
(define kept (open-output-file "kept"))
(do ((i 0 (+ i 1))) ((= i 600))
  (write i (open-output-file (number->string i)))
  (write-char #\\. kept))
(display (call-with-input-file "7" read))
"""


@pytest.mark.parametrize("options", [["--engine", engine] for engine in ENGINES] +
                         [["--set", "heap.collector=parallel"]])
def test_dropped_output_ports_are_flushed_and_closed(paisim, tmp_path, options):
    done = paisim("run", "-e", DROP_PORTS, "--ces", 2, *options, preexec_fn=few_descriptors(64))
    assert done.stdout == "7"
    assert all((tmp_path / str(i)).read_text() == str(i) for i in range(600))
    assert (tmp_path / "kept").read_text() == "." * 600


def test_the_limit_on_open_files_changes_no_trace(paisim, tmp_path):
    for limit in (64, 1000):
        paisim("run", "-e", DROP_PORTS, "--engine", "single", "--trace", f"{limit}.jsonl",
               preexec_fn=few_descriptors(limit))
    assert (tmp_path / "64.jsonl").read_bytes() == (tmp_path / "1000.jsonl").read_bytes()
    paisim("replay", "64.jsonl")


@pytest.mark.parametrize("command", ["run", "explore"])
def test_a_trace_of_the_whole_environment_comes_with_a_warning(paisim, command):
    def warns(program, *options):
        done = paisim(command, "-e", program, *options, env={"COLOUR": "red"})
        return "t.jsonl holds every environment variable" in done.stderr

    assert warns("(get-environment-variables)", "--trace", "t.jsonl")
    assert not warns("(get-environment-variables)")
    assert not warns('(get-environment-variable "COLOUR")', "--trace", "t.jsonl")
