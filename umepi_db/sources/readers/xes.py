"""Reads XES event logs. Each trace is a sequence, and each attribute a column; a trace's are called `case:key`."""

import marshal
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import counted
from umepi_db.sources import ocel
from umepi_db.sources.columns import find
from umepi_db.sources.files.locate import File
from umepi_db.sources.readers.python_rows import take_rows
from umepi_db.sources.roles import ALL_ROLES, EventColumns
from umepi_db.sources.sample import sample_of
from umepi_db.sources.source import Source, SourceSummary
from umepi_db.sources.values import NUMBER_MARK

LONGEST_TAG = 8_000_000
DEEPEST = 100
MOST_KEYS = 10_000

_NAME, _TIME, _TRANSITION = "concept:name", "time:timestamp", "lifecycle:transition"
_TRACE, _POSITION, _NAME_AND_TRANSITION = "(trace)", "(position)", f"{_NAME}+{_TRANSITION}"
_BATCH = 2000

Attributes = dict[str, str]
"""A number starts with NUMBER_MARK."""


def recognises(file: File) -> bool:
    start = file.start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    return bool(re.match(rb"<\?xml|<!--|<!DOCTYPE log|<(\w+:)?log[\s>]", start))


def read(source: Source, file: File) -> SourceSummary:
    if not isinstance(source.wanted, EventColumns):
        taker = mention("query") if source.holds_events else source.caller.name
        raise InputError(
            f"{source.label} is an XES log or other XML, but {taker} takes a table of {source.caller.contents}."
        )
    # Which attributes there are is known only at the end, so the events wait in a scratch file.
    with source.scratch("events").open("w+b") as spool:
        log = _Log(source, spool)
        log.parse(file)
        if not log.batches:
            raise InputError(f"{source.label} has no events.")
        names = log.column_names()
        keys, repeated = _trace_keys(log.traces, source.key_prefix)
        with_defaults = _with_defaults(source, source.wanted, names)
        columns = with_defaults.choose(names, lambda: sample_of(row[2:] for row in log.rows(names, keys)))
        found = take_rows(source, columns, log.rows([names[column.at] for column in columns], keys))
    if found.sequence_column == _TRACE:
        found = replace(found, sequence_column=None)
    notes, warnings = [], []
    if found.columns["time"] == _POSITION and not source.options.time:
        notes.append(f"No event has a {_TIME}, so time is the position in the trace.")
    if repeated and found.columns.get("sequence") == _TRACE:
        warnings.append(
            f"{counted(len(repeated), 'trace')} of {source.label} repeat the name of another, such as "
            f"{repeated[0][:60]!r}. They were kept apart; to join them, load with {settings(sequence='case:' + _NAME)}."
        )
    if len(log.transitions) > 1 and found.columns["event"] == _NAME:
        warnings.append(
            f"Activities in {source.label} have several transitions ({', '.join(sorted(log.transitions)[:5])[:100]}), "
            f"and each is an event of the same name. "
            f"To tell them apart, load with {settings(event=_NAME_AND_TRANSITION)}."
        )
    if found.columns.get("utility", "").startswith("case:"):
        warnings.append(f"{found.columns['utility']!r} belongs to a whole trace, and counts for each of its events.")
    return replace(found, row_noun="line", fingerprint=file.fingerprint(), notes=tuple(notes), warnings=tuple(warnings))


def _with_defaults(source: Source, wanted: EventColumns, names: list[str]) -> Source:
    """The standard's attributes play the roles that were not given. A trace's attribute may go without `case:`."""
    options = wanted.options
    given = {role: getattr(options, role) for role in ALL_ROLES}
    given = {
        role: f"case:{name}" if name and not find(name, names) and find(f"case:{name}", names) else name
        for role, name in given.items()
    }
    return replace(source, wanted=replace(wanted, options=options.adding(given))).with_defaults(
        sequence=_TRACE,
        time=_TIME if _TIME in names else None if find("time", names) else _POSITION,
        event=_NAME if _NAME in names else None,
    )


def _trace_keys(traces: list[Attributes], prefix: str) -> tuple[list[str], list[str]]:
    """A key of its own for each trace, which is its name where that can be; and the names that were repeated."""
    names = [trace.get(_NAME, "").lstrip(NUMBER_MARK).strip() for trace in traces]
    taken, keys, repeated = Counter(names), [], []
    seen = {""}
    for number, name in enumerate(names, 1):
        key = name
        if name in seen:
            repeated += [name] if name else []
            key = f"{name} (trace {number})".lstrip()
            while key in taken:
                key += "'"
        seen.add(name)
        keys.append(prefix + key)
    return keys, repeated


class _Log:
    """Takes the parser's tags one by one. A global declares an attribute; its value is no event's."""

    def __init__(self, source: Source, spool: IO[bytes]) -> None:
        from xml.parsers import expat

        self._source, self._spool = source, spool
        self._parser = expat.ParserCreate(source.options.encoding)
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._open, self._close
        self._parser.StartDoctypeDeclHandler = self._check_doctype
        self.traces: list[Attributes] = []
        self.transitions: set[str] = set()
        self.batches: list[int] = []
        """The size of each batch of events in the spool."""
        self._event_keys: dict[str, object] = {}
        self._trace_keys: dict[str, object] = {}
        self._waiting: list[tuple[int, int, Attributes]] = []
        self._loose_trace: int | None = None
        # For each open tag: its name, where the attributes in it go (None to ignore them), and their keys' prefix.
        self._open_tags: list[tuple[str, Attributes | None, str]] = []

    def parse(self, file: File) -> None:
        from xml.parsers import expat

        try:
            with file.path.open("rb") as opened:
                while chunk := opened.read(1 << 20):
                    self._parser.Parse(chunk)
                    if opened.tell() - self._parser.CurrentByteIndex > LONGEST_TAG:
                        raise self._refusal(f"starts a tag that is longer than the limit of {LONGEST_TAG:,} bytes")
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise self._refusal(f"is not valid XML, or is cut short ({expat.ErrorString(error.code)})") from error
        except (ValueError, LookupError) as error:
            raise self._refusal("declares an encoding that cannot be read. Save it as UTF-8") from error
        self._flush()

    def column_names(self) -> list[str]:
        made = [_NAME_AND_TRANSITION] if self.transitions and _NAME in self._event_keys else []
        of_traces = [f"case:{key}" for key in self._trace_keys]
        return list(dict.fromkeys([*self._event_keys, *of_traces, *made, _TRACE, _POSITION]))

    def rows(self, names: list[str], keys: list[str]) -> Iterator[list[object]]:
        self._spool.seek(0)
        positions: Counter[int] = Counter()
        of_trace = [name.removeprefix("case:") if name.startswith("case:") else None for name in names]
        for size in self.batches:
            for line, trace, event in marshal.loads(self._spool.read(size)):
                positions[trace] += 1
                event[_TRACE], event[_POSITION] = keys[trace], str(positions[trace])
                if activity := event.get(_NAME):
                    event[_NAME_AND_TRANSITION] = f"{activity}+{event.get(_TRANSITION, '')}".removesuffix("+")
                case = self.traces[trace]
                values = (event.get(name) or case.get(key or "", "") for name, key in zip(names, of_trace, strict=True))
                yield [line, None, *values]

    def _refusal(self, problem: str) -> InputError:
        return InputError(f"{self._source.label}, line {self._parser.CurrentLineNumber} {problem}.")

    def _check_doctype(self, name: str, system_id: str | None, public_id: str | None, has_subset: object) -> None:
        if system_id or has_subset:
            raise self._refusal("has a DOCTYPE that can declare entities, which are never expanded. Remove it")

    def _open(self, tag: str, marks: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self._open_tags:
            if tag != "log":
                raise self._refusal(f"starts XML with <{tag[:40]}>, but only an XES <log> can be read")
            return self._open_tags.append((tag, None, ""))
        if len(self._open_tags) >= DEEPEST:
            raise self._refusal(f"is nested deeper than the limit of {DEEPEST} tags")
        parent, owner, prefix = self._open_tags[-1]
        if tag in ocel.XML_TAGS and parent == "log":
            raise ocel.refusal(self._source.label)
        if tag == "event" or tag == "trace":
            owner, prefix = self._begin(tag, parent), ""
        elif tag == "list" or owner is None or "key" not in marks:
            owner = None
        else:
            key = prefix + marks["key"]
            if value := marks.get("value"):
                owner[key] = NUMBER_MARK + value.strip().lstrip("+") if tag == "float" else value
            prefix = key + "."
        return self._open_tags.append((tag, owner, prefix))

    def _begin(self, tag: str, parent: str) -> Attributes:
        depth = len(self._open_tags)
        if depth > 1 and not (tag == "event" and parent == "trace"):
            raise self._refusal(f"has <{tag}> inside <{parent[:40]}>, where XES has none")
        attributes: Attributes = {}
        if tag == "trace":
            self.traces.append(attributes)
            return attributes
        if depth == 1 and self._loose_trace is None:  # events outside all traces are one more
            self._loose_trace = len(self.traces)
            self.traces.append({})
        trace = len(self.traces) - 1 if depth > 1 else self._loose_trace or 0
        self._waiting.append((self._parser.CurrentLineNumber, trace, attributes))
        return attributes

    def _close(self, _: str) -> None:
        tag, attributes, _ = self._open_tags.pop()
        if attributes is None or (tag != "event" and tag != "trace"):
            return
        (self._event_keys if tag == "event" else self._trace_keys).update(attributes)
        if len(self._event_keys) + len(self._trace_keys) > MOST_KEYS:
            raise self._refusal(f"brings the attributes' keys past the limit of {MOST_KEYS:,}")
        if tag == "event" and _TRANSITION in attributes:
            self.transitions.add(attributes[_TRANSITION].lower())
        if len(self._waiting) >= _BATCH:
            self._flush()

    def _flush(self) -> None:
        if self._waiting:
            self.batches.append(self._spool.write(marshal.dumps(self._waiting)))
            self._waiting = []
