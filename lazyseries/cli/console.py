"""Standard output, and a progress bar on standard error when that is a terminal."""

import shutil
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

# The bar appears after this many seconds, so a short command shows none.
DELAY = 1.0
_INTERVAL = 0.1
_WIDTH = 24


class Console:
    """A thread draws the bar, so the computation need not be cut into steps for it."""

    def __init__(self) -> None:
        self._task: tuple[str, Callable[[], int], int] = ("working", int, 0)
        self._drawn = 0
        self._lock, self._finished = threading.Lock(), threading.Event()

    def __enter__(self) -> Self:
        if sys.stderr is not None and sys.stderr.isatty():
            threading.Thread(target=self._animate, daemon=True).start()
        return self

    def __exit__(self, *error: object) -> None:
        self._finished.set()
        with self._lock:
            self._erase()

    def working(self, label: str, done: Callable[[], int] = int, total: int = 0) -> None:
        """Say what the bar shows from now on; without a total, it shows the time alone."""
        self._task = (label, done, total)

    def write(self, line: str) -> None:
        """Send a line at once."""
        with self._lock:
            if self._drawn and sys.stdout is not None and sys.stdout.isatty():
                self._erase()
            print(line, flush=True)

    def _animate(self) -> None:
        start, pause = time.monotonic(), DELAY
        while not self._finished.wait(pause):
            pause = _INTERVAL
            line = f"{self._progress()} {time.monotonic() - start:.0f} s"
            line = line[: max(shutil.get_terminal_size().columns, 20) - 1]
            with self._lock:
                if not self._finished.is_set():
                    self._drawn = max(self._drawn, len(line))
                    _draw("\r" + line.ljust(self._drawn))

    def _progress(self) -> str:
        label, done, total = self._task
        if total <= 0:
            return f"{label}..."
        count = min(done(), total)
        return f"{label} [{'#' * (_WIDTH * count // total):{_WIDTH}}] {count}/{total}"

    def _erase(self) -> None:
        if self._drawn:
            _draw("\r" + " " * self._drawn + "\r")
            self._drawn = 0


def _draw(text: str) -> None:
    # A terminal that has gone away must not end the computation.
    with suppress(OSError):
        print(text, end="", file=sys.stderr, flush=True)
