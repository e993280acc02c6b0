"""Takes the shell commands from a page of the manual, and runs them as a reader would."""
import re
import subprocess

from conftest import TIMEOUT_SECONDS

NEEDS_SOURCE = re.compile(r"(sudo )?make\b|git |scripts/|\.ci/|python3 ")
NEEDS_SERVERS = re.compile(r"\S*slurm\.sh |.* --sshlogin ")

# A line, with those that a here-document, a backslash or && joins to it.
COMMAND = re.compile(r"^.*<<'(\w+)'\n(?s:.*?)^\1$|^(?:.*(?:\\|&&)\n)*.+$", re.MULTILINE)
SHELL_BLOCK = re.compile(r"^```sh\n(.*?)^```$", re.MULTILINE | re.DOTALL)
QUOTED_OUTPUT = re.compile(r"^```sh\n([^`]*)```\n\n```text\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_BLOCK = re.compile(r"Save this as\s+`([\w.-]+)`[^`]*```\w+\n(.*?)^```$",
                        re.MULTILINE | re.DOTALL)


def commands_in(page):
    blocks = SHELL_BLOCK.findall(page.read_text(encoding="utf-8"))
    return [match[0] for block in blocks for match in COMMAND.finditer(block)]


def local_commands_in(page):
    return [command for command in commands_in(page)
            if not NEEDS_SOURCE.match(command) and not NEEDS_SERVERS.match(command)]


def promised_exit_code(command):
    promise = re.search(r"#.*\bexit (\d+)$", command)
    return int(promise[1]) if promise else 0


def follow(page, folder, environment):
    """Saves the files that the page says to save, and gives its commands to one shell. Each must
    succeed, or end with the exit code that its comment names. Returns what each printed."""
    for name, text in FILE_BLOCK.findall(page.read_text(encoding="utf-8")):
        (folder / name).write_text(text, encoding="utf-8")
    commands = local_commands_in(page)
    script = "".join(f"{command}\necho {number} $? >&3\nprintf '\\0'\n"
                     for number, command in enumerate(commands))
    done = subprocess.run(["bash", "-o", "pipefail", "-c", f"exec 3>&1 >&2\n{script}"], cwd=folder,
                          env=environment, input="", capture_output=True, text=True,
                          timeout=20 * TIMEOUT_SECONDS)
    ends = [line.split() for line in done.stdout.splitlines()]
    codes = [(commands[int(number)], int(code)) for number, code in ends]
    assert codes == [(command, promised_exit_code(command)) for command in commands], done.stderr
    return dict(zip(commands, done.stderr.split("\0")))


def quoted_outputs(page):
    """Each block of output on the page, with the command just before it."""
    for block, output in QUOTED_OUTPUT.findall(page.read_text(encoding="utf-8")):
        yield [match[0] for match in COMMAND.finditer(block)][-1], output
