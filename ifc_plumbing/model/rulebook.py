"""Every rule that a finding can carry, declared once. docs/rules.md is written from this file.

A rule's docstring says when it is raised, and each `# ##` comment is a heading of that page.
"""

from collections.abc import Iterable, Mapping
from typing import TypedDict, Unpack

from ifc_plumbing.model.as_read import ModelElement
from ifc_plumbing.model.findings import Flag, Phrase, Scope, Severity
from ifc_plumbing.model.network import Element

RULES: dict[str, "Rule"] = {}  # by id

Listed = Iterable[str | Element]  # elements, or their ids


class Particulars(TypedDict, total=False):
    """What one finding adds to its rule's declaration, or has in its place."""

    value: float | None
    limit: float | None
    severity: Severity | None
    clause: str | None
    cause: str | None


class Rule:
    """A rule runs wherever a run meets all the conditions of one of its `scopes`.

    It has several scopes if it looks at more in some runs than in others, as at proposed pumps besides modelled ones.
    """

    def __init__(
        self, id_: str, severity: Severity, *scopes: Scope, subject: str = "", clause: str | None = None,
        unit: str | None = None, per_place: bool = False, leaves_out: bool = False, hidden_by: str = "",
    ) -> None:  # fmt: skip
        self.id, self.severity, self.scopes = id_, severity, scopes
        self.subject = subject  # the key of its clause in a code's file
        self.clause = clause  # cited where the code has none
        self.unit = unit  # of its value and limit: a key of units.SHOWN
        self.per_place = per_place  # it raises a finding for each device, which goes by its first element
        self.leaves_out = leaves_out  # its elements get no flow or pressure, so no other rule can judge those
        self.hidden_by = hidden_by  # a graver rule, whose finding is raised in place of this one's
        RULES[id_] = self

    def flag(self, elements: Listed, message: Phrase, remedy: Phrase | None = None, **own: Unpack[Particulars]) -> Flag:
        """A finding of this rule, on these elements.

        In `message`, `{got}` is its value, `{limit}` its limit, `{count}` how many elements it has, and `{name}` the
        label of the first.
        """
        listed, value = list(elements), own.get("value")
        ids = [one if isinstance(one, str) else one.id for one in listed]
        first = {"name": listed[0].label} if listed and not isinstance(listed[0], str) else {}
        message = message.filled(got=value, limit=own.get("limit"), count=len(ids), **first)
        severity, clause = own.get("severity") or self.severity, own.get("clause") or self.clause
        unit = None if value is None else self.unit
        return Flag(self.id, severity, ids, message, remedy, clause, value, own.get("limit"), unit, own.get("cause"))

    def flag_alike(
        self, elements: Iterable[Element | ModelElement], message: Phrase, remedy: Phrase | None = None,
        severity: Severity | None = None,
    ) -> list[Flag]:  # fmt: skip
        """One finding for elements that share a cause, or none for no elements.

        In `message`, `{name}` is the first of them, and `{others}` a sentence that counts the rest.
        """
        labels = {element.id: element.label for element in elements}
        others = Phrase(" The same goes for {count:,} more {count:element|elements}.", count=len(labels) - 1)
        message = message.filled(name=next(iter(labels.values()), ""), others=others if len(labels) > 1 else "")
        return [self.flag(labels, message, remedy, severity=severity)] if labels else []

    def clause_in(self, clauses: Mapping[str, str]) -> str | None:
        return clauses.get(self.subject, self.clause)

    def scopes_met(self, reached: Scope) -> set[Scope]:
        """Which of its scopes a run has met. With none, the rule did not run."""
        return {scope for scope in self.scopes if scope in reached}


_PIPED = Scope.SOURCE | Scope.BUILDING
_MODEL_AUDIT = Scope.AUDIT | Scope.BUILDING
_SOLVED = Scope.WATER | Scope.BUILDING
_BY_CODE = Scope.WATER | Scope.BUILDING_RULES
_BY_SITE_RULES = Scope.WATER | Scope.SITE_RULES
_AUDITED = _BY_CODE | Scope.AUDIT
_EQUIPPED = Scope.WATER | Scope.EQUIPMENT
_BOOSTED = Scope.WATER | Scope.BOOSTERS
_IN_SCENARIO = Scope.WATER | Scope.SCENARIO
_ANY_PUMP = (_SOLVED, _EQUIPPED, _BOOSTED)
_ANY_TANK = (_SOLVED, _EQUIPPED, Scope.WATER | Scope.TANKS)

# ## Pressure and velocity
LOW_PRESSURE = Rule("low-pressure", "error", Scope.WATER, subject="min-pressure", unit="pressure")
"""An outlet gets less than its minimum flow pressure. There is one finding for each cause: small pipes, locked pipes,
or too little head from the main, a tank, a booster or a PRV. Where no pipe size can fix it, it says by how much."""
HIGH_PRESSURE = Rule("high-pressure", "error", Scope.WATER, subject="max-static", unit="pressure")
"""Static pressure at an outlet is above the limit. A warning on site mains."""
VACUUM = Rule("vacuum", "warning", _BY_CODE, unit="pressure", hidden_by="low-pressure")
"""A high point on the way to outlets that pass is more than 5 kPa below the atmosphere. An error below the vapour
pressure."""
UNKNOWN_PRESSURE = Rule("unknown-pressure", "error", _SOLVED, leaves_out=True)
"""An outlet's pressure could not be computed."""
HIGH_VELOCITY = Rule("high-velocity", "error", Scope.WATER, subject="velocity", unit="velocity")
"""Water runs faster than the project, the code or the material allows. A warning in hot-water returns, and on site
mains up to 10 ft/s."""
LOW_VELOCITY = Rule("low-velocity", "warning", _AUDITED, _BY_SITE_RULES, subject="velocity", unit="velocity")
"""The peak velocity is under the code's least, and a smaller pipe would do. Where the code has none, info under 0.15
m/s (our figure). Info on site mains."""
PRESSURE_IMBALANCE = Rule("pressure-imbalance", "warning", _SOLVED, unit="pressure")
"""Hot and cold pressures at a fixture differ widely."""
LOW_SUPPLY_PRESSURE = Rule(
    "low-supply-pressure",
    "warning",
    _BOOSTED,
    subject="min-pressure",
    unit="pressure",
    hidden_by="no-place-for-booster",
)
"""The supply alone is too weak; `size` proposes a booster and gives the pressures with it."""

# ## Sizes and materials
MISSING_SIZE = Rule("missing-size", "error", _PIPED, _PIPED | Scope.AUDIT, leaves_out=True)
"""A pipe that carries water has no size. `audit` also warns of those that carry none."""
UNDERSIZED = Rule("undersized", "warning", _AUDITED, unit="diameter")
"""A pipe runs too fast or starves an outlet, and sizing makes it larger. With `--method code-table`, any pipe below the
table's size."""
OVERSIZED = Rule("oversized", "info", _AUDITED, unit="diameter")
"""A pipe is two or more sizes above what sizing gives it. Rings, returns and steps below 1/2" are not counted."""
MINIMUM_SIZE = Rule("minimum-size", "warning", _BY_CODE, _AUDITED, subject="min-size", unit="diameter")
"""The pipe to a fixture or from the main is below the code's minimum. Outside `audit`, only for locked pipes."""
LARGER_THAN_FEEDER = Rule("larger-than-feeder", "warning", _BY_CODE, _AUDITED, unit="diameter")
"""A pipe is larger than the one that feeds it. Outside `audit`, only where one of them is locked."""
MATERIAL_TEMPERATURE = Rule("material-temperature", "error", _SOLVED, unit="temperature")
"""The water is hotter than the material allows."""
MATERIAL_PRESSURE = Rule("material-pressure", "error", _SOLVED, unit="pressure", hidden_by="material-temperature")
"""Static pressure is above the pipe's rating at the water's temperature. Fittings are not rated."""
OFF_CATALOGUE = Rule("off-catalogue", "warning", Scope.BUILDING)
"""A pipe's size is not one of its material's."""
BEYOND_SIZE_TABLE = Rule("beyond-size-table", "warning", Scope.WATER | Scope.SIZE_TABLE)
"""The code's size table does not cover a pipe."""
DEMAND_EXTRAPOLATED = Rule("demand-extrapolated", "warning", _SOLVED, subject="demand")
"""A load is beyond the code's demand table."""
LOOPED_SIZING = Rule("looped-sizing", "info", Scope.WATER | Scope.SIZING)
"""Loops are sized by a heuristic. A warning where site mains are not sized for a fire, keep the file's sizes, or fall
short at the peak of a pattern."""
MASTER_MIXER = Rule("master-mixer", "info", _PIPED)
"""The cold leg of a central mixing valve is not sized."""

# ## Equipment
MISSING_PRV = Rule("missing-prv", "warning", _AUDITED, subject="max-static")
"""A pipe needs a pressure-reducing valve. `high-pressure` lists the outlets."""
MISSING_ARRESTOR = Rule("missing-arrestor", "warning", _AUDITED, subject="arrestor", clause="PDI-WH 201")
"""A quick-closing valve has no water hammer arrestor."""
MISSING_BACKFLOW = Rule("missing-backflow", "warning", _AUDITED, Scope.WATER | Scope.PREVENTERS, subject="backflow")
"""A hazardous outlet has no backflow preventer. Info for a vacuum breaker, which is often part of the tap."""
MISSING_EXPANSION_TANK = Rule("missing-expansion-tank", "warning", _AUDITED, subject="expansion")
"""A heater is in a closed system with no expansion tank."""
PUMP_FITTINGS = Rule("pump-fittings", "warning", _PIPED | Scope.AUDIT)
"""A booster lacks an isolation valve or a flexible connector on either side, a suction strainer, a discharge check
valve, or a relief valve on the manifold. This is usual practice, not a clause."""
NO_STANDBY_PUMP = Rule("no-standby-pump", "info", _PIPED | Scope.AUDIT)
"""A booster has no second pump beside it."""
WEAK_STANDBY = Rule("weak-standby", "error", _SOLVED, unit="pressure")
"""An outlet falls short when a modelled standby pump takes over. A warning if by less than the dead band."""
NPSH = Rule("npsh", "error", *_ANY_PUMP, unit="length", per_place=True)
"""A pump's NPSH is too low. A warning where the pump's own need is not known."""
LOW_SUCTION = Rule(
    "low-suction", "warning", *_ANY_PUMP, clause="IPC 606.5.5", unit="pressure", per_place=True, hidden_by="npsh"
)
"""A booster draws its supply below its cut-off."""
HEATER_PRESSURE = Rule("heater-pressure", "warning", _SOLVED, _EQUIPPED, unit="pressure")
"""Static pressure at a heater reaches the setting of its relief valve."""
BOOSTER_PRESSURE = Rule("booster-pressure", "warning", *_ANY_PUMP, unit="pressure", per_place=True)
"""A booster holds a pressure that calls for heavier pipe and valves."""
DUTY_POINT_ONLY = Rule("duty-point-only", "info", _EQUIPPED, _BOOSTED, per_place=True)
"""No listed pump suits, so only the duty point is given."""
NO_PLACE_FOR_BOOSTER = Rule("no-place-for-booster", "warning", _BOOSTED)
"""No one pipe feeds all the outlets that need a booster."""
NO_PLACE_FOR_TANK = Rule("no-place-for-tank", "warning", Scope.WATER | Scope.TANKS)
"""No one pipe feeds all that a tank should serve."""
TANK_NOT_FILLED = Rule("tank-not-filled", "error", *_ANY_TANK, unit="pressure", per_place=True)
"""A tank's feed lacks the pressure to fill it."""
SMALL_TANK = Rule("small-tank", "warning", *_ANY_TANK, unit="volume", per_place=True)
"""A tank holds less than its occupancy asks for."""
PRV_CAVITATION = Rule("prv-cavitation", "warning", _SOLVED, _EQUIPPED, Scope.WATER | Scope.PRVS)
"""A PRV reduces by a ratio at which it may cavitate."""
SETTING_CHANGED = Rule("setting-changed", "warning", _EQUIPPED, per_place=True)
"""A modelled device's setting was changed to suit its outlets."""
OPEN_RETURN = Rule("open-return", "warning", _PIPED)
"""A hot-water return leads to no heater."""
IDLE_DEVICE = Rule("idle-device", "warning", _PIPED)
"""No supply pipe leaves a device, so the pipe to it has no load."""
SECOND_FEED = Rule("second-feed", "warning", _PIPED)
"""Water reaches a vessel by two pipes, and one is taken as idle."""

# ## The network
NO_SOURCE = Rule("no-source", "error", Scope.LAYOUT)
"""No place was found where water enters."""
DOUBTFUL_SOURCE = Rule("doubtful-source", "warning", _PIPED)
"""The entry was chosen on weak evidence."""
NO_FIXTURES = Rule("no-fixtures", "error", _PIPED)
"""The pipes feed no fixture."""
UNREACHED = Rule("unreached", "error", _PIPED, leaves_out=True)
"""No source reaches a piece of pipework. A warning if it serves no fixture."""
UNCONNECTED_FIXTURE = Rule("unconnected-fixture", "warning", _PIPED, leaves_out=True)
"""No supply pipe is joined to a fixture, or no hot pipe to one that states a hot load."""
UNCONNECTED_COLD = Rule("unconnected-cold", "warning", _PIPED)
"""A fixture or a heater has hot water and no cold, or the hot pipes have no heater."""
OPEN_END = Rule("open-end", "warning", Scope.SOURCE | Scope.BUILDING_RULES, _MODEL_AUDIT, hidden_by="near-miss")
"""A branch stops at nothing. Only `audit` finds a free side of a tee."""
DEAD_LEG = Rule("dead-leg", "warning", _PIPED | Scope.AUDIT, unit="length")
"""A capped branch is longer than `audit.dead_leg`: 2 ft by default (our figure)."""
NEAR_MISS = Rule("near-miss", "warning", Scope.BUILDING, unit="diameter")
"""Two ends nearly meet, and are not joined."""
PORT_GAP = Rule("port-gap", "warning", Scope.BUILDING, unit="length")
"""Ports join elements that are apart."""
WRONG_PORTS = Rule("wrong-ports", "info", Scope.BUILDING)
"""Ports contradict the geometry, which is followed instead."""
HEAPED_ELEMENTS = Rule("heaped-elements", "warning", Scope.BUILDING)
"""Many elements have their ends at one point, as when an export loses its placements, and are not joined."""
UNBROKEN_PIPE = Rule("unbroken-pipe", "warning", Scope.BUILDING)
"""A valve or device is drawn over a pipe that is not split at it, so its loss is left out."""
HOT_COLD_CROSSED = Rule("hot-cold-crossed", "warning", _PIPED)
"""Hot and cold pipework meet with no heater or mixer between."""
CROSS_CONNECTION = Rule("cross-connection", "error", _MODEL_AUDIT)
"""Drinking water is joined to a pipe of another system, with no backflow preventer on that branch."""
DUPLICATE = Rule("duplicate", "warning", Scope.BUILDING, _MODEL_AUDIT)
"""A pipe is drawn twice within 5 mm. Only `audit` finds a part of the same type, or a twin that has port joints."""
OVERLAP = Rule("overlap", "warning", _MODEL_AUDIT, unit="length")
"""Two parallel pipes run inside each other for more than 50 mm or one diameter. Pipes that cross are not checked."""

# ## The model and the project file
MISSING_LENGTH = Rule("missing-length", "error", _PIPED, Scope.SCHEDULE, leaves_out=True)
"""A pipe has neither a length nor geometry. A warning in the schedules."""
DOUBTFUL_LENGTH = Rule("doubtful-length", "warning", Scope.BUILDING)
"""A pipe's stated length is more than 5% and 0.1 m off its drawn one, or is all that it has and has no unit; or its
body is in pieces that do not join up."""
MISSING_ELEVATION = Rule("missing-elevation", "warning", _PIPED)
"""A fixture or a source has no place. It is taken at its storey's floor, or else at the last known height."""
MISSING_MATERIAL = Rule("missing-material", "warning", _MODEL_AUDIT)
"""A pipe names no known material."""
MISSING_SYSTEM = Rule("missing-system", "warning", _MODEL_AUDIT)
"""A pipe is in no system, and is taken as drinking water from what it is joined to."""
UNKNOWN_SYSTEM = Rule("unknown-system", "warning", Scope.BUILDING, leaves_out=True)
"""Nothing shows a pipe to be water supply, so it is left out."""
UNKNOWN_FIXTURE = Rule("unknown-fixture", "warning", _PIPED)
"""A fixture was not recognised, and gets a stand-in load."""
UNKNOWN_DEVICE = Rule("unknown-device", "warning", Scope.BUILDING)
"""Water passes through something that was not recognised."""
IMPLAUSIBLE_PROPERTY = Rule("implausible-property", "warning", Scope.BUILDING)
"""A property has no unit or no plausible value, and is not used."""
DAMAGED_FILE = Rule("damaged-file", "warning", Scope.ALWAYS)
"""The file refers to entities that are missing or malformed."""
UNREADABLE_GEOMETRY = Rule("unreadable-geometry", "warning", Scope.ALWAYS)
"""An element's geometry cannot be read."""
DUPLICATE_ID = Rule("duplicate-id", "warning", Scope.ALWAYS)
"""Elements have no GlobalId, or share one."""
REPEATED_ELEMENTS = Rule("repeated-elements", "info", Scope.ALWAYS)
"""Elements are in more than one file, and are counted once. A warning where their diameters or figures differ."""
UNSUPPORTED_PIPEWORK = Rule("unsupported-pipework", "warning", Scope.ALWAYS)
"""A Revit model has fabrication parts or placeholder pipes."""
UNLOADED_LINK = Rule("unloaded-link", "warning", Scope.ALWAYS)
"""A linked Revit model is not loaded."""
LINKED_DOUBLES = Rule("linked-doubles", "info", Scope.ALWAYS)
"""Linked fixtures stand where the Revit model has its own, and are counted once."""
IDS = Rule("ids", "error", Scope.IDS | Scope.IDS_APPLIES)
"""A specification of an IDS file fails. A warning for the built-in file."""
IDS_NOT_CHECKED = Rule("ids-not-checked", "warning", Scope.IDS)
"""No specification of the IDS files applies to the model's format or schema."""
UNMATCHED_OVERRIDE = Rule("unmatched-override", "warning", Scope.ALWAYS, Scope.DECLINES)
"""An entry of the project file matches nothing or has no effect, or the baseline is of another model."""
UNMATCHED_WAIVER = Rule("unmatched-waiver", "warning", Scope.AUDIT)
"""A waiver matches no finding."""
UNPRICED = Rule("unpriced", "warning", Scope.PRICES)
"""The cost lacks elements that have no price, or leaves out columns or sheets of the price list."""
UNRANKED_ALTERNATIVE = Rule("unranked-alternative", "warning", Scope.COMPARISON)
"""A compared material lacks a price or a score."""

# ## Loops, site mains and scenarios
NOT_CONVERGED = Rule("not-converged", "error", Scope.SOURCE)
"""The flows in the loops did not converge."""
CUT_OFF = Rule("cut-off", "error", Scope.WATER, leaves_out=True)
"""A demand cannot be delivered."""
NO_SUPPLY = Rule("no-supply", "error", Scope.EPANET | Scope.LAYOUT, leaves_out=True)
"""Junctions have no path to a reservoir or a tank."""
SERVICE_PRESSURE = Rule(
    "service-pressure",
    "warning",
    _BY_SITE_RULES,
    clause="Ten States Standards",
    unit="pressure",
    hidden_by="low-pressure",
)
"""A main gives less than buildings of `audit.storeys` storeys need."""
PUMP_OVERRUN = Rule("pump-overrun", "warning", Scope.WATER, *_ANY_PUMP, unit="flow")
"""A pump runs past the end of its curve. An error in a building."""
EPANET_OPTION = Rule("epanet-option", "warning", Scope.EPANET)
"""An EPANET file asks for something that is treated otherwise here."""
EPANET_DIFFERS = Rule("epanet-differs", "warning", Scope.WATER | Scope.EPANET_HEADS)
"""EPANET finds a head for the same file that is more than 1 m from ours."""
EPANET_LEAKAGE = Rule("epanet-leakage", "error", Scope.EPANET)
"""An EPANET file models leakage, which is left out."""
SCENARIO_PRESSURE = Rule("scenario-pressure", "error", _IN_SCENARIO, unit="pressure")
"""An outlet is short of pressure, or of water, in a scenario."""
SCENARIO_VELOCITY = Rule("scenario-velocity", "warning", _IN_SCENARIO, unit="velocity")
"""Water runs too fast in a scenario."""
SCENARIO_NOT_RUN = Rule("scenario-not-run", "error", _IN_SCENARIO)
"""A scenario has no result."""
FIRE_FLOW = Rule("fire-flow", "error", _IN_SCENARIO, clause="AWWA M31", unit="flow")
"""A hydrant cannot give its flow and leave the least pressure."""
WATER_AGE = Rule("water-age", "info", _IN_SCENARIO)
"""A scenario is too short to show the water's true age."""
