"""The episodes that `match` is asked to measure: the user's own, from the command or from a file."""

import os
import re
from pathlib import Path

from umepi_db.core.episode_reader import EpisodeReader, Reading
from umepi_db.core.errors import InputError, unspelled
from umepi_db.runs.lifecycle import Job
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.episode_files import read_column

_TABLES = {".csv", ".tsv", ".json", ".jsonl", ".ndjson", ".parquet", ".xlsx"}
_MOST_NOTES = 10


def read_episodes(job: Job, given: tuple[str, ...]) -> list[list[list[str]]]:
    """In the order given."""
    readings = _readings(job.work, EpisodeReader(job.snapshot.event_names(), job.snapshot.labels), given)
    for note in [reading.note for reading in readings if reading.note][:_MOST_NOTES]:
        job.observer.warn(note)
    return [reading.steps for reading in readings]


def _readings(work: Workspace, reader: EpisodeReader, given: tuple[str, ...]) -> list[Reading]:
    path = Path(given[0])
    is_file = len(given) == 1 and os.path.isfile(path)  # noqa: PTH113  # it does not fail on a long name
    if not is_file:
        if len(given) == 1 and path.suffix.lower() in {*_TABLES, ".txt"} and not re.search("->|[→↔]", given[0]):
            raise InputError(
                f'There is no file {given[0]}. If it is the name of an event, write it in quotes: "{given[0]}".'
            )
        return [reader.read(text) for text in given]
    is_table = not _TABLES.isdisjoint(suffix.lower() for suffix in path.suffixes)
    episodes = []
    for number, text in enumerate(read_column(work, path, "episode") if is_table else _lines(path), 1):
        try:
            episodes += [reader.read(text)] if text.strip() else []
        except InputError as error:
            raise InputError(f"{path}, {'row' if is_table else 'line'} {number}: {unspelled(error)}") from None
    if not episodes:
        raise InputError(f"{path} holds no episode.")
    return episodes


def _lines(path: Path) -> list[str]:
    try:
        content = path.read_bytes()
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig").split("\n")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not UTF-8 text.") from error
