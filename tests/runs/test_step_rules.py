"""Rules for steps belong to the run: they are checked, stored, inherited and named."""

import cases
import pytest
from facts import assert_mentions
from report.conftest import content_of

import umepi_db

RULE = {"mtd": 9, "min_gap": 2, "max_gap": 4, "without": "paid"}
FINES = {"late": "fine . . sent", "paid": "fine paid . sent", "soon": "fine sent . sent", "slow": "fine . . . . . sent"}


@pytest.fixture
def fines(db):
    steps = ((key, time, event) for key, text in FINES.items() for time, event in enumerate(text.split()))
    cases.load(db, [(*row, 1) for row in steps if row[2] != "."])
    return db


def test_every_reader_of_a_run_follows_its_rules_and_names_them(fines, tmp_path):
    run = fines.match("fine -> sent", **RULE)
    assert run.occurrences(1).select("sequence", "step_times").rows() == [("late", [0, 3]), ("soon", [0, 3])]
    assert run.features().rows() == [("late", 1), ("paid", 0), ("slow", 0), ("soon", 1)]
    assert (fines.explain(1).support, fines.explain(1).usual_gaps) == (2, [(3, 3)])
    assert run.rules().select("attempts", "completed").rows() == [(4, 2)]
    assert run.next(lapsed=True).select("sequence", "deadline").sort("sequence").rows() == [("paid", 1), ("slow", 4)]
    assert fines.runs().select("min_gap", "max_gap", "adjacent", "without").rows() == [(2, 4, False, ["paid"])]
    assert_mentions(str(run), "2 to 4 after", "no 'paid' between")
    fines.report(tmp_path / "run.html")
    page = content_of(tmp_path / "run.html")
    for text in (page["headline"], page["shortList"]["findings"][0]["sentence"]):
        assert_mentions(text, "2 time steps to 4 time steps", "no 'paid'")
    assert page["parameters"].items() >= {"Min gap": "2", "Without": "paid"}.items()


def test_match_inherits_each_rule_that_is_not_given(fines):
    fines.mine(top_k=1, min_length=2, min_support=2, **RULE)
    assert fines.match(run=1).episodes().select("episode", "support").rows() == [("fine -> sent", 2)]
    wider = fines.match(run=1, max_gap=9)
    assert wider.episodes().select("support", "verdict").rows() == [(3, None)]
    assert (wider.parameters["min_gap"], wider.parameters["without"]) == (2, ["paid"])
    assert fines.match("fine -> sent", mtd=9).episodes()["support"].to_list() == [4]


def test_the_commands_name_the_rules(cli, tmp_path):
    (tmp_path / "log.csv").write_text("time,event\n1,A\n2,B\n3,A\n")
    cli("load", "log.csv")
    for command in (["mine", "--top-k", 9, "--mtd", 5, "--adjacent"], ["explain", "A -> B"], ["next"], ["rules"]):
        done = cli(*command)
        assert "very next time point" in done.stdout + done.stderr
    assert cli("runs").stdout.splitlines()[0].split()[-2:] == ["kind", "adjacent"]


@pytest.mark.parametrize(
    ("options", "facts"),
    [
        ({"min_gap": 5, "max_gap": 4}, ("min_gap", "max_gap", "longer")),
        ({"min_gap": 10}, ("min_gap", "mtd", "longer")),
        ({"max_gap": 10}, ("max_gap", "mtd", "Raise")),
        ({"max_gap": 0}, ("max_gap=0", "order_by", "row_order")),
        ({"mtd": 0, "adjacent": True}, ("mtd=0", "order_by")),
        ({"max_gap": "2d"}, ("max_gap", "plain integers")),
        ({"without": "payd"}, ("no event 'payd'", "'paid'")),
        ({"adjacent": True, "shape": "simultaneous"}, ("one step only", "adjacent")),
        ({"max_gap": 2, "closed": True}, ("closed=True", "max_gap", "changes the gaps")),
        ({"without": "paid", "bound": "opt"}, ("bound='opt'", "without", "paper")),
    ],
)
def test_what_contradicts_itself_is_refused(fines, options, facts):
    with pytest.raises(umepi_db.InputError) as refused:
        fines.mine(**{"top_k": 3, "mtd": 9} | options)
    assert_mentions(str(refused.value), facts)


def test_a_list_that_the_rules_did_not_touch_says_so(db):
    others = [(f"s{key}", day, f"e{(key * 7 + day) % 40}", 1) for key in range(60) for day in (9, 18)]
    cases.load(db, others + [(f"s{key}", key % 5, name, 1) for key in range(0, 60, 2) for name in "AB"])
    run = db.discover(mtd=3, min_gap=2)
    assert run.episodes()["episode"].to_list() == ["{A, B}"]
    assert_mentions(" ".join(run.warnings), "one step only", "shape='serial'")


@pytest.mark.parametrize("negated", ["!paid", "¬paid", "NOT paid", "! paid"])
def test_a_negated_step_is_pointed_to_without(fines, negated):
    for ask in (fines.match, fines.explain):
        with pytest.raises(umepi_db.InputError, match="without='paid'"):
            ask(f"fine -> {negated} -> sent", mtd=9)


def test_an_event_whose_name_starts_like_a_negation_is_an_event(db):
    cases.load(db, [("a", 1, "paid", 1), ("a", 2, "not paid", 1)])
    assert db.match("paid -> not paid", mtd=1).episodes()["support"].to_list() == [1]
