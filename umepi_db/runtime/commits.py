"""Makes a change final in a way that Ctrl-C cannot part from the record of it."""

import threading
from collections.abc import Callable

from umepi_db.core.journal import current_journal


def commit(outcome: str, action: Callable[[], object], cancel: Callable[[], object] = lambda: None) -> None:
    """Runs `action`, and records its `outcome` in the journal. Ctrl-C either prevents both or waits for both.

    Python raises KeyboardInterrupt only in the main thread, so the action runs in another. If Ctrl-C is pressed again
    meanwhile, `cancel` is called to hurry it.
    """
    from concurrent.futures import Future  # A command that stores nothing does not pay for the import.

    journal = current_journal()
    done: Future[None] = Future()

    def act() -> None:
        if done.set_running_or_notify_cancel():
            try:
                with journal.committing(outcome):
                    action()
            except BaseException as error:
                done.set_exception(error)
            else:
                done.set_result(None)

    try:
        threading.Thread(target=act).start()
        done.result()
    except KeyboardInterrupt:
        while not done.done():
            try:
                if not done.cancel():  # The action has begun.
                    done.exception()
            except KeyboardInterrupt:
                cancel()
        raise
