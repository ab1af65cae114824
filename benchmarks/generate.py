"""Seeded data, for when no folder of real data is given and for sizes that no public data set has."""

import itertools
import random
import sys
from pathlib import Path

# name -> baskets, products, how unevenly they sell
SHAPES = {"even": (20_000, 1_500, 0.3), "skewed": (40_000, 10_000, 1.0)}


def baskets(path: Path, count: int, products: int, skew: float, lines: int | None = None) -> None:
    """An SPMF utility file: Zipf-distributed products, log-normal prices, quantities from 1 to 6."""
    rng = random.Random(1)
    prices = [min(1000, max(1, round(rng.lognormvariate(2.5, 1)))) for _ in range(products)]
    popularity = list(itertools.accumulate((rank + 1) ** -skew for rank in range(products)))
    with path.open("w") as file:
        for _ in range(lines or count):
            chosen = sorted(set(rng.choices(range(products), cum_weights=popularity, k=rng.randint(1, 12))))
            utilities = [prices[product] * rng.randint(1, 6) for product in chosen]
            file.write(f"{' '.join(map(str, chosen))}:{sum(utilities)}:{' '.join(map(str, utilities))}\n")


def groceries(path: Path) -> None:
    """Dense sales: 1,500 households over 700 days, with about ten of 300 categories in a basket. 790,000 rows."""
    rng, categories = random.Random(3), range(300)
    prices = [max(1, round(rng.lognormvariate(5.5, 0.6))) for _ in categories]
    popularity = list(itertools.accumulate(1 / (rank + 6) for rank in categories))
    with path.open("w") as file:
        file.write("sequence,time,event,utility\n")
        for household in range(1500):
            usual_size = rng.lognormvariate(2.25, 0.3)
            for day in rng.sample(range(700), min(200, 1 + int(rng.lognormvariate(3.8, 0.6)))):
                size = 1 + int(rng.gammavariate(2, usual_size / 2))
                for category in sorted(set(rng.choices(categories, cum_weights=popularity, k=size))):
                    file.write(f"{household},{day},c{category},{prices[category] * rng.choice([1, 1, 1, 2, 3])}\n")


def visits(path: Path) -> None:
    """About 330,000 clicks on 200 pages, in 30,000 visits. Most follow a link, and some share their second."""
    rng, pages = random.Random(4), range(200)
    popularity = list(itertools.accumulate(1 / (rank + 2) for rank in pages))
    links = [rng.choices(pages, cum_weights=popularity, k=4) for _ in pages]
    with path.open("w") as file:
        file.write("sequence,time,event\n")
        for visit in range(30_000):
            second, choices = 0, []
            for _ in range(1 + int(rng.expovariate(1 / 10.5))):
                follows_a_link = choices and rng.random() < 0.7
                page = rng.choice(choices) if follows_a_link else rng.choices(pages, cum_weights=popularity)[0]
                file.write(f"{visit},{second},p{page}\n")
                second, choices = second + int(rng.expovariate(1 / 40)), links[page]


def rows_command(name: str, path: Path, rows: int) -> list[object]:
    """The command that writes the rows of one of the SQL files here as CSV."""
    script = "import duckdb, sys; duckdb.sql(sys.argv[1], params={'rows': int(sys.argv[2])}).write_csv(sys.argv[3])"
    return [sys.executable, "-c", script, Path(__file__).with_name(f"{name}.sql").read_text(), rows, path]
