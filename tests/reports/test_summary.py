from coordinator.reports.facts import facts_of
from coordinator.reports.summary import summary
from coordinator.running.embedded import plan_parts
from tests.reports.helpers import kitchens_plan
from tests.support.cases import door, doors, shop_of


def test_each_order_has_its_time_and_the_late_ones_come_first():
    headlines, orders, *_ = summary(kitchens_plan()).split("\n\n")
    assert (
        "Expected finish: Tue 02 Mar 09:00." in headlines and "Stops: W1 from Mon 01 Mar 12:00 to 13:00." in headlines
    )
    assert "Orders with a due time: 1 on time, 1 late; the worst by 1 h" in headlines
    late, on_time = orders.splitlines()[1:]
    assert late.startswith("K2") and "Tue 02 Mar 09:00" in late and late.endswith("1 h late")
    assert on_time.startswith("K1") and "Mon 01 Mar 12:00" in on_time


def test_300_orders_take_a_few_lines_and_hide_no_late_one():
    parts = [door(f"p{n}", order=f"K{n}", due_cycle=1 if n > 279 else 300) for n in range(300)]
    orders = summary(plan_parts(shop_of("W1"), parts)).split("\n\n")[1].splitlines()
    assert len(orders) == 17 and all(line.endswith("late") for line in orders[1:-1])
    assert orders[-1] == "and 285 more orders, 4 late, the last ready by cycle 300; --out and --json have them all"


def test_without_a_calendar_or_orders_there_is_no_clock_time_and_no_table_of_them():
    plan = plan_parts(shop_of("W1", cycle_seconds=3630), doors("p", 57))
    left = "57 h 29 min, at 3630 s a cycle and not counting breaks or nights"
    assert f"Working time left: {left}." in summary(plan) and facts_of(plan)["Working time left"] == left
    assert "finish:" not in summary(plan) and "order" not in summary(plan)
