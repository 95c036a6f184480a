"""A plan as one HTML file, with no script and nothing to fetch."""

from datetime import datetime

from jinja2 import Environment, PackageLoader, StrictUndefined

from coordinator.analysis.wording import counted
from coordinator.plans import Plan
from coordinator.reports.facts import facts_of
from coordinator.reports.gantt import bands_of, legend_of
from coordinator.reports.loading import by_workstation, loading_lists
from coordinator.reports.summary import changeovers, queues_of


def page_of(plan: Plan) -> str:
    templates = Environment(
        loader=PackageLoader("coordinator.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"counted": counted, "changeovers": changeovers}
    rows = (*plan.assignments, *plan.unplanned, *plan.cancelled)
    crowded = plan.bottleneck.workstations
    return templates.get_template("report.html").render(
        plan=plan,
        written=f"{datetime.now().astimezone():%Y-%m-%d %H:%M %Z}",
        batches=list(dict.fromkeys(row.batch for row in rows)),
        facts=facts_of(plan),
        queues=queues_of(plan),
        crowded=crowded if len(crowded) < len(plan.workstations) else [],
        legend=legend_of(plan),
        bands=bands_of(plan),
        openings=loading_lists(plan),
        loaded=by_workstation(plan, "loaded"),
        painted=by_workstation(plan, "painted", "unloaded"),
    )
