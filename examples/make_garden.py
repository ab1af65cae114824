"""Writes the data of `umepi-db example`: a year of a made-up garden shop, with habits planted among random sales."""

import csv
import random
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

PRICES = {
    "Raised bed": 89, "Topsoil": 14, "Seed potatoes": 7, "Greenhouse": 320, "Staging bench": 65, "Heater": 48,
    "Barbecue": 180, "Charcoal": 12, "Tongs": 9, "Bird feeder": 19, "Bird seed": 6, "Lawn mower": 210,
    "Edging shears": 27, "Gloves": 6, "Compost": 8, "Twine": 3, "Trowel": 9, "Watering can": 15, "Hose": 32,
    "Sprinkler": 24, "Clay pot": 7, "Lavender": 6, "Rose": 16, "Tulip bulbs": 8, "Secateurs": 22, "Bark chips": 9,
    "Lantern": 24, "Herb pot": 4, "Rake": 21, "Plant labels": 3,
}  # fmt: skip
STAPLES = ("Gloves", "Compost", "Twine", "Clay pot", "Lavender", "Herb pot")
CLUB, CLUB_FEE = "Garden club", 25
CATEGORIES = {
    "Growing": ("Raised bed", "Greenhouse", "Staging bench", "Heater", "Clay pot", "Plant labels", "Twine"),
    "Soil": ("Topsoil", "Compost", "Bark chips"),
    "Plants": ("Seed potatoes", "Lavender", "Rose", "Tulip bulbs", "Herb pot"),
    "Barbecues": ("Barbecue", "Charcoal", "Tongs", "Lantern"),
    "Birds": ("Bird feeder", "Bird seed"),
    "Lawn": ("Lawn mower", "Edging shears", "Rake"),
    "Tools": ("Gloves", "Trowel", "Secateurs"),
    "Watering": ("Watering can", "Hose", "Sprinkler"),
    "Services": (CLUB,),
}
STORES = ("Hillside", "Riverside", "Town")
NEW_YEAR = date(2025, 1, 1)
YEAR = range(365)
FIRST_HALF, SECOND_HALF = YEAR[:181], YEAR[181:]


@dataclass(frozen=True)
class Habit:
    steps: list[list[str]]
    at_home: float
    """The share of home customers who begin it."""
    in_trade: float
    starts: range = YEAR
    in_any_order: bool = False


# The shop runs a class on potting herbs in spring. Those who take it tend to join the club, which opens in July.
POTTING = Habit([["Herb pot"], ["Compost"]], 0.3, 0.3, starts=FIRST_HALF[:165])
HABITS = [
    Habit([["Greenhouse"], ["Staging bench"], ["Heater"]], 0.1, 0.4),
    Habit([["Lawn mower"], ["Edging shears"]], 0.1, 0.45),
    Habit([["Barbecue", "Charcoal", "Tongs"]], 0.2, 0.15),
    Habit([["Raised bed", "Topsoil"], ["Seed potatoes"]], 0.25, 0.2),
    Habit([["Hose"], ["Sprinkler"]], 0.25, 0.25, in_any_order=True),
    Habit([["Bird feeder"], ["Bird seed"]], 0.25, 0.25, starts=FIRST_HALF[:165]),
    POTTING,
]

Purchase = tuple[int, str, int]
"""The day of the year, the product and the quantity."""


def random_purchases(rng: random.Random) -> list[Purchase]:
    weights = [(6 if name in STAPLES else 1) / (8 if price > 60 else 1) for name, price in PRICES.items()]
    return [
        (day, product, rng.randint(1, 3) if product in STAPLES else 1)
        for day in rng.sample(YEAR, rng.randint(2, 7))
        for product in rng.choices(list(PRICES), weights, k=rng.randint(1, 2))
    ]


def follow(rng: random.Random, habit: Habit) -> list[Purchase]:
    """After each step, some customers give up."""
    bought, day = [], rng.choice(habit.starts)
    for step in rng.sample(habit.steps, len(habit.steps)) if habit.in_any_order else habit.steps:
        bought += [(day, product, 1) for product in step]
        day += rng.randint(3, 14)
        if rng.random() < 0.12:
            break
    return bought


def purchases(rng: random.Random, segment: str) -> list[Purchase]:
    habits = [habit for habit in HABITS if rng.random() < (habit.in_trade if segment == "trade" else habit.at_home)]
    bought = random_purchases(rng) + [purchase for habit in habits for purchase in follow(rng, habit)]
    returned = [(day + rng.randint(1, 9), product, -1) for day, product, _ in bought if rng.random() < 0.01]
    if rng.random() < (0.75 if POTTING in habits else 0.08):
        bought.append((rng.choice(SECOND_HALF), CLUB, 1))
    return [purchase for purchase in bought + returned if purchase[0] in YEAR]


def store_of(customer: str, day: date) -> str:
    """Most visits go to the customer's usual store. These draws are apart from those of the sales."""
    usual, visit = random.Random(customer).choice(STORES), random.Random(f"{customer} {day}")
    return usual if visit.random() < 0.85 else visit.choice(STORES)


def write(folder: Path) -> None:
    rng, prices = random.Random(1), PRICES | {CLUB: CLUB_FEE}
    customers = [(f"C{number:03}", "trade" if rng.random() < 0.3 else "home") for number in range(1, 401)]
    sales = sorted(
        (NEW_YEAR + timedelta(day), customer, product, quantity, prices[product])
        for customer, segment in customers
        for day, product, quantity in purchases(rng, segment)
    )
    category_of = {product: category for category, products in CATEGORIES.items() for product in products}
    lines = [(*sale, category_of[sale[2]], store_of(sale[1], sale[0])) for sale in sales]
    tables: dict[str, list[tuple[object, ...]]] = {
        "garden.csv": [("day", "customer", "product", "quantity", "price", "category", "store"), *lines],
        "garden_customers.csv": [("customer", "segment"), *customers],
    }
    for name, rows in tables.items():
        with (folder / name).open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    write(Path(__file__).parents[1] / "cli" / "example_data")
