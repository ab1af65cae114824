import pytest

from umepi_db.core.terms import sequence_noun


@pytest.mark.parametrize(
    ("column", "noun"),
    [
        *((column, "customer") for column in ("CustomerID", "customer_no", "Customer ID", "customers", "CUSTOMERID")),
        ("case:concept:name", "case"),
        ("user_session", "session"),
        *((column, "sequence") for column in (None, "sequence", "id", "Kundennummer", "<b>", "store_region")),
    ],
)
def test_sequences_are_called_by_their_column_where_that_reads_well(column, noun):
    assert sequence_noun(column) == noun
