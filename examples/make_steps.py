"""Writes the made-up data of docs/steps.md: a printer shop's sales, the clicks on its site, and a town's fines."""

import csv
import random
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path

PRICES = {
    "Printer": 120, "Cable": 9, "Ink": 35, "Paper": 6, "Pens": 4, "Stapler": 8, "Folders": 5, "Labels": 7, "Tape": 3,
    "Lamp": 25, "Mouse": 18, "Notebook": 4,
}  # fmt: skip
LINKS = {
    "home": ["search", "search", "offers"],
    "offers": ["product", "home"],
    "search": ["product", "product", "search"],
    "product": ["basket", "search", "offers"],
    "basket": ["shipping costs", "shipping costs", "pay"],
}
NEW_YEAR = date(2025, 1, 1)


def sales(rng: random.Random) -> Iterator[tuple[object, ...]]:
    """A printer is followed by a cable within days, and by ink after some weeks."""
    yield "day", "customer", "product", "amount"
    for customer in range(1, 301):
        bought = [(day, rng.choice(list(PRICES)[1:])) for day in rng.sample(range(365), rng.randint(2, 6))]
        if rng.random() < 0.4:
            day = rng.randrange(300)
            bought.append((day, "Printer"))
            bought += [(day + rng.randint(1, 4), "Cable")] * (rng.random() < 0.7)
            bought += [(day + rng.randint(16, 40), "Ink")] * (rng.random() < 0.6)
        for day, product in sorted(bought):
            yield NEW_YEAR + timedelta(day), f"C{customer:03}", product, PRICES[product]


def clicks(rng: random.Random) -> Iterator[tuple[object, ...]]:
    """Visitors follow links, and come back on other days. Many leave when they see what shipping costs."""
    yield "time", "visitor", "page"
    for visitor in range(1, 121):
        for day in sorted(rng.sample(range(28), rng.randint(1, 3))):
            time, page = datetime(2025, 3, 1 + day, rng.randint(8, 21), rng.randrange(60)), "home"
            while page:
                yield time, f"V{visitor:03}", page
                time += timedelta(seconds=rng.randint(5, 90))
                page = rng.choice(LINKS[page]) if page in LINKS and rng.random() < 0.85 else ""


def fines(rng: random.Random) -> Iterator[tuple[object, ...]]:
    """Some are paid on the spot. Others go to collection, and some of those had been paid in part."""
    yield "day", "fine", "step"
    stories = [
        [("Issued", 0), ("Payment", 0)],
        [("Issued", 0), ("Payment", 20)],
        [("Issued", 0), ("Reminder", 30), ("Payment", 20)],
        [("Issued", 0), ("Reminder", 30), ("Collection", 60)],
        [("Issued", 0), ("Reminder", 30), ("Payment", 20), ("Collection", 60)],
    ]
    for fine in range(1, 301):
        day = NEW_YEAR + timedelta(rng.randrange(240))
        for step, wait in rng.choices(stories, [25, 25, 20, 20, 10])[0]:
            day += timedelta(rng.randint(wait // 2, wait))
            yield day, f"F{fine:03}", step


def write(folder: Path) -> None:
    for name, rows in {"printers.csv": sales, "clicks.csv": clicks, "fines.csv": fines}.items():
        with (folder / name).open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows(random.Random(1)))


if __name__ == "__main__":
    write(Path(__file__).parent)
