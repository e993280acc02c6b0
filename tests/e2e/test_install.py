"""Installing, the packages, the man page and the completion."""
import os
import re
import shutil
import subprocess

import pytest

import manual
from conftest import ROOT, TIMEOUT_SECONDS, long_case

# An enclosing make would pass on its own variables, such as BUILD.
ENVIRONMENT = {name: value for name, value in os.environ.items()
               if not re.fullmatch(r"MAKE\w+|MFLAGS|BUILD|PREFIX|DESTDIR|GIT_\w+", name)}
# Compressing the Debian package would take longer than making it.
ENVIRONMENT["DPKG_DEB_COMPRESSOR_TYPE"] = "none"

# Packaging has nothing for a sanitizer to check.
pytestmark = pytest.mark.slow


def call(*command, cwd, **variables):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env={**ENVIRONMENT, **variables},
                          capture_output=True, text=True, timeout=5 * TIMEOUT_SECONDS)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def unpack_source(folder):
    call("make", "dist", f"BUILD={folder}", cwd=ROOT)
    [tarball] = folder.glob("*.tar.gz")
    call("tar", "xf", tarball, cwd=folder)
    return folder / tarball.name.removesuffix(".tar.gz")


@pytest.fixture
def check_installation(tmp_path_factory):
    """Sweeps with the paisim under a prefix, from another folder."""

    def check(prefix):
        elsewhere = tmp_path_factory.mktemp("elsewhere")
        examples = prefix / "share/paisim/experiments"
        sweep = ["sweep", examples / "programs/fib.scm", "--ces", "1,2", "-q", "-o", "results"]
        table = call(prefix / "bin/paisim", *sweep, cwd=elsewhere).stdout
        assert "fib" in table
        assert "<svg" in (elsewhere / "results/speedup.svg").read_text()
        assert call(prefix / "bin/paisim", "sweep", examples / "papers/all.json", "--list",
                    "-o", "papers", cwd=elsewhere).stdout
        assert files_in(prefix / "share") >= {
            "bash-completion/completions/paisim", "doc/paisim/LICENSE", "doc/paisim/README.md",
            "doc/paisim/docs/language.md", "paisim/machine-configs/machine.schema.json"}
        assert list(prefix.glob("share/man/man1/paisim.1*"))

    return check


@pytest.fixture(params=["prebuilt", long_case("compiled")])
def make_in(request, paisim_path):
    """Runs make in a copy of the source. Compiling takes longer than all the rest, so by default
    make only works out how it would compile, and is then given the binary under test.
    `make lint` does compile the tarball."""

    def make(source, *arguments):
        if request.param == "compiled":
            call("make", "CFLAGS=-O0 -g0", *arguments, cwd=source)
        else:
            call("make", "--dry-run", cwd=source)
            (source / "build").mkdir()
            shutil.copy(paisim_path, source / "build/paisim")
            call("make", "--assume-old=build/paisim", *arguments, cwd=source)

    return make


def test_tarball_installs_and_makes_a_deb(paisim, tmp_path, make_in, check_installation):
    version = paisim("--version").stdout.split()[1]
    source = unpack_source(tmp_path)
    assert source.name == f"paisim-{version}"
    make_in(source, "install", "deb", f"DESTDIR={tmp_path}/a stage", "PREFIX=/opt/it's here")
    [deb] = source.glob("build/*.deb")
    call("dpkg-deb", "-x", deb, "unpacked", cwd=tmp_path)
    control = call("dpkg-deb", "--field", deb, cwd=tmp_path).stdout
    contents = call("dpkg-deb", "--contents", deb, cwd=tmp_path).stdout
    shutil.rmtree(source)

    check_installation(tmp_path / "a stage/opt/it's here")
    check_installation(tmp_path / "unpacked/usr")
    assert f"Version: {version}\n" in control
    assert re.search(r"^Depends: .*libgmp.*libjansson.*gnuplot", control, re.MULTILINE)
    assert {line.split()[1] for line in contents.splitlines()} == {"root/root"}


def make_deb(paisim_path, folder, **variables):
    """Packs the binary under test from a copy of the source, which it then deletes."""
    source = unpack_source(folder)
    binary = shutil.copy(paisim_path, folder / "paisim")
    call("make", "deb", f"BUILD={folder}", f"--assume-old={binary}", cwd=source, **variables)
    shutil.rmtree(source)
    os.remove(binary)
    [deb] = folder.glob("*.deb")
    return deb


@pytest.fixture(scope="module")
def packaged(paisim_path, tmp_path_factory):
    """The prefix of the unpacked Debian package."""
    folder = tmp_path_factory.mktemp("packaged")
    call("dpkg-deb", "-x", make_deb(paisim_path, folder), "root", cwd=folder)
    return folder / "root/usr"


TUTORIAL = "docs/tutorial.md"
QUICK_PAGES = {"docs/machines.md", "docs/statistics.md", "docs/traces.md", "docs/viewer.md"}


def pages_with_commands():
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        name = str(page.relative_to(ROOT))
        if manual.local_commands_in(page) and name != TUTORIAL:
            yield name if name in QUICK_PAGES else long_case(name)


@pytest.mark.parametrize("page", list(pages_with_commands()))
def test_the_commands_of_the_manual_run_from_the_package(packaged, tmp_path, page):
    pages = packaged / "share/doc/paisim"
    environment = {"PATH": f"{packaged}/bin:/usr/bin:/bin", "HOME": str(tmp_path)}
    fetching = manual.local_commands_in(pages / "docs/installing.md")[:2]
    assert fetching[1].startswith("cd ")
    examples = call("sh", "-ec", "\n".join([*fetching, "pwd"]), cwd=tmp_path, **environment).stdout
    manual.follow(pages / page, tmp_path / examples.strip(), environment)


def test_the_tutorial_gives_what_it_quotes(packaged, tmp_path):
    page = packaged / "share/doc/paisim" / TUTORIAL
    text = page.read_text(encoding="utf-8")
    environment = {"PATH": f"{packaged}/bin:/usr/bin:/bin", "HOME": str(tmp_path)}
    printed = manual.follow(page, tmp_path, environment)
    folder = tmp_path / "paisim-tutorial/experiments/programs"
    assert not [output for output in printed.values() if "warning" in output]

    quotations = list(manual.quoted_outputs(page))
    assert len(quotations) == text.count("```text") > 0
    for command, quoted in quotations:
        lines = iter(printed[command].splitlines())
        assert not [line for line in quoted.splitlines() if line not in lines], printed[command]

    prose = re.sub(r"```.*?```", "", text, flags=re.DOTALL)
    [fit] = re.findall(r"σ=[\d.]+", prose)
    assert fit in (folder / "amdahl.svg").read_text(encoding="utf-8")
    figure = re.compile(r"\d+\.\d+")
    shown = figure.findall("".join(quoted for _, quoted in quotations) + fit)
    assert set(figure.findall(prose)) <= set(shown)

    for name in re.findall(r"`([\w/-]+\.\w{3,4})`", prose):
        assert (folder / name).is_file(), name
    programs = [path.read_text(encoding="utf-8") for path in folder.rglob("*.scm")]
    for listing in re.findall(r"```scheme\n(.*?)```", text, re.DOTALL):
        assert any(listing in program for program in programs), listing


@pytest.mark.long
def test_lintian_finds_no_error(paisim_path, tmp_path):
    deb = make_deb(paisim_path, tmp_path, DPKG_DEB_COMPRESSOR_TYPE="xz")
    call("lintian", "--fail-on", "error", deb, cwd=tmp_path)


@pytest.mark.parametrize("version, too_old", [("0x020d01", True), ("0x020e00", False)])
def test_make_checks_the_version_of_jansson(tmp_path, version, too_old):
    (tmp_path / "jansson.h").write_text(f"#define JANSSON_VERSION_HEX {version}\n")
    make = ["make", f"BUILD={tmp_path}", f"CPPFLAGS=-I{tmp_path}", f"{tmp_path}/packages.checked"]
    done = subprocess.run(make, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True)
    assert (done.returncode != 0) == ("needs jansson 2.14" in done.stderr) == too_old


needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")


@needs_git
def test_fresh_clone_installs(tmp_path, make_in, check_installation):
    call("git", "clone", "--depth=1", ROOT.as_uri(), "clone", cwd=tmp_path)
    make_in(tmp_path / "clone", "install", f"PREFIX={tmp_path}/prefix")
    assert call("git", "status", "--short", cwd=tmp_path / "clone").stdout == ""
    shutil.rmtree(tmp_path / "clone")
    check_installation(tmp_path / "prefix")


@needs_git
def test_tarball_has_every_tracked_file(tmp_path):
    tracked = call("git", "ls-files", "-z", cwd=ROOT).stdout.split("\0")
    packed = files_in(unpack_source(tmp_path))
    assert {name for name in tracked if (ROOT / name).is_file()} <= packed
    assert not [name for name in packed if "__pycache__" in name]


def test_uninstall_removes_only_what_was_installed(paisim_path, tmp_path):
    binary = shutil.copy(paisim_path, tmp_path / "paisim")
    make = ["make", f"BUILD={tmp_path}", f"--assume-old={binary}", "PREFIX=~/my tools"]
    prefix = tmp_path / "my tools"
    call(*make, "install", cwd=ROOT, HOME=str(tmp_path))
    assert os.access(prefix / "bin/paisim", os.X_OK)
    (prefix / "share/paisim/mine.scm").touch()
    call(*make, "uninstall", cwd=ROOT, HOME=str(tmp_path))
    assert files_in(prefix) == {"share/paisim/mine.scm"}
    assert not (prefix / "share/doc/paisim").exists()


def commands_of(paisim):
    commands = re.findall(r"^  (?!paisim)(\w+)  ", paisim("--help").stdout, re.MULTILINE)
    assert "sweep" in commands
    return commands


def test_man_page_has_all_the_help(paisim, paisim_path, tmp_path):
    page = call(ROOT / "packaging/manual.sh", paisim_path, cwd=tmp_path).stdout
    (tmp_path / "paisim.1").write_text(page)
    shown = call("groff", "-man", "-ww", "-Tascii", "-P-cbou", "paisim.1", cwd=tmp_path)
    assert shown.stderr == ""
    text = "".join(shown.stdout.split())
    for command in commands_of(paisim):
        help_text = re.sub(r"Usage:|(Options|Examples):", r"\1", paisim(command, "-h").stdout)
        assert "".join(help_text.split()) in text
    assert re.search(r"^ +3 +deadlock$", shown.stdout, re.MULTILINE)


@pytest.fixture
def complete(paisim_path, tmp_path):
    """What is offered at the end of a line, which is split into words as bash does it."""
    (tmp_path / "my fib.scm").touch()
    (tmp_path / "more").mkdir()
    script = '''source "$1"; COMP_LINE=$2; COMP_POINT=${#2}; COMP_WORDS=("${@:4}")
        COMP_CWORD=$(($# - 4)); _paisim "$3" "${!#}"; printf "%s\\n" "${COMPREPLY[@]}"'''

    def offers(line):
        words = re.split(r"(?<!\\)[ =]", f"paisim {line}")
        done = call("bash", "-c", script, "bash", ROOT / "packaging/paisim.bash",
                    f"paisim {line}", paisim_path, *words, cwd=tmp_path)
        assert done.stderr == ""
        return set(done.stdout.splitlines()) - {""}

    return offers


def test_completion_of_every_command_and_option(paisim, complete):
    assert complete("") == set(commands_of(paisim))
    for command in commands_of(paisim):
        options = re.findall(r"^  (?:-.,|   ) (--\S+)", paisim(command, "-h").stdout, re.MULTILINE)
        assert complete(f"{command} --") == set(options)


@pytest.mark.parametrize("line, expected", [
    ("help sw", {"sweep"}),
    ("run -m mo", {"modern-smp", "more"}),
    ("run --machine=al", {"alliant-fx80"}),
    ("machines id", {"ideal"}),
    ("run --engine ", {"processes", "single", "native"}),
    ("sweep --baseline ", {"one-ce", "sequential", "none"}),
    ("plot --kind t", {"time", "timeline"}),
    ("run --set memory.mod", {"memory.model="}),
    ("run --set memory.model=", {"flat", "bus", "numa"}),
    ("run --set=scheduler.priorities=f", {"false"}),
    ("sweep --vary memory.model=flat,n", {"flat,numa"}),
    ("run --set processors=", set()),
    ("run --ces ", set()),
    ("run -q my\\ f", {"my fib.scm"}),
    ("run --trace m", {"more", "my fib.scm"}),
    ("sweep -o m", {"more"}),
    ("run x.scm -- --", set()),
    ("nonsense --", set()),
])
def test_completion(complete, line, expected):
    assert complete(line) == expected
