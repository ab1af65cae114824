"""Keeps a password that was typed in the wrong place out of every message, the parser's included."""

import io
import re
import sys
from collections.abc import Iterable

_LOGIN = re.compile(r"(?:\S*?://[^:/]*(:.+@)|(?!\S*://)[^:\s]*(:\S+@)).*", re.DOTALL)
_SETTING = re.compile(r"(?i)(?:password|secret|pwd) *= *[^&;\s]+")


class _Scrubbing(io.TextIOWrapper):
    stand_ins: dict[str, str]

    def write(self, text: str) -> int:
        for secret, stand_in in self.stand_ins.items():
            text = text.replace(secret, stand_in)
        return super().write(text)


def hide_passwords(arguments: Iterable[str]) -> None:
    """From here on, stderr shows stars for the passwords in these arguments."""
    stand_ins = {}
    for argument in arguments:
        if login := _LOGIN.fullmatch(argument):
            stand_ins[login[1] or login[2]] = ":***@"
        stand_ins |= {setting: setting.partition("=")[0] + "=***" for setting in _SETTING.findall(argument)}
    if stand_ins:
        stream = _Scrubbing(sys.stderr.buffer, sys.stderr.encoding, sys.stderr.errors, line_buffering=True)
        stream.stand_ins = stand_ins | {repr(secret)[1:-1]: stand_in for secret, stand_in in stand_ins.items()}
        sys.stderr = stream
