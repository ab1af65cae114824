"""The entry point of the Python API. Each command of the CLI is a thin call of the method of its name."""

import contextlib
import dataclasses
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

import duckdb

from umepi_db import cluster
from umepi_db.core.addresses import is_address
from umepi_db.core.choices import (
    COMPARE_MAX_LENGTH,
    COMPARE_TOP_K,
    DEFAULT_MAX_EPISODES,
    DISCOVER_MAX_LENGTH,
    DISCOVER_MIN_LIFT,
    DISCOVER_TOP_K,
    SET_ASIDE,
    Bound,
    EmptyAmount,
    Format,
    Losses,
    OccurrenceUtility,
    Order,
    Returns,
    Shape,
)
from umepi_db.core.durations import Duration
from umepi_db.core.episode_text import Episode
from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options as LoadOptions
from umepi_db.core.options import MEMORY_LIMIT_HELP, THREADS_HELP, describing, options_of
from umepi_db.core.password_guard import USES_OF_A_SERVER, guarded, guarding_passwords
from umepi_db.core.quantities import Number
from umepi_db.core.spelling import DB, Placeholder, for_python, mention, settings
from umepi_db.kinds import KINDS
from umepi_db.results import formats
from umepi_db.results.answers import Answers
from umepi_db.results.file_names import check_page_name, choose_format
from umepi_db.results.result import reading
from umepi_db.results.run import Run
from umepi_db.results.user_sql import Parameters
from umepi_db.runs.kind import Kind
from umepi_db.runs.lifecycle import Observer, run_and_store
from umepi_db.runs.limits import CLIENT_HELP, ClusterLimits, Limits
from umepi_db.runtime.failures import explained_failures
from umepi_db.runtime.output_files import check_output
from umepi_db.runtime.workspace import open_connection, workspace
from umepi_db.store import runs
from umepi_db.store.base import Store
from umepi_db.store.connection import ConnectionStore
from umepi_db.store.datasets import find_dataset
from umepi_db.store.file import FileStore

if TYPE_CHECKING:
    import distributed
    import polars

    from umepi_db.results.explain import Explanation
    from umepi_db.results.waiting import Waiting
    from umepi_db.sources.summary import LoadSummary

_Method = TypeVar("_Method", bound=Callable[..., object])
_CALLBACKS_OF_EVERY_RUN = {
    "progress": "Called with the share of the search that is done, and the episodes so far.",
    "on_warning": "Called with each of `Run.warnings` as it arises.",
}


def _with_options_described(method: _Method) -> _Method:
    kind = KINDS[method.__name__]
    return describing(
        kind.request.declared(), dataset=kind.dataset_help, client=CLIENT_HELP, **_CALLBACKS_OF_EVERY_RUN
    )(method)


class Database:
    """Datasets and runs in one DuckDB database. Get one from `connect`."""

    def __init__(self, database: str | os.PathLike[str] | duckdb.DuckDBPyConnection | None = None) -> None:
        self._owned: duckdb.DuckDBPyConnection | None = None
        self._open_store: Store | None
        if database is None or database == ":memory:":
            database = self._owned = open_connection(temp_directory="")
        elif not isinstance(database, duckdb.DuckDBPyConnection) and hasattr(database, "from_query"):
            database = self._owned = cast(duckdb.DuckDBPyConnection, database).cursor()  # a wrapper, such as dbt's
        if isinstance(database, duckdb.DuckDBPyConnection):
            with explained_failures():
                self._open_store = ConnectionStore(database)
        elif isinstance(database, str | os.PathLike):
            if is_address(os.fsdecode(database)):
                raise InputError(f"{DB} takes a DuckDB file. {USES_OF_A_SERVER}")
            self._open_store = FileStore(Path(database))
        else:
            raise InputError(f"connect() takes a path or a DuckDB connection, not {type(database).__name__}.")

    @property
    def _store(self) -> Store:
        if self._open_store is None:
            raise InputError("This database has been closed.")
        return self._open_store

    @property
    def _answers(self) -> Answers:
        return Answers(self._store)

    @describing(options_of(LoadOptions), memory_limit=MEMORY_LIMIT_HELP, threads=THREADS_HELP)
    def load(
        self,
        source: object = None,
        *,
        dataset: str = "default",
        time: str | None = None,
        event: str | None = None,
        sequence: str | None = None,
        quantity: str | None = None,
        unit_utility: str | None = None,
        utility: str | None = None,
        utilities: object = None,
        label: str | None = None,
        keep: str | Sequence[str] | None = None,
        order_by: str | None = None,
        row_order: bool = False,
        time_unit: str | None = None,
        table: str | None = None,
        query: str | None = None,
        input_format: str | None = None,
        encoding: str | None = None,
        delimiter: str | None = None,
        decimal: str | None = None,
        time_format: str | None = None,
        timezone: str | None = None,
        sheet: str | None = None,
        skip_bad_rows: bool = False,
        year: int | None = None,
        no_header: bool = False,
        sequence_per_file: bool = False,
        fill_down: bool = False,
        empty_amount: EmptyAmount = SET_ASIDE,
        returns: Returns = SET_ASIDE,
        losses: Losses = SET_ASIDE,
        replace: bool = False,
        append: bool = False,
        replace_since: str | int | date | None = None,
        memory_limit: str | None = None,
        threads: int | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> "LoadSummary":
        """Read events into a dataset. A load that fails changes nothing.

        Args:
            source: A path, a folder, a glob, "-" for standard input, a `postgresql://` URL, an open file, a polars,
                pandas or Arrow frame, a DuckDB relation, or a list of those. With none, `table` or `query` reads from
                this database.
            dataset: The name to store the events under.
            utilities: A file or a frame with each event's unit utility.
            {options}
            replace: Start the dataset anew if it exists.
            append: Add to the dataset if it exists. It remembers how it was loaded, so you need not say that again.
            replace_since: With `append`, first take away the dataset's lines from this time on.
            progress: Called with a line of text as the load goes on, also from another thread.
        """
        arguments = {name: value for name, value in locals().items() if name != "self"}
        summary = self._load(**arguments)
        notes, warnings = (tuple(map(for_python, messages)) for messages in (summary.notes, summary.warnings))
        return dataclasses.replace(summary, notes=notes, warnings=warnings)

    @guarded
    def _load(self, **arguments: Any) -> "LoadSummary":
        from umepi_db.sources import pipeline  # only this method pays for the import

        return pipeline.load(self._store, **arguments)

    @_with_options_described
    def mine(
        self,
        *,
        mtd: Duration,
        dataset: str | None = None,
        where: str | None = None,
        by: str | None = None,
        min_gap: Duration | None = None,
        max_gap: Duration | None = None,
        adjacent: bool = False,
        without: str | Iterable[str] | None = None,
        min_util: Number | None = None,
        min_util_abs: Number | None = None,
        top_k: int | None = None,
        min_length: int = 1,
        max_length: int | None = None,
        min_support: int = 1,
        min_sequences: int = 1,
        no_repeat: bool = False,
        closed: bool = False,
        contains: str | Iterable[str] | None = None,
        exclude: str | Iterable[str] | None = None,
        starts_with: str | None = None,
        ends_with: str | None = None,
        shape: Shape = "any",
        occurrence_utility: OccurrenceUtility = "earliest",
        bound: Bound = "auto",
        order: Order = "ewu-asc",
        max_episodes: int = DEFAULT_MAX_EPISODES,
        time_budget: Duration | float | None = None,
        timeout: Duration | float | None = None,
        memory_limit: str | None = None,
        threads: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        client: "distributed.Client | None" = None,
        progress: Callable[[float, int], None] | None = None,
        on_warning: Callable[[str], None] | None = None,
    ) -> Run:
        """Find the high-utility episodes of a dataset, and store them as a run.

        If `max_episodes` or `timeout` stops the search, the run is stored as stopped and `RunStoppedError` is raised.
        A duration may also be a timedelta.

        Args:
            {options}
        """
        return self._run("mine", locals())

    @_with_options_described
    def discover(
        self,
        *,
        mtd: Duration,
        dataset: str | None = None,
        where: str | None = None,
        by: str | None = None,
        min_gap: Duration | None = None,
        max_gap: Duration | None = None,
        adjacent: bool = False,
        without: str | Iterable[str] | None = None,
        top_k: int = DISCOVER_TOP_K,
        min_lift: Number = DISCOVER_MIN_LIFT,
        ordered: bool = False,
        max_length: int = DISCOVER_MAX_LENGTH,
        min_support: int = 1,
        min_sequences: int = 1,
        contains: str | Iterable[str] | None = None,
        exclude: str | Iterable[str] | None = None,
        starts_with: str | None = None,
        ends_with: str | None = None,
        shape: Shape = "any",
        occurrence_utility: OccurrenceUtility = "earliest",
        max_episodes: int = DEFAULT_MAX_EPISODES,
        timeout: Duration | float | None = None,
        memory_limit: str | None = None,
        threads: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        client: "distributed.Client | None" = None,
        progress: Callable[[float, int], None] | None = None,
        on_warning: Callable[[str], None] | None = None,
    ) -> Run:
        """Pick a short list of valuable episodes that beat chance, and store it as a run.

        If `max_episodes` or `timeout` stops the search, the run is stored as stopped and `RunStoppedError` is raised.
        A duration may also be a timedelta.

        Args:
            {options}
        """
        return self._run("discover", locals())

    @_with_options_described
    def compare(
        self,
        *,
        mtd: Duration,
        dataset: str | None = None,
        where: str | None = None,
        by: str | None = None,
        min_gap: Duration | None = None,
        max_gap: Duration | None = None,
        adjacent: bool = False,
        without: str | Iterable[str] | None = None,
        groups: object = None,
        groups_table: str | None = None,
        key_column: str | None = None,
        group_column: str | None = None,
        since_column: str | None = None,
        until_column: str | None = None,
        split: str | int | date | None = None,
        outcome: str | None = None,
        first: Duration | None = None,
        before: str | int | date | None = None,
        horizon: Duration | None = None,
        window: Duration | None = None,
        ignore_activity: bool = False,
        top_k: int = COMPARE_TOP_K,
        max_length: int = COMPARE_MAX_LENGTH,
        exclude: str | Iterable[str] | None = None,
        shape: Shape = "any",
        timeout: Duration | float | None = None,
        memory_limit: str | None = None,
        threads: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        client: "distributed.Client | None" = None,
        progress: Callable[[float, int], None] | None = None,
        on_warning: Callable[[str], None] | None = None,
    ) -> Run:
        """Find the episodes that set one group apart, and store them as a run.

        If `timeout` stops the search, the run is stored as stopped and `RunStoppedError` is raised. A duration may also
        be a timedelta, and a time a date or a datetime.

        Args:
            {options}
        """
        return self._run("compare", locals())

    @_with_options_described
    def match(
        self,
        episodes: "str | os.PathLike[str] | Iterable[Episode] | None" = None,
        *,
        run: int | None = None,
        dataset: str | None = None,
        mtd: Duration | None = None,
        where: str | None = None,
        by: str | None = None,
        min_gap: Duration | None = None,
        max_gap: Duration | None = None,
        adjacent: bool = False,
        without: str | Iterable[str] | None = None,
        occurrence_utility: OccurrenceUtility | None = None,
        timeout: Duration | float | None = None,
        memory_limit: str | None = None,
        threads: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        client: "distributed.Client | None" = None,
        progress: Callable[[float, int], None] | None = None,
        on_warning: Callable[[str], None] | None = None,
    ) -> Run:
        """Measure the episodes of a run, or your own, on a dataset, and store them as a run.

        With a run and no dataset, they are measured on that run's dataset as it is now.

        Args:
            {options}
        """
        return self._run("match", locals())

    def _run(self, kind: str, given: Mapping[str, Any]) -> Run:
        if hear := given["on_warning"]:
            given = {**given, "on_warning": lambda warning: hear(for_python(warning))}
        with self._running(KINDS[kind], given) as (run, _):
            return run

    @contextlib.contextmanager
    def _running(self, kind: Kind[Any], given: Mapping[str, Any]) -> Iterator[tuple[Run, Answers]]:
        """Makes a run, and keeps its workspace open for whoever wants to show the answer at once."""
        with guarding_passwords(given):
            request = kind.request.read(given)
            observer = Observer(given["progress"], given["on_warning"], given.get("on_dataset"))
            search, hire = kind.search(request, given), cluster.hire_for(request, given.get("client"))
            store = self._store
            with workspace(memory_limit=request.memory_limit, threads=request.threads) as work:
                row = run_and_store(store, work, given["dataset"], kind.name, request, search, observer, hire)
                # A memory limit is for the search alone.
                answers = Answers(store, None if request.memory_limit else work)
                yield Run(store, row, observer.warnings, observer.profile), answers

    @guarded
    def sql(self, query: str, parameters: Parameters = None, *, write: bool = False) -> "polars.DataFrame":
        """Run SQL in which the public relations need no prefix. Returns the last statement's result.

        Args:
            query: One statement or several.
            parameters: The values of the last statement's `?` as a list, or of its `$names` as a dict.
            write: Allow changes. All statements then succeed, or none does.
        """
        import polars

        with self._answers.sql(query, parameters, write=write) as result:
            return result.frame() if result else polars.DataFrame()

    def datasets(self) -> "polars.DataFrame":
        """The current datasets, a row for each."""
        with self._answers.datasets() as result:
            return result.frame()

    def runs(self) -> "polars.DataFrame":
        """Every run with its options, a row for each."""
        with self._answers.runs() as result:
            return result.frame()

    def run(self, run: int | None = None) -> Run:
        """A stored run.

        Args:
            run: The run's id. Default: the latest complete run.
        """
        with reading(self._store) as session:
            return Run(self._store, runs.find_run(session, run, complete=False))

    @guarded
    def rules(self, *, run: int | None = None, min_confidence: Number = 0) -> "polars.DataFrame":
        """Each split of each episode of a run, most confident first.

        Args:
            run: The run's id. Default: the latest complete run.
            min_confidence: The least confidence: "60%" or 0.6.
        """
        with self._answers.rules(run, min_confidence) as result:
            return result.frame()

    @guarded
    def explain(
        self,
        episode: Episode | int,
        *,
        run: int | None = None,
        dataset: str | None = None,
        mtd: Duration | None = None,
        occurrence_utility: OccurrenceUtility | None = None,
        by: str | None = None,
    ) -> "Explanation":
        """Any episode's utility, support and minimal occurrences, whether it was mined or not.

        Args:
            episode: An `episode_id` of the run, such as 3; text such as "{A, D} -> B", or "A + D → B" as a report
                shows it; or a list of steps. Text that is the name of an event, such as "3", means that event.
            run: Look in the data as this run saw it. Default: the latest complete run.
            dataset: Look in this dataset as it is now, not in a run's data.
            mtd: The longest that an occurrence may take. Default: that of the run.
            occurrence_utility: "earliest" or "max". Default: that of the run.
            by: A column that was loaded with `keep`. The `breakdown` then shows how the utility is spread over it.
        """
        with self._answers.explain(
            episode, run=run, dataset=dataset, mtd=mtd, occurrence_utility=occurrence_utility, by=by
        ) as explained:
            return explained.explanation()

    @describing(ClusterLimits.declared(), client=CLIENT_HELP)
    def next(
        self,
        *,
        run: int | None = None,
        as_of: str | int | date | None = None,
        dataset: str | None = None,
        lapsed: bool = False,
        within: Duration | None = None,
        backtest: bool = False,
        to: str | os.PathLike[str] | None = None,
        schema: str | None = None,
        prefix: str | None = None,
        replace: bool = False,
        timeout: Duration | float | None = None,
        memory_limit: str | None = None,
        threads: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        client: "distributed.Client | None" = None,
    ) -> "polars.DataFrame":
        """Who is part-way through a run's episodes. It can also write that list to another database.

        Args:
            run: The run's id. Default: the latest complete run.
            as_of: The moment to look from. Later events are ignored. Default: the last time in the data.
            dataset: Look in this dataset as it is now, not in the run's data.
            lapsed: List those whose latest attempt ran out of time, in place of those who are still under way.
            within: Give the chance of completing within this time from now, or by the deadline if that is sooner.
            backtest: In place of the list, replay several earlier moments, and count what then happened.
            to: A DuckDB file, a SQLite file or a `postgresql://` URL, which gets the table `next`, `lapsed` or
                `backtest`.
            schema: The schema in that database. Default: its own default.
            prefix: The start of the table's name. Default: "umepi_".
            replace: Overwrite the table if the database already has it.
            {options}
        """
        with self._waiting(locals()) as (waiting, _):
            return waiting.frame()

    @contextlib.contextmanager
    def _waiting(self, given: Mapping[str, Any]) -> "Iterator[tuple[Waiting, dict[str, int]]]":
        """The list, and the rows that were written to each table."""
        to, schema, prefix, replace = (given[name] for name in ("to", "schema", "prefix", "replace"))
        if to is None and (schema is not None or prefix is not None or replace):
            raise InputError(
                f"{mention('schema')}, {mention('prefix')} and {settings(replace=True)} describe the database of "
                f"{mention('to')}, which was not given."
            )
        with guarding_passwords(given), self._answers.waiting(given) as waiting:
            written = {}
            if to is not None:
                from umepi_db.export.run import export_result  # only --to pays for the import

                name = waiting.question.table
                written = export_result(waiting.result, name, to, replace=replace, schema=schema, prefix=prefix)
            yield waiting, written

    @describing(Limits.declared())
    @guarded
    def export(
        self,
        output: str | os.PathLike[str] | None = None,
        *,
        run: int | None = None,
        format: Format | None = None,
        to: str | os.PathLike[str] | None = None,
        schema: str | None = None,
        prefix: str | None = None,
        replace: bool = False,
        occurrences: bool = False,
        features: bool = False,
        timeout: Duration | float | None = None,
        memory_limit: str | None = None,
        threads: int | None = None,
    ) -> dict[str, int]:
        """Write a run's episodes to a file, or its tables to a database. Returns the rows of each table.

        Args:
            output: The file. A name such as "run.xlsx" or "run.csv.gz" chooses format and compression.
            run: The run's id. Default: the latest complete run.
            format: The file's format, whatever its name. Default: what the name says, else csv.
            to: A DuckDB file, a SQLite file or a `postgresql://` URL, in place of `output`.
            schema: The schema in that database. Default: its own default.
            prefix: The start of each table's name. Default: "umepi_".
            replace: Overwrite tables that the database already has.
            occurrences: Write a table of all occurrences too, and one of their events.
            features: Write the table of `Run.features`: to a file in place of the episodes, to a database beside them.
            {options}
        """
        limits = Limits.read(locals())
        if to is not None and output is None and format is None:
            from umepi_db.export.run import export_run  # only this method pays for the import

            return export_run(
                self._store,
                run,
                to,
                limits,
                replace=replace,
                schema=schema,
                prefix=prefix,
                occurrences=occurrences,
                features=features,
            )
        if output is None or to is not None or schema is not None or prefix is not None or occurrences:
            raise InputError(
                f"Export either episodes to a file ({mention('output')}, {mention('format')}) or tables to a database "
                f"({mention('to')}, {mention('schema')})."
            )
        path = _output_path(output)
        format = choose_format(format, path, "csv")
        with self._answers.features(run, limits) if features else self._answers.episodes(run) as result:
            formats.write(result, format, path)
            return {"features" if features else "episodes": result.count()}

    @guarded
    def report(
        self,
        output: str | os.PathLike[str],
        *,
        run: int | None = None,
        title: str | None = None,
        unit: str | None = None,
        anonymous: bool = False,
    ) -> None:
        """Write a run as one HTML page that works offline.

        Args:
            output: The file, such as "run.html".
            run: The run's id. Default: the latest complete run.
            title: The heading of the page.
            unit: What the amounts are in, such as "£" or "kg".
            anonymous: Leave the name of every sequence out of the file.
        """
        from umepi_db.report.page import write_report  # only this method pays for the import
        from umepi_db.report.request import ReportRequest

        check_page_name(_output_path(output))
        write_report(self._store, output, run, ReportRequest(title, unit, anonymous))

    @guarded
    def drop(self, *, dataset: str | None = None, run: int | None = None, with_runs: bool = False) -> list[int]:
        """Remove one run, or one dataset. Returns the id of the run, or those of the dataset's runs.

        Args:
            dataset: The dataset to remove. Its runs stay, with the data that they need.
            run: The id of the run to remove.
            with_runs: Remove the dataset's runs too.
        """
        if (dataset is None) == (run is None):
            raise InputError(
                f"Say what to drop: either {settings(dataset=Placeholder('NAME'))} or "
                f"{settings(run=Placeholder('ID'))}."
            )
        with workspace() as work:
            with self._store.reading(work) as session:  # so that a mistake creates no store
                runs.find_run(session, run, complete=False) if dataset is None else find_dataset(session, dataset)
            with self._store.writing(work) as session:
                if dataset is None:
                    return [runs.drop_run(session, run)]
                return runs.drop_dataset(session, dataset, with_runs=with_runs)

    def close(self) -> None:
        """Discard an in-memory database. A connection that the caller passed in stays open."""
        self._open_store = None
        if self._owned:
            self._owned.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _output_path(output: object) -> Path:
    if not isinstance(output, str | os.PathLike) or "\0" in str(output):
        raise InputError(f"{mention('output')} takes the path of the file to write.")
    with explained_failures():
        check_output(Path(output))
    return Path(output)


def connect(database: str | os.PathLike[str] | duckdb.DuckDBPyConnection | None = None) -> Database:
    """Open a database. A file is held only while a method reads or writes it.

    Args:
        database: A DuckDB file, an open DuckDB connection, or nothing for a new database in memory.
    """
    return Database(database)
