"""The peak memory of a command's biggest OS process.

The resident size alone would flatter paisim. It commits shared memory ahead of use, and a page of
that takes the host's memory at once, but counts as resident only when it has been touched.
"""
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import Command

SAMPLE_SECONDS = 0.002


def descendants(pid: int) -> list[int]:
    children = map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())
    return [found for child in children for found in (child, *descendants(child))]


def bytes_held(pid: int) -> int:
    """The resident memory that is not shared memory, and all that is committed of the latter."""
    folder = Path(f"/proc/{pid}")
    private = sum(int(line.split()[1]) for line in (folder / "status").read_text().splitlines()
                  if line.startswith(("RssAnon:", "RssFile:")))
    shared = sum(file.stat().st_blocks for file in (folder / "fd").iterdir()
                 if str(file.readlink()).startswith(("/dev/shm/", "/memfd:")))
    return 1024 * private + 512 * shared


def peak_megabytes(command: Command) -> float:
    """The greater of the exact peak of the resident size, and the biggest sample of bytes_held.
    GNU time gives the first, because a direct child of Python would count as at least as big as
    Python."""
    command.prepare()
    peak = 0
    with tempfile.NamedTemporaryFile("r") as resident_kilobytes:
        words = ["/usr/bin/time", "--format=%M", "-o", resident_kilobytes.name, *command.words]
        with subprocess.Popen(words, env=command.environment, stdin=subprocess.DEVNULL,
                              stdout=subprocess.DEVNULL) as timer:
            while timer.poll() is None:
                try:
                    peak = max([peak, *map(bytes_held, descendants(timer.pid))])
                except (FileNotFoundError, ProcessLookupError, PermissionError):
                    pass  # An OS process ended, or closed a file, during the sample.
                time.sleep(SAMPLE_SECONDS)
        if timer.returncode != 0:
            sys.exit(f"{' '.join(command.words)} exited with {timer.returncode}")
        return max(peak, 1024 * int(resident_kilobytes.read())) / 1e6
