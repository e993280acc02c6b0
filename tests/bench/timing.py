"""Times whole commands, start-up included. They take turns, so a busy host slows all alike."""
import os
import subprocess
import sys
import time
from dataclasses import dataclass, field
from typing import Callable

# A command is not run again once its runs add up to this.
ENOUGH_SECONDS = 4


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


def time_in_turn(commands: list[Command], runs: int, same_output: bool) -> list[list[float]]:
    """The seconds of each command's runs. Exits if their outputs should agree and do not."""
    for command in commands:
        command.prepare()
    times: list[list[float]] = [[] for _ in commands]
    outputs = set()
    for _ in range(runs):
        for command, samples in zip(commands, times):
            if sum(samples) < ENOUGH_SECONDS:
                seconds, output = timed(command)
                samples.append(seconds)
                outputs.add(output)
    if same_output and len(outputs) > 1:
        sys.exit(f"{[command.words for command in commands]} disagree: {outputs}")
    return times
