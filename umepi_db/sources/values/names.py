"""Reads event names and sequence keys. They stay as written, so those that look like mistakes get a warning."""

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention
from umepi_db.core.wording import counted
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import Remarks

# What word processors and web pages put in place of the keyboard's characters.
_TYPEWRITTEN = {"\u2018": "'", "\u2019": "'", "\u201c": '"', "\u201d": '"', "\u2013": "-", "\u2014": "-", "\xa0": " "}
_PLACEHOLDERS = ("null", "nan", "#n/a", "<na>", "\\n", "-", "(not set)", "(null)", "(blank)")
# Any of these could be an event, but hardly a customer.
_NOBODY = (
    "--", "?", "n/a", "na", "none", "(none)", "undefined", "unknown", "(unknown)", "anonymous", "guest", "(other)",
    "-1", "00000000-0000-0000-0000-000000000000",
)  # fmt: skip


def read_names(work: Workspace, role: str, remarks: Remarks) -> None:
    """Fill the table `event_names` or `sequence_names`."""
    if not work.create(f"{role}_names", "sources/values/names:names", role=Sql(role)):
        return
    groups, pair, placeholder, rounded, with_nul = work.row(
        "sources/values/names:suspects",
        names=Sql(f"{role}_names"),
        placeholders=_PLACEHOLDERS + (_NOBODY if role == "sequence" else ()),
        is_sequence=role == "sequence",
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
        harm = " If it stands for nobody, it mixes the events of many." if role == "sequence" else ""
        remarks.warnings.append(
            f"One {role} is called {placeholder!r}, and was kept as a name.{harm} To set its rows aside, leave it "
            f"empty, or leave them out with {mention('query')}."
        )
    if rounded:
        remarks.warnings.append(
            f"One {role} is called {rounded!r}. A spreadsheet may have rounded long ids, and so merged some of them."
        )
