"""Writes the data of `umepi-db example --alarms`: half a year of alarms from made-up pumps, by the hour."""

import csv
import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

START, HOURS = datetime(2025, 1, 1), 181 * 24
EVERYDAY = ("Door open", "Low flow", "Power dip", "Vibration", "Seal leak", "Overheating")
# A failure comes after one of these, or with no warning. The first is a warning only with both of its steps.
SIGNS = (("Vibration", "Overheating"), ("Seal leak",), ())


def alarms_of_a_pump(rng: random.Random, is_old: bool) -> Iterator[tuple[int, str]]:
    """Old pumps rattle all the time and fail more often, but a rattle says nothing about when."""
    for name in EVERYDAY:
        yield from ((rng.randrange(HOURS), name) for _ in range(4 if name == "Seal leak" else 14))
    yield from ((rng.randrange(HOURS), "Rattle") for _ in range(50 if is_old else 2))
    # Some failures are still to come when the log ends.
    for hour in rng.sample(range(48, HOURS + 48), 12 if is_old else 4):
        (sign,) = rng.choices(SIGNS, (5, 3, 1))
        yield from zip(sorted(rng.sample(range(hour - 44, hour - 8), len(sign))), sign, strict=True)
        yield hour, "Failure"


def write(folder: Path) -> None:
    rng = random.Random(1)
    rows = {
        (f"{START + timedelta(hours=hour):%Y-%m-%d %H:%M}", f"P{pump:02}", name)
        for pump in range(1, 41)
        for hour, name in alarms_of_a_pump(rng, is_old=pump % 4 == 0)
        if hour < HOURS
    }
    with (folder / "alarms.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([("logged", "pump", "alarm"), *sorted(rows)])


if __name__ == "__main__":
    write(Path(__file__).parents[1] / "cli" / "example_data")
