from types import SimpleNamespace

import pytest

from umepi_db.core.terms import Terms
from umepi_db.kinds.sentences import in_words
from umepi_db.runs.page import Finding


@pytest.mark.parametrize(
    ("steps", "swapped", "said"),
    [
        ("AB", 1, "The other way round they occur once."),
        ("AB", 2, "The other way round they occur 2 times."),
        ("ABC", 1, "With two steps swapped they occur at most once."),
        ("ABC", 2, "With two steps swapped they occur up to 2 times."),
    ],
)
def test_one_time_is_once(steps, swapped, said):
    data, columns = SimpleNamespace(sequences=1, time_unit=None), {"swapped_support": swapped, "ordered": True}
    finding = Finding(data, Terms(has_amounts=False), "", [[event] for event in steps], 0, 1, 1, 1, None, columns)
    assert in_words(finding, tells_lift=False).startswith(f"These come in this order once. {said}")
