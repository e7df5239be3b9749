"""The words that stand for the keys of results.json in tables and on the report."""

import re

from ifc_plumbing.model.findings import Phrase

_TERMS = {
    "cold": Phrase("Cold water"),
    "hot": Phrase("Hot water"),
    "return": Phrase("Hot-water return"),
    "potable": Phrase("Potable water"),
    "other": Phrase("Other"),
    "unknown": Phrase("Unknown"),
    "fixtures": Phrase("Fixtures"),
    "equipment": Phrase("Equipment"),
    # Pipework
    "pipe": Phrase("Pipe"),
    "fitting": Phrase("Fitting"),
    "elbow": Phrase("Elbow"),
    "tee": Phrase("Tee"),
    "cross": Phrase("Cross"),
    "coupling": Phrase("Coupling"),
    "reducer": Phrase("Reducer"),
    "flexible-connector": Phrase("Flexible connector"),
    "cap": Phrase("Cap"),
    "valve": Phrase("Valve"),
    "gate-valve": Phrase("Gate valve"),
    "ball-valve": Phrase("Ball valve"),
    "globe-valve": Phrase("Globe valve"),
    "angle-valve": Phrase("Angle valve"),
    "butterfly-valve": Phrase("Butterfly valve"),
    "check-valve": Phrase("Check valve"),
    "foot-valve": Phrase("Foot valve"),
    "relief-valve": Phrase("Relief valve"),
    "balancing-valve": Phrase("Balancing valve"),
    "stop-valve": Phrase("Stop valve"),
    "cock-valve": Phrase("Plug valve"),
    "air-vent-valve": Phrase("Air vent"),
    "drain-valve": Phrase("Drain valve"),
    "float-valve": Phrase("Float valve"),
    "bypass-valve": Phrase("Bypass valve"),
    "flush-valve": Phrase("Flush valve"),
    "gauge-valve": Phrase("Gauge or thermometer"),
    "strainer": Phrase("Strainer"),
    "mixer": Phrase("Mixing valve"),
    # Equipment
    "meter": Phrase("Water meter"),
    "filter": Phrase("Filter"),
    "heater": Phrase("Water heater"),
    "pump": Phrase("Pump"),
    "booster": Phrase("Booster pump"),
    "circulator": Phrase("Circulating pump"),
    "tank": Phrase("Tank"),
    "cistern": Phrase("Cistern"),
    "roof-tank": Phrase("Roof tank"),
    "hydropneumatic-tank": Phrase("Hydropneumatic tank"),
    "expansion-tank": Phrase("Expansion tank"),
    "prv": Phrase("Pressure-reducing valve"),
    "backflow": Phrase("Backflow preventer"),
    "arrestor": Phrase("Water hammer arrestor"),
    "junction": Phrase("Junction"),
    "reservoir": Phrase("Reservoir"),
    "fixture": Phrase("Fixture"),
    "main": Phrase("Main"),
    # Fixtures
    "water-closet": Phrase("Water closet"),
    "urinal": Phrase("Urinal"),
    "lavatory": Phrase("Lavatory"),
    "bidet": Phrase("Bidet"),
    "shower": Phrase("Shower"),
    "bathtub": Phrase("Bathtub"),
    "kitchen-sink": Phrase("Kitchen sink"),
    "bar-sink": Phrase("Bar sink"),
    "service-sink": Phrase("Service sink"),
    "laundry-tub": Phrase("Laundry tub"),
    "clothes-washer": Phrase("Clothes washer"),
    "dishwasher": Phrase("Dishwasher"),
    "drinking-fountain": Phrase("Drinking fountain"),
    "hose-bibb": Phrase("Hose bibb"),
    "ice-maker": Phrase("Ice maker"),
    "irrigation": Phrase("Irrigation"),
    "make-up": Phrase("Make-up water"),
    "hydrant": Phrase("Hydrant"),
    # Statuses and severities
    "sized": Phrase("Sized"),
    "locked": Phrase("Locked"),
    "analyzed": Phrase("Analyzed"),
    "unreached": Phrase("Not reached"),
    "unloaded": Phrase("No load"),
    "existing": Phrase("Existing"),
    "proposed": Phrase("Proposed"),
    "error": Phrase("Error"),
    "warning": Phrase("Warning"),
    "info": Phrase("Note"),
    "new": Phrase("New"),
    "grown": Phrase("More elements"),
    "unchanged": Phrase("Unchanged"),
    # What governs a size, and the methods
    "velocity": Phrase("Velocity"),
    "friction": Phrase("Friction"),
    "pressure": Phrase("Pressure"),
    "minimum-size": Phrase("Minimum size"),
    "downstream": Phrase("Pipe that it feeds"),
    "run": Phrase("Rest of its run"),
    "feeder": Phrase("Pipe that feeds it"),
    "ring": Phrase("Rest of its ring"),
    "scenario": Phrase("Scenario"),
    "circulation": Phrase("Circulation"),
    "modelled": Phrase("As modelled"),
    "code-table": Phrase("Code table"),
    "least-cost": Phrase("Least cost"),
    "uniform-friction": Phrase("Uniform friction loss"),
    "darcy-weisbach": Phrase("Darcy-Weisbach"),
    "hazen-williams": Phrase("Hazen-Williams"),
    "chezy-manning": Phrase("Chézy-Manning"),
    "flamant": Phrase("Flamant"),
    "fair-whipple-hsiao": Phrase("Fair-Whipple-Hsiao"),
    "k": Phrase("Loss coefficients"),
    "equivalent-length": Phrase("Equivalent lengths"),
    "percentage": Phrase("Percentage of length"),
    # How far a source was checked
    "two-sources": Phrase("Checked against two sources"),
    "one-source": Phrase("Checked against one source"),
    "recalled": Phrase("Not checked against a source"),
    "user": Phrase("Given by the user"),
}
_NAMELESS = ("unknown", "other")
# How each clause of an element's evidence begins. What follows is the model's own text.
_GROUNDS = {
    ground.template: ground
    for ground in (
        Phrase("against type"),
        Phrase("type"),
        Phrase("name"),
        Phrase("system"),
        Phrase("property"),
        Phrase("layer"),
        Phrase("class only"),
        Phrase("class"),
        Phrase("part of"),
        Phrase("assumed"),
        Phrase("project file"),
        Phrase("what it is joined to"),
        Phrase("takes cold water and gives hot"),
        Phrase("at the end of a supply pipe"),
    )
}
_GROUND = re.compile(rf"(?:^|, )({'|'.join(_GROUNDS)})\b")


def term(key: str) -> Phrase | str:
    """The words for a key, or the key itself where it is the model's own word."""
    return _TERMS.get(key, key)


def called(kind: str, label: str, storey: str | None) -> Phrase:
    """What an element is called in a message: Shower "Unit 4B" (Level 5). A kind that the name says is left out."""
    what = term(kind)
    if isinstance(what, str) or kind in _NAMELESS or what.template.casefold() in label.casefold():
        name = Phrase('"{name}"', name=label)
    else:
        name = Phrase('{what} "{name}"', what=what, name=label)
    return Phrase("{name} ({storey})", name=name, storey=storey) if storey else name


def evidence_in_words(evidence: str) -> list[Phrase | str]:
    """The clauses of an element's evidence, which results.json keeps in English."""
    first, *parts = _GROUND.split(evidence)
    clauses = zip(parts[::2], parts[1::2], strict=True)
    said = [Phrase("{ground}{text}", ground=_GROUNDS[ground], text=text) for ground, text in clauses]
    return [first, *said] if first else [*said]
