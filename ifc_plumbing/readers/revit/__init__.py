"""A snapshot of a Revit model as read."""

from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from ifc_plumbing.model.as_read import Curve, End, Joint, Kind, Model, ModelElement, ModelFile, Rating, Storey, System
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Flag, Notes, Phrase
from ifc_plumbing.model.geometry import nearest_on_path
from ifc_plumbing.model.rulebook import UNLOADED_LINK, UNSUPPORTED_PIPEWORK
from ifc_plumbing.model.units import KPA, LITRE
from ifc_plumbing.readers.numbers import parse_number
from ifc_plumbing.readers.revit.pipe_types import PipeTypes
from ifc_plumbing.readers.revit.snapshot import Connector, DeviceRow, Row, Snapshot, damaged, load_snapshot

_CATEGORIES: dict[str, tuple[str, Kind]] = {
    "pipe": ("Pipes", "pipe"),
    "fitting": ("Pipe Fittings", "fitting"),
    "accessory": ("Pipe Accessories", "unknown"),
    "fixture": ("Plumbing Fixtures", "fixture"),
    "equipment": ("Equipment", "unknown"),
}
_PART_TYPES = {"Elbow": "elbow", "Tee": "tee", "Cross": "cross", "Transition": "reducer", "Cap": "cap"}
_SUPPLIES: dict[str, System] = {"DomesticColdWater": "cold", "DomesticHotWater": "hot"}
_UNSAID = ("", "Fitting", "Global", "OtherPipe", "UndefinedSystemType", "UndefinedSystemClassification")
# The kinds of results.json, as the elements that they come back as.
_DEVICES: dict[str, tuple[Kind, str]] = {
    "prv": ("prv", "prv"),
    "arrestor": ("arrestor", "arrestor"),
    "backflow": ("backflow", "backflow"),
    "booster": ("pump", "booster"),
    "circulator": ("pump", "circulator"),
    "balancing-valve": ("valve", "balancing"),
    "expansion-tank": ("expansion-tank", "expansion-tank"),
    "hydropneumatic-tank": ("expansion-tank", "pressure-tank"),
    "cistern": ("tank", "cistern"),
    "roof-tank": ("tank", "roof-tank"),
}


def read_snapshot(path: Path) -> Model:
    snapshot, notes = load_snapshot(path), Notes()
    if any(row.link for row in snapshot.elements):
        from ifc_plumbing.readers.revit.links import without_doubles  # SciPy is slow to load

        snapshot.elements = without_doubles(snapshot.elements, notes)
    types = PipeTypes(snapshot.pipe_types, notes)
    levels = sorted(snapshot.levels, key=lambda level: (level.elevation_m, level.name))
    return Model(
        (ModelFile(path, "revit", f"Revit {snapshot.revit}", snapshot.units),),
        tuple(_element(path, row, types) for row in snapshot.elements),
        _joints(path, snapshot),
        tuple(Storey(level.name, level.elevation_m) for level in levels),
        (*notes, *_omissions(snapshot)),  # after the elements, whose pipe types may be assumed
        declined=frozenset(snapshot.declined),
    )


def _element(path: Path, row: Row, types: PipeTypes) -> ModelElement:
    category, kind = _CATEGORIES[row.category]
    element = ModelElement(
        id=row.id,
        kind=kind,
        subtype=_PART_TYPES.get(row.part_type, ""),
        ends=tuple(map(_end, row.ends)),
        box=row.box,
        storey=row.level,
        name=f"{row.family}: {row.type}" if row.family else row.type,
        type_name=row.type,
        category=category,
        systems=_systems(row),
        properties={name: units for name, units in (("CWFU", row.cold_units), ("HWFU", row.hot_units)) if units},
        entity=row.number,
        tag=str(row.number),
    )
    if kind == "pipe":
        return _as_pipe(path, element, row, types)
    return _as_device(path, element, row.device) if row.device else element


def _systems(row: Row) -> tuple[tuple[str, str], ...]:
    """The name and type of a row's system. Revit's classifications are spelt like IFC's predefined types."""
    if row.system is None:
        return ()
    predefined = "" if row.system.classification in _UNSAID else row.system.classification.upper()
    return tuple((name, predefined) for name in (row.system.type, row.system.name) if name)


def _end(connector: Connector) -> End:
    system = None if connector.classification in _UNSAID else _SUPPLIES.get(connector.classification, "other")
    return End(connector.position, connector.direction, connector.diameter_m or None, system)


def _as_pipe(path: Path, element: ModelElement, row: Row, types: PipeTypes) -> ModelElement:
    taps = [connector.tap for connector in row.ends]
    if row.pipe is None or row.pipe.type not in types.types or taps != [False, False] + [True] * (len(taps) - 2):
        raise damaged(path, f"the pipe {row.id} lacks its figures, its type or its two ends")
    is_supply = row.system is None or row.system.classification in (*_SUPPLIES, *_UNSAID)
    ends = list(element.ends)
    start, stop = ends[0].position, ends[1].position
    for at, tap in enumerate(ends[2:], 2):
        if start and stop and tap.position and start != stop:
            ends[at] = replace(tap, station_m=nearest_on_path((start, stop), tap.position)[1])
    pipe = types.pipe(row.pipe, row.lock is not None, is_supply)
    return replace(element, pipe=pipe, ends=tuple(ends), material_name=row.pipe.material)


def _as_device(path: Path, element: ModelElement, device: DeviceRow) -> ModelElement:
    where = f'{path}: "{element.label}" ({element.tag})'
    if (known := _DEVICES.get(device.kind.strip().casefold())) is None:
        raise PlumbingError(
            f'{where} has the IfcPlumbing_DeviceKind "{device.kind}". Use one of {", ".join(_DEVICES)}.'
        )
    rating = Rating(
        loss_pa=device.loss_kpa * KPA if device.loss_kpa else None,
        curve=_curve(device.curve, where) if device.curve else None,
        setting_pa=device.setting_kpa * KPA if device.setting_kpa else None,
        low_level_m=device.low_level_m,
        high_level_m=device.high_level_m,
        volume_m3=device.volume_l * LITRE if device.volume_l else None,
        size_text=device.size or "",
    )
    subtype = (device.subtype or known[1]).strip().casefold()
    return replace(element, kind=known[0], subtype=subtype, rating=rating, declared_by="IfcPlumbing_DeviceKind")


def _curve(text: str, where: str) -> Curve:
    try:
        pairs = [[parse_number(word) for word in pair.split()] for pair in text.split(";") if pair.strip()]
        curve = tuple(sorted((flow * LITRE, head) for flow, head in pairs))
    except ValueError:
        curve = ()
    if len({flow for flow, _ in curve}) < max(len(curve), 2) or min(map(min, curve)) < 0:
        raise PlumbingError(f'{where}: IfcPlumbing_Curve needs pairs of L/s and metres, such as "0 40; 1.5 32; 3 15".')
    return curve


def _joints(path: Path, snapshot: Snapshot) -> tuple[Joint, ...]:
    ends = {
        (row.id, connector.id): (index, end)
        for index, row in enumerate(snapshot.elements)
        for end, connector in enumerate(row.ends)
    }
    try:
        return tuple(Joint(*ends[a, a_end], *ends[b, b_end]) for a, a_end, b, b_end in snapshot.joints)
    except KeyError as missing:
        raise damaged(path, f"a joint names the connector {missing}, which no element has") from None


def _omissions(snapshot: Snapshot) -> Iterator[Flag]:
    if unsupported := snapshot.unsupported:
        message = Phrase(
            "{count} {count:piece|pieces} of fabrication, placeholder or imported pipework {count:is|are} not read, "
            "nor what {count:it feeds|they feed}."
        )
        remedy = Phrase("Where they carry drinking water, draw them as pipes.")
        yield UNSUPPORTED_PIPEWORK.flag(unsupported, message, remedy)
    if names := ", ".join(snapshot.unloaded_links):
        message = Phrase("Any fixtures in these links are left out, since they are not loaded: {names}.", names=names)
        yield UNLOADED_LINK.flag([], message, Phrase("Reload the links that hold fixtures."))
