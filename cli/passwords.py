"""Keeps a password that was typed in the wrong place out of every message, the parser's included."""

import io
import re
import sys
from collections.abc import Iterable

from umepi_db.core.addresses import Passwords


class _Scrubbing(io.TextIOWrapper):
    passwords: Passwords

    def write(self, text: str) -> int:
        return super().write(self.passwords.hide(text))


def value_of(word: str) -> str:
    """Without a flag that is joined to it."""
    return re.sub(r"^(--[\w-]+=|-o)", "", word)


def hide_passwords(arguments: Iterable[str]) -> None:
    """From here on, stderr shows stars for the passwords in these arguments."""
    if passwords := Passwords(list(map(value_of, arguments))):
        stream = _Scrubbing(sys.stderr.buffer, sys.stderr.encoding, sys.stderr.errors, line_buffering=True)
        stream.passwords = passwords
        sys.stderr = stream
