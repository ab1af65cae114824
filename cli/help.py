"""The pages of `--help`, which docs/reference.md repeats. They read the same with every release of Typer."""

import shutil
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any, get_args

from umepi_db.core.options import Group

from .help_examples import EXAMPLES

Rows = list[tuple[str, str]]

_WIDEST_PAGE = 100
_WIDEST_TERM = 26
_HELP_FLAG = ("-h, --help", "Show this help.")
_FIRST_STEPS = (
    "To try it on a made-up garden shop, run `umepi-db example`. For the flags of a command and an example, run "
    "`umepi-db COMMAND --help`."
)


def flag_sections(command: Any) -> dict[str, Rows]:
    """A command's arguments and flags under their headings, each with its description."""
    sections: dict[str, Rows] = {"Arguments": [], **{group.value: [] for group in Group}}
    for flag in command.params:
        if flag.param_type_name == "argument":
            sections["Arguments"].append((flag.metavar, flag.help))
            continue
        value = "" if flag.is_flag else flag.metavar or "|".join(get_args(command.value_types[flag.name]))
        states_default = flag.default is None or flag.is_flag or "default" in flag.help
        default = f"{flag.default:,}" if isinstance(flag.default, int) else flag.default
        sections[flag.rich_help_panel].append(
            (
                f"{', '.join(sorted(flag.opts, key=len))} {value}".rstrip(),
                flag.help if states_default else f"{flag.help} The default is {default}.",
            )
        )
    return {heading: rows for heading, rows in sections.items() if rows}


def command_sections(commands: Iterable[Any]) -> dict[str, Rows]:
    sections: dict[str, Rows] = {}
    for command in commands:
        sections.setdefault(command.rich_help_panel, []).append((command.name, _paragraphs(command.help)[0]))
    return sections


def command_page(command: Any, usage: str) -> str:
    sections = flag_sections(command)
    sections[Group.GENERAL.value].append(_HELP_FLAG)
    parts = [usage, *map(_wrapped, _paragraphs(command.help)), *_tables(sections)]
    if example := EXAMPLES.get(command.name):
        heading = "Example:" if command.name == "example" else "Example, to try after `umepi-db example`:"
        parts.append(f"{heading}\n{textwrap.indent(example, '  ')}")
    return "\n\n".join(parts)


def first_page(group: Any, usage: str) -> str:
    sections = command_sections(group.commands.values())
    sections["Flags"] = [*((flag.opts[0], flag.help) for flag in group.params), _HELP_FLAG]
    return "\n\n".join([usage, *map(_wrapped, _paragraphs(group.help)), *_tables(sections), _wrapped(_FIRST_STEPS)])


def _paragraphs(text: str) -> list[str]:
    return [" ".join(paragraph.split()) for paragraph in text.split("\n\n")]


def _tables(sections: Mapping[str, Rows]) -> list[str]:
    width = max(len(term) for rows in sections.values() for term, _ in rows if len(term) <= _WIDEST_TERM)
    margin = " " * (width + 4)

    def row(term: str, text: str) -> str:
        wrapped = _wrapped(text, margin)
        return f"  {term}\n{wrapped}" if len(term) > width else f"  {term:{width}}  {wrapped.lstrip()}"

    return ["\n".join([f"{heading}:", *(row(*each) for each in rows)]) for heading, rows in sections.items()]


def _wrapped(text: str, margin: str = "") -> str:
    """Never inside a flag, which has hyphens."""
    width = max(min(shutil.get_terminal_size().columns, _WIDEST_PAGE), 2 * _WIDEST_TERM + 8) - 1
    return textwrap.fill(
        text, width, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False, break_long_words=False
    )
