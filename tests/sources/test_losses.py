"""Negative utilities: set aside with a warning, or kept."""

from decimal import Decimal

from facts import assert_mentions

LARGEST = 2**63 - 1


def totals(*amounts):
    return "time,event,utility\n" + "".join(f"{time},A,{amount}\n" for time, amount in amounts)


def test_the_warning_names_the_flag_and_the_amount(load):
    summary = load.text("time,event,quantity,unit_utility\n1,A,2,5\n2,A,3,-1.25\n3,A,1,(2)\n4,A,0,-9\n")
    assert (summary.total_utility, summary.loss_rows) == (10, 0)
    _, warning = summary.warnings
    assert_mentions(warning, "losses of 5.75", "2 rows", "`losses='keep'`")
    assert "losses='keep'" in load.refusal(totals((1, -1)))


def test_losses_add_up_as_they_are(load):
    summary = load.text(totals((1, 5), (1, -5), (2, -7.25), (3, 1)), losses="keep")
    assert load.events() == [(1, "A", "0"), (2, "A", "-7.25"), (3, "A", "1")]
    assert (summary.total_utility, summary.loss_rows, summary.loss_utility) == (-6.25, 2, -12.25)
    assert "  losses   2 rows kept, worth -12.25" in str(summary).split("\n")
    assert summary.warnings == ()


def test_a_loss_rounds_like_its_gain(load):
    load.text(
        "time,event,quantity,unit_utility\n1,A,0.5,0.000003\n2,A,0.5,-0.000003\n3,A,0.4,-0.000001\n", losses="keep"
    )
    assert load.events("time, utility") == [(1, "0.000002"), (2, "-0.000002"), (3, "0")]


def test_a_price_list_and_spmf_may_hold_losses(load):
    prices = load.write("prices.csv", "A,-1.5\nB,2\n")
    events = "time,event,quantity\n1,A,2\n1,B,1\n2,A,-1\n"
    assert "losses of 3 in 1 row" in load.text(events, utilities=prices).warnings[-1]
    assert load.text(events, utilities=prices, losses="keep").set_aside == {"quantity of zero or less": 1}
    assert load.events() == [(1, "A", "-3"), (1, "B", "2")]
    assert load.text("1 2:-3:-5 2\n2:4:4\n", "data.txt", losses="keep").warnings == ()
    assert load.events() == [(1, "1", "-5"), (1, "2", "2"), (2, "2", "4")]


def test_the_total_can_fall_with_an_append(load):
    load.text(totals((1, 10)))
    for time, amount, total in [(2, "-12.5", "-2.5"), (3, "1", "-1.5"), (1, "-10", "-11.5")]:
        assert load.text(totals((time, amount)), append=True, losses="keep").total_utility == Decimal(total)
    assert load.rows("SELECT sum(utility) FROM umepi.events") == load.rows("SELECT total_utility FROM umepi.datasets")


def test_the_limit_holds_on_both_sides_whatever_the_total(load):
    assert load.text(totals((1, -LARGEST), (2, -LARGEST), (3, LARGEST)), losses="keep").total_utility == -LARGEST
    assert load.text(totals((1, LARGEST), (1, LARGEST), (1, -LARGEST)), losses="keep").total_utility == LARGEST
    for sign in (1, -1):
        content = totals((1, sign * LARGEST), (1, sign), (2, -sign * LARGEST))
        assert "beyond the limit" in load.refusal(content, losses="keep")


def test_a_huge_loss_that_is_set_aside_fails_no_load(load):
    assert load.text(f"time,event,quantity,unit_utility\n1,A,1,1\n2,A,{LARGEST},-{LARGEST}\n").total_utility == 1
