"""The demand on a site main."""

from typing import NamedTuple

from ifc_plumbing.model.units import DAY


class SiteDemand(NamedTuple):
    """The demand of a site on its three design days, in m³/s."""

    average_day: float
    maximum_day: float
    peak_hour: float


def site_demand(people: float, daily_use_m3: float, max_day_factor: float, peak_hour_factor: float) -> SiteDemand:
    """Average day = people × use; maximum day = that × 1.5 to 2.5; peak hour = maximum day × 1.5 to 3.

    >>> from ifc_plumbing.model.units import GALLON, GPM
    >>> [round(flow / GPM) for flow in site_demand(3500, 100 * GALLON, 2, 2.5)]
    [243, 486, 1215]
    """
    average = people * daily_use_m3 / DAY
    return SiteDemand(average, average * max_day_factor, average * max_day_factor * peak_hour_factor)
