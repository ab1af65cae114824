"""Sees to it that the store holds the data that a run stands on, if need be as a hidden dataset."""

from dataclasses import replace

from umepi_db.store import kept, schema
from umepi_db.store.base import Session
from umepi_db.store.datasets import Dataset, dataset_as_of
from umepi_db.store.snapshot import Snapshot

_TABLES = ("source_points", "source_event_types", "source_labels")


def fingerprint_of(snapshot: Snapshot) -> str | None:
    """Only a slice has one."""
    if not snapshot.is_fresh_slice:
        return None
    values = {"decimals": snapshot.data.decimals, "kept_json": kept.to_json(snapshot.data.kept)}
    return str(snapshot.work.row("store/copies:fingerprint", **values)[0])


def stored_data(store: Session, data: Dataset, fingerprint: str | None) -> Dataset:
    """A copy is made of a slice, and of a dataset that was replaced, refreshed or dropped during the search."""
    is_there = bool(store.rows("store/datasets:has_load", load_id=data.load_id))
    if is_there and not fingerprint:
        return data
    for (load_id,) in store.rows("store/copies:twin", parent_id=data.dataset_id, fingerprint=fingerprint):
        return dataset_as_of(store, load_id) or data
    store.carry(*_TABLES, "slice_lines" if fingerprint else "source_events")
    copy = replace(
        data,
        dataset_id=schema.next_id(store, "dataset"),
        load_id=schema.next_id(store, "load"),
        parent_id=data.dataset_id,
        kept=data.kept if is_there else (),  # their values may have gone with the load
    )
    values = {
        "total_utility": f"{copy.total_utility:f}",
        "kept_json": kept.to_json(copy.kept),
        "slice": bool(fingerprint),
        "has_amounts": store.work.execute("facts", "FROM source_facts")[0][0],
    }
    store.rows("store/copies:store", **vars(copy) | values, fingerprint=fingerprint if is_there else None)
    return copy
