"""Checks what a message says, and leaves its wording free to change."""

import re


def assert_mentions(text, *facts):
    """The text holds each fact, in any order. A tuple stands for several, so that a table of cases can have both.

    A number must stand whole: `line 2` is not found in `line 25`, nor `1 row` in `21 rows`.
    """
    __tracebackhide__ = True
    wanted = [each for fact in facts for each in ((fact,) if isinstance(fact, str) else fact)]
    assert wanted and all(wanted), "There is no fact to look for."
    missing = [fact for fact in wanted if not re.search(_with_whole_numbers(fact), text)]
    assert not missing, f"{text!r} does not mention {missing}."


def numbers_in(text):
    """The numbers of a text as they are written, in their order."""
    return re.findall(r"\d+(?:[.,]\d+)*%?", text)


def _with_whole_numbers(fact):
    before = r"(?<![\d-])(?<!\d[.,])" if fact[0].isdigit() else ""
    after = r"(?![.,]?\d)" if fact[-1].isdigit() else ""
    return before + re.escape(fact) + after
