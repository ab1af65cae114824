"""Makes the tracer divide small data as it would divide large data."""

from umepi_db.tracing import crew, layout, tracer


def small_shards(monkeypatch, instances):
    monkeypatch.setattr(crew, "_LARGEST_SHARD", instances)


def small_batches(monkeypatch, rows):
    """Both of the episodes in one question, and of those in one statement."""
    monkeypatch.setattr(crew, "_LARGEST_BATCH", rows)
    monkeypatch.setattr(tracer, "_MOST_ROWS", 4 * rows)
    monkeypatch.setattr(tracer, "_MOST_ROWS_PER_INSTANCE", 0)


def cut_sequences(monkeypatch):
    """Every block is a lot of its own. Samples are made of lots, so this may change what a search picks."""
    monkeypatch.setattr(layout, "_LOT_POINTS", 1)
    monkeypatch.setattr(layout, "_LOT_MTDS", 0)


def divide_by_seed(monkeypatch, seed, rows):
    """For a test against an oracle: one shard, two that are tables, or several that are files."""
    if shards := seed % 3 * 2:
        cut_sequences(monkeypatch)
        small_shards(monkeypatch, -(-len({row[:3] for row in rows}) // shards))
