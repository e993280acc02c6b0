"""The commands that run a program on other Schemes, each compiled beforehand where it can be."""
import os
import subprocess
import sys
from pathlib import Path

from timing import Command, timed


def guile(program: Path) -> Command:
    source = program.with_suffix(".guile.scm")
    text = program.read_text()
    source.write_text(("(use-modules (ice-9 futures))\n" if "(future " in text else "") + text)
    cache = program.parent / "cache"
    environment = {key: value for key, value in os.environ.items() if not key.startswith("GUILE")}
    command = Command(["guile-3.0", "--auto-compile", "-s", str(source)],
                      {**environment, "XDG_CACHE_HOME": str(cache)})

    def compile_once() -> None:
        if not any(cache.rglob(f"{source.name}.go")):
            timed(command)
        if not any(cache.rglob(f"{source.name}.go")):
            sys.exit(f"Guile did not compile {source}, so the comparison would be unfair")

    command.prepare = compile_once
    return command


def chez(program: Path) -> Command:
    return Command(["chezscheme", "--script", str(program)])


def racket(program: Path) -> Command:
    source = program.with_suffix(".rkt")
    source.write_text("""#lang racket/base
        (require (rename-in racket/future [future thunk-future]))
        (define-syntax-rule (future e) (thunk-future (lambda () e)))
        (define (iota n) (build-list n values))
        """ + program.read_text())
    return Command(["racket", str(source)],
                   prepare=lambda: subprocess.run(["raco", "make", source], check=True))
