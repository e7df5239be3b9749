"""Results, field for field as in results.json. Keys carry their unit."""

from dataclasses import dataclass, field

from ifc_plumbing.model.results.cost import Cost
from ifc_plumbing.model.results.devices import DeviceResult
from ifc_plumbing.model.results.findings import Assumption, Finding, Reference
from ifc_plumbing.model.results.network import (
    CriticalPath,
    FixtureResult,
    JointResult,
    NodeResult,
    OutletResult,
    PartResult,
    PipeResult,
    SourceResult,
)
from ifc_plumbing.model.results.scenarios import ScenarioResult
from ifc_plumbing.model.settings.audit import FAILING, FailOn
from ifc_plumbing.model.units import UnitSystem

FORMAT = 1


@dataclass(slots=True, kw_only=True)
class Basis:
    """What the run was asked to do, and by which methods."""

    command: str = ""
    version: str = ""
    models: list[str] = field(default_factory=list)  # file names
    units: UnitSystem = "si"
    lang: str = "en"
    fail_on: FailOn = "error"
    site_network: bool = False  # an EPANET network, whose outlets are junctions
    code: str | None = None
    code_name: str | None = None
    load_unit: str | None = None
    method: str | None = None
    friction: str | None = None
    fittings: str | None = None
    max_static_kpa: float | None = None
    kpa_per_m: float | None = None  # turns heads into pressures
    friction_rate_kpa_m: float | None = None
    saving_over_uniform_friction: float | None = None  # as a fraction, from least-cost sizing
    storeys: dict[str, float] = field(default_factory=dict)  # elevation in m, lowest first
    scope: list[str] = field(default_factory=list)  # the conditions of docs/rules.md that held
    references: list[Reference] = field(default_factory=list)


@dataclass(slots=True, kw_only=True)
class Results:
    format: int = FORMAT
    basis: Basis = field(default_factory=Basis)
    assumptions: list[Assumption] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    checked: list[str] = field(default_factory=list)  # the ids of the rules that ran
    fixed: list[Finding] | None = None  # the baseline's findings that are gone
    critical_path: CriticalPath | None = None
    sources: list[SourceResult] = field(default_factory=list)
    devices: list[DeviceResult] = field(default_factory=list)
    cost: Cost = field(default_factory=Cost)
    scenarios: list[ScenarioResult] = field(default_factory=list)
    pipes: list[PipeResult] = field(default_factory=list)
    fixtures: list[FixtureResult] = field(default_factory=list)
    outlets: list[OutletResult] = field(default_factory=list)
    nodes: list[NodeResult] = field(default_factory=list)
    parts: list[PartResult] = field(default_factory=list)
    joints: list[JointResult] | None = None

    @property
    def passed(self) -> bool:
        """No finding is an error."""
        return all(finding.severity != "error" for finding in self.findings)

    @property
    def failed(self) -> bool:
        """A finding that is not waived is as grave as `fail_on`. The command line then exits with 1."""
        return any(each.severity in FAILING[self.basis.fail_on] and not each.waived for each in self.findings)
