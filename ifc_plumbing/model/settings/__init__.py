"""Everything that the user can set. The fields are the keys of plumbing.toml; None takes a stated default."""

from dataclasses import dataclass, field
from typing import Literal, NewType

from ifc_plumbing.model.as_read import Use
from ifc_plumbing.model.settings.audit import AuditSettings
from ifc_plumbing.model.settings.cost import CostSettings
from ifc_plumbing.model.settings.equipment import EquipmentSettings
from ifc_plumbing.model.settings.fields import (
    Amount,
    Count,
    Fraction,
    Gradient,
    Pressure,
    Selector,
    Temperature,
    Velocity,
)
from ifc_plumbing.model.settings.overrides import (
    DeviceOverride,
    FixtureOverride,
    JoiningSettings,
    Lock,
    Pair,
    PipeOverride,
    SourceOverride,
    SystemOverride,
)
from ifc_plumbing.model.settings.scenarios import Scenario
from ifc_plumbing.model.units import UnitSystem

Method = Literal["uniform-friction", "velocity", "code-table", "least-cost"]
Friction = Literal["darcy-weisbach", "hazen-williams", "flamant", "fair-whipple-hsiao", "chezy-manning"]
FittingMethod = Literal["k", "equivalent-length", "percentage"]
Language = NewType("Language", str)  # the name of a folder under catalog/data/languages
ENGLISH = Language("en")  # in which every Phrase is written


@dataclass(frozen=True, kw_only=True)
class HydraulicSettings:
    friction: Friction | None = None
    fittings: FittingMethod | None = None
    fitting_allowance: Fraction | None = None
    age_years: Amount = 0.0
    cold_temperature_c: Temperature | None = None
    hot_temperature_c: Temperature | None = None
    meter_loss_pa: Pressure | None = None
    heater_loss_pa: Pressure | None = None
    filter_loss_pa: Pressure | None = None
    backflow_loss_pa: Pressure | None = None


@dataclass(frozen=True, kw_only=True)
class DemandSettings:
    building: str | None = None  # for codes whose peak flow depends on the kind of building
    dwellings: Count | None = None
    next_row_up: bool = False  # read a demand table at its next higher row rather than interpolating


@dataclass(frozen=True, kw_only=True)
class LimitSettings:
    max_static_pa: Pressure | None = None
    min_pressure_pa: Pressure | None = None
    cold_velocity_m_s: Velocity | None = None
    hot_velocity_m_s: Velocity | None = None
    return_velocity_m_s: Velocity | None = None
    fixture_velocity_m_s: Velocity | None = None
    friction_rate_pa_m: Gradient | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    code: str | None = None  # a built-in code's key, or the path of a code file
    method: Method | None = None
    use: Use | None = None
    material: str | None = None
    cold_material: str | None = None
    hot_material: str | None = None
    supply_pressure_pa: Pressure | None = None
    max_supply_pressure_pa: Pressure | None = None
    units: UnitSystem | None = None
    lang: Language = ENGLISH
    hydraulics: HydraulicSettings = field(default_factory=HydraulicSettings)
    demand: DemandSettings = field(default_factory=DemandSettings)
    limits: LimitSettings = field(default_factory=LimitSettings)
    joining: JoiningSettings = field(default_factory=JoiningSettings)
    equipment: EquipmentSettings = field(default_factory=EquipmentSettings)
    audit: AuditSettings = field(default_factory=AuditSettings)
    cost: CostSettings = field(default_factory=CostSettings)
    source: tuple[SourceOverride, ...] = ()
    system: tuple[SystemOverride, ...] = ()
    fixture: tuple[FixtureOverride, ...] = ()
    device: tuple[DeviceOverride, ...] = ()
    pipe: tuple[PipeOverride, ...] = ()
    lock: tuple[Lock, ...] = ()
    join: tuple[Pair, ...] = ()
    cut: tuple[Pair, ...] = ()
    ignore: tuple[Selector, ...] = ()
    scenario: tuple[Scenario, ...] = ()
