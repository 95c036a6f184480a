"""The line for Prometheus."""

from collections.abc import Iterator, Mapping

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CollectorRegistry, Histogram, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from blackboard.errors import PaintlineError
from coordinator.floor.rack import Rack, rack_of
from coordinator.web.lookout import Sight
from coordinator.web.site import Site

SETTLE_BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


def routes(site: Site) -> APIRouter:
    router, registry = APIRouter(tags=["line"]), CollectorRegistry()
    registry.register(_LineCollector(site))
    text = "From a negotiation's first entry in the trace until it settled."
    site.traffic.on_settled = Histogram(
        "paintline_settle_seconds", text, buckets=SETTLE_BUCKETS, registry=registry
    ).observe

    @router.get("/metrics", response_class=PlainTextResponse)
    def metrics() -> Response:
        """Prometheus metrics. While the line cannot be read, its figures are left out."""
        return Response(generate_latest(registry), media_type="text/plain; version=0.0.4")

    return router


class _LineCollector(Collector):
    def __init__(self, site: Site) -> None:
        self._site = site

    def collect(self) -> Iterator[Metric]:
        try:
            sight = self._site.lookout.look()
            rack = self._site.lookout.consult(lambda desk: rack_of(desk.board.line, desk.now()))
        except PaintlineError:
            sight = None
        yield _gauge("blackboard_up", "Whether the line can be read.", sight is not None)
        yield _gauge("broker_up", "Whether the traffic can be heard.", self._site.broker_trouble is None)
        if sight:
            yield from _figures(sight)
            yield from _rack_figures(rack)


def _figures(sight: Sight) -> Iterator[Metric]:
    line = sight.overview
    messages = CounterMetricFamily("paintline_messages", "Messages between agents.", labels=["type"])
    for name, total in line.messages.items():
        messages.add_metric([name], total)
    yield messages
    queues = GaugeMetricFamily("paintline_queue_length", "Unpainted parts.", labels=["workstation", "state"])
    for booth in line.workstations:
        queues.add_metric([booth.name, "loaded"], booth.loaded)
        queues.add_metric([booth.name, "planned"], booth.planned)
    yield queues
    yield _gauge("live_agents", "Agents that hold a lease.", len(sight.live))
    yield _gauge("settled", "Whether the plan has settled.", line.settled)
    yield _gauge("cycle", "Machine cycles that have ended.", line.cycle)
    yield _gauge("makespan_cycles", "The last cycle of the plan.", line.makespan)
    yield _gauge("lower_bound_cycles", "No plan ends before this cycle.", line.lower_bound)
    yield _gauge("lateness_cycles", "The most cycles by which a part is painted after it is due.", sight.plan.lateness)
    yield _gauge("late_orders", "Unfinished orders that are expected after they are due.", line.late_orders)
    yield _gauge("changeovers", "Changes of operation in the plan.", sight.plan.changeovers)
    yield _gauges("parts", "Parts that are not archived.", "state", line.parts)
    states = [booth.state for booth in line.workstations]
    counts = {state: states.count(state) for state in ("working", "down", "silent")}
    yield _gauges("workstations", "Workstations of the shop.", "state", counts)
    yield _gauges("tool_copies", "Working copies in the magazine.", "tool", {t.name: t.copies for t in line.tools})


def _rack_figures(rack: Rack) -> Iterator[Metric]:
    yield _gauge("rack_doors", "Doors that have a place on the rack in the cycle in progress.", rack.taken)
    yield _gauge("rack_wet_doors", "Doors whose latest coat is not dry.", sum(not door.dry for door in rack.doors))
    yield _gauge("rack_peak_doors", "The most doors that the plan has on the rack from now on.", rack.peak)
    if rack.places is not None:
        yield _gauge("rack_places", "The doors that the rack holds.", rack.places)


def _gauge(name: str, text: str, value: float) -> Metric:
    return GaugeMetricFamily(f"paintline_{name}", text, value=float(value))


def _gauges(name: str, text: str, label: str, values: Mapping[str, int]) -> Metric:
    family = GaugeMetricFamily(f"paintline_{name}", text, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family
