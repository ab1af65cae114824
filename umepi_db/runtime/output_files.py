"""Writes a file for the user so that it appears whole or not at all."""

import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

from umepi_db.core.addresses import is_address
from umepi_db.core.errors import InputError
from umepi_db.core.journal import current_journal
from umepi_db.core.spelling import mention
from umepi_db.runtime.commits import commit
from umepi_db.runtime.compression import compressed
from umepi_db.runtime.scratch import is_scratch, scratch_folder
from umepi_db.runtime.signatures import is_duckdb


def check_output(target: Path) -> None:
    if is_address(str(target)):
        raise InputError(
            f"{mention('output')} takes a file, and this looks like the address of a database. For that, use `export`."
        )
    if target.is_dir() or not target.parent.is_dir():
        problem = "it is a folder" if target.is_dir() else f"there is no folder {target.parent}"
        raise InputError(f"Cannot write {target}: {problem}.")
    with contextlib.suppress(OSError):
        if is_duckdb(target):
            raise InputError(f"{target} is a DuckDB database, so {mention('output')} will not overwrite it.")


@contextlib.contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yields a path to write to. Afterwards that file replaces `target`, and is compressed if the name asks for it."""
    check_output(target)
    journal, outcome = current_journal(), f"the file {target} was written"
    # A pipe or a device must be written to, not replaced. So must /dev/stdout, even if it leads to a file.
    if target.exists() and (not target.is_file() or target.parent in (Path("/dev"), Path("/dev/fd"))):
        with scratch_folder() as folder:
            yield folder / "draft"
            with compressed(folder / "draft", target).open("rb") as draft, target.open("ab") as sink:
                journal.meanwhile(outcome, f"Part of the output may have reached {target}.")
                shutil.copyfileobj(draft, sink)
            journal.reached(outcome)
        return
    place = target.resolve()
    with scratch_folder(place.parent) as folder:
        yield folder / "draft"
        finished = compressed(folder / "draft", target)
        if is_scratch(place.parent):  # It is only on its way to standard output.
            finished.replace(place)
        else:
            commit(outcome, lambda: finished.replace(place))
