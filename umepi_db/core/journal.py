"""What an operation has stored so far, so that Ctrl-C can be answered with the truth."""

import contextlib
import threading
from collections.abc import Iterator
from contextvars import ContextVar


class Journal:
    """Each change goes by its outcome, which is a clause such as "run 3 was stored"."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        """No commit begins or is recorded while this is held, so what the journal says stays true."""
        self.is_committing = False
        self._sentences: dict[str, str] = {}

    def meanwhile(self, outcome: str, sentence: str) -> None:
        """Says what is true until this outcome is reached."""
        with self.lock:
            self._sentences[outcome] = sentence

    def reached(self, outcome: str) -> None:
        self.meanwhile(outcome, f"{outcome[0].upper()}{outcome[1:]}.")

    @contextlib.contextmanager
    def committing(self, outcome: str) -> Iterator[None]:
        """A commit that fails stays in doubt, because it may have lost only the server's answer."""
        with self.lock:
            self.is_committing = True
            self.meanwhile(outcome, f"The commit was not confirmed, so check whether {outcome}.")
        try:
            yield
            self.reached(outcome)
        finally:
            self.is_committing = False

    def sentences(self) -> list[str]:
        with self.lock:
            return list(self._sentences.values())


_CURRENT: ContextVar[Journal | None] = ContextVar("journal", default=None)


def current_journal() -> Journal:
    return _CURRENT.get() or Journal()


@contextlib.contextmanager
def keeping_a_journal() -> Iterator[Journal]:
    """The outermost use keeps the journal, and adds its sentences to a KeyboardInterrupt as notes."""
    if journal := _CURRENT.get():
        yield journal
        return
    try:
        _CURRENT.set(journal := Journal())
        yield journal
    except KeyboardInterrupt as interrupt:
        for sentence in current_journal().sentences():
            interrupt.add_note(sentence)
        raise
    finally:
        _CURRENT.set(None)
