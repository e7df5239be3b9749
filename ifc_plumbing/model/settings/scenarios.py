"""Demand cases and simulations over time."""

from dataclasses import dataclass
from typing import Annotated, Literal

from ifc_plumbing.model.settings.fields import Amount, Between, Count, Duration, Flow, Pressure, Velocity, Volume

ScenarioKind = Literal[
    "design", "average-day", "maximum-day", "peak-hour", "fire-flow", "aged-pipes", "pump-out", "extended-period"
]  # fmt: skip
Factor = Annotated[float, Between(0, 100)]


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One case to run. `kind` chooses the demand and the limits; `age_years` and `closed` go with any kind."""

    kind: ScenarioKind = "design"
    name: str = ""
    # The average day is people × daily use, where they are given.
    people: Count | None = None
    daily_use_m3: Volume | None = None  # of one person
    max_day_factor: Factor | None = None  # over the average day
    peak_hour_factor: Factor | None = None  # over the maximum day
    demand_factor: Factor = 1.0  # on top of all that
    age_years: Amount | None = None
    closed: tuple[str, ...] = ()  # pipes, pumps and valves, by id or name pattern, as are the next two
    pumps: tuple[str, ...] = ()  # taken out one at a time; none: every pump that runs
    hydrants: tuple[str, ...] = ()  # opened one at a time; none: all
    fire_flow_m3_s: Flow | None = None
    min_pressure_pa: Pressure | None = None
    max_velocity_m_s: Velocity | None = None
    # Extended period.
    duration_s: Duration | None = None
    pattern: tuple[Factor, ...] = ()  # demand multipliers, hour by hour
    chlorine_mg_l: Amount | None = None  # at the sources
    bulk_decay_per_day: Amount | None = None
