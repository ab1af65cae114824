"""PostgreSQL's types, privileges and errors."""

import re
import traceback

import pytest

from umepi_db import InputError, ResourceError


def row(event="'A'", utility="1", more=""):
    return f"SELECT 1 AS time, {event} AS event, {utility} AS utility{more}"


@pytest.mark.parametrize(
    ("amount", "expected"),
    [
        ("1.234::price", "1.234"),
        ("1.234::net_price", "1.234"),
        ("1.234::ratio", "1.234"),
        ("1234.5::money", "1234.5"),
        ("1234.5::cash", "1234.5"),
        ("'1.234'::jsonb", "1.234"),
        ("'1.234'::text", "1234"),
        ("true", "1"),
    ],
)
def test_numbers_are_numbers_under_any_decimal_mark(load, postgres, amount, expected):
    postgres.execute(
        "CREATE DOMAIN price AS numeric NOT NULL; CREATE DOMAIN net_price AS price; CREATE DOMAIN ratio AS float4;"
        "CREATE DOMAIN cash AS money"
    )
    load(postgres.url, query=row(utility=amount), decimal=",")
    assert load.events("utility") == [expected]


def test_names(load, postgres):
    postgres.execute("CREATE TYPE mood AS ENUM ('ok')")
    names = {"'ok'::mood": "ok", "'\"A\"'::json": "A", "'7'::jsonb": "7", "'A'::char(3)": "A", "true": "true"}
    for value, name in names.items():
        load(postgres.url, query=row(value, more=", (1, 'x') AS sequence"))
        assert load.events("sequence, event") == [("(1,x)", name)]


@pytest.mark.parametrize("kind", ["numeric", "float8"])
def test_nan_is_empty(load, postgres, kind):
    nan = f"'NaN'::{kind}"
    load(postgres.url, query=" UNION ALL ".join([row("7", "1"), row(nan, "1"), row("7", nan)]))
    assert load.rejects() == [(2, "empty event"), (3, "empty amount")]


@pytest.mark.parametrize("value", ["ARRAY['A']", "'{A}'::tags", "(1, 2)", "'[1]'::jsonb", "' {}'::json"])
def test_several_values_are_no_name(load, postgres, value):
    postgres.execute("CREATE DOMAIN tags AS text[]")
    with pytest.raises(InputError, match=r"Column 'event' .* is one value"):
        load(postgres.url, query=row(value))


def test_unused_columns_may_be_anything(load, postgres):
    odd = "NULL, (1, 2), ARRAY[(1, 2)], pg_sleep(0), point(1, 2), int4range(1, 2), makeaclitem(0, 10, 'SELECT', false)"
    load(postgres.url, query=row(more=f", {odd}, 'B' AS event, 'x' AS null_row, 'y' AS nothing"))
    assert load.events() == [(1, "A", "1")]


@pytest.fixture
def restricted(postgres):
    """The URL of a role that may create tables in one schema, in a database where it may create no temporary one."""
    name = postgres.schema
    postgres.execute(f"CREATE ROLE {name} LOGIN PASSWORD 'hunter2'")
    postgres.execute(f"CREATE DATABASE {name}")
    place = re.sub(r"/[^/?]*\?", f"/{name}?", postgres.url)
    owner = type(postgres)(place)
    owner.execute(f"REVOKE TEMP ON DATABASE {name} FROM PUBLIC; GRANT USAGE, CREATE ON SCHEMA {owner.schema} TO {name}")
    yield owner, name, re.sub(r"://[^@]*@", f"://{name}:hunter2@", owner.url)
    owner.connection.close()
    postgres.execute(f"DROP DATABASE {name} WITH (FORCE)")
    postgres.execute(f"DROP ROLE {name}")


def test_column_grants_are_enough(load, restricted):
    owner, role, url = restricted
    owner.execute(f"CREATE TABLE t AS {row(more=', 5 AS salary')}; GRANT SELECT (time, event, utility) ON t TO {role}")
    load(url, table="t")
    assert load.events() == [(1, "A", "1")]
    with pytest.raises(InputError, match="permission denied"):
        load(url, table="t", utility="salary")


def test_export_needs_no_temporary_table(load, restricted):
    owner, role, url = restricted
    assert owner.rows(f"SELECT has_database_privilege('{role}', current_database(), 'TEMP')") == [(False,)]
    load.text("time,event,utility\n1,A,5\n")
    load.db.mine(top_k=1, mtd=0)
    for _ in range(2):
        load.db.export(to=url, replace=True)
    assert owner.rows("SELECT utility::integer FROM umepi_episodes") == [(5,)]


@pytest.mark.parametrize("at", [1, 600_000])
def test_an_error_in_any_row_is_scrubbed(load, postgres, at):
    password = re.search(r"://[^:]*:([^@]*)@", postgres.url)[1]
    amount = f"(CASE WHEN n = {at} THEN '{password}' ELSE '1' END)::integer"
    # The server words it differently when the password starts with many digits.
    with pytest.raises(InputError, match=r'integer: "\*\*\*"|"\*\*\*" is out of range') as raised:
        load(postgres.url, query=row("repeat('A', 40)", amount, " FROM generate_series(1, 600000) AS n"))
    assert password not in "".join(traceback.format_exception(raised.value))


@pytest.mark.parametrize("password", ["auth", "e", "password", "nobody", "body"])
def test_stars_do_not_spell_the_password_out(load, postgres, password):
    with pytest.raises(ResourceError, match='password authentication failed for user "nobody"') as raised:
        load(re.sub(r"://[^@]*@", f"://nobody:{password}@", postgres.url), table="t")
    assert "*" not in str(raised.value)
