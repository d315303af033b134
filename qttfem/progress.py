"""How any layer speaks to the user while it works, without knowing who listens.

A note says what is being done now, and may be dropped. A notice is a sentence that the user should read, such
as a hint or a doubt about the input. The command prints both, and a Python program gets notices as warnings.
"""

import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path

Listener = Callable[[str], None]


class Notice(UserWarning):
    """A hint or a doubt about the input. Silence it with `warnings.simplefilter("ignore", Notice)`."""


def _warn(text: str) -> None:
    warnings.warn(text, Notice, skip_file_prefixes=(str(Path(__file__).parent),))


_notes: ContextVar[Listener] = ContextVar("notes", default=lambda _: None)
_notices: ContextVar[Listener] = ContextVar("notices", default=_warn)


def note(text: str) -> None:
    """Say what is being done, as in "cutting 2,000 corners into patches". It is cheap enough for a loop."""
    _notes.get()(text)


def counted[T](items: Collection[T], what: str) -> Iterator[T]:
    """The items, with a note such as "`what` 3 of 40" before each."""
    for number, item in enumerate(items, 1):
        note(f"{what} {number:,} of {len(items):,}")
        yield item


def notice(text: str) -> None:
    """Tell the user something at once, in a whole sentence."""
    _notices.get()(text)


@contextmanager
def listening(notes: Listener | None = None, notices: Listener | None = None) -> Iterator[None]:
    """Send this thread's notes and notices to these functions. One that is None goes where it went before."""
    with ExitStack() as stack:
        for channel, listener in ((_notes, notes), (_notices, notices)):
            if listener is not None:
                stack.callback(channel.reset, channel.set(listener))
        yield
