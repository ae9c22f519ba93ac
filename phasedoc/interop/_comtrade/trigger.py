"""The trigger's time, from the two dates in the header."""

import re
from datetime import date

from phasedoc import _doubts

_MOMENT = re.compile(
    r"(\d{1,4})[/.-](\w{1,3})[/.-](\d{1,4})[, T]+(\d\d?): ?(\d\d?): ?(\d\d?(?:\.\d*)?)", re.ASCII
)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_ORDERS = ((2, 1, 0), (2, 0, 1), (0, 1, 2))  # where the year, the month and the day stand


def seconds(start: str, trigger: str, duration: float) -> float | None:
    """Return the seconds from `start` to `trigger`, or warn if that is not within the record."""
    first, second = _MOMENT.fullmatch(start), _MOMENT.fullmatch(trigger)
    if first and second:
        clock = _clock(second) - _clock(first)
        # Only the days between the dates matter. Their order is the one that fits the record.
        for days in _days(first.groups()[:3], second.groups()[:3]):
            delay = round(86400 * days + clock, 9)
            if 0 <= delay <= duration + 1e-6:
                return delay
    _doubts.warn(
        f"the record has no usable trigger, so .trigger is None: {trigger[:60]!r} is not a time"
        f" within the {duration:g} s that start at {start[:60]!r}"
    )
    return None


def _clock(moment: re.Match[str]) -> float:
    """Return the seconds since midnight, or NaN if no clock shows this time."""
    hour, minute, second = map(float, moment.groups()[3:])
    valid = hour < 24 and minute < 60 and second < 61
    return 3600 * hour + 60 * minute + second if valid else float("nan")


def _days(first: tuple[str, ...], second: tuple[str, ...]) -> list[int]:
    """Return the days from one date to the other, for each order in which both are dates."""
    if first == second:
        return [0]
    found = []
    for order in _ORDERS:
        try:
            found.append((_date(second, order) - _date(first, order)).days)
        except ValueError:
            continue
    return sorted(found, key=abs)


def _date(fields: tuple[str, ...], order: tuple[int, int, int]) -> date:
    year, month, day = (fields[k].lower() for k in order)
    century = 0 if len(year) > 2 else 1900 if int(year) >= 70 else 2000
    number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month)
    return date(century + int(year), number, int(day))
