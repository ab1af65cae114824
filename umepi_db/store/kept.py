"""The columns that a dataset keeps with each line. They are stored as text, and get their type when they are read."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace

from umepi_db.runtime.templates import Sql, identifier

LINE_COLUMNS = ("dataset", "sequence", "time", "timestamp", "event", "quantity", "utility")
"""Every line has these."""

TEXT = "VARCHAR"
# Each type can hold the values of those before it in its row.
_FAMILIES = (("BIGINT", "DECIMAL(38, 6)", "DOUBLE"), ("DATE", "TIMESTAMP"), ("BOOLEAN",))
_NOUNS = {"DATE": "dates", "TIMESTAMP": "timestamps", "BOOLEAN": "true or false", TEXT: "text", None: "empty"}


@dataclass(frozen=True)
class KeptColumn:
    asked: str
    """As --keep spelled it."""
    type: str | None
    """None for as long as it has had no value."""
    place: int = 0
    """Its number among the dataset's kept columns, from 1."""

    @property
    def name(self) -> str:
        return f"source_{self.asked}" if self.asked.lower() in LINE_COLUMNS else self.asked

    @property
    def holds(self) -> str:
        return _NOUNS.get(self.type, "numbers")

    @property
    def text(self) -> Sql:
        """Its column of `_lines`."""
        return Sql(f"value_{self.place}")

    def typed(self, as_type: str | None = None) -> Sql:
        """Outside text, a word such as NULL or n/a stands for no value, and a comma is a decimal mark."""
        if (as_type := as_type or self.type or TEXT) == TEXT:
            return self.text
        text = f"replace({self.text}, ',', '.')" if as_type in _FAMILIES[0][1:] else self.text
        text = f"nullif(lower({text}), 'nan')" if as_type == "DOUBLE" else text
        return Sql(f"try_cast({text} AS {as_type})")


Kept = tuple[KeptColumn, ...]


def common_type(types: Iterable[str | None]) -> str | None:
    if not (known := set(filter(None, types))):
        return None
    family = next((each for each in _FAMILIES if known <= set(each)), None)
    return max(known, key=family.index) if family else TEXT


def called(name: str, columns: Sequence[KeptColumn]) -> KeptColumn | None:
    """In any letter case, as SQL would find it."""
    return next((column for column in columns if column.name.lower() == name.strip().lower()), None)


def merged(known: Kept, loaded: Kept) -> Kept:
    """The columns of a dataset after a load. Each keeps its place, and takes a type that fits all its values."""
    columns = {column.name.lower(): column for column in known}
    for column in loaded:
        earlier = columns.get(column.name.lower(), replace(column, place=len(columns) + 1))
        columns[column.name.lower()] = replace(earlier, type=common_type([earlier.type, column.type]))
    return tuple(columns.values())


def selected(columns: Kept) -> Sql:
    """For the SELECT list of one dataset's lines, with a comma after each."""
    return Sql("".join(f"{column.typed()} AS {identifier(column.name)}, " for column in columns))


def shared_by(datasets: dict[int, Kept]) -> Sql:
    """The same for several datasets, by their ids. Columns of one name become one, in a type that fits them all."""
    by_name: dict[str, dict[int, KeptColumn]] = {}
    for dataset_id, columns in sorted(datasets.items()):
        for column in columns:
            by_name.setdefault(column.name.lower(), {})[dataset_id] = column
    expressions = []
    for owners in by_name.values():
        as_type = common_type(column.type for column in owners.values())
        cases = " ".join(f"WHEN {dataset_id} THEN {column.typed(as_type)}" for dataset_id, column in owners.items())
        expressions.append(f"CASE dataset_id {cases} END AS {identifier(next(iter(owners.values())).name)}, ")
    return Sql("".join(expressions))


def to_json(columns: Kept) -> str | None:
    return json.dumps(list(map(asdict, columns))) if columns else None


def from_json(text: str | None) -> Kept:
    return tuple(KeptColumn(**fields) for fields in json.loads(text or "[]"))
