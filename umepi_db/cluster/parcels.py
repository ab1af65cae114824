"""The waiting batches of `mine` as bytes, so that they travel without a shared file system."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from umepi_db.mining.walk.batches import Batch, Parents
from umepi_db.mining.walk.tables import EVENTS, Table, Tables, existing
from umepi_db.runtime.parcels import PackedTable
from umepi_db.runtime.templates import Sql


@dataclass(frozen=True)
class PackedBatch:
    """A batch with all that its visit reads, but for the pruned events, which every worker has."""

    tables: dict[str, PackedTable | None]
    """None stands for the pruned events."""
    of_parents: dict[str, Any]
    figures: dict[str, Any]


class Packer:
    def __init__(self, tables: Tables, folder: Path) -> None:
        self._tables = tables
        self._folder = folder

    def pack(self, rows: str) -> PackedTable:
        return PackedTable.of(self._tables.sql, Sql(rows), self._folder)

    def unpack(self, packed: PackedTable) -> Table:
        with packed.unpacked(self._folder) as query:
            return self._tables.keep(query)

    def pack_batches(self, batches: list[Batch], threshold: int) -> list[PackedBatch]:
        """Each takes along only its own nodes and their parents. Siblings share a rest, which is packed once."""
        rests: dict[Table, PackedTable | None] = {Table(EVENTS): None}
        result = []
        for batch in batches:
            parents = batch.parents
            members = batch.members(self._tables, threshold)
            own_parents = self._tables.query("walk/batches:parents", batch=members)
            if parents.rest not in rests:
                rests[parents.rest] = self.pack(parents.rest)
            tables = {"children": self.pack(members), "rest": rests[parents.rest]}
            for role, table in (("nodes", parents.nodes), ("ends", parents.ends)):
                tables[role] = None if table == EVENTS else self.pack(self._tables.of_nodes(table, own_parents))
            of_parents = {"length": parents.length, "is_crowded": parents.is_crowded}
            figures = {name: value for name, value in vars(batch).items() if name not in ("parents", "children")}
            result.append(PackedBatch(tables, of_parents, figures))
        return result

    def unpack_batch(self, packed: PackedBatch, event_rows: int) -> Batch:
        tables = {
            role: self.unpack(table) if table else existing(EVENTS, event_rows) for role, table in packed.tables.items()
        }
        parents = Parents(tables["nodes"], tables["ends"], tables["rest"], **packed.of_parents)
        return Batch(parents, tables["children"], **packed.figures)
