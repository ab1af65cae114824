"""Commands for the user to paste, as a POSIX shell takes them."""

import os
import shlex

from umepi_db.core.addresses import Passwords, postgres_url

from .passwords import value_of
from .terminal import printable


def to_paste(advice: str, arguments: list[str]) -> list[str]:
    """The advice, and the command on a line of its own. A password is left out."""
    public = [_without_password(word) for word in arguments]
    needs = " It needs the password in PGPASSWORD." if public != arguments else ""
    starred = map(Passwords(list(map(value_of, public))).hide, public)
    return [advice + needs, "  umepi-db " + " ".join(map(quoted, starred))]


def with_flags(arguments: list[str], *flags: str) -> list[str]:
    """The user's arguments with more flags, which must come before a `--`."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    return [*arguments[:end], *flags, *arguments[end:]]


def _without_password(word: str) -> str:
    url = postgres_url(value := value_of(word))
    return word.removesuffix(value) + url.public if url and url.passwords else word


def quoted(word: str) -> str:
    """What a terminal cannot show, such as a line break in a query, is written as its bytes."""
    if printable(word) == word:
        return shlex.quote(word)
    plain = (chr(byte) if 32 <= byte < 127 and byte not in b"'\\!" else f"\\x{byte:02x}" for byte in os.fsencode(word))
    return f"$'{''.join(plain)}'"
