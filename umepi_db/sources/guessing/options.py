"""Puts the guesses for all roles together, as options of a load."""

import itertools
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from umepi_db.core.spelling import mention
from umepi_db.sources.guessing import amounts
from umepi_db.sources.guessing.events import event_score, label_score
from umepi_db.sources.guessing.profiles import Profile, determines, joined, profiles_of
from umepi_db.sources.guessing.sequences import sequence_score, spans_time
from umepi_db.sources.guessing.times import TimeGuess, likely_times, time_guess
from umepi_db.sources.sample import Sample

_TIMES_TRIED, _EVENTS_TRIED = 3, 6
_LEAST_SEQUENCE_SCORE = 20


@dataclass
class Guess:
    options: dict[str, object] = field(default_factory=dict)
    """The options of a load, by their keywords."""
    doubts: dict[str, str] = field(default_factory=dict)
    """For some of the options, a sentence on what else it could be."""
    score: float = 0


def likely_options(
    names: Sequence[str], sample: Sample, roles: Sequence[str], given: Mapping[str, Sequence[int]]
) -> list[Guess]:
    """Options for those of the `roles` that are not `given`. There is a guess for each of the likeliest times."""
    columns = profiles_of(names, sample.rows)
    spellings = Counter(column.name for column in columns)
    taken = {at for places in given.values() for at in places}
    free = [column for column in columns if column.at not in taken and spellings[column.name] == 1]
    known = {role: joined([columns[at] for at in places]) for role, places in given.items()}
    times = [time_guess([columns[at] for at in given["time"]], columns)] if "time" in given else likely_times(free)
    guesses = (
        _Guesser([each for each in free if each not in time.parts], sample, roles, known).around(time, times)
        for time in times[:_TIMES_TRIED]
    )
    return sorted(filter(None, guesses), key=lambda guess: -guess.score)


class _Guesser:
    """Gives the free columns their roles, once the time is chosen."""

    def __init__(self, free: list[Profile], sample: Sample, roles: Sequence[str], known: dict[str, Profile]) -> None:
        self._free, self._sample, self._chosen = free, sample, dict(known)
        self._unfilled_roles = [role for role in roles if role not in known]
        self._guess = Guess()

    def around(self, time: TimeGuess, times: Sequence[TimeGuess]) -> Guess | None:
        options, chosen = self._guess.options, self._chosen
        self._time = time.column
        if "time" in self._unfilled_roles:
            options["time"] = time.column.name
            rivals = [each for each in times if not set(each.parts) <= set(time.parts)]
            self._mention_rivals("time", [each.column for each in rivals if each.score >= 0.75 * time.score])
        self._choose_event()
        if "event" not in chosen:
            return None
        self._choose("label", lambda column: label_score(column, chosen["event"]))
        self._choose("sequence", lambda column: self._sequence_score(column, chosen["event"]), _LEAST_SEQUENCE_SCORE)
        self._choose_amounts()
        if time.time_format:
            options["time_format"] = time.time_format
        sequence = chosen.get("sequence")
        if sequence and _needs_fill_down(time.column, sequence, chosen["event"]):
            options["fill_down"] = True
        # A date that never changes within a sequence belongs to the case, and not to the row.
        self._guess.score = time.score - (30 if sequence and not spans_time(sequence, time.column) else 0)
        return self._guess

    def _choose_event(self) -> None:
        """Each is judged with the best sequence that it leaves. What stays the same within that is hardly its event."""
        own = {each: event_score(each, self._sample) for each in self._free if not amounts.is_amount(each)}
        # What repeats only within one time is the number of a basket.
        recurring = [each for each in own if each.repeats and not determines(each, self._time, least=3)]
        own = {each: score * (0.2 if each.repeats and each not in recurring else 1) for each, score in own.items()}
        likeliest = sorted(own, key=lambda each: -own[each])[:_EVENTS_TRIED]
        given = self._chosen.get("sequence")
        free = self._free if "sequence" in self._unfilled_roles else []

        def best_key(event: Profile) -> tuple[float, Profile | None]:
            keys = [(self._sequence_score(each, event), each) for each in free if each is not event]
            return max((key for key in keys if key[0] >= 50), key=lambda key: key[0], default=(0, given))

        keys = {event: best_key(event) for event in likeliest}
        best = max((keys[event][0] for event in keys if event in recurring), default=0)  # any key makes free text vary

        def judged(event: Profile) -> float:
            score, key = keys.get(event, (0, None))
            is_fixed = key and determines(key, event, least=3)
            costs_the_key = score < best - 10
            return own[event] * (0.3 if is_fixed or costs_the_key else 1) if event in keys else 0

        self._choose("event", judged)

    def _sequence_score(self, column: Profile, event: Profile) -> float:
        return sequence_score(column, self._time, event, self._sample, self._free)

    def _choose(self, role: str, score: Callable[[Profile], float], least: int = 0) -> None:
        if role not in self._unfilled_roles or role in self._chosen:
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
        options, chosen = self._guess.options, self._chosen
        sequence = chosen.get("sequence")
        point = joined([*filter(None, [sequence]), self._time])

        def choose(role: str, least: int = 0) -> None:
            if role == "quantity" or not chosen.keys() & {"unit_utility", "utility"}:
                self._choose(role, lambda column: amounts.amount_score(role, column, sequence, point), least)

        is_open = {"unit_utility", "utility"} <= set(self._unfilled_roles)
        quantity = chosen.get("quantity")
        if is_open and (found := amounts.quantity_and_total([*filter(None, [quantity]), *self._free])):
            if not quantity:
                self._take("quantity", found[0])
            if found[1] in self._free:
                self._take("utility", found[1])
        choose("quantity")
        # A total that is there has the discounts in it, which a price times a quantity would miss.
        choose("utility", amounts.SURELY_A_TOTAL - 10 if "quantity" in chosen else 0)
        choose("unit_utility")
        choose("utility")
        if "utility" in options and 0 < chosen["utility"].name_score(amounts.NAMES["utility"]) <= 50:
            self._guess.doubts["utility"] = (
                f"Leave out {mention('utility')} if its column is a measurement and not a worth."
            )
        if is_open and "quantity" in chosen:
            self._tell_price_from_total()
        if any(chosen[role].filled < 0.9 * chosen["event"].filled for role in amounts.NAMES if role in options):
            options["empty_amount"] = "zero"

    def _tell_price_from_total(self) -> None:
        """Whatever its name says, an amount that grows with the quantity must not be multiplied by it again."""
        options, chosen = self._guess.options, self._chosen
        if not (role := next((role for role in ("unit_utility", "utility") if role in options), None)):
            return
        is_total = amounts.grows_with_quantity(chosen[role], chosen["quantity"], chosen["event"])
        shown = role if is_total is None else "utility" if is_total else "unit_utility"
        if shown != role:
            chosen[shown], options[shown] = chosen.pop(role), options.pop(role)
            self._guess.doubts.pop(role, None)
            self._guess.doubts[shown] = (
                f"{options[shown]!r} grows with the quantity, so it is taken for the total of its row."
                if is_total
                else f"{options[shown]!r} does not grow with the quantity, so it is taken for the price of one unit."
            )


def _needs_fill_down(time: Profile, sequence: Profile, event: Profile) -> bool:
    """Whether many rows have an event but no time, and each of them could be a further line of the row above."""
    rows = list(zip(time.cells, sequence.cells, event.cells, strict=True))
    lines = [(above, row) for above, row in itertools.pairwise(rows) if row[2] and not row[0]]
    if len(lines) == 1 and lines[0][1] is rows[-1]:  # a total under the data
        return False
    is_usual = len(lines) > 0.05 * len(rows) and all(row[1] in ("", above[1]) for above, row in lines)
    return is_usual and bool(rows[0][0])
