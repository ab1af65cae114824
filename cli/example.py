"""The `example` command, which offers the made-up data that comes with the package."""

import itertools
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import umepi_db
from umepi_db.core.options import Group

from .options import DEFAULT_DB, Db, switch
from .pasting import quoted
from .terminal import say, warn

if TYPE_CHECKING:
    import polars

SALES = Path(__file__).with_name("example_data") / "garden.csv"
CUSTOMERS = SALES.with_name("garden_customers.csv")
ALARMS = SALES.with_name("alarms.csv")

# In place of {search} go --dataset and --db, and in place of {db} only --db, each where it is needed.
_SUGGESTIONS = """\
Try these commands in this order. The first makes a run, which the next six read.

Which patterns are more common than chance would make them?
  umepi-db discover --mtd 30d{search}
Where does the best of them occur?
  umepi-db explain 1 --limit 3{db}
How often does one purchase lead to the next?
  umepi-db rules{db}
Who is part-way through a pattern today, and who dropped out?
  umepi-db next --limit 5{db}
  umepi-db next --lapsed --limit 5{db}
How do I pass the results on?
  umepi-db report --output example-report.html{db}
  umepi-db export --features --output example-features.csv{db}

In which patterns does the order matter?
  umepi-db discover --ordered --mtd 30d{search}
Which patterns are there in one store, and which between categories?
  umepi-db discover --mtd 30d --where "store = 'Town'"{search}
  umepi-db discover --mtd 30d --by category{search}
Which patterns are worth the most, whether or not they beat chance?
  umepi-db mine --top-k 5 --min-length 2 --mtd 30d{search}
How common is a pattern that I have in mind?
  umepi-db match 'Lawn mower -> Edging shears' --mtd 30d{search}
What sets trade customers apart from home customers?
  umepi-db compare --groups {customers} --mtd 30d{search}
What did customers do before they joined the garden club, which opened in July?
  umepi-db compare --outcome 'Garden club' --before 2025-07-01 --mtd 30d{search}
What changed in the second half of the year?
  umepi-db compare --split 2025-07-01 --mtd 30d{search}
"""


_ABOUT_ALARMS = """\
Load it, find what warns of a failure, and list the pumps that show such a sign now:
  umepi-db load alarms.csv --sequence pump --time logged --time-unit hour --event alarm --dataset pumps{db}
  umepi-db compare --outcome Failure --window 2d --mtd 2d --dataset pumps{db}
  umepi-db next{db}
"""


def example(
    alarms: Annotated[
        bool,
        switch(Group.DATA, "--alarms", "Save a made-up log of alarms as alarms.csv in this folder, and load nothing."),
    ] = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Load a made-up garden shop, and show commands to try on it."""
    # UMEPI_DB may have been set for this command alone, or --db may have overruled it.
    db_flag = f" --db {quoted(str(db))}" if db != DEFAULT_DB or "UMEPI_DB" in os.environ else ""
    if alarms:
        _save_alarms()
        print(_ABOUT_ALARMS.format(db=db_flag), end="")
        return
    with umepi_db.connect(db) as database:
        is_new = not db.expanduser().exists()
        before = [] if is_new else database.datasets()["dataset"].to_list()
        name = "garden" if is_new else _name_to_use(database, before)
        if name in before:
            say(f"The garden shop is in this database already, as the dataset {name!r}.")
        else:
            _, *details = str(summary := _load_sales(database, name)).split("\n")
            say(f"Loaded {summary.rows:,} rows of a made-up garden shop into dataset {name!r}.", *details)
        customers = _customer_table(name)
        if not _has_table(database, customers):
            create = f"CREATE TABLE main.{customers} AS SELECT unnest($customer) customer, unnest($segment) segment"
            database.sql(create, _read_customers().to_dict(as_series=False), write=True)
        say(f"The table {customers} says which of its customers are in the trade.")

    others = [other for other in before if other != name]
    if others:
        _warn_of_defaults(name, others, db_flag)
    search_flags = (f" --dataset {name}" if others else "") + db_flag
    say("")
    print(_SUGGESTIONS.format(search=search_flags, db=db_flag, customers=customers), end="")


def _save_alarms() -> None:
    from umepi_db.runtime.failures import explained_failures  # --help does not pay for the imports
    from umepi_db.runtime.output_files import replacing

    copy, content = Path(ALARMS.name), ALARMS.read_bytes()
    with explained_failures():
        if copy.exists() and (not copy.is_file() or copy.read_bytes() != content):
            raise umepi_db.InputError(f"This folder has another {copy}, which was left as it is. Try an empty folder.")
        with replacing(copy) as draft:
            draft.write_bytes(content)
    say(f"Saved half a year of alarms from 40 made-up pumps as {copy}.")


def _load_sales(database: "umepi_db.Database", name: str) -> "umepi_db.LoadSummary":
    return database.load(
        SALES,
        dataset=name,
        sequence="customer",
        time="day",
        time_unit="day",
        event="product",
        quantity="quantity",
        unit_utility="price",
        returns="net",
        keep=["category", "store"],
    )


def _read_customers() -> "polars.DataFrame":
    import polars  # --help does not pay for the import

    return polars.read_csv(CUSTOMERS.read_bytes())


def _customer_table(dataset: str) -> str:
    return f"{dataset}_customers"


def _name_to_use(database: "umepi_db.Database", datasets: list[str]) -> str:
    """The first of garden, garden_2 and so on under which the user has nothing of their own."""
    # A dropped dataset leaves its runs, and `drop --with-runs` would remove them with the example's.
    left_by_dropped = set(database.runs()["dataset"]) - set(datasets)

    def is_taken(name: str) -> bool:
        table = _customer_table(name)
        has_other_sales = name in left_by_dropped or (name in datasets and not _holds_the_sales(database, name))
        return has_other_sales or (_has_table(database, table) and not _holds_the_customers(database, table))

    names = itertools.chain(["garden"], (f"garden_{number}" for number in itertools.count(2)))
    return next(itertools.filterfalse(is_taken, names))


def _holds_the_sales(database: "umepi_db.Database", name: str) -> bool:
    checksum = "SELECT sum(hash(sequence, time, event, quantity, utility))::VARCHAR FROM events WHERE dataset = ?"
    with umepi_db.connect() as fresh:
        _load_sales(fresh, name)
        return database.sql(checksum, [name]).equals(fresh.sql(checksum, [name]))


def _has_table(database: "umepi_db.Database", table: str) -> bool:
    query = "FROM information_schema.tables WHERE table_schema = 'main' AND lower(table_name) = ?"
    return not database.sql(query, [table]).is_empty()


def _holds_the_customers(database: "umepi_db.Database", table: str) -> bool:
    ours = _read_customers()
    try:
        return database.sql(f"FROM main.{table} LIMIT {len(ours) + 1}").equals(ours)
    except umepi_db.InputError:  # a view of the user's that no longer runs
        return False


def _warn_of_defaults(name: str, others: list[str], db_flag: str) -> None:
    """The user's own commands may have relied on there being one dataset, or on which run is the latest."""
    if len(others) == 1 and others != ["default"]:
        warn(f"This database now has two datasets, so a search of your own needs --dataset {quoted(others[0])}.")
    warn(
        "A run on the example becomes the latest run, which commands read unless you give --run. "
        f"To remove the example and its runs, use `umepi-db drop --dataset {name} --with-runs{db_flag}`."
    )
