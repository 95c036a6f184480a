"""The events that can be reported as they are. Each gets a route, and a line in the event file."""

from coordinator.floor.event import Event
from coordinator.floor.events.archive import Archive
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.decisions import PartCancel, PartMove, PartReject, PartUrgent
from coordinator.floor.events.equipment import ToolSet
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.holds import OrderHold, OrderResume, PartHold, PartResume
from coordinator.floor.events.orders import BatchCancel, OrderCancel, OrderDue
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.scans import PartLoad, PartUnload
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.events.undo import Undo

# `Init` and `Inject` are missing, since their records are made from files.
EVENTS: tuple[type[Event], ...] = (
    *(Gate, Advance, PartDone, PartLoad, PartUnload),
    *(StationDown, StationUp, ToolSet),
    *(PartReject, PartMove, PartCancel, PartUrgent, PartRepaint, PartHold, PartResume),
    *(OrderDue, OrderCancel, OrderHold, OrderResume, BatchCancel),
    *(Undo, Archive),
)
