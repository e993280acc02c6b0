"""Times whole commands, start-up included. They take turns, so a busy host slows all alike."""
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass, field
from typing import Callable

# A command that takes longer than this is run three times at most.
SLOW_SECONDS = 2


@dataclass
class Command:
    words: list[str]
    environment: dict[str, str] = field(default_factory=lambda: dict(os.environ))
    # Neither of these is timed. The first is called once, and the second before every run.
    prepare: Callable[[], object] = lambda: None
    before_each: Callable[[], object] = lambda: None


def timed(command: Command) -> tuple[float, str]:
    """Returns the seconds that a command took, and its output."""
    command.before_each()
    start = time.perf_counter()
    done = subprocess.run(command.words, env=command.environment, stdin=subprocess.DEVNULL,
                          capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(f"{' '.join(command.words)} exited with {done.returncode}:\n{done.stderr}")
    return seconds, done.stdout


def medians(commands: list[Command], runs: int, same_output: bool = True) -> list[float]:
    """The median seconds of each command. Exits if their outputs should agree and do not."""
    for command in commands:
        command.prepare()
    times: list[list[float]] = [[] for _ in commands]
    outputs = set()
    for run in range(runs):
        for command, samples in zip(commands, times):
            if run < 3 or samples[0] < SLOW_SECONDS:
                seconds, output = timed(command)
                samples.append(seconds)
                outputs.add(output)
    if same_output and len(outputs) > 1:
        sys.exit(f"{[command.words for command in commands]} disagree: {outputs}")
    return [statistics.median(samples) for samples in times]


def peak_megabytes(command: Command) -> float:
    """The peak memory of the command's biggest OS process. GNU time measures it, because a
    direct child of Python would be counted as at least as big as Python."""
    done = subprocess.run(["/usr/bin/time", "--format=%M", *command.words], check=True,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return int(done.stderr.split()[-1]) * 1024 / 1e6
