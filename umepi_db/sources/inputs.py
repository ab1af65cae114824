"""Reads the sources of a load into `cells`, and checks that they belong together."""

from dataclasses import replace
from pathlib import Path

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources import cells
from umepi_db.sources.columns import find
from umepi_db.sources.files.locate import partition_of
from umepi_db.sources.origins import label_of, origins_of, read_origin
from umepi_db.sources.price_list import read_price_list
from umepi_db.sources.progress import Report
from umepi_db.sources.roles import EventColumns
from umepi_db.sources.source import Source, SourceSummary
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset


def read_inputs(
    work: Workspace,
    store: Store,
    given: object,
    utilities: object,
    wanted: EventColumns,
    report: Report,
    known: Dataset | None,
) -> tuple[list[SourceSummary], SourceSummary | None]:
    """The sources of events, and the table of unit utilities if there is one.

    `known` is the dataset that they are added to.
    """
    origins, options = origins_of(given), wanted.options
    if not origins and not (options.table or options.query):
        raise InputError(
            f"Name a file to load, or a table of this database with {mention('table')} or {mention('query')}."
        )
    if utilities is not None and options.utility:
        raise InputError(
            f"Give {mention('utility')} (a column of each row's total) or {mention('utilities')} (a table of prices), "
            "not both."
        )
    cells.create_table(work, wanted)
    work.rows("sources/inputs:tables")
    read: list[SourceSummary] = []
    contents: dict[object, SourceSummary] = {}
    for origin in origins or [store]:
        label = label_of(origin)
        name = label if isinstance(origin, Path) else f"{label} {len(read) + 1}"
        source = Source(
            work,
            options,
            wanted,
            len(read),
            label,
            zone=options.timezone or (known.timezone if known else None),
            lines_before=0 if options.sequence_per_file else sum(found.timed_lines for found in read),
            partition=partition_of(origin) if isinstance(origin, Path) else {},
            own_sequence=name if options.sequence_per_file else None,
            key_prefix=f"{name}#{known.load_id}:" if known else f"{name}:" if len(origins) > 1 else "",
            has_siblings=len(origins) > 1,
        )
        report(f"Reading {source.label}" + (f" ({len(read) + 1} of {len(origins)})" if len(origins) > 1 else ""))
        found = _register(source, read_origin(source, origin))
        if (twin := contents.setdefault((found.fingerprint, *source.partition.items()), found)) is not found:
            _check_not_a_copy(found, twin)
        _check_same_roles(found, read[0] if read else found)
        read.append(_noting_unused_folders(source, found))
    if not any(found.rows for found in read):
        raise InputError(f"{read[0].label} has no rows.")
    if utilities is None:
        return read, None
    if "utility" in read[0].columns:
        raise InputError(f"{read[0].label} has utilities of its own, so {mention('utilities')} does not apply.")
    return read, read_price_list(work, options, utilities)


def _register(source: Source, found: SourceSummary) -> SourceSummary:
    """Enter a source that has been read in the table `sources`, and return it with its final fingerprint."""
    if not found.rows:
        fingerprint = None
    elif found.fingerprint:  # one file can rightly be appended again for other columns, but not for another label
        from_path = [*found.partition.values(), *filter(None, [source.own_sequence])]
        columns = [name.casefold() for role, name in found.columns.items() if role not in ("label", "order_by")]
        fingerprint = found.fingerprint + ":" + "|".join([*columns, *from_path])
    else:
        fingerprint = cells.ask(source, "sources/inputs:content_hash")
    source.work.insert(
        "sources",
        "sources/inputs:source",
        source_id=found.source_id,
        source=found.label,
        fingerprint=fingerprint,
        row_shift=found.row_shift,
    )
    return replace(found, fingerprint=fingerprint)


def _noting_unused_folders(source: Source, found: SourceSummary) -> SourceSummary:
    used = [*found.columns.values(), *found.kept]
    unused = [key for key in source.partition if not find(key, used) and key not in found.partition]
    note = f"Folder names give unused columns: {', '.join(unused)}."
    return replace(found, notes=(*found.notes, note)) if unused else found


def _check_not_a_copy(found: SourceSummary, twin: SourceSummary) -> None:
    if found.fingerprint:
        runs = (
            ""
            if "sequence" in found.columns
            else f", or add {settings(sequence_per_file=True)} if each is a run of its own"
        )
        raise InputError(f"{found.label} has the very same content as {twin.label}. Load one of them{runs}.")


def _check_same_roles(found: SourceSummary, first: SourceSummary) -> None:
    if not (found.has_columns or first.has_columns) and found.columns["time"] != first.columns["time"]:
        raise InputError(
            f"In {first.label} time is the {first.columns['time']}, but in {found.label} it is the "
            f"{found.columns['time']}. Load them as two datasets."
        )
    if odd := sorted(found.columns.keys() ^ first.columns.keys()):
        has, lacks = (found, first) if odd[0] in found.columns else (first, found)
        raise InputError(
            f"{has.label} has a column for the {odd[0].replace('_', ' ')} and {lacks.label} has none. Give them the "
            f"same columns, or load them one by one with {settings(append=True)}."
        )
