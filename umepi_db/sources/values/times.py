"""Reads times: integers, dates and timestamps. Their kind and spelling are decided on all of them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from umepi_db.core.durations import MICROSECONDS
from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import OpenQuestionError, Remarks, SourceSummary, blaming
from umepi_db.sources.values import NUMBER_MARK, months, zones
from umepi_db.sources.values.date_order import ORDERS, Evidence, day_first_sources
from umepi_db.sources.values.patterns import CLOCK, EPOCHS, Pattern, likely_format
from umepi_db.sources.values.stray_times import check_for_rounding
from umepi_db.sources.values.years import write_years

LARGEST_TIME = 4 * 10**18

# A month has no fixed width. The statements ask only whether it is a day or more.
_WIDTHS = MICROSECONDS | {"month": 31 * MICROSECONDS["day"]}
_CALENDAR_UNITS = ("day", "week", "month")
_NAMED_FORMATS = ("integer", *ORDERS, "excel", "julian", *EPOCHS)


@dataclass(frozen=True)
class Clock:
    """How a dataset counts time. Both are None for plain integers."""

    unit: str | None
    zone: str | None


class TimeReader:
    """Works in two steps, because times such as `1,000` or `3.0` are read with the other numbers, in between."""

    def __init__(
        self, work: Workspace, texts: Sql, options: Options, sources: Mapping[int, SourceSummary], remarks: Remarks
    ) -> None:
        """`texts` is a relation with the columns `source_id` and `time`."""
        self._texts = texts
        self._work, self._options, self._sources, self._remarks = work, options, sources, remarks
        self._evidence: list[Evidence] = []
        given = options.time_format
        self._pattern = Pattern(given) if given and "%" in given else None
        if given and not self._pattern and given not in _NAMED_FORMATS:
            raise InputError(
                f"{mention('time_format')} takes a pattern such as '%d/%m/%Y %H:%M' or one of "
                f"{', '.join(_NAMED_FORMATS)}; not {given!r}."
            )

    def read_spellings(self) -> None:
        """Fill the table `time_readings`."""
        self._read_texts()
        self._check_clocks_have_dates()
        year, yearless = self._options.year, self._count("yearless")
        if yearless and year:
            write_years(self._work, year, self._day_first_sources(), self._sources, self._remarks)
            self._read_texts()
        elif 2 * yearless > self._count("dates") + self._count("integers"):
            raise OpenQuestionError(
                f"Times such as {self._first('yearless_example')!r} have no year. Give the year of the first row with "
                f"{mention('year')}; it goes up at each New Year in the file.",
                "year",
                date.today().year,
                f"The times have no year: correct {mention('year')} if they do not start in this one.",
            )
        elif yearless:
            self._update("sources/values/years:forget")
        elif year:
            self._remarks.warnings.append(
                f"{mention('year')} changed nothing: no time is a day and a month without a year."
            )

    def settle(self, inherited: Clock | None) -> Clock:
        """Fill the table `times`."""
        options = self._options
        unit = options.time_unit or (inherited and inherited.unit)
        if options.time_format in EPOCHS or self._are_integers() or self._are_compact_dates():
            check_for_rounding(self._work, self._remarks)
        if options.time_format == "excel":
            self._read_serials()
        elif options.time_format == "julian":
            self._update("sources/values/times:julian")
        elif ticks := EPOCHS.get(options.time_format or ""):
            self._update("sources/values/times:counted", nanoseconds=ticks)
        elif self._are_compact_dates() and (unit or not inherited):
            self._read_compact_dates()
        elif self._are_integers():
            if unit or options.timezone:
                raise self._not_calendar_times()
            return self._settle_integers()
        zone = options.timezone or (inherited and inherited.zone)
        zone = zone or zones.own_zone(self._work, self._sources.values(), self._remarks) or "UTC"
        day_first = self._day_first_sources()
        self._fill_offsets(zone, day_first)
        has_clock = self._count("has_clock") or self._first("with_offset")
        clock = Clock(unit or ("microsecond" if has_clock else "day"), zone)
        self._check_offsets(clock, is_zone_known=bool(options.timezone) or zone != "UTC")
        if clock.unit in _CALENDAR_UNITS and not (options.timezone or inherited):
            zones.check_session_zones(self._sources.values(), clock.unit, self._remarks)
        width = _WIDTHS[str(clock.unit)]
        self._work.create(
            "times", "sources/values/calendar_times", day_first=day_first, zone=zone, unit=clock.unit, width=width
        )
        if zone != "UTC" and (doubtful := self._work.row("sources/values/times:doubtful")[0]):
            self._remarks.warnings.append(
                f"Times such as {doubtful!r} are skipped or repeated when the clocks change in {zone}. "
                "They were read as the later of the two instants that they could mean."
            )
        if clock.unit not in _CALENDAR_UNITS and (zone != "UTC" or self._first("with_offset")):
            zones.check_midnights(self._work, width, self._remarks)
        if width == 1 and (fine := self._first("too_fine")):
            self._remarks.warnings.append(f"Times such as {fine!r} were cut to whole microseconds.")
        return clock

    def _read_texts(self) -> None:
        self._work.create(
            "time_readings", "sources/values/times:readings", texts=self._texts, has_pattern=bool(self._pattern)
        )
        if self._pattern:
            return self._apply_pattern(self._pattern)
        self._gather_evidence(is_plain=True)
        if self._count("others"):
            self._work.rows("sources/values/years:macros")
            self._update(
                "sources/values/spelled_times",
                month_names=list(months.NUMBERS),
                month_numbers=list(months.NUMBERS.values()),
                weekdays=months.WEEKDAYS,
                zone_names=zones.ZONE_NAMES,
            )
            if self._options.time_format == "year-first":
                self._update("sources/values/times:year_first")

    def _update(self, stage: str, **values: object) -> None:
        self._work.rows(stage, **values)
        self._gather_evidence()

    def _gather_evidence(self, *, is_plain: bool = False) -> None:
        self._evidence = self._work.records(
            "sources/values/times:evidence",
            counts_nanoseconds=self._options.time_format == "epoch_ns",
            is_spelled=not is_plain,
        )

    def _count(self, kind: str) -> int:
        return sum(source.get(kind, 0) for source in self._evidence)

    def _first(self, kind: str) -> str | None:
        return next((source[kind] for source in self._evidence if source.get(kind)), None)

    def _day_first_sources(self) -> list[int]:
        return day_first_sources(self._evidence, self._options.time_format, self._sources, self._remarks)

    def _apply_pattern(self, pattern: Pattern) -> None:
        self._work.rows("sources/values/years:macros")
        with blaming(f"times with {settings(time_format=pattern.text)}"):
            self._update(
                "sources/values/times:formatted",
                format=pattern.text + (" %Y" if pattern.lacks_year else ""),
                lacks_year=pattern.lacks_year,
                has_long_year=pattern.has("Y"),
                has_offset=pattern.has("z"),
                has_zone_name=pattern.has("Z"),
                zone_name=rf"(?i)(^|[^a-z/])({zones.SHORT_NAMES})\b",
                full_digits=pattern.full_digits,
                counts_milliseconds=pattern.text.endswith(("%S:%f", "%S:%g")),
                accepts_iso="%Y-%d" not in pattern.text,
            )

    def _check_clocks_have_dates(self) -> None:
        """Without its date, a clock puts every day's events on top of each other."""
        for evidence in self._evidence:
            source = self._sources[evidence["source_id"]]
            if evidence["dates"] and not (self._pattern and self._pattern.lacks_date) and not evidence["like_clocks"]:
                continue
            with_date = source.time_origin.with_date and source.time_origin.with_date()
            join = settings(time=with_date) if with_date else f"{settings(time='Date,Time')}, by its name"
            subject = f"Column {source.time_origin.column!r} of {source.label}"
            other = evidence.get("other") or ""
            if self._pattern and self._pattern.lacks_date:
                self._remarks.warnings.append(
                    f"{settings(time_format=self._pattern.text)} has no date, so all times were put in January 1900, "
                    f"and different days may be mixed. If the date has a column, join it: {join}."
                )
            elif not evidence["dates"] and not evidence["integers"] and re.fullmatch(CLOCK, other):
                raise InputError(
                    f"{subject} holds clock times with no date, such as {other!r}. Join the column of the date to it: "
                    f"{join}. If all rows are of one day, give a {mention('time_format')} such as '%H:%M:%S'."
                )
            elif with_date and not self._options.time_format and 0 < evidence["like_clocks"] == evidence["integers"]:
                raise InputError(
                    f"{subject} seems to hold clock times with no date, such as {evidence['integer']!r}. Join the "
                    f"column of the date to it: {join}. If they are plain numbers, add "
                    f"{settings(time_format='integer')}."
                )

    def _fill_offsets(self, zone: str, day_first: list[int]) -> None:
        in_utc = [source.source_id for source in self._sources.values() if source.time_origin.is_utc]
        if in_utc and (zone != "UTC" or self._first("with_offset")):
            self._update("sources/values/zones:in_utc", source_ids=in_utc)
        if self._count("zone_names"):
            zones.read_zone_names(self._work, zone, day_first, self._remarks)
            self._gather_evidence()

    def _read_serials(self) -> None:
        example = self._first("integer") or self._first("other") or ""
        if likely_format(example) == "julian":
            raise InputError(
                f"As a spreadsheet's serial date, {example.lstrip(NUMBER_MARK)} would be thousands of years from now. "
                f"For Julian days, as SQLite has them, use {settings(time_format='julian')}."
            )
        from_1904 = [source.source_id for source in self._sources.values() if source.time_origin.counts_from_1904]
        self._update("sources/values/times:serial", from_1904=from_1904)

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
        self._remarks.notes.append(
            f"Times such as {example} were read as dates; {settings(time_format='integer')} would not."
        )
        self._apply_pattern(Pattern("%Y%m%d" if len(example) == 8 else "%Y%m%d%H%M%S"))

    def _settle_integers(self) -> Clock:
        example = self._first("integer") or ""
        likely = None if self._options.time_format else likely_format(example)
        has_columns = all(source.has_columns for source in self._sources.values())
        if likely in EPOCHS:
            self._remarks.notes.append(
                f"Times such as {example} were read as plain integers. If they count from 1970, "
                f"{settings(time_format=likely)} makes them timestamps."
            )
        elif likely == "excel" and has_columns and self._count("like_serials") == self._count("integers"):
            self._remarks.warnings.append(
                f"Times such as {example} were read as plain integers. If they are a spreadsheet's serial dates, load "
                f"again with {settings(time_format='excel')} and {settings(replace=True)}."
            )
        self._work.create("times", "sources/values/times:integers", largest=LARGEST_TIME)
        return Clock(None, None)

    def _not_calendar_times(self) -> InputError:
        is_asked = self._options.time_unit or self._options.timezone
        need = f"{mention('time_unit')} and {mention('timezone')} are for" if is_asked else "the dataset has"
        if any(source.timed_lines for source in self._sources.values()):
            return InputError(
                f"The times are line numbers, but {need} dates and timestamps. Choose another {mention('dataset')}."
            )
        example = self._first("integer")
        fix = (
            f"They look like {settings(time_format=likely)}."
            if (likely := likely_format(example or ""))
            else (
                f"If they count seconds since 1970, add {settings(time_format='epoch')} (or epoch_ms, epoch_us, "
                f"epoch_ns); for a spreadsheet's serial dates, {settings(time_format='excel')}; for Julian days, "
                f"{settings(time_format='julian')}."
            )
        )
        return InputError(
            f"The times are plain numbers{f', such as {example}' if example else ''}, but {need} dates and "
            f"timestamps. {fix}"
        )

    def _check_offsets(self, clock: Clock, *, is_zone_known: bool) -> None:
        if is_zone_known:
            return
        if self._first("with_offset") and self._first("without_offset"):
            raise OpenQuestionError(
                f"Some times have a UTC offset ({self._first('with_offset')!r}) and some have none "
                f"({self._first('without_offset')!r}). Name the zone of the latter with {mention('timezone')}.",
                "timezone",
                "UTC",
                f"Some times have no offset: correct {mention('timezone')} if they are not in UTC.",
            )
        if self._first("not_utc") and clock.unit in _CALENDAR_UNITS:
            self._remarks.warnings.append(
                f"Times such as {self._first('not_utc')!r} were put into {clock.unit}s of UTC. For local "
                f"{clock.unit}s, load with {mention('timezone')}."
            )
