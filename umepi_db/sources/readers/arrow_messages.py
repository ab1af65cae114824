"""Takes Arrow IPC apart into its messages, and writes chosen columns as a new stream.

polars decodes the values. But it stops after a file's first stream, and it panics on any column whose type it lacks,
even one that is not asked for. So it is only ever shown one stream, of the columns that are needed.

A message is a FlatBuffers table and then a body. The numbers of the slots are those of Arrow's Message.fbs, Schema.fbs
and File.fbs. Whatever is damaged raises ValueError or struct.error.
"""

import mmap
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import IO

FILE_MARK, STREAM_MARK = b"ARROW1\0\0", b"\xff\xff\xff\xff"
MOST_FIELDS = 100_000
DEEPEST = 64

_SCHEMA, _DICTIONARY, _BATCH = 1, 2, 3
_TYPES = (
    "unknown", "null", "integer", "float", "binary", "text", "boolean", "decimal", "date", "time", "timestamp",
    "interval", "list", "struct", "union", "fixed binary", "array", "map", "duration", "binary", "text", "list",
    "run-end encoding", "binary view", "text view", "list view", "list view",
)  # fmt: skip
_BUFFERS = {"null": 0, "run-end encoding": 0, "struct": 1, "array": 1, "binary": 3, "text": 3, "list view": 3}
"""Other types have two buffers. A union has one or two, and a view has further ones, which each batch counts."""

Bytes = bytes | bytearray | mmap.mmap


@dataclass(frozen=True)
class _Table:
    data: Bytes
    at: int

    def _unpack(self, format: str, at: int) -> int:
        if at < 0:
            raise ValueError("an offset points outside its message")
        return int(struct.unpack_from("<" + format, self.data, at)[0])

    def _place(self, slot: int) -> int | None:
        slots = self.at - self._unpack("i", self.at)
        offset = self._unpack("H", slots + 4 + 2 * slot) if 4 + 2 * slot < self._unpack("H", slots) else 0
        return self.at + offset if offset else None

    def number(self, slot: int, format: str, default: int = 0) -> int:
        place = self._place(slot)
        return default if place is None else self._unpack(format, place)

    def table(self, slot: int) -> "_Table | None":
        place = self._place(slot)
        return None if place is None else _Table(self.data, place + self._unpack("I", place))

    def places(self, slot: int, size: int) -> range:
        """Where each element of a vector starts."""
        if not (vector := self.table(slot)):
            return range(0)
        end = vector.at + 4 + size * self._unpack("I", vector.at)
        if end > len(self.data):
            raise ValueError("a list is longer than its message")
        return range(vector.at + 4, end, size)

    def tables(self, slot: int) -> list["_Table"]:
        return [_Table(self.data, place + self._unpack("I", place)) for place in self.places(slot, 4)]

    def text(self, slot: int) -> str:
        letters = self.places(slot, 1)
        return self.data[letters.start : letters.stop].decode()

    def rewrite(self, slot: int, elements: Sequence[bytes]) -> None:
        """Give a vector these elements, which take no more room than its own."""
        assert isinstance(self.data, bytearray)
        if vector := self.table(slot):
            content = struct.pack("<I", len(elements)) + b"".join(elements)
            self.data[vector.at : vector.at + len(content)] = content


def _header(metadata: Bytes) -> tuple[int, _Table, int]:
    """The kind of a message, what it says, and the length of its body."""
    message = _Table(metadata, struct.unpack_from("<I", metadata)[0])
    if not (header := message.table(2)):
        raise ValueError("a message is empty")
    return message.number(1, "B"), header, message.number(3, "q")


@dataclass(frozen=True)
class Field:
    name: str
    kind: str
    zone: str | None
    is_uuid: bool
    dictionary: int | None
    parts: tuple[str, ...]
    """What it has in each batch, together with the fields inside it: one entry for each node and each buffer."""


def _field(table: _Table, budget: Iterator[int], depth: int = 0) -> Field:
    if depth > DEEPEST or next(budget, None) is None:
        raise ValueError(f"it has over {MOST_FIELDS:,} fields, or they are nested over {DEEPEST} deep")
    number, details, encoding = table.number(2, "B"), table.table(3), table.table(4)
    if not 0 < number < len(_TYPES) or not details:
        raise ValueError("a column has a type that is not known")
    kind = "wide decimal" if _TYPES[number] == "decimal" and details.number(2, "i", 128) > 128 else _TYPES[number]
    buffers = 2 if encoding else 1 + details.number(0, "h") % 2 if kind == "union" else _BUFFERS.get(kind, 2)
    parts = [
        "node",
        *["buffer"] * buffers,
        *(["views"] if kind in ("binary view", "text view") and not encoding else []),
    ]
    for child in [] if encoding else table.tables(5):
        parts += _field(child, budget, depth + 1).parts
    zone = details.text(1) if kind == "timestamp" else None
    is_uuid = kind == "fixed binary" and any(
        (pair.text(0), pair.text(1)) == ("ARROW:extension:name", "arrow.uuid") for pair in table.tables(6)
    )
    return Field(
        table.text(0), kind, zone or None, is_uuid, encoding.number(0, "q") if encoding else None, tuple(parts)
    )


@dataclass(frozen=True)
class _Message:
    metadata: bytes
    body: slice


@dataclass(frozen=True)
class Stream:
    data: Bytes
    schema: bytes
    messages: list[_Message]
    is_closed: bool = True

    def fields(self) -> list[Field]:
        budget = iter(range(MOST_FIELDS))
        return [_field(table, budget) for table in _header(self.schema)[1].tables(1)]

    def write(self, target: IO[bytes], kept: Sequence[int], most_rows: int | None = None) -> None:
        """Write the fields at these rising positions. Their times are left in UTC, as polars lacks some zones."""
        fields, metadata = self.fields(), bytearray(self.schema)
        schema = _header(metadata)[1]
        tables, places = schema.tables(1), schema.places(1, 4)
        for at in kept:
            if len(fields[at].zone or "") >= 3 and (details := tables[at].table(3)):
                details.rewrite(1, [b"U", b"T", b"C\0"])
        schema.rewrite(1, [struct.pack("<I", tables[at].at - place) for at, place in zip(kept, places, strict=False)])
        _write_metadata(target, metadata)
        rows, dictionaries = 0, {fields[at].dictionary for at in kept}
        for message in self.messages:
            metadata = bytearray(message.metadata)
            kind, header, _ = _header(metadata)
            if kind == _BATCH:
                _narrow(header, fields, set(kept))
                rows += header.number(0, "q")
                _write_metadata(target, metadata)
                self._write_buffers(target, header, message.body)
            elif header.number(0, "q") in dictionaries:
                _write_metadata(target, metadata)
                target.write(self.data[message.body])
            if most_rows and rows >= most_rows:
                break
        target.write(STREAM_MARK + bytes(4))

    def _write_buffers(self, target: IO[bytes], batch: _Table, body: slice) -> None:
        """Each goes to its old place in the body. Those of other columns are left as holes, which cost no time."""
        start, size = target.tell(), body.stop - body.start
        for place in batch.places(2, 16):
            offset, length = struct.unpack_from("<QQ", batch.data, place)
            if offset + length > size:
                raise ValueError("a column lies outside its batch")
            target.seek(start + offset)
            target.write(self.data[body.start + offset : body.start + offset + length])
        target.seek(start + size)


def _narrow(batch: _Table, fields: Sequence[Field], kept: set[int]) -> None:
    """Strike the other fields from a batch's lists of nodes, buffers and counts of buffers."""
    slots = {"node": (1, 16), "buffer": (2, 16), "views": (4, 8)}
    places = {part: iter(batch.places(*slot)) for part, slot in slots.items()}
    left: dict[str, list[bytes]] = {part: [] for part in slots}

    def take(part: str, is_kept: bool) -> bytes:
        if (place := next(places[part], None)) is None:
            raise ValueError("a batch has fewer columns than its schema")
        element = bytes(batch.data[place : place + slots[part][1]])
        if is_kept:
            left[part].append(element)
        return element

    for at, field in enumerate(fields):
        for part in field.parts:
            element = take(part, at in kept)
            count = int.from_bytes(element, "little") if part == "views" else 0
            for _ in range(count):
                take("buffer", at in kept)
            # pyarrow gives short texts an empty buffer, on which polars panics if the batch is compressed.
            while count and at in kept and not any(left["buffer"][-1][8:]):
                count -= 1
                left["buffer"].pop()
                left["views"][-1] = count.to_bytes(8, "little")
    for part, (slot, _) in slots.items():
        batch.rewrite(slot, left[part])


def _write_metadata(target: IO[bytes], metadata: bytearray) -> None:
    padded = metadata + bytes(-len(metadata) % 8)
    target.writelines([STREAM_MARK, struct.pack("<I", len(padded)), padded])


def _message_at(data: Bytes, at: int) -> _Message | None:
    """None for the mark that ends a stream."""
    at += 4 if data[at : at + 4] == STREAM_MARK else 0  # files from before 2019 lack it
    (size,) = struct.unpack_from("<I", data, at)
    if not size:
        return None
    start = at + 4 + size
    end = start + _header(data[at + 4 : start])[2] if start <= len(data) else -1
    if not start <= end <= len(data):
        raise ValueError("it is cut short")
    return _Message(bytes(data[at + 4 : start]), slice(start, end))


def streams(data: Bytes) -> list[Stream]:
    """A file (Feather) is one stream. Streams may follow each other."""
    if data[:8] == FILE_MARK:
        return [_file(data)]
    found: list[Stream] = []
    at, is_open = 0, False
    while at < len(data) and (is_open or data[at : at + 4] == STREAM_MARK):
        message = _message_at(data, at)
        if message and _header(message.metadata)[0] == _SCHEMA:
            found.append(Stream(data, message.metadata, []))
        elif message and is_open:
            found[-1].messages.append(message)
        elif message:
            raise ValueError("a stream does not start with its schema")
        at, is_open = message.body.stop if message else at + 8, bool(message)
    if not found or data[at : at + 4096].strip(b"\0 \r\n"):
        raise ValueError("it holds something else than streams")
    return [*found[:-1], Stream(data, found[-1].schema, found[-1].messages, is_closed=not is_open)]


def _file(data: Bytes) -> Stream:
    if data[-6:] != FILE_MARK[:6] or data.find(FILE_MARK[:6] + FILE_MARK) >= 0:
        raise ValueError("it is cut short, or several files were joined into it")
    (size,) = struct.unpack("<I", data[-10:-6])
    content = bytes(data[-10 - size : -10])
    footer = _Table(content, struct.unpack_from("<I", content)[0])
    if not (schema := footer.table(1)):
        raise ValueError("it has no schema")
    # A message whose header is the schema in the footer: its root, its list of slots, and then its own values.
    start = struct.pack("<I 5H2x i hBx I 4x", 16, 10, 12, 4, 6, 8, 12, footer.number(0, "h"), _SCHEMA, 8 + schema.at)
    offsets = [struct.unpack_from("<Q", content, place)[0] for slot in (2, 3) for place in footer.places(slot, 24)]
    messages = [message for offset in offsets if offset < len(data) and (message := _message_at(data, offset))]
    if len(messages) < len(set(offsets)) or len(set(offsets)) < len(offsets):
        raise ValueError("its list of batches is damaged")
    return Stream(data, start + content, messages)
