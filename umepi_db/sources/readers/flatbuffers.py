"""Reads and builds the tables of FlatBuffers, in which Arrow IPC describes its data.

Whatever is damaged raises ValueError or struct.error.
"""

import struct
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Table:
    data: bytes
    at: int

    def _unpack(self, format: str, at: int) -> int:
        if at < 0:
            raise ValueError("an offset points outside its message")
        return int(struct.unpack_from("<" + format, self.data, at)[0])

    def _place(self, slot: int) -> int | None:
        slots = self.at - self._unpack("i", self.at)
        offset = self._unpack("H", slots + 4 + 2 * slot) if 4 + 2 * slot < self._unpack("H", slots) else 0
        return self.at + offset if offset else None

    def _follow(self, place: int) -> "Table":
        return Table(self.data, place + self._unpack("I", place))

    def _vector(self, slot: int, size: int) -> range:
        if not (vector := self.table(slot)):
            return range(0)
        end = vector.at + 4 + size * self._unpack("I", vector.at)
        if end > len(self.data):
            raise ValueError("a list is longer than its message")
        return range(vector.at + 4, end, size)

    def number(self, slot: int, format: str, default: int = 0) -> int:
        place = self._place(slot)
        return default if place is None else self._unpack(format, place)

    def table(self, slot: int) -> "Table | None":
        place = self._place(slot)
        return None if place is None else self._follow(place)

    def tables(self, slot: int) -> list["Table"]:
        return [self._follow(place) for place in self._vector(slot, 4)]

    def structs(self, slot: int, format: str) -> list[tuple[Any, ...]]:
        places = self._vector(slot, struct.calcsize("<" + format))
        return list(struct.iter_unpack("<" + format, self.data[places.start : places.stop]))

    def text(self, slot: int) -> bytes:
        letters = self._vector(slot, 1)
        return self.data[letters.start : letters.stop]


def root(data: bytes) -> Table:
    return Table(data, struct.unpack_from("<I", data)[0])


def new_table(*slots: int | bytes | None) -> bytes:
    """Bytes are a table or a vector to point to. A number gets eight bytes, of which a reader takes what it needs."""
    size = 4 + 8 * len(slots)
    places = [0 if slot is None else 4 + 8 * at for at, slot in enumerate(slots)]
    own, rest = struct.pack("<i", -size), struct.pack(f"<{len(slots) + 2}H", 4 + 2 * len(slots), size, *places)
    for slot in slots:
        own += struct.pack("<q", size - len(own) + len(rest) if isinstance(slot, bytes) else slot or 0)
        rest += slot if isinstance(slot, bytes) else b""
    return own + rest


def new_vector(format: str, elements: list[tuple[int, ...]]) -> bytes:
    return struct.pack("<I", len(elements)) + b"".join(struct.pack("<" + format, *each) for each in elements)
