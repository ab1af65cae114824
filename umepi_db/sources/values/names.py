"""Reads event names and sequence keys. They stay as written, so those that look like mistakes get a warning."""

from umepi_db.core.errors import InputError
from umepi_db.core.wording import counted
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import Remarks

# What word processors and web pages put in place of the keyboard's characters.
_TYPEWRITTEN = {"\u2018": "'", "\u2019": "'", "\u201c": '"', "\u201d": '"', "\u2013": "-", "\u2014": "-", "\xa0": " "}


def read_names(work: Workspace, role: str, remarks: Remarks) -> None:
    """Fill the table `event_names` or `sequence_names`."""
    if not work.create(f"{role}_names", "sources/values/names:names", role=Sql(role)):
        return
    groups, pair, placeholder, rounded, with_nul = work.row(
        "sources/values/names:suspects",
        names=Sql(f"{role}_names"),
        typographic="".join(_TYPEWRITTEN),
        typewritten="".join(_TYPEWRITTEN.values()),
    )
    if with_nul:
        raise InputError(f"The {role} {with_nul[:60]!r} holds a NUL character, which no name may. Remove it.")
    if groups:
        one, other = pair
        how = "differ only in letter case" if one.lower() == other.lower() else "look alike"
        shown = f"{one!r} and {other!r}" if one.lower() == other.lower() else f"{one!a} and {other!a}"
        remarks.warnings.append(
            f"Some {role} names {how}, such as {shown} ({counted(groups, 'group')}). They were kept apart."
        )
    if placeholder:
        remarks.warnings.append(
            f"One {role} is called {placeholder!r}, and was kept as a name. To set its rows aside, leave it empty."
        )
    if rounded:
        remarks.warnings.append(
            f"One {role} is called {rounded!r}. A spreadsheet may have rounded long ids, and so merged some of them."
        )
