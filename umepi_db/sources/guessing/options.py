"""Puts the guesses for all roles together, as options of a load."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from umepi_db.core.spelling import mention
from umepi_db.sources.guessing.events import event_score, label_score
from umepi_db.sources.guessing.profiles import ENOUGH_ROWS, NUMERIC, Profile, determines, joined, profiles_of
from umepi_db.sources.guessing.sequences import sequence_score
from umepi_db.sources.guessing.times import TimeGuess, likely_times, time_guess
from umepi_db.sources.sample import Sample

AMOUNT_NAMES = {
    "quantity": {"quantity": 100, "qty|units( sold)?|(.* )?(quantity|qty)( ordered| sold)?|menge|cantidad": 80},
    "unit_utility": {
        "unit utility": 100,
        "unit (price|profit|cost)|price (each|per unit)|(einzel)?preis": 80,
        "(item |line item |product |sales? )?price( (usd|eur|gbp))?": 80,
    },
    "utility": {
        "utility": 100,
        "(line|net) (revenue|sales|amount|total)": 85,
        "(total |gross )?(revenue|sales|amount|total|profit|betrag|umsatz)( amount| value| price| usd| eur| gbp)?": 80,
        "value|cost|margin": 50,
    },
}
_TIMES_TRIED = 3


@dataclass
class Guess:
    options: dict[str, object] = field(default_factory=dict)
    """The options of a load, by their keywords."""
    doubts: dict[str, str] = field(default_factory=dict)
    """For some of the options, a sentence on what else it could be."""


def likely_options(
    names: Sequence[str], sample: Sample, roles: Sequence[str], given: Mapping[str, Sequence[int]]
) -> Iterator[Guess]:
    """Options for those of the `roles` that are not `given`. There is a guess for each of the likeliest times."""
    columns = profiles_of(names, sample.rows)
    spellings = Counter(column.name for column in columns)
    taken = {at for places in given.values() for at in places}
    free = [column for column in columns if column.at not in taken and spellings[column.name] == 1]
    known = {role: joined([columns[at] for at in places]) for role, places in given.items()}
    times = [time_guess([columns[at] for at in given["time"]], columns)] if "time" in given else likely_times(free)
    for rank, time in enumerate(times[:_TIMES_TRIED]):
        guesser = _Guesser([each for each in free if each not in time.parts], sample, roles, known)
        if guess := guesser.around(time, times[rank + 1 :]):
            yield guess


class _Guesser:
    """Gives the free columns their roles, one role after another."""

    def __init__(self, free: list[Profile], sample: Sample, roles: Sequence[str], known: dict[str, Profile]) -> None:
        self._free, self._sample, self._chosen = free, sample, dict(known)
        self._unfilled_roles = [role for role in roles if role not in known]
        self._guess = Guess()

    def around(self, time: TimeGuess, other_times: Sequence[TimeGuess]) -> Guess | None:
        options, chosen = self._guess.options, self._chosen
        self._time = time.column
        if "time" in self._unfilled_roles:
            options["time"] = time.column.name
            rivals = [each for each in other_times if not set(each.parts) <= set(time.parts)]
            self._mention_rivals("time", [each.column for each in rivals if each.score >= 0.75 * time.score])
        keys = {each: sequence_score(each, time.column, None, self._sample) for each in self._free}
        key = chosen.get("sequence") or max(
            (each for each in keys if keys[each] >= 50), key=keys.__getitem__, default=None
        )
        self._choose("event", lambda column: 0 if _is_amount(column) else event_score(column, key, self._sample))
        if "event" not in chosen:
            return None
        self._choose("label", lambda column: label_score(column, chosen["event"]))
        self._choose("sequence", lambda each: sequence_score(each, time.column, chosen["event"], self._sample), 20)
        self._choose_amounts()
        if time.time_format:
            options["time_format"] = time.time_format
        if "sequence" in chosen and _needs_fill_down(time.column, chosen["sequence"], chosen["event"]):
            options["fill_down"] = True
        return self._guess

    def _choose(self, role: str, score: Callable[[Profile], float], least: int = 0) -> None:
        if role not in self._unfilled_roles:
            return
        # A row with no event or no sequence is set aside, so gaps count against a column.
        scores = {each: score(each) * min(each.filled / (self._time.filled or 1), 1) for each in self._free}
        ranked = sorted((each for each in scores if scores[each] > 0), key=lambda each: -scores[each])
        if ranked and scores[ranked[0]] > least:
            best, *others = ranked
            self._take(role, best)
            self._mention_rivals(role, [each for each in others if scores[each] >= 0.5 * scores[best]])
        elif role == "sequence":
            perhaps = f" If {ranked[0].name!r} is one, name it with {mention('sequence')}." if ranked else ""
            self._guess.doubts[role] = (
                f"No column looks like a customer or a case, so all rows are one sequence.{perhaps}"
            )

    def _take(self, role: str, column: Profile) -> None:
        self._chosen[role], self._guess.options[role] = column, column.name
        self._free.remove(column)

    def _mention_rivals(self, role: str, others: Sequence[Profile]) -> None:
        if others:
            self._guess.doubts[role] = f"{mention(role)} could also be {' or '.join(repr(o.name) for o in others[:3])}."

    def _choose_amounts(self) -> None:
        sequence = self._chosen.get("sequence")

        def score(role: str, column: Profile) -> float:
            by_name = column.name_score(AMOUNT_NAMES[role]) if column.kind in (*NUMERIC, None) else 0
            # The total of an order, repeated on each of its lines, would be counted many times.
            is_judged = by_name and role == "utility" and len(column.cells) >= ENOUGH_ROWS
            return 0 if is_judged and sequence and determines(sequence, column) else by_name

        self._choose("quantity", lambda column: score("quantity", column))
        best_total = max((score("utility", column) * column.filled for column in self._free), default=0)
        is_per_unit = "quantity" in self._chosen and best_total < 100
        for role in ("unit_utility", "utility") if is_per_unit else ("utility", "unit_utility"):
            if not self._chosen.keys() & {"unit_utility", "utility"}:
                self._choose(role, lambda column: score(role, column))  # noqa: B023
        if "utility" in self._guess.options and score("utility", self._chosen["utility"]) <= 50:
            self._guess.doubts["utility"] = (
                f"Leave out {mention('utility')} if its column is a measurement and not a worth."
            )
        amounts = [self._chosen[role] for role in AMOUNT_NAMES if role in self._guess.options]
        if any(column.filled < 0.9 * self._chosen["event"].filled for column in amounts):
            self._guess.options["empty_amount"] = "zero"


def _is_amount(column: Profile) -> bool:
    return column.kind in NUMERIC and any(map(column.name_score, AMOUNT_NAMES.values()))


def _needs_fill_down(time: Profile, sequence: Profile, event: Profile) -> bool:
    """Whether many rows have an event but no time, and each of them could be a further line of the row above."""
    rows = list(zip(time.cells, sequence.cells, event.cells, strict=True))
    lines = [(above, row) for above, row in itertools.pairwise(rows) if row[2] and not row[0]]
    if len(lines) == 1 and lines[0][1] is rows[-1]:  # a total under the data
        return False
    is_usual = len(lines) > 0.05 * len(rows) and all(row[1] in ("", above[1]) for above, row in lines)
    return is_usual and bool(rows[0][0])
