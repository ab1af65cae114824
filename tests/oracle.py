"""Brute force, written straight from docs/definitions.md. It shares no code with the engine.

Data is a list of (sequence, time, event, utility) rows. An episode is a tuple of steps, each a sorted tuple of names.
In data with an order for events that share a time, each time is a pair: (time, position).
"""

from bisect import bisect_right
from collections import defaultdict
from fractions import Fraction
from itertools import combinations, pairwise, product


def time_points(rows):
    sequences = defaultdict(lambda: defaultdict(lambda: defaultdict(int)))
    for sequence, time, event, utility in rows:
        sequences[sequence][time][event] += utility
    return sequences


def subsets(events):
    return [chosen for size in range(1, len(events) + 1) for chosen in combinations(sorted(events), size)]


def clock(time):
    return time[0] if isinstance(time, tuple) else time


def may_follow(points, before, after, min_gap=None, max_gap=None, adjacent=False, without=()):
    """Whether the rules for steps let one step be at `before` and the next at `after`."""
    gap, between = clock(after) - clock(before), [events for time, events in points.items() if before < time < after]
    is_barred = any(adjacent or not set(without).isdisjoint(events) for events in between)
    return before < after and (min_gap or 0) <= gap and (max_gap is None or gap <= max_gap) and not is_barred


def placements(points, start, mtd, **step_rules):
    """Every choice of time points that begins at `start` and keeps to the rules."""
    found = [(start,)]
    for times in found:
        in_time = (time for time in sorted(points) if clock(time) <= clock(start) + mtd)
        found += [(*times, time) for time in in_time if may_follow(points, times[-1], time, **step_rules)]
    return found


def embeddings(rows, mtd, **step_rules):
    """episode -> sequence -> every (times, utility) at which its steps fit within the maximum duration"""
    found = defaultdict(lambda: defaultdict(list))
    for sequence, points in time_points(rows).items():
        for start in points:
            for times in placements(points, start, mtd, **step_rules):
                for episode in product(*(subsets(points[time]) for time in times)):
                    utility = sum(
                        points[time][event] for time, step in zip(times, episode, strict=True) for event in step
                    )
                    found[episode][sequence].append((times, utility))
    return found


def minimal_occurrences(rows, mtd, occurrence_utility="earliest", **step_rules):
    """episode -> its (sequence, start, end, utility), in order"""
    result = {}
    for episode, by_sequence in embeddings(rows, mtd, **step_rules).items():
        result[episode] = []
        for sequence, fits in sorted(by_sequence.items()):
            intervals = {(times[0], times[-1]) for times, _ in fits}
            for start, end in sorted(intervals):
                if any(start <= s and e <= end and (s, e) != (start, end) for s, e in intervals):
                    continue
                inside = [(times, utility) for times, utility in fits if (times[0], times[-1]) == (start, end)]
                utility = min(inside)[1] if occurrence_utility == "earliest" else max(u for _, u in inside)
                result[episode].append((sequence, start, end, utility))
    return result


def attempts(points, steps, mtd):
    """In one sequence's time points: for each fit of the first step, the times of the steps that follow in time."""
    fits = [sorted(time for time, events in points.items() if set(step) <= set(events)) for step in steps]
    for start in fits[0]:
        times = [start]
        for later in fits[1:]:
            index = bisect_right(later, times[-1])
            if index == len(later) or later[index] > start + mtd:
                break
            times.append(later[index])
        yield times


def ways_of_attempt(points, start, steps, mtd, **step_rules):
    """For an attempt under rules for steps: each placement of its first step, its first two steps, and so on."""
    return [
        times
        for times in placements(points, start, mtd, **step_rules)
        if len(times) <= len(steps)
        and all(set(step) <= set(points[time]) for step, time in zip(steps, times, strict=False))
    ]


def is_closed(episode, rows, occurrences, exclude=()):
    """Whether no event is free to add, at a step or between two, in every one of the minimal occurrences."""
    sequences, free_everywhere = time_points(row for row in rows if row[2] not in exclude), None
    for sequence, start, _, _ in occurrences:
        points, times = sequences[sequence], [start]
        for step in episode[1:]:
            times.append(min(time for time in points if time > times[-1] and set(step) <= set(points[time])))
        free = {("at", i, event) for i, time in enumerate(times) for event in points[time] if event not in episode[i]}
        for i, (before, after) in enumerate(pairwise(times)):
            free |= {("after", i, event) for time in points if before < time < after for event in points[time]}
        free_everywhere = free if free_everywhere is None else free_everywhere & free
    return not free_everywhere


def text(episode):
    return " -> ".join(step[0] if len(step) == 1 else "{" + ", ".join(step) + "}" for step in episode)


def length(episode):
    return sum(map(len, episode))


def step_rules(options):
    return {name: options[name] for name in ("min_gap", "max_gap", "adjacent", "without") if name in options}


def mine(
    rows,
    *,
    mtd,
    min_util=None,
    min_util_abs=None,
    top_k=None,
    min_length=1,
    max_length=None,
    min_support=1,
    min_sequences=1,
    no_repeat=False,
    closed=False,
    contains=(),
    exclude=(),
    starts_with=None,
    ends_with=None,
    shape="any",
    occurrence_utility="earliest",
    **others,
):
    """(episode, utility, support) in the order of results"""
    threshold = min_util_abs if min_util is None else Fraction(min_util) * Fraction(sum(row[3] for row in rows))
    found = []
    for episode, occurrences in minimal_occurrences(rows, mtd, occurrence_utility, **step_rules(others)).items():
        utility, events = sum(occurrence[3] for occurrence in occurrences), {e for step in episode for e in step}
        if (
            (threshold is None or utility >= threshold)
            and min_length <= length(episode) <= (max_length or length(episode))
            and len(occurrences) >= min_support
            and len({occurrence[0] for occurrence in occurrences}) >= min_sequences
            and (not no_repeat or len(events) == length(episode))
            and events >= set(contains)
            and not events & set(exclude)
            and (starts_with is None or starts_with in episode[0])
            and (ends_with is None or ends_with in episode[-1])
            and (shape != "serial" or length(episode) == len(episode))
            and (shape != "simultaneous" or len(episode) == 1)
            and (not closed or is_closed(episode, rows, occurrences, exclude))
        ):
            found.append((episode, utility, len(occurrences)))
    return sorted(found, key=lambda row: (-row[1], length(row[0]), text(row[0])))[:top_k]
