"""What every kind of store offers: short reads, and writes that publish in one transaction."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import duckdb

from umepi_db.runtime.commits import commit
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, identifier, literal
from umepi_db.runtime.workspace import Workspace
from umepi_db.store import schema

_STAND_IN = "empty.store"  # no file's catalog has a dot
_UPGRADED = "the database was upgraded to the format of this release"


class Session(Executor):
    """Statements against a store, in which `{{umepi}}` is its fully qualified schema."""

    def __init__(
        self, connection: duckdb.DuckDBPyConnection, work: Workspace, catalog: str, *, is_private: bool = False
    ) -> None:
        super().__init__(connection, work.profile, umepi=identifier(catalog, "umepi"))
        self.work = work
        self.catalog = catalog
        self.is_private = is_private
        """Whether no caller shares this DuckDB."""
        self.stands_in = False
        """Whether this is an empty store in place of one that is not there."""
        self.outcome: str | None = None
        """What the open transaction changes, such as "run 3 was stored". Ctrl-C reports it once it is committed."""
        self.upgrades = False
        """Whether the open transaction brings an earlier format up to date."""
        self.is_named_umepi = False
        """As in `Store`. It is known once the session writes."""

    def commit(self) -> None:
        changes = filter(None, [self.outcome, _UPGRADED if self.upgrades else None])
        self.outcome, self.upgrades = None, False
        if outcome := ", and ".join(changes):
            commit(outcome, lambda: self.execute("transaction", "COMMIT"))
        else:
            self.execute("transaction", "COMMIT")

    @property
    def place(self) -> Sql:
        """The schema in which the store reads as one of the current format."""
        return Sql(self._shared["umepi"])

    def read_as_migrated(self, version: int) -> None:
        """From here on, a store of an earlier format reads as one of the current format. It is not changed."""
        if version < schema.FORMAT_VERSION:
            # Temporary views leave no trace on a caller's connection, but in the workspace they would hide its tables.
            place = self.scratch_schema(f"{self.catalog}.migrated") if self.is_private else schema.TEMPORARY
            schema.show_as_migrated(self, self.catalog, version, place)
            self._shared["umepi"] = place

    def scratch_schema(self, name: str) -> Sql:
        """A schema in a private DuckDB's own memory."""
        home, _ = self.row("store/catalog:current")
        self.execute("schema", f"CREATE SCHEMA IF NOT EXISTS {identifier(home, name)}")
        return identifier(home, name)

    def carry(self, *tables: str) -> None:
        """Let this session read tables of the workspace by name."""
        for table in tables if self.connection is not self.work.connection else ():
            carrier = str(self.work.folder / f"{table}.parquet")
            self.work.rows("runtime/parquet:write", table=identifier(table), path=carrier)
            self.rows("runtime/parquet:view", view=identifier(table), path=carrier)

    def fetch(self, table: str, stage: str, /, **values: object) -> int:
        """Copy a query's result into a table of the workspace, and return its number of rows."""
        if self.connection is self.work.connection:
            return self.create(table, stage, **values)
        carrier = str(self.work.folder / "fetched.parquet")
        self._execute(stage, values, before="COPY (", after=f") TO {literal(carrier)} (FORMAT parquet)")
        return self.work.create(table, "runtime/parquet:read", path=carrier)


class Store(ABC):
    label: str
    """How messages name this store."""

    @abstractmethod
    def opened(
        self, work: Workspace, *, write: bool, as_client: bool = False, aliased: bool = False
    ) -> contextlib.AbstractContextManager[Session]:
        """The database as it is, with or without a store in it, and with no transaction begun.

        `as_client` leaves a caller's settings as they are, for the user's own SQL. `aliased` gives a file called
        umepi.duckdb another name than the one that clients know it by, so that `umepi.runs` is not ambiguous.
        """

    @abstractmethod
    def exists(self) -> bool: ...

    @abstractmethod
    def is_named_umepi(self) -> bool:
        """Whether other clients will know this database's catalog as `umepi`."""

    @abstractmethod
    def check_writable(self) -> None:
        """Fail before long work whose result could not be stored."""

    def is_empty(self, work: Workspace) -> bool:
        """Whether the database holds no store yet. This is much cheaper than `reading`, which builds an empty one."""
        if not self.exists():
            return True
        with self.opened(work, write=False, aliased=True) as session:
            return not self.format_of(session)

    @contextlib.contextmanager
    def reading(self, work: Workspace) -> Iterator[Session]:
        """One consistent view. A database that holds no store yet reads as an empty store."""
        if self.exists():
            with self.opened(work, write=False, aliased=True) as session:
                if self.format_of(session):
                    # A condition of --where must not write. A private DuckDB has the file attached read-only.
                    with transaction(session, read_only=not session.is_private):
                        # Asked again, because another thread may have migrated it before the transaction began.
                        session.read_as_migrated(self.format_of(session))
                        yield session
                    return
        work.execute("attach", f"ATTACH OR REPLACE ':memory:' AS {identifier(_STAND_IN)}")
        session = Session(work.connection, work, _STAND_IN)
        session.stands_in = True
        schema.migrate(session, session.catalog, 0)
        yield session

    @contextlib.contextmanager
    def writing(self, work: Workspace, staged: Sequence[str] = ()) -> Iterator[Session]:
        """One transaction, which can read the workspace's `staged` tables by name and creates no scratch table."""
        with self.opened(work, write=True) as session:
            session.carry(*staged)
            version = self.format_of(session)
            with transaction(session):
                session.outcome = "the change was stored"  # The caller can say it better.
                self.migrate(session, version)
                yield session

    def format_of(self, session: Session) -> int:
        return schema.stored_format(session, session.catalog, self.label)

    def migrate(self, session: Session, version: int) -> None:
        session.upgrades = 0 < version < schema.FORMAT_VERSION
        session.is_named_umepi = self.is_named_umepi()
        schema.migrate(session, session.catalog, version, catalog_is_named_umepi=session.is_named_umepi)


@contextlib.contextmanager
def transaction(session: Session, *, read_only: bool = False) -> Iterator[None]:
    session.execute("transaction", "BEGIN READ ONLY" if read_only else "BEGIN")
    try:
        yield
    except BaseException:
        with contextlib.suppress(duckdb.Error):
            session.execute("transaction", "ROLLBACK")
        raise
    session.commit()
