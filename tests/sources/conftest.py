import os
import uuid
from decimal import Decimal

import duckdb
import pytest

import umepi_db


class Loader:
    """An in-memory database, and short ways to load into it and to look at the result."""

    def __init__(self, folder):
        self.folder = folder
        self.connection = duckdb.connect(config={"threads": 1})
        self.db = umepi_db.connect(self.connection)

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def __call__(self, source=None, **options):
        return self.db.load(source, **{"replace": not options.get("append"), **options})

    def text(self, content, name="data.csv", **options):
        # DuckDB would not split so small a file, and its idle threads only cost time.
        return self(self.write(name, content), **({"threads": 1} if len(content) < 2000 else {}) | options)

    def refusal(self, content, name="data.csv", **options):
        with pytest.raises(umepi_db.InputError) as raised:
            self.text(content, name, **options)
        assert "\n" not in str(raised.value)
        return str(raised.value)

    def rows(self, query):
        return self.connection.execute(query).fetchall()

    def events(self, columns="time, event, utility"):
        rows = self.rows(f"SELECT {columns} FROM umepi.events WHERE dataset = 'default' ORDER BY ALL")
        rows = [tuple(f"{value.normalize():f}" if isinstance(value, Decimal) else value for value in r) for r in rows]
        return [row[0] if len(row) == 1 else row for row in rows]

    def rejects(self):
        return self.rows('SELECT "row", reason FROM umepi.rejects ORDER BY ALL')


@pytest.fixture
def load(tmp_path):
    loader = Loader(tmp_path)
    yield loader
    loader.connection.close()


class Postgres:
    """A schema of its own on the test server. `url` has it as the current schema."""

    def __init__(self, url):
        from adbc_driver_postgresql import dbapi

        self.schema = f"test_{uuid.uuid4().hex}"
        self.url = f"{url}{'&' if '?' in url else '?'}options=-csearch_path%3D{self.schema}"
        self.connection = dbapi.connect(self.url, autocommit=True)
        self.execute(f"CREATE SCHEMA {self.schema}")

    def execute(self, script):
        with self.connection.cursor() as cursor:
            cursor.executescript(script)

    def rows(self, query):
        with self.connection.cursor() as cursor:
            cursor.execute(query)
            return cursor.fetchall()


@pytest.fixture
def postgres():
    if not (url := os.environ.get("UMEPI_TEST_POSTGRES")):
        pytest.skip("needs a PostgreSQL server: set UMEPI_TEST_POSTGRES to its URL, or source .ci/postgres.sh")
    server = Postgres(url)
    yield server
    server.execute(f"DROP SCHEMA {server.schema} CASCADE")
    server.connection.close()
