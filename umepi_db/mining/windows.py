"""What each window holds of some event types."""

from dataclasses import dataclass

from umepi_db.mining.walk.tables import Table, Tables
from umepi_db.runtime.templates import Sql


@dataclass(frozen=True)
class Weighed:
    event_types: Sql
    windows: Table

    @classmethod
    def of(cls, tables: Tables, event_types: Sql) -> "Weighed":
        return cls(event_types, tables.create("prepare/windows:weigh", event_types=event_types))
