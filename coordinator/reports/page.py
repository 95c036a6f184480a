"""A plan as one HTML file, with no script and nothing to fetch."""

from datetime import datetime
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from coordinator.floor.order_book import lateness_text, order_book
from coordinator.plans.plan import Plan, Stopped
from coordinator.plans.time_words import starts_of, words_of
from coordinator.plans.wording import change_text, counted, cycles_text, time_text
from coordinator.reports.facts import facts_of
from coordinator.reports.gantt import bands_of, legend_of
from coordinator.reports.loading import QueuedChange, changes_of, in_queue_order, in_the_queues, loading_lists
from coordinator.reports.orders import has_orders
from coordinator.reports.summary import busy_cycles, changeovers, done_text, has_coats, queues_of


@cache  # compiling the templates takes longer than filling them
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("coordinator.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"counted": counted, "changeovers": changeovers, "busy": busy_cycles, "time": time_text}
    templates.tests |= {
        "change": lambda step: isinstance(step, QueuedChange),
        "stop": lambda step: isinstance(step, Stopped),
    }
    templates.globals |= {"change_text": change_text, "cycles_text": cycles_text, "lateness_text": lateness_text}
    templates.globals["done_text"] = done_text
    return templates


def page_of(plan: Plan) -> str:
    legend, changes = legend_of(plan), changes_of(plan)
    rows = (*plan.assignments, *plan.unplanned, *plan.cancelled)
    crowded = plan.bottleneck.workstations
    return (
        _templates()
        .get_template("report.html")
        .render(
            plan=plan,
            words=words_of(plan),
            written=f"{datetime.now().astimezone():%Y-%m-%d %H:%M %Z}",
            batches=list(dict.fromkeys(row.batch for row in rows)),
            facts=facts_of(plan),
            queues=queues_of(plan),
            crowded=crowded if len(crowded) < len(plan.workstations) else [],
            has_orders=has_orders(plan),
            has_coats=has_coats(plan),
            has_lengths=any(row.cycles[1:] for row in plan.assignments),
            orders=order_book(plan).orders,
            dues={order.order: order.due_cycle for order in plan.orders if order.due_cycle is not None},
            legend=legend,
            cell_em=0.6 + 0.9 * max((len(key.mark) for key in legend.values()), default=1) + 0.5 * has_coats(plan),
            changes=changes,
            instant={(change.workstation, change.cycle) for change in changes if not change.cycles},
            starts=starts_of(plan),
            bands=bands_of(plan),
            openings=loading_lists(plan),
            loaded=in_the_queues(plan),
            painted=in_queue_order(plan, (row for row in plan.assignments if row.state in ("painted", "unloaded"))),
        )
    )
