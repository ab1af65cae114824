"""Writes garden.csv and garden_customers.csv: a year of a made-up garden shop, with habits planted among noise."""

import csv
import random
from datetime import date, timedelta
from pathlib import Path

PRICES = {
    "Raised bed": 89, "Topsoil": 14, "Seed potatoes": 7, "Greenhouse": 320, "Staging bench": 65, "Heater": 48,
    "Tomato plants": 9, "Canes": 5, "Tomato feed": 8, "Barbecue": 180, "Charcoal": 12, "Tongs": 9, "Bird feeder": 19,
    "Bird seed": 6, "Lawn mower": 210, "Edging shears": 27, "Gloves": 6, "Compost": 8, "Twine": 3, "Trowel": 9,
    "Watering can": 15, "Hose": 32, "Clay pot": 7, "Lavender": 6, "Rose": 16, "Tulip bulbs": 8, "Secateurs": 22,
    "Bark chips": 9, "Lantern": 24, "Herb pot": 4, "Rake": 21, "Plant labels": 3,
}  # fmt: skip
STAPLES = ("Gloves", "Compost", "Twine", "Clay pot", "Lavender", "Herb pot")
# The steps of each habit, and the share of home and of trade customers who have it.
HABITS = [
    ([["Greenhouse"], ["Staging bench"], ["Heater"]], 0.08, 0.35),
    ([["Raised bed", "Topsoil"], ["Seed potatoes"]], 0.25, 0.15),
    ([["Barbecue", "Charcoal", "Tongs"]], 0.2, 0.02),
    ([["Lawn mower"], ["Edging shears"]], 0.1, 0.4),
    ([["Tomato plants", "Canes"], ["Tomato feed"]], 0.3, 0.1),
    ([["Bird feeder"], ["Bird seed"]], 0.3, 0.05),
]
NEW_YEAR = date(2025, 1, 1)

Purchase = tuple[int, str, int]
"""The day of the year, the product and the quantity."""


def purchases(rng: random.Random, segment: str) -> list[Purchase]:
    weights = [(6 if name in STAPLES else 1) / (8 if price > 60 else 1) for name, price in PRICES.items()]
    bought = [
        (day, product, rng.randint(1, 3) if product in STAPLES else 1)
        for day in rng.sample(range(350), rng.randint(2, 7))
        for product in rng.choices(list(PRICES), weights, k=rng.randint(1, 2))
    ]
    for steps, at_home, in_trade in HABITS:
        if rng.random() < (in_trade if segment == "trade" else at_home):
            day = rng.randrange(320)
            for step in steps:
                bought += [(day, product, 1) for product in step]
                day += rng.randint(3, 14)
                if rng.random() < 0.12:
                    break
    return bought + [(day + rng.randint(1, 9), product, -1) for day, product, _ in bought if rng.random() < 0.01]


def write(folder: Path) -> None:
    rng = random.Random(1)
    customers = [(f"C{number:03}", "trade" if rng.random() < 0.3 else "home") for number in range(1, 301)]
    sales = sorted(
        (NEW_YEAR + timedelta(day), customer, product, quantity, PRICES[product])
        for customer, segment in customers
        for day, product, quantity in purchases(rng, segment)
    )
    tables: dict[str, list[tuple[object, ...]]] = {
        "garden.csv": [("day", "customer", "product", "quantity", "price"), *sales],
        "garden_customers.csv": [("customer", "segment"), *customers],
    }
    for name, rows in tables.items():
        with (folder / name).open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    write(Path(__file__).parent)
