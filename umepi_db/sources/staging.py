"""From `cells` to the staged tables.

Each distinct value is parsed once, as text, so no type is guessed from a sample. The rows are then joined to those
readings, netted if returns count, and summed.
"""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import amount, counted
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources import preview, returns
from umepi_db.sources.coding import Coded, Coder
from umepi_db.sources.fill_down import advise_filling_down, fill_down
from umepi_db.sources.kept import stage_lines
from umepi_db.sources.labels import stage_labels
from umepi_db.sources.ordering import read_ordering, remark_on_ties
from umepi_db.sources.progress import Report
from umepi_db.sources.refresh import read_since
from umepi_db.sources.roles import NAME_ROLES
from umepi_db.sources.source import Remarks, SourceSummary
from umepi_db.sources.values.amounts import Numbers, read_numbers
from umepi_db.sources.values.names import read_names
from umepi_db.sources.values.prices import read_prices
from umepi_db.sources.values.stray_times import check_for_strays
from umepi_db.sources.values.times import Clock, TimeReader
from umepi_db.sources.values.units import LARGEST_UNITS, Sizes, as_decimal, integer_type, too_much
from umepi_db.sources.values.zones import about_short_name
from umepi_db.store.appending import Timeline, fetch_held
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset
from umepi_db.store.loading import StagedLoad, Target

MOST_EVENTS_AT_A_POINT = 1_000_000


@dataclass(frozen=True)
class Staged:
    """A load that is ready to be stored, with all that its summary needs."""

    load: StagedLoad
    sources: list[SourceSummary]
    price_list: SourceSummary | None
    remarks: Remarks
    rows: int
    coded: Coded
    span: tuple[int | datetime, int | datetime]
    netting: dict[str, Decimal]
    """The figures of `Netted`, if there were returns to net."""
    first_rows: tuple[preview.Row, ...]


class Stager:
    def __init__(
        self,
        work: Workspace,
        options: Options,
        sources: list[SourceSummary],
        price_list: SourceSummary | None,
        report: Report,
    ) -> None:
        self._work, self._options, self._report = work, options, report
        self._events, self._price_list = sources, price_list
        self._sources = {source.source_id: source for source in [*sources, *filter(None, [price_list])]}
        self._remarks = Remarks(
            [note for source in sources for note in source.notes],
            [warning for source in self._sources.values() for warning in source.warnings],
        )

    def stage(self, store: Store, target: Target, known: Dataset | None) -> Staged:
        """`known` is the dataset to add to."""
        work, rows = self._work, sum(source.rows for source in self._events)
        columns = self._events[0].columns
        if self._options.fill_down:
            fill_down(work, self._remarks)
        ordering = read_ordering(work, self._options, self._sources, known, self._remarks)
        moment = Sql("time, order_key" if ordering.kind else "time")
        sql = work.sharing(is_ordered=bool(ordering.kind), moment=moment, has_lines=bool(self._options.keep))
        clock = self._read_values(Clock(known.time_unit, known.timezone) if known else None)
        continues_time = all(source.timed_lines for source in self._events) and not self._options.sequence_per_file
        timeline = Timeline(clock.unit, clock.zone, "sequence" in columns, continues_time, ordering.kind)

        self._report(f"Checking {counted(rows, 'row')}")
        coded = Coder(work, self._options, self._sources, self._remarks).code(clock, ordering)
        if not self._options.fill_down:
            advise_filling_down(work, coded.set_aside, self._remarks)
        if "label" in columns:
            stage_labels(work, columns["label"], self._remarks)
        kept = stage_lines(work, self._options, self._events, known, self._remarks)
        first_rows = preview.first_rows(work, columns, coded.sizes)
        first, last, first_stamp, last_stamp = work.row("sources/staging:span")
        check_for_strays(work, first, last, clock.unit, self._remarks)
        since = None
        if target.replace_since is not None:
            since = read_since(work, target, timeline, self._events[0], first, first_stamp or first)
        elif known:
            returns.check_order(first, known.last_return, self._remarks)
        work.drop("cells", "numbers", "times")
        remark_on_ties(work, ordering, self._events[0], known, self._remarks)

        netted, builds_on = None, ordering.earlier_load
        if coded.return_rows or since is not None:
            builds_on = known.load_id if known else 0
            sql.create("returned_pairs", "sources/returns:returned_pairs")
            has_held = bool(known and fetch_held(store, work, known, timeline, since))
            if coded.return_rows or has_held:
                self._report(f"Netting {counted(coded.return_rows, 'return')}")
                netted = returns.net(sql, coded.sizes, is_append=bool(known), has_held=has_held)

        self._report(f"Adding up {counted(rows, 'row')}")
        decimals, total = self._add_up(sql, (netted or coded).sizes, is_netted=bool(netted))
        self._check_size_of_points()
        key = self._events[0].sequence_column
        load = StagedLoad(timeline, decimals, total, first, since, builds_on, bool(netted), kept, key)
        span, figures = (first_stamp or first, last_stamp or last), netted.figures if netted else {}
        return Staged(load, self._events, self._price_list, self._remarks, rows, coded, span, figures, first_rows)

    def _read_values(self, inherited: Clock | None) -> Clock:
        work = self._work
        self._report("Reading times and amounts")
        times = TimeReader(work, Sql("cells"), self._options, self._sources, self._remarks)
        times.read_spellings()
        prices = [Numbers("price_cells", "unit_utility", "amount")] if self._price_list else []
        numbers = [Numbers("cells", "quantity", "quantity"), Numbers("cells", "amount", "amount"), *prices]
        read_numbers(work, numbers, self._options, self._sources, self._remarks)
        clock = times.settle(inherited)
        self._remarks.warnings.extend(filter(None, [about_short_name(work, self._options.timezone)]))
        work.drop("time_readings")
        if len(self._events) > 1 and "sequence" not in self._events[0].columns:
            for one, other in work.rows("sources/values/times:overlap"):
                self._remarks.warnings.append(
                    f"The times of {self._sources[one].label} and {self._sources[other].label} overlap, and all rows "
                    "are one sequence. If each file is a run or a machine of its own, load with "
                    f"{settings(sequence_per_file=True)}."
                )
        self._report("Reading names")
        for role in NAME_ROLES:
            read_names(work, role, self._remarks)
        if self._price_list:
            read_prices(work, self._price_list)
        return clock

    def _add_up(self, work: Executor, sizes: Sizes, *, is_netted: bool) -> tuple[int, Decimal]:
        """Fill the staged tables. Returns the fewest decimals that their units need, and their total utility."""
        work.create(
            "summed",
            "sources/staging:summed",
            is_netted=is_netted,
            quantity_integer=integer_type(sizes.most_quantity),
            units_integer=integer_type(sizes.gross),
        )
        work.drop("coded", "netted", "net_lines", "held_events")
        spare = sizes.decimals and min(sizes.decimals, work.row("sources/staging:spare_decimals")[0])
        decimals = sizes.decimals - spare
        if sizes.gross // 10**spare > LARGEST_UNITS:
            for event, units in work.rows("sources/staging:too_valuable", largest=(LARGEST_UNITS + 1) * 10**spare):
                worth = amount(as_decimal(int(units), sizes.decimals))
                raise too_much(f"The utility of {event[:60]!r} at one time point, {worth},", decimals)
        work.create("numbered", "sources/staging:numbered")
        work.drop("summed")
        work.rows("sources/staging:points")
        work.create("staged_event_types", "sources/staging:event_types")
        work.rows(
            "sources/staging:events",
            spare=10**spare,
            are_whole=not sizes.quantity_decimals and sizes.most_quantity <= LARGEST_UNITS,
            quantity_type=Sql("DECIMAL(11, 0)" if sizes.most_quantity < 10**11 else "DECIMAL(31, 0)"),
            quantity_step=Sql(f"{as_decimal(1, sizes.quantity_decimals):.6f}"),
        )
        return decimals, as_decimal(sizes.total // 10**spare, decimals)

    def _check_size_of_points(self) -> None:
        for (most_events,) in self._work.rows("sources/staging:most_events", limit=MOST_EVENTS_AT_A_POINT):
            raise InputError(
                f"One time point holds {most_events:,} different events, and the limit is {MOST_EVENTS_AT_A_POINT:,}. "
                f"Check {mention('event')} and {mention('sequence')}, or choose a finer {mention('time_unit')}."
            )
