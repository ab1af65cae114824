"""Readies the statements that count which events fill the rooms of an episode. Searches grow episodes by them."""

from collections.abc import Iterator, Sequence

from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import as_list
from umepi_db.store.snapshot import integer_type
from umepi_db.tracing.lift import Place, fill_rooms
from umepi_db.tracing.tracer import Tracer

# One statement counts at most so many different extensions, or as many as the data has instances.
_BATCH_EXTENSIONS = 2_000_000
# It looks through about so many slots at most, or a few times as many as there are, so that progress can be told.
_BATCH_SLOTS = 20_000_000


def counting_batches(
    tracer: Tracer, usable: Sequence[int], places: Sequence[tuple[int, Place]]
) -> Iterator[tuple[Executor, dict[int, Place]]]:
    """Takes places of the batch that is traced, each after its episode's key, and cuts them into batches of their own.

    Each comes with an executor for statements that include `room_counts:filled`, and with its places by their
    numbers. The places of one episode stay together.
    """
    tracer.create_once("slots", "tracing/room_counts:slots", usable=as_list(usable))
    fill_rooms(tracer, ((number, key, place) for number, (key, place) in enumerate(places)))
    for table in ("usual_rooms", "room_sizes"):
        tracer.create(table, f"tracing/room_counts:{table}")
    sizes: dict[int, int] = dict(tracer.sql.rows("tracing/room_counts:place_sizes"))
    event_types, instances = len(tracer.names), sum(tracer.counts)
    most_extensions = max(_BATCH_EXTENSIONS, tracer.share * instances)
    most_slots = max(_BATCH_SLOTS, 4 * tracer.share * instances)
    first = extensions = slots = 0
    for last, (key, _) in enumerate(places):
        extensions += min(sizes.get(last, 0), event_types)
        slots += sizes.get(last, 0)
        is_full = extensions >= most_extensions or slots >= most_slots
        if last + 1 == len(places) or (is_full and places[last + 1][0] != key):
            key_type = integer_type((last - first + 1) * event_types)
            yield (
                tracer.sql.sharing(
                    first=first, last=last, key_type=key_type, event_types=event_types, instances=instances
                ),
                {number: places[number][1] for number in range(first, last + 1)},
            )
            first, extensions, slots = last + 1, 0, 0
