"""Takes Arrow IPC apart into its streams, their fields and their messages.

A message is a FlatBuffers table and then a body. The numbers of the slots are those of Arrow's Message.fbs, Schema.fbs
and File.fbs. Whatever is damaged raises ValueError or struct.error.
"""

import mmap
import struct
from collections import Counter
from dataclasses import dataclass

from umepi_db.sources.readers import periods
from umepi_db.sources.readers.flatbuffers import Table, root

FILE_MARK, STREAM_MARK = b"ARROW1\0\0", b"\xff\xff\xff\xff"
MOST_FIELDS = 100_000
DEEPEST = 64

SCHEMA, DICTIONARY, BATCH = 1, 2, 3
TYPES = (
    "unknown", "null", "integer", "float", "binary", "text", "boolean", "decimal", "date", "time", "timestamp",
    "interval", "list", "struct", "union", "fixed binary", "array", "map", "duration", "binary", "text", "list",
    "run-end encoding", "binary view", "text view", "list view", "list view",
)  # fmt: skip
VIEWS = ("binary view", "text view")
BUFFERS = dict.fromkeys(TYPES, 2) | {
    "null": 0, "run-end encoding": 0, "struct": 1, "array": 1, "union": 1, "binary": 3, "text": 3, "list view": 3
}  # fmt: skip
"""A dense union has one more. So may a view, and each batch says how many."""

Bytes = bytes | mmap.mmap


@dataclass(frozen=True)
class Field:
    name: str
    kind: str
    type_number: int
    details: Table
    zone: str | None
    encoding: Table | None
    """Its dictionary, if it has one."""
    extension: str
    extension_details: str
    before: Counter[str]
    """How many nodes, buffers, views and old bitmaps the fields before it have in each batch."""

    @property
    def frequency(self) -> str | None:
        return periods.frequency(self.extension, self.extension_details)


@dataclass(frozen=True)
class Message:
    version: int
    kind: int
    header: Table
    body: slice


@dataclass
class Stream:
    data: Bytes
    endianness: int
    fields: list[Field]
    messages: list[Message]
    is_closed: bool = True


def _field(table: Table, seen: Counter[str], depth: int = 0) -> Field:
    """Adds what it has in each batch to `seen`."""
    if depth > DEEPEST or seen["nodes"] >= MOST_FIELDS:
        raise ValueError(f"it has over {MOST_FIELDS:,} fields, or they are nested over {DEEPEST} deep")
    number, details, encoding = table.number(2, "B"), table.table(3), table.table(4)
    if not 0 < number < len(TYPES) or not details:
        raise ValueError("a column has a type that is not known")
    kind = "wide decimal" if TYPES[number] == "decimal" and details.number(2, "i", 128) > 128 else TYPES[number]
    before, stored = seen.copy(), "integer" if encoding else TYPES[number]
    seen.update(
        nodes=1,
        buffers=BUFFERS[stored] + (stored == "union" and details.number(0, "h") == 1),
        views=stored in VIEWS,
        old_bitmaps=stored in ("union", "run-end encoding"),  # up to version 4, these have a bitmap of nulls too
    )
    for child in [] if encoding else table.tables(5):
        _field(child, seen, depth + 1)
    metadata = {pair.text(0): pair.text(1) for pair in table.tables(6)}
    zone = details.text(1).decode() if kind == "timestamp" else None
    return Field(
        table.text(0).decode(), kind, number, details, zone or None, encoding, *periods.extension(metadata), before
    )


def _stream(data: Bytes, schema: Table, messages: list[Message]) -> Stream:
    seen: Counter[str] = Counter()
    return Stream(data, schema.number(0, "h"), [_field(table, seen) for table in schema.tables(1)], messages)


def _message_at(data: Bytes, at: int) -> Message | None:
    """None for the mark that ends a stream."""
    at += 4 if data[at : at + 4] == STREAM_MARK else 0  # files from before 2019 lack it
    (size,) = struct.unpack_from("<I", data, at)
    if not size:
        return None
    start = at + 4 + size
    if start > len(data) or (end := start + (table := root(data[at + 4 : start])).number(3, "Q")) > len(data):
        raise ValueError("it is cut short")
    if not (header := table.table(2)) or (kind := table.number(1, "B")) not in (SCHEMA, DICTIONARY, BATCH):
        raise ValueError("a message is no part of a table")
    return Message(table.number(0, "h") + 1, kind, header, slice(start, end))


def streams(data: Bytes) -> list[Stream]:
    """A file (Feather) is one stream. Streams may follow each other."""
    if data[:8] == FILE_MARK:
        return [_file(data)]
    found: list[Stream] = []
    at, is_open = 0, False
    while at < len(data) and (is_open or data[at : at + 4] == STREAM_MARK):
        message = _message_at(data, at)
        if message and message.kind == SCHEMA:
            found.append(_stream(data, message.header, []))
        elif message and is_open:
            found[-1].messages.append(message)
        elif message:
            raise ValueError("a stream does not start with its schema")
        at, is_open = message.body.stop if message else at + 8, bool(message)
    if not found or data[at : at + 4096].strip(b"\0 \r\n"):
        raise ValueError("it holds something else than streams")
    found[-1].is_closed = not is_open
    return found


def _file(data: Bytes) -> Stream:
    if data[-6:] != FILE_MARK[:6] or data.find(FILE_MARK[:6] + FILE_MARK) >= 0:
        raise ValueError("it is cut short, or several files were joined into it")
    (size,) = struct.unpack("<I", data[-10:-6])
    footer = root(data[-10 - size : -10])
    if not (schema := footer.table(1)):
        raise ValueError("it has no schema")
    offsets = [offset for slot in (2, 3) for (offset,) in footer.structs(slot, "Q16x")]
    found = [_message_at(data, offset) for offset in dict.fromkeys(offsets) if offset < len(data)]
    messages = [message for message in found if message and message.kind != SCHEMA]
    if len(messages) < len(offsets):
        raise ValueError("its list of batches is damaged")
    return _stream(data, schema, messages)
