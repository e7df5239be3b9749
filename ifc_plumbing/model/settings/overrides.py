"""The user's last word on what the model means."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ifc_plumbing.model.as_read import FixtureKind, Kind, Use
from ifc_plumbing.model.settings.fields import Amount, Elevation, Flow, Length, Pressure, Selector, Volume


@dataclass(frozen=True, kw_only=True)
class SystemOverride(Selector):
    """The system of all that `name` matches: by the name of a system or layer, or else of an element."""

    kind: Literal["cold", "hot", "return", "potable", "other"]  # potable: hot or cold, as the heaters decide


@dataclass(frozen=True, kw_only=True)
class FixtureOverride(Selector):
    kind: FixtureKind | None = None
    flush_valve: bool | None = None
    use: Use | None = None
    load: Amount | None = None
    cold_load: Amount | None = None
    hot_load: Amount | None = None
    flow_m3_s: Flow | None = None
    continuous_flow_m3_s: Flow | None = None
    min_pressure_pa: Pressure | None = None
    hazard: Literal["none", "low", "high"] | None = None


@dataclass(frozen=True, kw_only=True)
class DeviceOverride(Selector):
    kind: Kind | None = None
    subtype: str | None = None
    loss_pa: Pressure | None = None
    k: Amount | None = None
    curve: Path | None = None
    setting_pa: Pressure | None = None
    low_level_m: Elevation | None = None
    high_level_m: Elevation | None = None
    volume_m3: Volume | None = None
    closed: bool | None = None


@dataclass(frozen=True, kw_only=True)
class SourceOverride(Selector):
    pressure_pa: Pressure | None = None
    max_pressure_pa: Pressure | None = None


@dataclass(frozen=True, kw_only=True)
class Lock(Selector):
    size: str | None = None  # None keeps the modelled size


@dataclass(frozen=True, kw_only=True)
class PipeOverride(Selector):
    material: str | None = None
    length_m: Length | None = None


@dataclass(frozen=True, kw_only=True)
class Pair:
    """Two elements, each by id or name pattern."""

    a: str
    b: str


@dataclass(frozen=True, kw_only=True)
class JoiningSettings:
    """Tolerances for joints found from geometry."""

    tolerance_m: Length | None = None
    fixture_reach_m: Length | None = None
