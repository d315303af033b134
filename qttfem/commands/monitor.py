"""A thread beside the work that shows its progress, and ends it with a word before memory runs out."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from qttfem.commands import memory
from qttfem.commands.output import Exit, tell
from qttfem.progress import listening

QUIET_SECONDS = 1.5
"""Progress appears once the work has taken this long."""
NEW_SECONDS = 1.0
"""The least time between two lines."""
SAME_SECONDS = 10.0
"""A step that is still going on is shown again after this long."""
TICK_SECONDS = 0.05


class Monitor:
    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._start = time.monotonic()
        self._note = "loading the libraries"
        self._milestones: list[str] = []
        self._told: set[str] = set()
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def note(self, text: str) -> None:
        self._note = text

    def milestone(self, text: str) -> None:
        """A note that no later one replaces: it is shown if any progress is."""
        self._milestones.append(text)

    def notice(self, text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            tell(f"qttfem: note: {text}\n", end="")

    @contextmanager
    def running(self) -> Iterator["Monitor"]:
        with suppress(RuntimeError):  # Where no thread can be had, the work goes on in silence.
            self._thread.start()
        try:
            with listening(self.note, self.notice):
                yield self
        finally:
            self.stop()

    def stop(self) -> None:
        """Show no more progress, so that none falls among the results."""
        self._done.set()
        if self._thread.is_alive():
            self._thread.join()

    def _watch(self) -> None:
        shown, shown_at = "", QUIET_SECONDS - NEW_SECONDS
        while not self._done.wait(TICK_SECONDS):
            with suppress(MemoryError):  # The work itself will meet it too, and report it.
                if memory.is_nearly_gone():
                    tell(f"qttfem: {memory.MESSAGE}")
                    os._exit(Exit.OUT_OF_MEMORY)
                elapsed, text = time.monotonic() - self._start, self._note
                if not self._quiet and elapsed - shown_at > (SAME_SECONDS if text == shown else NEW_SECONDS):
                    while self._milestones:
                        tell(f"[{elapsed:5.0f} s] {self._milestones.pop(0)}\n", end="")
                    tell(f"[{elapsed:5.0f} s] {text}\n", end="")
                    shown, shown_at = text, elapsed
