"""The helper that other tests rely on to tell a right message from a wrong one."""

import pytest
from facts import assert_mentions, numbers_in

MESSAGE = "a.csv, line 25: 1,021 rows are worth -7.5 (30%)."


def test_facts_are_found_in_any_order():
    assert_mentions(MESSAGE, "1,021 rows", ("line 25", "a.csv"), "-7.5")
    assert numbers_in(MESSAGE) == ["25", "1,021", "7.5", "30%"]


@pytest.mark.parametrize("fact", ["line 2", "21 rows", "021 rows", "worth -7", "7.5", "b.csv", "", ("a.csv", "b.csv")])
def test_a_wrong_fact_or_a_part_of_a_number_is_not_found(fact):
    with pytest.raises(AssertionError):
        assert_mentions(MESSAGE, "line 25", fact)
