"""Prepares to count the events in the rooms of episodes. These counts tell a search which event to add next."""

from collections.abc import Iterator, Sequence

from umepi_db.runtime.templates import as_list
from umepi_db.store.snapshot import integer_type
from umepi_db.tracing.rooms import Place, fill_rooms
from umepi_db.tracing.tracer import Tracer

# One statement counts about this many different extensions at most, or as many as the data has instances.
_BATCH_EXTENSIONS = 2_000_000
# It also reads about this many instances at most, or four times those of the data, so that progress shows often.
_BATCH_SLOTS = 20_000_000


def counting_batches(
    tracer: Tracer, usable: Sequence[int], places: Sequence[tuple[int, Place]]
) -> Iterator[tuple[dict[str, object], dict[int, Place]]]:
    """Cuts the work into batches that each suit one statement. The places of one episode stay together.

    `places` pairs each place with the key that its episode has in `traced`. Each batch is a pair too: the values that
    `room_counts:filled` needs, and the batch's places by their index in `places`.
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
            values: dict[str, object] = {
                "first": first,
                "last": last,
                "key_type": integer_type((last - first + 1) * event_types),
                "event_types": event_types,
                "instances": instances,
            }
            yield values, {number: places[number][1] for number in range(first, last + 1)}
            first, extensions, slots = last + 1, 0, 0
