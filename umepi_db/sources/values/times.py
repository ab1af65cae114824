"""Reads times: integers, dates and timestamps. Their kind and spelling are decided on all of them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from umepi_db.core.durations import MICROSECONDS
from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.load_options import Options
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import Found, Remarks, blaming

LARGEST_TIME = 4 * 10**18

# A month has no fixed width. The statements ask only whether it is a day or more.
_WIDTHS = MICROSECONDS | {"month": 31 * MICROSECONDS["day"]}
_NANOSECONDS_PER_TICK = {"epoch": 10**9, "epoch_ms": 10**6, "epoch_us": 10**3, "epoch_ns": 1}
_NAMED_FORMATS = ("integer", "day-first", "month-first", "excel", *_NANOSECONDS_PER_TICK)
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
# Three spellings of each month, so a name's position modulo 12 is its number.
_MONTH_NAMES = [name[:letters] for letters in (3, 4, 9) for name in _MONTHS]


@dataclass(frozen=True)
class Clock:
    """How a dataset counts time. Both are None for plain integers."""

    unit: str | None
    zone: str | None


def known_zone(work: Workspace, name: str) -> str:
    zones = {zone.lower(): zone for (zone,) in work.rows("sources/values/times:zones")}
    if name.lower() not in zones:
        raise InputError(
            f"--timezone takes a name such as Europe/Berlin or UTC, not {name!r}.{did_you_mean(name, zones.values())}"
        )
    return str(zones[name.lower()])


class TimeReader:
    """Works in two steps, because times such as `1,000` or `3.0` are read with the other numbers, in between."""

    def __init__(self, work: Workspace, options: Options, sources: Mapping[int, Found], remarks: Remarks) -> None:
        self._work, self._options, self._sources, self._remarks = work, options, sources, remarks
        self._evidence: list[dict[str, Any]] = []

    def read_spellings(self) -> None:
        """Fill the table `time_readings`."""
        given = self._options.time_format
        pattern = given if given and "%" in given else None
        if given and not pattern and given not in _NAMED_FORMATS:
            raise InputError(
                f"--time-format takes a pattern such as '%d/%m/%Y %H:%M' or one of {', '.join(_NAMED_FORMATS)}; "
                f"not {given!r}."
            )
        self._work.create("time_readings", "sources/values/times:readings", format=pattern)
        if pattern:
            return self._apply_pattern(pattern)
        self._gather_evidence()
        if self._count("others"):
            self._update("sources/values/spelled_times", month_names=_MONTH_NAMES)

    def settle(self, inherited: Clock | None) -> Clock:
        """Fill the table `times`."""
        options = self._options
        unit = options.time_unit or (inherited and inherited.unit)
        if options.time_format == "excel":
            self._update("sources/values/times:serial")
        elif ticks := _NANOSECONDS_PER_TICK.get(options.time_format or ""):
            self._update("sources/values/times:counted", nanoseconds=ticks)
        elif self._are_compact_dates() and (unit or not inherited):
            self._read_compact_dates()
        elif self._are_integers():
            if unit or options.timezone:
                raise self._not_calendar_times()
            return self._settle_integers()
        has_clock = self._count("has_clock") or self._first("with_offset")
        zone = options.timezone or (inherited and inherited.zone) or "UTC"
        clock = Clock(unit or ("microsecond" if has_clock else "day"), zone)
        self._check_offsets(clock, is_zone_known=bool(options.timezone) or zone != "UTC")
        width = _WIDTHS[str(clock.unit)]
        self._work.create(
            "times",
            "sources/values/calendar_times",
            day_first=self._day_first_sources(),
            zone=zone,
            unit=clock.unit,
            width=width,
        )
        if zone != "UTC" and (doubtful := self._work.row("sources/values/times:doubtful")[0]):
            self._remarks.warnings.append(
                f"Times such as {doubtful!r} are skipped or repeated when the clocks change in {zone}. "
                "They were read as the later of the two instants that they could mean."
            )
        if width == 1 and (fine := self._first("too_fine")):
            self._remarks.warnings.append(f"Times such as {fine!r} were cut to whole microseconds.")
        return clock

    def _update(self, stage: str, **values: object) -> None:
        self._work.rows(stage, **values)
        self._gather_evidence()

    def _gather_evidence(self) -> None:
        counts_nanoseconds = self._options.time_format == "epoch_ns"
        self._evidence = self._work.records("sources/values/times:evidence", counts_nanoseconds=counts_nanoseconds)

    def _count(self, kind: str) -> int:
        return sum(source[kind] for source in self._evidence)

    def _first(self, kind: str) -> str | None:
        return next((source[kind] for source in self._evidence if source[kind]), None)

    def _apply_pattern(self, pattern: str) -> None:
        with blaming(f"times with --time-format {pattern!r}"):
            self._update(
                "sources/values/times:formatted",
                format=pattern,
                has_zone=bool(re.search("%[zZ]", pattern)),
                accepts_iso="%Y-%d" not in pattern,
            )

    def _are_integers(self) -> bool:
        if self._options.time_format:
            return self._options.time_format == "integer"
        if self._count("dates") or self._count("integers"):
            return self._count("integers") > self._count("dates")
        return not (self._options.time_unit or self._options.timezone)

    def _are_compact_dates(self) -> bool:
        compact = self._count("compact")
        return not self._options.time_format and compact > max(0.9 * self._count("integers"), self._count("dates"))

    def _read_compact_dates(self) -> None:
        example = self._first("compact_example") or ""
        self._remarks.notes.append(f"Times such as {example} were read as dates; --time-format integer would not.")
        self._apply_pattern("%Y%m%d" if len(example) == 8 else "%Y%m%d%H%M%S")

    def _settle_integers(self) -> Clock:
        is_doubtful = not self._options.time_format and not any(source.spmf_lines for source in self._sources.values())
        if is_doubtful and 0 < self._count("like_serials") == self._count("integers"):
            self._remarks.warnings.append(
                f"Times such as {self._first('integer')} were read as plain integers. If they are a spreadsheet's "
                "serial dates, load again with --time-format excel and --replace."
            )
        self._work.create("times", "sources/values/times:integers", largest=LARGEST_TIME)
        return Clock(None, None)

    def _not_calendar_times(self) -> InputError:
        is_asked = self._options.time_unit or self._options.timezone
        need = "--time-unit and --timezone are for" if is_asked else "the dataset has"
        example = f", such as {self._first('integer')}" if self._first("integer") else ""
        return InputError(
            f"The times are plain numbers{example}, but {need} dates and timestamps. If they count seconds since 1970, "
            "add --time-format epoch (or epoch_ms, epoch_us, epoch_ns); for a spreadsheet's serial dates, "
            "--time-format excel."
        )

    def _check_offsets(self, clock: Clock, *, is_zone_known: bool) -> None:
        if is_zone_known:
            return
        if self._first("with_offset") and self._first("without_offset"):
            raise InputError(
                f"Some times have a UTC offset ({self._first('with_offset')!r}) and some have none "
                f"({self._first('without_offset')!r}). Name the zone of the latter with --timezone."
            )
        if self._first("not_utc") and clock.unit in ("day", "week", "month"):
            self._remarks.warnings.append(
                f"Times such as {self._first('not_utc')!r} were put into {clock.unit}s of UTC. "
                f"For local {clock.unit}s, load with --timezone."
            )

    def _day_first_sources(self) -> list[int]:
        orders = {source["source_id"]: _shown_order(source) for source in self._evidence}
        shown = set(orders.values()) - {None}
        day_first = []
        for source in self._evidence:
            if not (example := source["ordered"]):
                continue
            order = orders[source["source_id"]] or (next(iter(shown)) if len(shown) == 1 else None)
            if self._options.time_format in ("day-first", "month-first"):
                order = self._options.time_format
            # Nobody writes the month first with points.
            elif not order and (not source["either_way"] or re.match(r"\s*\d+\.", example)):
                order = "day-first"
            label = self._sources[source["source_id"]].label
            if not order:
                raise InputError(
                    f"{label} has dates such as {source['either_way']!r}, and none of them shows whether the day or "
                    "the month comes first. Say which: --time-format day-first or --time-format month-first."
                )
            if re.match(r"\s*\d\d[-/]\d\d[-/]\d\d\b", example) and not self._options.time_format:
                self._remarks.warnings.append(
                    f"In {label}, dates such as {example!r} were read {order}, with the year last. "
                    "If the year comes first, load again with --time-format and --replace."
                )
            self._remarks.notes.append(f"Dates were read {order}.")
            if order == "day-first":
                day_first.append(source["source_id"])
        return day_first


def _shown_order(source: dict[str, Any]) -> str | None:
    """The order that most dates insist on. The others are then unreadable."""
    days, months = source["only_day_first"], source["only_month_first"]
    return None if not days and not months else "day-first" if days > months else "month-first"
