"""The episodes of a `discover` run in plain words, for a reader who has not seen the tool."""

from decimal import Decimal

from umepi_db.core.wording import amount, counted, rough_duration, roughly
from umepi_db.report.traces import Trace
from umepi_db.store.datasets import Dataset


def sentence(data: Dataset, steps: int, utility: Decimal, support: int, lift: float | None, trace: Trace) -> str:
    """It stands under the episode's steps, and so does not name them."""
    text = f"These {'come together' if steps == 1 else 'come in this order'} {counted(support, 'time')}"
    if data.sequences > 1:
        text += f", in {trace.sequences:,} of {data.sequences:,} sequences"
    if lift is not None:
        text += f": {roughly(lift)} times as often as by chance"
    text += f". They {'lose' if utility < 0 else 'are worth'} {rounded(abs(utility))} in all"
    if steps > 1:
        text += f", and typically take {rough_duration(trace.median_duration, data.time_unit)} from first to last"
    return text + "."


def rounded(value: Decimal) -> str:
    """Whole from 100 up, where decimals only get in a reader's way."""
    return amount(round(value) if abs(value) >= 100 else value)
