import pytest
from facts import assert_mentions
from hypothesis import given
from hypothesis import strategies as st

from umepi_db import InputError
from umepi_db.core.episode_reader import EpisodeReader
from umepi_db.core.episode_text import format_episode
from umepi_db.core.labels import Labels

LABELS = {"1": "Red, big", "2": "Bag", "3": "Bag", "4": '12" pot', "5": "two\nlines"}
READER = EpisodeReader(["A", "B", "C", "C++", "+1", "x → y", "salt + pepper", *LABELS], Labels(LABELS))


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        ("A + B → C", [["A", "B"], ["C"]]),
        ("B+A->C", [["A", "B"], ["C"]]),
        ("A\nB\n→\nC\n", [["A", "B"], ["C"]]),
        ("A\r\nB\r\n↔\r\nC", [["A", "B"], ["C"]]),
        ("{A, B} → C", [["A", "B"], ["C"]]),
        ("C++ + A → C++", [["A", "C++"], ["C++"]]),
        ("C++\nA", [["A", "C++"]]),
        ("x → y → salt + pepper + A", [["x → y"], ["A", "salt + pepper"]]),
        ('"x → y" → A', [["x → y"], ["A"]]),
        ('Red, big + Bag (3) → 12" pot', [["1", "3"], ["4"]]),
        ('{"Red, big", Bag (2)} -> "12"" pot"', [["1", "2"], ["4"]]),
        (r"two\x0alines → A", [["5"], ["A"]]),
        (r'"two\nlines" -> A', [["5"], ["A"]]),
        ("A + new one → F++", [["A", "new one"], ["F++"]]),
        ("+44 -> A", [["+44"], ["A"]]),
    ],
)
def test_what_is_typed_or_copied(text, steps):
    assert READER.read(text) == (steps, None)


@pytest.mark.parametrize(
    ("text", "problem"),
    [("A + A", "same event twice"), ("{A, B → C", "expected ',' or '}'"), ("", "expected an event"), ('"A', "quote")],
)
def test_what_cannot_be_read(text, problem):
    with pytest.raises(InputError, match=problem):
        READER.read(text)


@pytest.mark.parametrize(
    ("text", "chosen", "other"),
    [
        ("A + B", '"A + B"', '{"A", "B"}'),
        ("A → B", '"A → B"', '"A" -> "B"'),
        ("A + B → C", '"A + B" -> "C"', '{"A", "B"} -> "C"'),
        ("C", '"C"', '"D"'),
    ],
)
def test_an_event_of_that_name_comes_first_and_the_other_meaning_is_offered(text, chosen, other):
    labels = {"D": "C", "C": "E"} if text == "C" else {}
    reader = EpisodeReader(["A", "B", "C", "D", "A + B", "A → B"], Labels(labels))
    assert_mentions(reader.read(text).note, repr(text), f"read as {chosen}", f"mean {other}")
    for exact in (chosen, other):
        steps, note = reader.read(exact)
        assert (format_episode(steps, quote_all=True), note) == (exact, None)


NAMES = st.text('ab+→↔->{}," \n', min_size=1, max_size=5).filter(lambda name: name == name.strip())


@given(st.lists(st.sets(NAMES, min_size=1, max_size=3).map(sorted), min_size=1, max_size=3), st.sets(NAMES))
def test_the_usual_notation_means_the_same_whatever_else_the_dataset_holds(steps, others):
    reader = EpisodeReader(others.union(*steps), Labels(dict(zip(sorted(others), steps[0], strict=False))))
    assert reader.read(format_episode(steps)).steps == steps


def test_a_very_long_episode():
    names = [f"e{number:04}" for number in range(2000)]
    assert EpisodeReader(names, Labels()).read(" + ".join(names)).steps == [names]
