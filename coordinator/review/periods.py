"""Days and weeks as the shop counts them: a night shift belongs to the day on which it began."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from blackboard.errors import BadInput
from blackboard.stored.shop import Shop
from coordinator.times.clock import zone_of

_DAY = timedelta(days=1)


class Period(NamedTuple):
    first_day: date
    last_day: date
    begins: float  # seconds since 1970
    ends: float

    def holds(self, moment: float) -> bool:
        """What ends on the stroke of midnight belongs to the day that ends with it."""
        return self.begins < moment <= self.ends


def period_of(shop: Shop, day: date, *, week: bool) -> Period:
    """A week runs from Monday."""
    if not 1971 <= day.year <= 2200:
        raise BadInput(f"there is no review of {day}; name a day like 2027-03-01")
    first = day - day.weekday() * _DAY if week else day
    last = first + 6 * _DAY if week else day
    return Period(first, last, _beginning(shop, first), _beginning(shop, last + _DAY))


def day_of(shop: Shop, moment: float) -> date:
    day = datetime.fromtimestamp(moment, zone_of(shop)).date()
    return day if _beginning(shop, day) < moment else day - _DAY


def _beginning(shop: Shop, day: date) -> float:
    eve, minutes = day - _DAY, 24 * 60
    if calendar := shop.calendar:
        usual = () if str(eve) in calendar.holidays else calendar.hours[eve.weekday()]
        minutes = max([minutes, *(end for _, end in calendar.dates.get(str(eve), usual))])
    return (datetime.combine(eve, time(), zone_of(shop)) + timedelta(minutes=minutes)).timestamp()
