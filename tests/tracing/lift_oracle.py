"""Lift by brute force, written from docs/definitions.md in terms of times. It shares no code with the product."""

from fractions import Fraction
from itertools import combinations

from oracle import time_points


def earliest_fits(points, episode, mtd):
    """The times of the steps of each minimal occurrence in one sequence."""
    fits = [
        times
        for start in points
        for later in combinations(sorted(time for time in points if start < time <= start + mtd), len(episode) - 1)
        for times in [(start, *later)]
        if all(set(step) <= set(points[time]) for step, time in zip(episode, times, strict=True))
    ]
    intervals = {(times[0], times[-1]) for times in fits}
    minimal = [(s, e) for s, e in intervals if sum(s <= a and b <= e for a, b in intervals) == 1]
    return sorted(min(times for times in fits if (times[0], times[-1]) == interval) for interval in minimal)


def rooms(rows, episode, mtd, index, event):
    """The event instances in each room for one event of the step at this index."""
    others = tuple(other for other in episode[index] if other != event)
    rest = [step for step in (*episode[:index], others, *episode[index + 1 :]) if step]
    for points in time_points(rows).values():
        found = earliest_fits(points, rest, mtd)
        for number, times in enumerate(found):
            if others:
                room = [times[index]]
            elif index == 0:
                previous = [earlier[0] for earlier in found[:number]]
                room = [t for t in points if max([times[-1] - mtd, *previous]) <= t < times[0]]
            elif index == len(rest):
                following = [later[-1] for later in found[number + 1 :]]
                room = [t for t in points if times[-1] < t <= min([times[0] + mtd, *following])]
            else:
                room = [t for t in points if times[index - 1] < t < times[index]]
            yield [name for time in room for name in points[time] if name not in others]


def links(rows, episode, mtd):
    """(step, event, rooms that hold it, expected support) for each event, exactly."""
    names = [event for _, _, event in {row[:3] for row in rows}]
    return [
        (
            index + 1,
            event,
            sum(event in room for room in its_rooms),
            sum(1 - (1 - Fraction(names.count(event), len(names))) ** len(room) for room in its_rooms),
        )
        for index, step in enumerate(episode)
        for event in step
        if sum(map(len, episode)) > 1
        for its_rooms in [list(rooms(rows, episode, mtd, index, event))]
    ]


def figures(rows, episode, mtd):
    """support, sequences and lift"""
    supports = [len(earliest_fits(points, episode, mtd)) for points in time_points(rows).values()]
    expected = max((link[-1] for link in links(rows, episode, mtd)), default=0)
    return sum(supports), sum(map(bool, supports)), float(sum(supports) / expected) if expected else None
