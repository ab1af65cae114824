"""Every error that the library raises on purpose."""

import difflib
from collections.abc import Callable, Iterable

from umepi_db.core.spelling import for_python, mention, settings


class UmepiError(Exception):
    """Base of every error that umepi-db raises on purpose."""

    def __init__(self, message: str = "", *more: object) -> None:
        super().__init__(for_python(str(message)), *more)
        self._message = message

    # Python would unpickle it by calling its class with the message alone, which is too little for some subclasses.
    def __reduce__(self) -> tuple[object, ...]:
        return _without_init, (type(self), *self.args), self.__dict__


def unspelled(error: UmepiError) -> str:
    """Its message, with both spellings of each option that it names. Use it to build another message."""
    return error._message


def reword(error: UmepiError, change: Callable[[str], str]) -> None:
    """Changes its message, and the parts of it that a subclass keeps."""
    vars(error).update({name: change(text) for name, text in vars(error).items() if isinstance(text, str)})
    error.args = (for_python(error._message), *error.args[1:])


def _without_init(kind: type[UmepiError], *args: object) -> UmepiError:
    return kind.__new__(kind, *args)


class InputError(UmepiError):
    """The data or an option is wrong. Nothing was changed."""


class MissingMtdError(InputError):
    """No MTD was given, and `likely` would suit the data."""

    cause = f"Say with {mention('mtd')} how long an episode may take from its first step to its last."

    def __init__(self, reason: str, likely: str = "") -> None:
        self.reason, self.likely = reason, likely
        super().__init__(f"{self.cause} {reason} Try {settings(mtd=likely)}.")


class ResourceError(UmepiError):
    """Something that the work needs failed: memory, disk, a lock, a server or an optional package."""


class LockedError(ResourceError):
    """Another process holds the database."""


class RunStoppedError(UmepiError):
    """A budget stopped the search. The run is stored as stopped, under `run_id`."""

    def __init__(self, message: str, run_id: int = 0) -> None:
        super().__init__(message)
        self.run_id = run_id


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that names the closest known names; empty when none is close."""
    spellings: dict[str, list[str]] = {}
    for candidate in known:
        spellings.setdefault(candidate.casefold(), []).append(candidate)
    close = difflib.get_close_matches(name.casefold()[:200], spellings, n=3)
    names = [repr(spelling) for folded in close for spelling in spellings[folded]]
    return f" Did you mean {' or '.join(names[:3])}?" if names else ""


def missing_extra(purpose: str, extra: str) -> ResourceError:
    return ResourceError(
        f"{purpose} needs the extra umepi-db[{extra}]. "
        f'Install it from the project\'s folder with: pip install ".[{extra}]"'
    )
