"""Decodes one column of an Arrow stream.

polars decodes the values. But it panics on a column whose type it lacks, even one that is not asked for, and on much
that is damaged, and it refuses dictionaries that grow. So it is only ever shown a new stream of one plain column, whose
type and sizes have been checked.
"""

import itertools
import mmap
import struct
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from umepi_db.sources.readers.arrow_messages import (
    BATCH,
    BUFFERS,
    SCHEMA,
    STREAM_MARK,
    TYPES,
    VIEWS,
    Field,
    Message,
    Stream,
)
from umepi_db.sources.readers.flatbuffers import Table, new_table, new_vector

_DETAILS: dict[str, list[tuple[str, int]]] = {
    "integer": [("i", 0), ("B", 0)],
    "float": [("h", 0)],
    "decimal": [("i", 0), ("i", 0), ("i", 128)],
    "date": [("h", 1)],
    "time": [("h", 1), ("i", 32)],
    "timestamp": [("h", 0)],
    "duration": [("h", 1)],
    "fixed binary": [("i", 0)],
}
"""The format and the default of each number that describes a type."""
_UTC = b"\3\0\0\0UTC\0"
_NOT_PACKED = struct.pack("<q", -1)
_INT32 = Table(new_table(32, True), 0)


def decode(stream: Stream, field: Field, most_rows: int | None = None) -> Any:
    """A polars series. Its times are left in UTC, as polars lacks some zones, and its periods as ordinals."""
    import polars as pl

    messages, rows = [], 0
    for message in stream.messages:
        if most_rows is None or rows < most_rows:
            messages.append(message)
            rows += _rows(message) if message.kind == BATCH else 0
    batches = [message for message in messages if message.kind == BATCH]
    values = _looked_up(stream, field, messages) if field.encoding else _plain(stream, field, batches)
    if field.kind == "fixed binary" and field.extension == "arrow.uuid":
        return values.bin.encode("hex").str.replace(r"(.{8})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-")
    if field.extension and not field.frequency:  # DuckDB knows some, such as JSON
        return values.ext.to(pl.Extension(field.extension, values.dtype, field.extension_details or None))
    return values


def _rows(batch: Message) -> int:
    return batch.header.number(0, "Q")


def _looked_up(stream: Stream, field: Field, messages: Sequence[Message]) -> Any:
    """A dictionary holds for the batches after it, until another replaces it or, as a delta, adds to it."""
    import polars as pl

    assert field.encoding
    dictionaries, batches, spans = [], [], []
    row = start = end = 0
    for message in messages:
        if message.kind == BATCH:
            batches.append(message)
            spans.append((slice(row, row := row + _rows(message)), slice(start, end)))
        elif message.header.number(0, "q") == field.encoding.number(0, "q") and (batch := message.header.table(1)):
            dictionaries.append(replace(message, header=batch))
            start, end = start if message.header.number(2, "B") else end, end + _rows(dictionaries[-1])
    values = _plain(stream, replace(field, before=Counter()), dictionaries).rechunk()
    keys = replace(
        field, kind="integer", type_number=TYPES.index("integer"), details=field.encoding.table(1) or _INT32, zone=None
    )
    places = _plain(stream, keys, batches).cast(pl.UInt32)
    return pl.concat([values.clear(), *(values[entries].gather(places[rows]) for rows, entries in spans)])


def _plain(stream: Stream, field: Field, batches: Sequence[Message]) -> Any:
    import polars as pl

    numbers = [field.details.number(slot, *each) for slot, each in enumerate(_DETAILS.get(field.kind, ()))]
    if field.kind == "decimal" and not (0 < numbers[0] <= 38 and 0 <= numbers[1] <= numbers[0]):
        raise ValueError(f"column {field.name!r} has decimals of precision {numbers[0]} and scale {numbers[1]}")
    details = new_table(*numbers, _UTC if field.zone else None)
    only_field = new_vector("I", [(4,)]) + new_table(bytes(5), True, field.type_number, details)
    pieces = [_message(SCHEMA, new_table(stream.endianness, only_field), 0)]
    for batch in filter(_rows, batches):
        pieces += _narrowed(stream, field, batch)
    return pl.read_ipc_stream(b"".join([*pieces, STREAM_MARK, bytes(4)])).to_series()


def _narrowed(stream: Stream, field: Field, batch: Message) -> list[bytes]:
    """The message of a batch that has only this field, and its body."""
    header, before, rows = batch.header, field.before, _rows(batch)
    counts = [count for (count,) in header.structs(4, "Q")]
    first = before["buffers"] + sum(counts[: before["views"]]) + (before["old_bitmaps"] if batch.version < 5 else 0)
    further = counts[before["views"] :][:1] if field.kind in VIEWS else []
    wanted = BUFFERS[field.kind] + sum(further)
    node, places = header.structs(1, "QQ")[before["nodes"] :][:1], header.structs(2, "QQ")[first : first + wanted]
    if not node or node[0][0] != rows or len(places) < wanted:
        raise ValueError("a batch does not match its schema")
    if any(batch.body.start + offset + length > batch.body.stop for offset, length in places):
        raise ValueError("a column lies outside its batch")
    buffers = [stream.data[batch.body.start + offset : batch.body.start + offset + length] for offset, length in places]
    sizes = list(map(len, buffers))
    if compression := header.table(3):
        # Each starts with its unpacked size, or -1 if it is not packed. polars needs that of an empty one too.
        buffers = [buffer or _NOT_PACKED for buffer in buffers]
        sizes = [len(each) - 8 if each[:8] == _NOT_PACKED else struct.unpack_from("<Q", each)[0] for each in buffers]
    if sizes and sizes[1] * 8 < rows:
        raise ValueError("a column is shorter than its batch")
    _check_room(max(8 * rows, sum(sizes)))
    starts = list(itertools.accumulate(map(len, buffers), initial=0))
    narrowed = new_table(
        rows,
        new_vector("QQ", node),
        new_vector("QQ", list(zip(starts, map(len, buffers), strict=False))),
        new_table(compression.number(0, "B")) if compression else None,
        new_vector("Q", [(count,) for count in further]),
    )
    return [_message(BATCH, narrowed, starts[-1]), *buffers]


def _check_room(size: int) -> None:
    """polars ends the process if it is refused memory. Memory that is asked for and never touched costs nothing."""
    try:
        if size > 1 << 20:
            mmap.mmap(-1, 2 * size).close()
    except (OSError, OverflowError):
        raise ValueError(f"a column claims to hold {size:,} bytes, which is more than fits in memory") from None


def _message(kind: int, header: bytes, body_size: int) -> bytes:
    metadata = struct.pack("<I", 4) + new_table(4, kind, header, body_size)
    return STREAM_MARK + struct.pack("<I", len(metadata)) + metadata
