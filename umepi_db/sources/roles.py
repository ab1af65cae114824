"""Decides which column of a table of events plays which role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.sources import ocel
from umepi_db.sources.caller import Caller
from umepi_db.sources.columns import Kind, Roles, Table, Wanted, find, kept_roles, missing_column, only

_KINDS: Mapping[str, Kind] = {
    "sequence": "key",
    "time": "time",
    "event": "name",
    "quantity": "number",
    "unit_utility": "number",
    "utility": "number",
    "label": "name",
    "order_by": "name",
}
ALL_ROLES = tuple(_KINDS)
ROLES = ("sequence", "time", "event", "quantity", "unit_utility", "utility")
"""Each takes the column of its own name if no flag names one. A label does not: `label` often holds a class."""
NAME_ROLES = ("sequence", "event")
AMOUNT_ROLES = ("utility", "unit_utility")
_READING_OPTIONS = ("table", "query", "sheet", "input_format", "encoding")


@dataclass(frozen=True)
class EventColumns(Wanted):
    """What is wanted of a table of events."""

    options: Options
    has_price_list: bool
    remembered: frozenset[str] = frozenset()
    """The options that the user did not give, but the dataset that the load adds to."""
    suggests: bool = True
    """Whether to draw a sample for a suggested command. That would spoil a stream which is to be read again."""

    caller = Caller("load()", "events", '{"time": 1, "event": "A"}', {name: name for name in _READING_OPTIONS})
    table = "cells"
    holds_events = True

    @property
    def kinds(self) -> Mapping[str, Kind]:  # type: ignore[override]
        return {**_KINDS, **dict.fromkeys(kept_roles(self.options.keep), "name")}

    def fit(self, columns: Sequence[str]) -> int:
        found = {role for role in ROLES if all(find(name, columns) for name in self._names(role, columns))}
        found |= {role for role in ROLES if self._gives_way(role, columns)}
        return 2 if found >= {"time", "event"} else int(bool(found))

    def choose(self, table: Table) -> Roles:
        label, columns = table.label, table.names
        wanted = self.roles()
        roles: Roles = {}
        for role in wanted:
            if getattr(self.options, role) and not self._gives_way(role, columns):
                roles[role] = tuple(self._place_of(name, role, table) for name in self._names(role, columns))
        flagged = {at for places in roles.values() for at in places}
        for role in wanted:
            if (
                role in ROLES
                and role not in roles
                and (found := [at for at in find(role, columns) if at not in flagged])
            ):
                roles[role] = (only(label, role, found),)
        if "sequence" in wanted and "sequence" not in roles:
            ocel.check_columns(label, columns)
        if not roles.keys() >= {"time", "event"}:
            raise UnnamedRolesError(self, table, roles) if self.suggests else InputError()
        if "utility" in roles:
            roles.pop("unit_utility", None)
        for role, name in kept_roles(self.options.keep).items():
            of_a_trace = not find(name, columns) and find(f"case:{name}", columns)  # as XES logs name them
            if of_a_trace or find(name, columns) or "keep" not in self.remembered:
                roles[role] = (self._place_of(f"case:{name}" if of_a_trace else name, "keep", table),)
        return {role: roles[role] for role in self.kinds if role in roles}

    def _place_of(self, name: str, keyword: str, table: Table) -> int:
        if found := find(name, table.names):
            return only(table.label, name, found)
        fix = f"Check {mention(keyword)}."
        if keyword in self.remembered:
            fix = f"The dataset was loaded with that column. If this source differs, give {mention(keyword)}."
        elif name.strip().isdigit() and not self.options.no_header:
            fix += f" To name columns by number in a file with no header, add {settings(no_header=True)}."
        raise missing_column(table.label, name, table.names, fix)

    def _gives_way(self, role: str, columns: Sequence[str]) -> bool:
        """A remembered column that this source lacks gives way to one with the role's own name. A label needs none."""
        is_lacking = role in self.remembered and not all(find(name, columns) for name in self._names(role, columns))
        return is_lacking and (role == "label" or (role in ROLES and bool(find(role, columns))))

    def given_names(self) -> list[str]:
        names = [*(getattr(self.options, role) or "" for role in ALL_ROLES), *self.options.keep]
        return ",".join(names).replace(" ", "").split(",")

    def cell_of(self, role: str) -> str:
        return "amount" if role in AMOUNT_ROLES else role

    def roles(self) -> list[str]:
        wanted = list(ALL_ROLES)
        if self.has_price_list or self.options.utility:
            wanted.remove("unit_utility")
        if self.has_price_list or self.options.unit_utility:
            wanted.remove("utility")
        if self.options.sequence_per_file:
            wanted.remove("sequence")
        return wanted

    def _names(self, role: str, columns: Sequence[str]) -> list[str]:
        name = getattr(self.options, role) or role
        is_list = role in ("time", "event") and "," in name and not find(name, columns)
        return list(dict.fromkeys(part.strip() for part in name.split(","))) if is_list else [name]


class UnnamedRolesError(InputError):
    """No column is the time, or none is the event. It carries all that a suggestion needs."""

    def __init__(self, wanted: EventColumns, table: Table, roles: Roles) -> None:
        super().__init__(
            f"{table.label} has no column for the time or the event. Name them with {mention('time')} and "
            f"{mention('event')}."
        )
        self.wanted, self.roles, self.sample = wanted, roles, table.draw_sample()
        self.label, self.names, self.header, self.is_grid = table.label, table.names, table.header, table.is_grid
