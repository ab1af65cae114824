"""How a message names an option: as `--min-util 1%` on the command line, and as `min_util='1%'` in Python.

Messages are written with flags, and `respelled` turns those into keywords as an error, a warning or a note is handed to
Python. It recognises a value that is a number or one of a few fixed words. Any other value goes through `settings`.
"""

import re
import shlex
from collections.abc import Iterable, Mapping

# Only these are respelled, so that a user's own text stays as it is. A test holds both lists to the public methods.
SWITCHES = {
    "append", "closed", "features", "fill_down", "lapsed", "no_header", "no_repeat", "occurrences", "ordered",
    "replace", "sequence_per_file", "skip_bad_rows", "with_runs", "write",
}  # fmt: skip
WITH_A_VALUE = {
    "as_of", "before", "bound", "contains", "dataset", "decimal", "delimiter", "empty_amount", "encoding", "ends_with",
    "event", "exclude", "first", "format", "group_column", "groups", "groups_table", "horizon", "input_format",
    "key_column", "label", "losses", "max_episodes", "max_length", "memory_limit", "min_confidence", "min_length",
    "min_lift", "min_sequences", "min_support", "min_util", "min_util_abs", "mtd", "occurrence_utility", "order",
    "outcome", "output", "prefix", "quantity", "query", "returns", "run", "scheduler", "schema", "sequence", "shape",
    "sheet", "since_column", "split", "starts_with", "table", "threads", "time", "time_budget", "time_format",
    "time_unit", "timeout", "timezone", "to", "top_k", "unit_utility", "until_column", "utilities", "utility",
    "workers", "year",
}  # fmt: skip

_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")(?!\w)"""
_WORDS = (
    r"(?:day|month|year)-first|epoch(?:_[mun]s)?|excel|integer|julian|jsonl|spmf|day|second|keep|net|zero|serial"
    r"|simultaneous|FILE|TIME|EVENT|NAME|ID|D"
)
_VALUE = rf"\d+(?:\.\d+)?[a-z%]*|(?:{_WORDS})\b|[.,](?= |$)|{_QUOTED}"
_FLAG = rf"--([a-z]+(?:-[a-z]+)*+)(?![\w/]|\.\w)(?: ({_VALUE}))?"
_COMMAND = r"`(?:umepi-db (?=[a-z])|(?=[a-z]+ --))([a-z]+)([^`]*)`"
_PARTS = rf"{_QUOTED}|{_COMMAND}|`[^`]*`|(?<![^\s(])(?P<flags>{_FLAG}(?: {_FLAG})*)"

_is_command_line = False


def speak_of_flags() -> None:
    """The command line calls this once, as it starts."""
    global _is_command_line
    _is_command_line = True


def flag_of(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def keyword_of(flag: str) -> str:
    return flag.removeprefix("--").replace("-", "_")


def as_arguments(options: Mapping[str, object]) -> list[str]:
    """Options by their keywords, as the words of a command."""
    words = []
    for name, value in options.items():
        words += [flag_of(name)] if value is True else [flag_of(name), str(value)]
    return words


def either(command_line: str, python: str) -> str:
    """For advice that differs by more than its spelling."""
    return command_line if _is_command_line else python


def settings(**options: object) -> str:
    """Options with their values, ready to paste."""
    return either(shlex.join(as_arguments(options)), f"`{_keywords(options)}`")


def setting(flag: str, value: object) -> str:
    return settings(**{keyword_of(flag): value})


def command(name: str, **options: object) -> str:
    return either(f"`umepi-db {name} {settings(**options)}`", f"`{name}({_keywords(options)})`")


def _keywords(options: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in options.items())


def respelled(message: str) -> str:
    """The message for whoever is calling."""
    return message if _is_command_line else with_keywords(message)


def all_respelled(messages: Iterable[str]) -> tuple[str, ...]:
    """Each message once."""
    return tuple(dict.fromkeys(map(respelled, messages)))


def with_keywords(text: str) -> str:
    """What stands in quotes is the user's, and is left alone."""
    if "--" not in text and "`umepi-db" not in text:
        return text

    def part(found: re.Match[str]) -> str:
        method, flags = found[1], found[2] or found["flags"] or ""
        arguments = [_argument(keyword_of(flag), value) for flag, value in re.findall(_FLAG, flags)]
        if not (method or arguments) or not all(arguments):
            return found[0]
        return f"`{method}({', '.join(arguments)})`" if method else f"`{', '.join(arguments)}`"

    # A switch is named without its value where the sentence is about that value.
    return re.sub(_PARTS, part, text).replace("=True` is True or False", "=` is True or False")


def _argument(keyword: str, value: str) -> str:
    """Empty for a flag that is not ours."""
    if keyword == "db":
        return "connect(database=)"
    if keyword in SWITCHES:
        return f"{keyword}=True"
    if keyword not in WITH_A_VALUE:
        return ""
    is_literal = re.fullmatch(r"""|\d+(\.\d+)?|[A-Z]+|['"].*""", value)
    return f"{keyword}={value if is_literal else repr(value)}"
