"""Reads SPMF's formats, which have one time point or one whole sequence a line. The first line shows which."""

import itertools
import re
from dataclasses import dataclass, replace

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import counted
from umepi_db.runtime.templates import Sql
from umepi_db.sources import cells
from umepi_db.sources.columns import Column
from umepi_db.sources.files.decode import Text
from umepi_db.sources.files.locate import named_format
from umepi_db.sources.guessing.layouts import has_basket_header
from umepi_db.sources.guessing.reshapes import as_spade
from umepi_db.sources.readers.lines import number_lines
from umepi_db.sources.roles import ALL_ROLES
from umepi_db.sources.source import Source, SourceSummary

_NUMBERS = re.compile(r"[-\d \t]+", re.ASCII)
_WITH_UTILITIES = re.compile(r"[^,;:]+:[-\d. \t]+:[-\d. \t]+(:[-\d \t]+)?", re.ASCII)
_WITH_BAR = re.compile(r"[^,;:|]*\|[ \t]*-?\d+", re.ASCII)
_SEQUENCE_END = re.compile(r"\s-[12]\s*(SUtility\s*:\s*\S+)?$", re.IGNORECASE)


@dataclass(frozen=True)
class _Kind:
    statement: str
    is_timed: bool = False

    @property
    def is_sequences(self) -> bool:
        return self.statement == "sequences"

    @property
    def time_name(self) -> str:
        return "timestamp" if self.is_timed else "itemset number" if self.is_sequences else "line number"

    @property
    def is_baskets(self) -> bool:
        return self.statement == "baskets"


def recognises(source: Source, text: Text) -> bool:
    options = source.options
    if not source.holds_events or options.no_header or named_format(source):
        return False
    if options.delimiter and (options.time or options.event):
        return False
    lines = _first_lines(text, options.delimiter)
    first = lines[0] if lines else ""
    if as_spade([line.split() for line in text.head().split("\n")], " "):
        return False
    is_plain = _NUMBERS.fullmatch(first) or _WITH_UTILITIES.fullmatch(first)
    if is_plain and not options.delimiter:
        return True
    is_marked = _WITH_BAR.fullmatch(first) or (_SEQUENCE_END.search(first) and not re.search("[,;]", first))
    return bool(is_plain or is_marked) and not source.fit(re.split(r"[,;|\s]", lines[-1]))  # else it is a title


def _first_lines(text: Text, delimiter: str | None) -> list[str]:
    """The first two that hold data, with spaces for the delimiter."""
    with text.path.open(encoding="utf-8") as file:  # the @ITEM lines before them can be many
        lines = (line.strip() for line in file)
        data = itertools.islice((line for line in lines if line and line[0] not in "#%@"), 2)
        return [line.replace(delimiter, " ") if delimiter else line for line in data]


def _kind(text: Text, delimiter: str | None) -> _Kind:
    first = next(iter(_first_lines(text, delimiter)), "")
    body = re.sub(r"(?i)SUtility\s*:.*", "", first)
    if ":" not in body and "|" not in body and {"-1", "-2"} & set(body.split()):
        return _Kind("sequences", is_timed=first.startswith("<"))
    is_timed = bool(re.search(r"\|\s*-?[\d.]+$", first)) or first.count(":") == 3
    if delimiter and not (_WITH_UTILITIES.fullmatch(first) or re.search(r"\|\s*-?\d+$", first)):
        return _Kind("baskets")
    return _Kind("transactions", is_timed)


def read(source: Source, text: Text) -> SourceSummary:
    delimiter = None if source.options.delimiter == " " else source.options.delimiter
    kind = _kind(text, delimiter)
    if kind.is_baskets and source.options.time == "1":
        kind = replace(kind, is_timed=True)
    _check_options(source, kind)
    work = source.work
    number_lines(source, text.path)
    if kind.statement == "transactions" and delimiter and (delimiter == "\t" or delimiter not in text.head()):
        delimiter = None
    head = [line.replace('"', "").split(delimiter) for line in text.head().split("\n")]
    has_header = kind.is_baskets and has_basket_header(head)
    work.create(
        "spmf_lines",
        f"sources/readers/spmf:{kind.statement}",
        is_timed=kind.is_timed,
        has_header=has_header,
        delimiter=delimiter or (" " if kind.is_sequences else None),
        field=rf'(?: *"(?:[^"]|"")*")?[^\x{{{ord(delimiter or " "):x}}}]*',
    )
    with_utilities, first_plain, totals_off, first_off = work.row("sources/readers/spmf:checks")
    names = {
        "sequence": kind.is_sequences and "line number",
        "time": kind.time_name,
        "event": "item",
        "utility": with_utilities and "utility",
    }
    kinds = source.wanted.kinds
    texts = {Column(role, kinds[role], at, name): Sql(role) for at, (role, name) in enumerate(names.items()) if name}
    has_times = kind.is_timed or kind.is_sequences
    items = work.render(
        "sources/readers/spmf:items",
        is_sequences=kind.is_sequences,
        has_times=has_times,
        lines_before=source.lines_before,
        key_prefix=source.key_prefix,
    )
    found = cells.take(source, items, texts, row=Sql("number"), problem=Sql("problem"))
    lines = 0 if has_times else text.lines + text.trailing_blanks
    found = replace(found, row_noun="line", has_columns=False, sequence_column=None, timed_lines=lines)
    warnings = [] if with_utilities or has_times else _like_a_table(source)
    work.drop("lines", "spmf_lines")
    if with_utilities and first_plain:
        warnings.append(f"{found.place(first_plain)} has no utilities, unlike others. Such items count 1 each.")
    if totals_off:
        warnings.append(
            f"On {counted(totals_off, 'line')} the total is not the sum of the utilities, first in "
            f"{found.place(first_off)}. The utilities were used."
        )
    notes = ("The first line only numbers the items of a basket, so it was taken for a header.",) if has_header else ()
    return replace(found, notes=notes, warnings=tuple(warnings))


def _check_options(source: Source, kind: _Kind) -> None:
    unfit = [role for role in ALL_ROLES if role != "unit_utility"] + ["fill_down", "row_order", "keep", "query"]
    if kind.is_baskets and kind.is_timed:
        unfit.remove("time")
    unfit += [] if kind.is_timed else ["time_unit", "time_format", "timezone", "year"]
    unfit += ["sequence_per_file"] if kind.is_sequences else []
    for name in unfit:
        if getattr(source.options, name):
            raise InputError(
                f"{source.label} is an SPMF file{' of sequences' if kind.is_sequences else ''}, whose time is its "
                f"{kind.time_name} and which has no columns, so {mention(name)} does not apply. If it is a table, add "
                f"{settings(no_header=True)}, or name its format with {mention('input_format')}."
            )


def _like_a_table(source: Source) -> list[str]:
    rises, has_runs = source.work.row("sources/readers/spmf:first_fields")
    if not (rises or has_runs):
        return []
    sign = "only rises, like a time" if rises else "repeats in runs, like a key"
    return [
        f"Each line of {source.label} was read as a basket of items, but its first number {sign}. If the file is a "
        f"table, load it with {settings(no_header=True)} and columns by number, such as "
        f"{settings(time='1', event='2')}. If it has a time and then several items, write its lines as `item "
        "item|time`."
    ]
