"""Turns a load that lacks its time or its event into an error with options that are known to load."""

import contextlib
import dataclasses
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from umepi_db.core.errors import InputError, unspelled
from umepi_db.core.load_options import MissingRolesError, Options
from umepi_db.core.spelling import mention, settings
from umepi_db.sources.columns import find, its_columns
from umepi_db.sources.guessing import amounts, layouts
from umepi_db.sources.guessing.options import Guess, likely_options
from umepi_db.sources.guessing.profiles import profiles_of
from umepi_db.sources.guessing.reshapes import Reshape, likely_reshape
from umepi_db.sources.guessing.times import likely_times, shown_date_order
from umepi_db.sources.readers.python_rows import SampledTable
from umepi_db.sources.roles import ALL_ROLES, UnnamedRolesError
from umepi_db.sources.sample import Sample
from umepi_db.sources.source import OpenQuestionError

Trial = Callable[[Mapping[str, object], SampledTable], list[str]]
"""Loads with these further options, stores nothing, and gives the lines of a table of the first rows.

It may read the sampled table in place of the whole source.
"""

_FLAG_ORDER = ("no_header", "input_format", "delimiter", "query", *ALL_ROLES)


def suggestion(lacking: UnnamedRolesError, trial: Trial) -> InputError:
    options, sample = lacking.wanted.options, lacking.sample
    table = SampledTable(lacking.label, lacking.names, sample, options)
    is_as_it_comes = not (options.query or options.table)
    if is_as_it_comes and (reshape := likely_reshape(lacking.names, sample.rows, sample.delimiter)):
        with contextlib.suppress(InputError):
            return _reshaped(lacking, reshape, table, trial)

    lines = [lacking.header, *sample.rows]
    may_lack_header = bool(lacking.is_grid and sample.rows and not lacking.roles and not options.no_header)
    if may_lack_header and (start := layouts.first_basket_field(lines)) is not None and not _has_a_time_column(lacking):
        return _as_baskets(lacking, start, trial)

    fix = f"Name the {_missing_role(lacking)} column with {mention(_missing_role(lacking))}."
    fixed: dict[str, object] = {}
    if may_lack_header and layouts.starts_with_data(lines):
        fix = (
            f"That row looks like data. If there is no header, add {settings(no_header=True)} and name columns by "
            "number."
        )
        names = [*(str(at + 1) for at in range(len(lacking.header))), *lacking.names[len(lacking.header) :]]
        table = SampledTable(lacking.label, names, dataclasses.replace(sample, rows=lines), options)
        fixed = {"no_header": True}
    guesses = _guesses(lacking, table.names, table.sample, fixed, {})
    return _first_that_loads(_cause(lacking, fix), guesses, table, trial)


def _missing_role(lacking: UnnamedRolesError) -> str:
    return "event" if "time" in lacking.roles else "time"


def _cause(lacking: UnnamedRolesError, fix: str) -> str:
    return f"{lacking.label} has no column {_missing_role(lacking)!r}. {its_columns(lacking.names)} {fix}"


def _reshaped(lacking: UnnamedRolesError, reshape: Reshape, table: SampledTable, trial: Trial) -> MissingRolesError:
    """The roles are guessed on the result of the query. Raises if nothing loads."""
    try:
        trial(reshape.options, table)
        guesses = [Guess(reshape.options | reshape.roles)]
    except UnnamedRolesError as result:
        guesses = list(_guesses(result, result.names, result.sample, reshape.options, reshape.roles))
    fix = f"{reshape.sign} With {mention('query')}, SQL can make one row for each event."
    cause = f"{lacking.label} is no table. {fix}" if "input_format" in reshape.options else _cause(lacking, fix)
    if isinstance(error := _first_that_loads(cause, guesses, table, trial), MissingRolesError):
        return error
    raise error


def _guesses(
    lacking: UnnamedRolesError, names: Sequence[str], sample: Sample, fixed: dict[str, object], roles: dict[str, str]
) -> Iterator[Guess]:
    """Each has the `fixed` options, and gives the `roles` to these columns."""
    options, fixed = lacking.wanted.options, fixed | roles
    given = {name: places for name, places in lacking.roles.items() if getattr(options, name)}
    given |= {role: tuple(find(name, names)) for role, name in roles.items()}
    for likely in likely_options(names, sample, lacking.wanted.roles(), given):
        if "query" in fixed:  # a row with no time in a report is a total, and continues nothing
            likely.options.pop("fill_down", None)
        for guess in _with_and_without_amounts(likely):
            guess.options = {name: value for name, value in guess.options.items() if _is_unset(options, name)} | fixed
            yield guess


def _first_that_loads(cause: str, guesses: Iterable[Guess], table: SampledTable, trial: Trial) -> InputError:
    failures: list[str] = []
    for guess in guesses:
        try:
            return _tried(cause, guess, table, trial)
        except InputError as error:
            failures.append(f" The likeliest, {settings(**_ordered(guess))}, does not load: {unspelled(error)}")
    return InputError(cause + "".join(failures[:1]))


def _has_a_time_column(lacking: UnnamedRolesError) -> bool:
    """Whether the first line is the header of a table after all. Items may be called `dates` or `egg time` too."""
    lines = [lacking.header, *lacking.sample.rows]
    if layouts.starts_with_data(lines) or layouts.has_basket_header(lines):
        return False
    return any(time.column.kind != "text" for time in likely_times(profiles_of(lacking.names, lacking.sample.rows)))


def _is_unset(options: Options, name: str) -> bool:
    return bool(getattr(options, name) == getattr(Options(), name))


def _ordered(guess: Guess) -> dict[str, object]:
    return {name: guess.options[name] for name in (*_FLAG_ORDER, *guess.options) if name in guess.options}


def _with_and_without_amounts(guess: Guess) -> Iterator[Guess]:
    """The guess, and then the same without its amounts, in case it is they that do not load."""
    left_out = [*amounts.NAMES, "empty_amount"]
    options = {name: value for name, value in guess.options.items() if name not in left_out}
    doubts = {name: doubt for name, doubt in guess.doubts.items() if name not in left_out}
    named = " and ".join(repr(guess.options[role]) for role in amounts.NAMES if role in guess.options)
    yield guess
    if named:
        yield Guess(options, doubts | {"utility": f"{named} may hold amounts, but cannot be loaded as they are."})


def _tried(cause: str, guess: Guess, table: SampledTable, trial: Trial) -> MissingRolesError:
    """Try the guess until it loads, adding to it the likeliest answer to each question that the load raises."""
    while True:
        try:
            return MissingRolesError(cause, _ordered(guess), guess.doubts.values(), trial(guess.options, table))
        except OpenQuestionError as question:
            if question.option in guess.options or not _is_unset(table.options, question.option):
                raise
            is_order = question.likely in ("day-first", "month-first")
            if is_order and (order := shown_date_order(profiles_of(table.names, table.sample.rows))):
                guess.options[question.option] = order
            else:
                guess.options[question.option], guess.doubts[question.option] = question.likely, question.doubt


def _as_baskets(lacking: UnnamedRolesError, start: int, trial: Trial) -> InputError:
    """The items of each line begin at the field `start`."""
    sample = lacking.sample
    cause = (
        f"{lacking.label} does not look like a table: it has no column 'time', and each line seems to be a basket of "
        f"items. It starts {list(lacking.header[:5])!r:.200}. If it is a table, check {mention('delimiter')} and "
        f"{settings(no_header=True)}."
    )
    if not sample.delimiter:
        return InputError(
            f"{cause} To load baskets, save them as CSV and add {settings(input_format='spmf', delimiter=',')}"
        )
    guess = Guess({"input_format": "spmf"} | ({} if sample.delimiter == " " else {"delimiter": sample.delimiter}))
    if start:
        firsts = [line[0].strip() for line in (lacking.header, *sample.rows) if line]
        numbers = [int(first) for first in firsts if first.isdecimal() and len(first) < 19]
        if sample.delimiter == " " or any(after < before for before, after in itertools.pairwise(numbers)):
            return InputError(
                f"{cause} The first field of a line is no item, though. Remove it, and load the baskets with "
                f"{settings(**guess.options)}."
            )
        guess.options["time"] = "1"
        guess.doubts["time"] = "The first field of each line is taken for the time of its basket."
    elif (first := profiles_of([""], sample.rows)[0]).kind == "code" and not first.repeats:
        guess.doubts["event"] = (
            f"If first fields such as {first.examples[0]!r} are ids and not items, remove them first."
        )
    try:
        return _tried(cause, guess, SampledTable(lacking.label, lacking.header, sample, lacking.wanted.options), trial)
    except InputError as error:
        return InputError(f"{cause} With {settings(input_format='spmf')} it does not load either: {unspelled(error)}")
