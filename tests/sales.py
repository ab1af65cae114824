"""Random lines of a shop, for the tests of kept columns, slices and refreshes."""

import random

import polars as pl

ROLES = {"sequence": "customer", "time": "day", "event": "sku", "quantity": "units", "unit_utility": "price"}
EVENTS = 'SELECT sequence, time, "position", event, quantity, utility FROM events WHERE dataset = ? ORDER BY ALL'
SIZES = "SELECT sequences, time_points, event_types, total_utility FROM datasets WHERE dataset = ?"


def random_sales(seed, rows=60, *, with_returns=False, with_losses=False):
    rng = random.Random(seed)
    lines = [
        {
            "id": number,
            "customer": f"c{rng.randrange(3)}",
            "day": rng.randrange(12),
            "turn": rng.randrange(2),
            "sku": f"s{(sku := rng.randrange(4))}",
            "category": f"k{sku // 2}",
            "store": rng.choice([7, 12, 100]),
            "units": -rng.randint(1, 3) if with_returns and rng.random() < 0.3 else rng.randint(1, 3),
            "price": rng.choice([1, 2.5, 4, 0.07, *[-3] * with_losses]),
        }
        for number in range(rows)
    ]
    return pl.DataFrame(lines, infer_schema_length=None)


def contents(db, dataset="default"):
    return db.sql(EVENTS, [dataset]).rows(), db.sql(SIZES, [dataset]).rows()


def stored_rows(db):
    tables = ("_events", "_lines", "_points", "_event_types", "_returns", "_datasets")
    return {table: db.sql(f"SELECT count(*) FROM {table}").item() for table in tables}
