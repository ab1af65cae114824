"""Episodes as text: `{A, D} -> B`. A name that would be ambiguous stands in double quotes, with its own doubled."""

import re
from collections.abc import Sequence

from umepi_db.core.errors import InputError

Episode = str | Sequence[Sequence[str]]

# In a syntax that Python and DuckDB read alike.
NEEDS_QUOTES = r'[{},"\x00-\x1f\x7f]|->|^ | $'

_TOKEN = re.compile(r'[ \t\r\n]*+(?:(->|[{},])|"((?:[^"]|"")*+)"|((?:(?!->)[^{},"])++))')
_BLANK = " \t\r\n"


def format_episode(steps: list[list[str]], *, quote_all: bool = False) -> str:
    def spelled(name: str) -> str:
        return '"' + name.replace('"', '""') + '"' if quote_all or re.search(NEEDS_QUOTES, name) else name

    return " -> ".join(
        spelled(step[0]) if len(step) == 1 else "{" + ", ".join(map(spelled, step)) + "}" for step in steps
    )


def parse_episode(text: str) -> list[list[str]]:
    """The steps of an episode, each sorted by name."""
    tokens = _tokens(text)[::-1]

    def skip(mark: str) -> bool:
        return bool(tokens) and tokens[-1][0] == mark and bool(tokens.pop())

    def expected(what: str) -> InputError:
        return _unreadable(text, f"expected {what} " + (f"at character {tokens[-1][2]}" if tokens else "at the end"))

    def name() -> str:
        if not tokens or tokens[-1][0] != "name":
            raise expected("an event")
        return tokens.pop()[1]

    def step() -> list[str]:
        if not skip("{"):
            return [name()]
        names = [name()]
        while skip(","):
            names.append(name())
        if not skip("}"):
            raise expected("',' or '}'")
        if len(set(names)) < len(names):
            raise _unreadable(text, "a step holds the same event twice")
        return sorted(names)

    steps = [step()]
    while skip("->"):
        steps.append(step())
    if tokens:
        raise expected("'->'")
    return steps


def _tokens(text: str) -> list[tuple[str, str, int]]:
    """Each token's kind, the name that it stands for, and its position from 1."""
    tokens, position, end = [], 0, len(text.rstrip(_BLANK))
    while position < end:
        token = _TOKEN.match(text, position, end)
        if not token:
            raise _unreadable(text, f"the quote after character {position} is not closed")
        mark, quoted, bare = token.groups()
        name = quoted.replace('""', '"') if quoted is not None else (bare or "").rstrip(_BLANK)
        tokens.append((mark or "name", name, token.start(token.lastindex or 0) + 1))
        position = token.end()
    return tokens


def _unreadable(text: str, problem: str) -> InputError:
    return InputError(
        f"Cannot read the episode {text[:200]!r}: {problem}. Write it like {{A, D}} -> B, with double quotes "
        'around a name that holds a comma, a brace, an arrow or a quote (written "").'
    )


def text_of(episode: Episode) -> str:
    """The names in a list of steps are quoted, so that none can be taken for a number or for several names."""
    if isinstance(episode, str):
        return episode
    try:
        steps = [sorted({step} if isinstance(step, str) else set(map(str, step))) for step in episode]
    except TypeError:
        steps = []
    if not steps or not all(steps):
        raise InputError('An episode is text such as "{A, D} -> B", or a list of steps such as [["A", "D"], ["B"]].')
    return format_episode(steps, quote_all=True)
