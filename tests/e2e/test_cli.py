"""The command line, and the files that `paisim run` reads and writes."""
import json
import os
import re

import pytest

HELLO = '(display "hello") (newline)'


def test_every_command_has_help_with_an_example(paisim):
    overview = paisim("--help").stdout
    commands = re.findall(r"^  (\w+)  +[A-Z]", overview, re.MULTILINE)
    assert {"run", "sweep", "plot", "machines"} <= set(commands)
    for command in commands:
        text = paisim(command, "--help").stdout
        assert f"\n  paisim {command}" in overview
        assert f"  paisim {command} " in text.partition("Examples:")[2].replace("\n", " ")
        assert paisim("help", command).stdout == text


def test_version(paisim):
    assert re.fullmatch(r"paisim \d+\.\d+\.\d+\n", paisim("--version").stdout)


@pytest.mark.parametrize("arguments, message", [
    ("", "Usage:"),
    ("rnu", "did you mean 'run'?"),
    ("fib.scm", "did you mean 'paisim run fib.scm'?"),
    ("run", "name a program"),
    ("run a.scm", "cannot read a.scm: No such file"),
    ("run .", "Is a directory"),
    ("run a.scm 10", "arguments after --"),
    ("run a.scm --engin single", "did you mean '--engine'?"),
    ("run a.scm -engine single", "did you mean '--engine'?"),
    ("run a.scm --engine fast", "must be processes, single or native, not 'fast'"),
    ("run a.scm -p 257", "from 1 to 256, not '257'"),
    ("run a.scm --seed 99999999999999999999", "--seed must be a whole number"),
    ("run a.scm --ces", "--ces needs a value"),
    ("run a.scm --quiet=1", "takes no value"),
    ("run a.scm -m cray", "alliant-fx80"),
    ("run -e 1 --trace a --stats ./a", "both name"),
])
def test_bad_usage(paisim, arguments, message):
    done = paisim(*arguments.split(), code=2)
    assert message in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize("options", ["-q -p 3", "-qp3", "--quiet --ces=3", "-q --set processors=3"])
def test_spellings_of_options(paisim, options):
    done = paisim("run", "-e", "1", "--stats", "-", *options.split())
    assert (json.loads(done.stdout)["ces"], done.stderr) == (3, "")


def test_the_summary_goes_to_standard_error(paisim):
    done = paisim("run", "-e", HELLO, "-p", 2)
    assert done.stdout == "hello\n"
    assert "-e on alliant-fx80, 2 CEs:" in done.stderr
    assert re.findall(r"^ +(\w+) .*%", done.stderr, re.MULTILINE) == ["0", "1", "all"]


def test_the_summary_stays_short_with_many_ces(paisim):
    summary = paisim("run", "-e", HELLO, "-p", 250, "--engine", "single").stderr
    assert "224-249" in summary
    assert len(summary.splitlines()) < 16


def test_a_program_from_standard_input_with_arguments(paisim):
    done = paisim("run", "-", "--", "-q", "b c", stdin="(write (cdr (command-line)))")
    assert done.stdout == '("-q" "b c")'


def test_a_program_in_utf16(paisim, tmp_path):
    (tmp_path / "a.scm").write_bytes('; 注\r\n(display "é")\r\n'.encode("utf-16"))
    assert paisim("run", "a.scm").stdout == "é"


def test_statistics_add_up_and_only_host_depends_on_the_engine(paisim):
    def statistics(engine):
        program = "(pcall list (compute 5000) (compute 7000))"
        return json.loads(paisim("run", "-e", program, "-p", 3, "--seed", 7, "--engine", engine,
                                 "--stats", "-").stdout)

    stats, other = statistics("processes"), statistics("single")
    assert (stats.pop("host")["engine"], other.pop("host")["engine"]) == ("processes", "single")
    assert stats == other
    assert (stats["status"], stats["seed"], stats["machine"]["processors"]) == ("ok", 7, 3)
    assert stats["seconds"] == pytest.approx(stats["cycles"] * 170e-9)
    assert [sum(ce.values()) for ce in stats["per_ce"]] == [stats["cycles"]] * 3
    assert list(stats["per_ce"][0]) == ["work", "overhead", "memory", "spin", "gc", "idle"]


@pytest.mark.parametrize("program, code, status", [
    ("(car 1)", 1, "error"),
    ("(", 1, "error"),
    ("(let loop () (loop))", 4, "limit"),
    ("(exit 7)", 7, "ok"),
])
def test_statistics_of_failed_runs(paisim, tmp_path, program, code, status):
    paisim("run", "-e", program, "--max-cycles", "1e7", "--stats", "s.json", code=code)
    stats = json.loads((tmp_path / "s.json").read_text())
    assert (stats["status"], stats["exit_code"]) == (status, code)


@pytest.mark.parametrize("option", ["--stats", "--trace"])
@pytest.mark.parametrize("path", ["./a.scm", "link", "m.json", "base.json"])
def test_inputs_are_never_overwritten(paisim, tmp_path, option, path):
    files = {"a.scm": HELLO, "m.json": '{"extends": "base.json"}', "base.json": "{}"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "link").symlink_to("a.scm")
    done = paisim("run", "a.scm", "-m", "m.json", option, path, code=2)
    assert "would overwrite" in done.stderr
    assert {name: (tmp_path / name).read_text() for name in files} == files


@pytest.mark.parametrize("option", ["--stats", "--trace"])
@pytest.mark.parametrize("path", ["missing/out", ".", ""])
def test_unwritable_paths_are_found_before_the_run(paisim, option, path):
    done = paisim("run", "-e", HELLO, option, path, code=5)
    assert f"cannot write {path}:" in done.stderr
    assert done.stdout == ""


def test_statistics_follow_the_output_in_a_redirected_file(paisim, tmp_path):
    with open(tmp_path / "out", "w") as out:
        paisim("run", "-e", HELLO, "--stats", "/dev/stdout", stdout=out)
    assert (tmp_path / "out").read_text().startswith("hello\n{")


def test_a_name_that_is_not_utf8(paisim, tmp_path):
    name = os.fsdecode(b"caf\xe9.scm")
    (tmp_path / name).write_text("1")
    assert json.loads(paisim("run", name, "--stats", "-").stdout)["program"] == "caf?.scm"


def test_a_full_disk(paisim):
    assert "No space left" in paisim("run", "-e", "1", "--stats", "/dev/full", code=5).stderr
    with open("/dev/full", "w") as full:
        assert "No space left" in paisim("machines", stdout=full, code=5).stderr
