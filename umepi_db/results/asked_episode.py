"""Works out which episode a user means: one that is written out, or the `episode_id` of a stored one."""

import re

from umepi_db.core.episode_reader import EpisodeReader, Reading
from umepi_db.core.errors import InputError
from umepi_db.core.spelling import either
from umepi_db.core.wording import counted
from umepi_db.store.base import Session
from umepi_db.store.runs import RunRow, find_run
from umepi_db.store.snapshot import Snapshot


def read_asked(session: Session, asked: str | int, snapshot: Snapshot, run: RunRow | None) -> Reading:
    """Events are often named by numbers, so digits are an `episode_id` only where no event has that name.

    A typed event that the data lacks is probably misspelt. In a stored episode it is not, and it simply never occurs.
    """
    if isinstance(asked, int):
        return _stored(session, run, asked)
    reader, digits = EpisodeReader(snapshot.event_names(), snapshot.labels), asked.strip()
    if not re.fullmatch(r"[1-9][0-9]{0,17}|[1-9][0-9]{0,2}(,[0-9]{3}){1,5}", digits):
        reading = reader.read(asked)
        snapshot.check_has(name for step in reading.steps for name in step)
        return reading
    number = int(digits.replace(",", ""))  # a report writes 1,024
    if not reader.knows(digits):
        return _stored(session, run, number, f"{snapshot.data.subject} has no event {digits!r}. ")
    reading = reader.read(asked)
    if run and number <= run["episodes"]:
        how = either(f"--episode-id {number}", f"the number {number}")
        other = f"For episode {number} of run {run['run_id']}, give {how}."
        return reading._replace(note=f"{digits!r} is the name of an event, and was read as that event. {other}")
    return reading


def _stored(session: Session, run: RunRow | None, episode_id: int, preface: str = "") -> Reading:
    if not run:
        raise InputError(f"{preface}There is no complete run to take episode {episode_id} from.")
    run_id = run["run_id"]
    if episode_id > find_run(session, run_id)["episodes"]:
        raise InputError(
            f"{preface}Run {run_id} has {counted(run['episodes'], 'episode')}, so none has the episode_id {episode_id}."
        )
    (steps,) = session.row("results/explain:steps", run_id=run_id, episode_id=episode_id)
    return Reading(steps, f"This is episode {episode_id} of run {run_id}.")
