"""Writes app.csv: what 900 users of a made-up app did in their first weeks, with three differences planted in noise."""

import csv
import random
from datetime import date, timedelta
from pathlib import Path

ROUTINE = {
    "open": 6,
    "edit": 5,
    "search": 3,
    "comment": 2,
    "export": 2,
    "import": 1,
    "help": 1,
    "project": 1,
    "invite": 1,
}
NEW_YEAR, RELEASE = date(2025, 1, 1), date(2025, 7, 1)


def actions(rng: random.Random) -> list[tuple[int, str]]:
    """Each with its day since the user signed up."""

    def routine(days: range, count: int) -> list[tuple[int, str]]:
        return [(rng.choice(days), name) for name in rng.choices(list(ROUTINE), list(ROUTINE.values()), k=count)]

    done = [(0, "sign up"), *routine(range(14), rng.randint(3, 9))]
    is_stuck, has_team, day = rng.random() < 0.25, rng.random() < 0.3, rng.randrange(9)
    if is_stuck:
        done += [(day, "import"), (day + rng.randint(1, 2), "help")]
    if has_team:
        done += [(day + 1, "project"), (day + rng.randint(2, 4), "invite")]
    if rng.random() < (0.25 if is_stuck else 0.8):
        done += routine(range(14, 40), rng.randint(1, 4))
        if rng.random() < (0.85 if has_team else 0.15):
            done.append((rng.randrange(14, 40), "subscribe"))
    return done


def write(folder: Path) -> None:
    rng, rows = random.Random(1), []
    for number in range(1, 901):
        joined = NEW_YEAR + timedelta(rng.randrange(320))
        for days, action in actions(rng):
            day = joined + timedelta(days)
            rows.append((day, f"U{number:03}", action))
            if action == "export" and rng.random() < (0.5 if day >= RELEASE else 0.03):
                rows.append((day, f"U{number:03}", "error"))
    with (folder / "app.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([("day", "user", "action"), *sorted(set(rows))])


if __name__ == "__main__":
    write(Path(__file__).parent)
