"""Reads, from the nodes that a search is at work on, what holds it up and which flag removes that."""

from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import counted, listed
from umepi_db.mining.plan import Plan
from umepi_db.mining.walk.batches import Parents
from umepi_db.mining.walk.found import FoundEpisodes
from umepi_db.runtime.executor import Executor

# Without repeats, this few event types make few enough episodes for any search to end.
_FEW_EVENT_TYPES = 8
_MOSTLY_REPEATS = 0.5
_SHORTEST_TELLING = 3
LONG_SEARCH = 100_000
# Episodes in no more than this share of the sequences are the habits of a few.
_FEW_SEQUENCES = 0.1


def obstacle(work: Executor, plan: Plan, at_work: Parents | None) -> str | None:
    """The cause and its remedy. None while the search is among short, frequent episodes: the data is just large."""
    if not (at_work and at_work.length and at_work.nodes.rows):
        return None
    if at_work.length < _SHORTEST_TELLING and at_work.ends.rows >= 2 * at_work.nodes.rows:
        return None
    sql = work.sharing(nodes=at_work.nodes, ends=at_work.ends)
    request, all_sequences = plan.request, plan.dataset.sequences
    length, support, sequences, repeats, event_types = sql.row("mine/finish/advice:frontier")
    if length is None:
        return None
    has_many = all_sequences > 1
    is_of_a_few = has_many and sequences <= max(1, _FEW_SEQUENCES * all_sequences)
    if repeats and (event_types <= _FEW_EVENT_TYPES or (repeats >= _MOSTLY_REPEATS and not is_of_a_few)):
        names = listed([name for (name,) in sql.rows("mine/finish/advice:repeating_events")])
        return (
            f"The search is held by events that repeat, such as {names}, in episodes of {length} events and more. "
            f"{settings(no_repeat=True)} removes those."
        )
    busiest = [name for (name,) in sql.rows("mine/finish/advice:busiest_sequences")] if has_many else []
    where = f", above all in sequence{'s' if busiest[1:] else ''} {listed(busiest)}" if busiest else ""
    enough = f"{settings(min_sequences=_enough_sequences(sequences, all_sequences))}"
    if support == 1:
        closed = (
            "" if request.closed or plan.rule.limits_steps else f", and {settings(closed=True)} keeps only the fullest"
        )
        more = f" Where baskets come again, it takes {enough}." if has_many else ""
        return (
            f"The search is held by the many subsets of single windows{where}. Each occurs once, so "
            f"{settings(min_support=2)} removes them{closed}.{more}"
        )
    if is_of_a_few:
        return (
            f"The search is held by large, repeated baskets{where}: its episodes of {length} events mostly occur in "
            f"{sequences:,} of {all_sequences:,} sequences. {enough} removes those."
        )
    shorter = min(4, length - 1, (request.max_length or 5) - 1)
    limit = f"{settings(max_length=shorter)} or a" if shorter >= max(2, request.min_length) else "A"
    return (
        f"The search is held by windows that have much in common: episodes of {counted(length, 'event')} still occur "
        f"{support:,} times. {limit} shorter {mention('mtd')} makes them fewer."
    )


def in_hindsight(work: Executor, found: FoundEpisodes) -> str | None:
    """For a long search that did end, with episodes that say little."""
    if found.candidates < LONG_SEARCH:
        return None
    (repeats,) = work.row("mine/finish/advice:share_of_repeats")
    if (repeats or 0) < _MOSTLY_REPEATS:
        return None
    return (
        f"The search looked at {counted(found.candidates, 'candidate')}, and its episodes are mostly events that "
        f"repeat. {settings(no_repeat=True)} leaves those out."
    )


def _enough_sequences(typical: int, all_sequences: int) -> int:
    """Well above what the few reach, for the next few are much like them; but never most of the sequences."""
    wanted = max(min(max(4 * typical, all_sequences // 100), all_sequences // 2), typical + 1)
    return round(wanted, 1 - len(str(wanted)))
