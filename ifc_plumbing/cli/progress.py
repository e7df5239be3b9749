"""Telling the user what a long run is doing, and letting Ctrl-C stop it."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.findings import Phrase

_LONG_S = 2.0


class Stages:
    """One line that a terminal keeps rewriting. A log gets a line a stage, once the run has proved long."""

    def __init__(self, lang: str) -> None:
        self._translator, self._started, self._shown = Translator(lang), time.monotonic(), 0

    def __call__(self, stage: Phrase) -> None:
        elapsed = time.monotonic() - self._started
        line = f"{self._translator.say(stage)[:60]} ... {elapsed:.0f} s"
        if sys.stderr.isatty():
            self._rewrite(line)
        elif elapsed > _LONG_S:
            print(line, file=sys.stderr, flush=True)

    def __enter__(self) -> "Stages":
        return self

    def __exit__(self, *failure: object) -> None:
        if self._shown:
            self._rewrite("")

    def _rewrite(self, line: str) -> None:
        print("\r" + " " * self._shown + "\r" + line, end="", file=sys.stderr, flush=True)
        self._shown = len(line)


@contextmanager
def stoppable_at_once() -> Iterator[None]:
    """Python hears Ctrl-C only between its own steps, and parsing a large file is one step. So while there is
    nothing to clean up, the signal ends the process itself."""
    ours = threading.current_thread() is threading.main_thread() and callable(signal.getsignal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.SIG_DFL) if ours else None
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, before)
