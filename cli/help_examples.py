"""The example that ends each command's help. Each one runs as it stands after `umepi-db example`."""

_DISCOVER = "umepi-db discover --mtd 30d"

_LINES = {
    "example": ["umepi-db example"],
    "load": [
        "# Write a file to practise on, then load it into a database of its own.",
        "umepi-db sql --output sales.csv \\",
        "  'SELECT sequence AS customer, timestamp AS day, event AS product,",
        "   utility AS amount FROM events'",
        "umepi-db load sales.csv --sequence customer --time day --time-unit day \\",
        "  --event product --utility amount --db sales.duckdb",
    ],
    "discover": [
        "# What do customers buy within 30 days more often than by chance?",
        _DISCOVER,
    ],
    "compare": [
        "# What sets trade customers apart from home customers?",
        "umepi-db compare --groups garden_customers --mtd 30d",
    ],
    "mine": [
        "# Which five episodes of two or more events are worth the most?",
        "umepi-db mine --top-k 5 --min-length 2 --mtd 30d",
    ],
    "match": [
        "# How often are shears bought within 30 days of a mower?",
        "umepi-db match 'Lawn mower -> Edging shears' --mtd 30d",
    ],
    "explain": [
        "# Make a run, then look at its first episode and at one of your own.",
        _DISCOVER,
        "umepi-db explain 1",
        "umepi-db explain 'Raised bed + Topsoil -> Seed potatoes'",
    ],
    "rules": [
        "# Make a run, then list the rules with a confidence of at least a half.",
        _DISCOVER,
        "umepi-db rules --min-confidence 50%",
    ],
    "next": [
        "# Make a run, then write a list of the customers who are part-way.",
        _DISCOVER,
        "umepi-db next --output contacts.csv",
    ],
    "sql": [
        "# Which products bring in the most?",
        "umepi-db sql 'SELECT event, sum(utility) FROM events",
        "  GROUP BY event ORDER BY 2 DESC LIMIT 5'",
    ],
    "report": [
        "# Make a run, then write it as a page to open in a browser.",
        _DISCOVER,
        "umepi-db report --output run.html --title 'Garden shop' --unit EUR --anonymous",
    ],
    "export": [
        "# Make a run, then write it to a file and to another database.",
        _DISCOVER,
        "umepi-db export --output episodes.csv",
        "umepi-db export --to results.sqlite",
    ],
    "datasets": ["umepi-db datasets"],
    "runs": [
        "# Make a run, then list it with all of its options.",
        _DISCOVER,
        "umepi-db runs --format json",
    ],
    "drop": [
        "# Remove the garden shop and the runs that were made on it.",
        "umepi-db drop --dataset garden --with-runs",
    ],
}

EXAMPLES = {name: "\n".join(lines) for name, lines in _LINES.items()}
