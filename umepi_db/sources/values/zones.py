"""Time zones: the one that a load counts in, and what a name such as PDT means in it."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from umepi_db.core.errors import InputError, ResourceError, did_you_mean
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import Remarks, SourceSummary

_NAMES_BY_HOURS = {
    -11: "SST", -10: "HST", -9: "AKST HDT", -8: "PST AKDT", -7: "MST PDT", -6: "CST MDT", -5: "EST CDT CST COT PET",
    -4: "EDT AST CDT CLT", -3.5: "NST", -3: "ADT ART BRT CLST", -2.5: "NDT", -2: "BRST GST", 0: "WET",
    1: "CET MET MEZ WEST WAT BST IST", 2: "CEST MEST MESZ EET CAT SAST IST", 3: "EEST EAT IDT MSK TRT AST",
    3.5: "IRST", 4: "GST MSK MSD", 5: "PKT", 5.5: "IST", 5.75: "NPT", 6: "BST", 7: "ICT WIB",
    8: "AWST HKT SGT MYT PHT WITA CST SST", 9: "JST KST WIT", 9.5: "ACST", 10: "AEST CHST", 10.5: "ACDT", 11: "AEDT",
    12: "NZST", 13: "NZDT",
}  # fmt: skip
_MEANINGS: dict[str, list[int]] = {}
"""The offsets, in seconds, that each name is commonly used for."""
for _hours, _names in _NAMES_BY_HOURS.items():
    for _name in _names.lower().split():
        _MEANINGS.setdefault(_name, []).append(int(_hours * 3600))

# DuckDB knows these from early Java, where ECT is Paris and not Ecuador, and ACT is Darwin and not Acre.
_JAVA_NAMES = ("act", "aet", "agt", "bet", "cnt", "ctt", "ect", "iet", "mit", "net", "plt", "pnt", "prt", "vst")

SHORT_NAMES = "|".join([*_MEANINGS, *_JAVA_NAMES])
ZONE_NAMES = SHORT_NAMES + r"|[a-z]+/[a-z_/-]+(?:\+?\d{1,2})?"
"""Both are regular expressions, for text in lower case."""

_UTC = re.compile(r"(Etc/)?(UTC|GMT)|[+-]00:00")
# Every zone that uses one of these has it as its own name.
_OWN_NAMES = ("cst", "cdt", "ist")
# DuckDB takes these for Alaska, Egypt, Bangladesh, Paris, New Zealand and the Solomon Islands.
_MISLEADING = ("AST", "ART", "BST", "ECT", "NST", "SST")


def known_zone(work: Workspace, name: str) -> str:
    zones = _zones(work)
    if name.upper() in _MISLEADING:
        raise InputError(
            f"{settings(timezone=name)} could be several zones. Name one by its place, such as Europe/London."
        )
    if name.lower() not in zones:
        raise InputError(
            f"{mention('timezone')} takes a name such as Europe/Berlin or UTC, not "
            f"{name!r}.{did_you_mean(name, zones.values())}"
        )
    return zones[name.lower()]


def about_short_name(work: Workspace, zone: str | None) -> str | None:
    """DuckDB takes IST for India and not for Ireland, and EST for a zone that has no summer time."""
    name = (zone or "").lower()
    if len(_MEANINGS.get(name, ())) < 2 and name not in (*_JAVA_NAMES, "est", "mst"):
        return None
    january, july = map(_spelled, work.row("sources/values/zones:seasons", zone=zone))
    return (
        f"{settings(timezone=zone)} means different things to different people. It was taken for "
        f"{f'{july} all year' if january == july else f'{january} in January and {july} in July'}. If that is wrong, "
        "name the zone by its place, such as Europe/Dublin."
    )


def _zones(work: Workspace) -> dict[str, str]:
    return {zone.lower(): zone for (zone,) in work.rows("sources/values/zones:known")}


def own_zone(work: Workspace, sources: Iterable[SourceSummary], remarks: Remarks) -> str | None:
    """The zone that the sources' columns of timestamps carry."""
    carried = sorted({source.time_origin.zone or "UTC" for source in sources if not source.is_price_list})
    if all(_UTC.fullmatch(zone) for zone in carried):
        return None
    name = carried[0]
    if hours := re.fullmatch(r"(?:UTC)?([+-])0?(\d+):00", name):  # these names have the opposite sign
        name = f"Etc/GMT{'-' if hours[1] == '+' else '+'}{hours[2]}"
    if len(carried) > 1 or not (zone := _zones(work).get(name.lower())):
        remarks.warnings.append(
            f"The times carry the zone {' and '.join(carried)}, but are counted in UTC. For local days, load with "
            f"{mention('timezone')}."
        )
        return None
    remarks.notes.append(f"The zone {zone} is that of the time column; {mention('timezone')} would override it.")
    return zone


def check_session_zones(sources: Iterable[SourceSummary], unit: str, remarks: Remarks) -> None:
    """A session's zone is a setting and not part of the data, so it is pointed out and not adopted."""
    for source in sources:
        if (zone := source.time_origin.session_zone) and not _UTC.fullmatch(zone):
            remarks.warnings.append(
                f"The database shows times in {zone}, but they were put into {unit}s of UTC. For local {unit}s, load "
                f"with {mention('timezone')}."
            )


def check_midnights(work: Workspace, width: int, remarks: Remarks) -> None:
    """Two midnights are not a whole number of days apart if the clocks change between them."""
    for (example,) in work.rows("sources/values/zones:shifted_midnights", width=width):
        remarks.warnings.append(
            f"Times such as {example!r} all seem to be local midnight, and the clocks change between them. Some are "
            f"therefore an hour more than a whole number of days apart, and a limit such as {settings(mtd='60d')} "
            f"would miss them. To count in days, load again with {settings(time_unit='day')}, the "
            f"{mention('timezone')} of the place, and {settings(replace=True)}."
        )


def read_zone_names(work: Workspace, zone: str, day_first: list[int], remarks: Remarks) -> None:
    """Give an offset to the time_readings that name their zone."""
    written = work.rows("sources/values/zones:written", day_first=day_first)
    known = _zones(work) if any("/" in name for name, _, _ in written) else {}
    seconds = [None if "/" in name else _meaning(name, day, zone) for name, day, _ in written]
    places = [known.get(name) if "/" in name else None for name, _, _ in written]
    for (name, _, text), offset, place in zip(written, seconds, places, strict=True):
        if offset is not None:
            remarks.notes.append(f"{name.upper()} was read as {_spelled(offset)}.")
        elif "/" in name and not place:
            raise InputError(f"The time {text!r} names a zone that is not known. Correct it.")
        elif name in _JAVA_NAMES:
            raise InputError(
                f"In times such as {text!r}, {name.upper()} is not the name of one zone. Name the place with "
                f"{mention('timezone')}, such as America/Guayaquil, and a {mention('time_format')} that has "
                f"{name.upper()} in place of %Z."
            )
        elif not place:
            raise InputError(
                f"In times such as {text!r}, {name.upper()} could be {' or '.join(map(_spelled, _MEANINGS[name]))}, "
                f"and the zone {zone} does not settle it. Name the place with {mention('timezone')}, such as "
                "Europe/London, America/Chicago or Asia/Kolkata."
            )
    if written:
        names, days = [name for name, _, _ in written], [str(day) for _, day, _ in written]
        work.rows(
            "sources/values/zones:offsets", names=names, days=days, seconds=seconds, places=places, day_first=day_first
        )


def _meaning(name: str, day: date, zone: str) -> int | None:
    """What the zone itself calls so, on that day or in the nearest season; else the name's only meaning."""
    import zoneinfo

    meanings = _MEANINGS.get(name, [])
    only = meanings[0] if len(meanings) == 1 else None
    try:
        rules = zoneinfo.ZoneInfo(zone)
    except zoneinfo.ZoneInfoNotFoundError:
        if zone != "UTC" and not zoneinfo.available_timezones():  # Windows has none of its own
            raise ResourceError(
                f"Reading {name.upper()} in {zone} needs a database of time zones. Install it with: pip install tzdata"
            ) from None
        return only
    for months in sorted(range(-12, 13), key=abs):
        noon = datetime.combine(day + timedelta(days=30 * months), time(12), rules)
        own, offset = (noon.tzname() or "").lower(), int((noon.utcoffset() or timedelta()).total_seconds())
        # Many zones have only a number for a name, such as +06 for Bangladesh.
        if own == name or (not own.isalpha() and offset in meanings and name not in _OWN_NAMES):
            return offset
    return only


def _spelled(seconds: int) -> str:
    return f"UTC{'-' if seconds < 0 else '+'}{abs(seconds) // 3600:02}:{abs(seconds) // 60 % 60:02}"
