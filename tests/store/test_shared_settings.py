"""Settings of the whole process, which loads in several threads share."""

import contextlib
import csv

from umepi_db.sources.files.decode import LONGEST_LINE
from umepi_db.sources.readers.long_fields import long_fields


def test_the_load_that_ends_first_leaves_long_fields_to_the_other():
    callers = csv.field_size_limit()
    with contextlib.ExitStack() as first:
        first.enter_context(long_fields())
        with long_fields():
            first.close()
            assert csv.field_size_limit() == LONGEST_LINE
    assert csv.field_size_limit() == callers
