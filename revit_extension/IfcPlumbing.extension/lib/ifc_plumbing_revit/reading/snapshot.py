"""The open model as the JSON that the engine reads. Lengths are in metres, from Revit's internal origin."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, parameters
from ifc_plumbing_revit.reading import ends, pipe_types, tanks
from ifc_plumbing_revit.reading.holds import Holds
from ifc_plumbing_revit.words import Refusal

FORMAT = 1
CATEGORIES = (
    ("pipe", api.PIPES),
    ("fitting", api.FITTINGS),
    ("accessory", api.ACCESSORIES),
    ("fixture", api.FIXTURES),
    ("equipment", api.EQUIPMENT + api.APPLIANCES),
)
UNSUPPORTED = ("OST_FabricationPipework", "OST_PlaceHolderPipes")
# The keys of a device's row, and the parameters that hold them.
DEVICE = {
    "id": "DeviceId",
    "kind": "DeviceKind",
    "subtype": "DeviceSubtype",
    "size": "DeviceSize",
    "setting_kpa": "Setting",
    "loss_kpa": "Loss",
    "volume_l": "Volume",
    "low_level_m": "LowLevel",
    "high_level_m": "HighLevel",
    "curve": "Curve",
}


def take_snapshot(doc, holds):
    # type: (DB.Document, Holds) -> dict
    rows = []
    joints = []
    types = {}
    for category, names in CATEGORIES:
        for element in _standing(doc, names):
            if category != "fixture" and not ends.ends_of(element):
                continue
            rows.append(_row(element, category, DB.Transform.Identity))
            joints.extend(_joints(element))
            if category == "pipe":
                rows[-1]["lock"] = holds.lock_on(element)
                types[api.number_of(element.GetTypeId())] = doc.GetElement(element.GetTypeId())
    linked, unloaded = _linked_fixtures(doc)
    known = {row["id"] for row in rows}
    shapes = [element for element in api.instances(doc, api.PIPES) if not ends.is_pipe(element)]
    return {
        "ifc_plumbing_snapshot": FORMAT,
        "revit": doc.Application.VersionNumber,
        "units": units_of(doc),
        "levels": [
            {"name": api.name_of(level), "elevation_m": _metres(level.ProjectElevation)}
            for level in api.of_class(doc, DB.Level)
        ],
        "pipe_types": [_pipe_type(types[number]) for number in sorted(types)],
        "elements": rows + linked,
        "joints": [joint for joint in joints if joint[2] in known],
        "unsupported": [element.UniqueId for element in api.instances(doc, UNSUPPORTED) + shapes],
        "unloaded_links": unloaded,
        "declined": [],
    }


def units_of(doc):
    # type: (DB.Document) -> str
    return "us" if doc.DisplayUnitSystem == DB.DisplayUnit.IMPERIAL else "si"


def _standing(doc, names):
    # type: (DB.Document, tuple[str, ...]) -> list[DB.Element]
    """What the finished building has: nothing demolished, and nothing of a secondary design option."""
    return [element for element in api.instances(doc, names) if _is_built(element) and not _is_trim(element)]


def _is_built(element):
    # type: (DB.Element) -> bool
    return not api.is_set(element.DemolishedPhaseId) and (
        element.DesignOption is None or element.DesignOption.IsPrimary
    )


def _is_trim(element):
    # type: (DB.Element) -> bool
    """A tap or a seat that is nested in a fixture is not a second fixture. A sink in a counter is a fixture."""
    host = element.SuperComponent if isinstance(element, DB.FamilyInstance) else None
    return host is not None and api.is_in(host, api.FIXTURES) and not ends.ends_of(element)


def _linked_fixtures(doc):
    # type: (DB.Document) -> tuple[list[dict], list[str]]
    """The fixtures of linked models, and the names of the links that are not loaded."""
    rows = []
    unloaded = []
    for link in [each for each in api.of_class(doc, DB.RevitLinkInstance) if _is_built(each)]:
        linked = link.GetLinkDocument()
        if linked is None:
            unloaded.append(api.name_of(link))
            continue
        for fixture in _standing(linked, api.FIXTURES):
            row = _row(fixture, "fixture", link.GetTotalTransform())
            # One model may be linked several times.
            row.update(id="{}/{}".format(link.UniqueId, fixture.UniqueId), link=api.name_of(link))
            rows.append(row)
    return rows, unloaded


def _row(element, category, place):
    # type: (DB.Element, str, DB.Transform) -> dict
    doc = element.Document
    element_type = doc.GetElement(element.GetTypeId())
    level = element.ReferenceLevel if isinstance(element, DB.MEPCurve) else doc.GetElement(element.LevelId)
    row = {
        "id": element.UniqueId,
        "number": api.number_of(element.Id),
        "category": category,
        "family": element_type.FamilyName if isinstance(element_type, DB.FamilySymbol) else "",
        "type": api.name_of(element if element_type is None else element_type),
        "level": None if level is None else api.name_of(level),
        "system": _system(element),
        "ends": [_end(end, place) for end in ends.ends_of(element)],
    }  # type: dict
    if category == "pipe":
        row["pipe"] = _pipe(element)
    elif category == "fitting":
        row["part_type"] = api.part_type(element)
    elif category == "fixture":
        row.update(_fixture_units(element, element_type or element), box=_box(element, place))
    else:
        row.update(device=_device(element), box=_box(element, place))
    return row


def _system(element):
    # type: (DB.Element) -> dict | None
    system_type = api.referred(element, DB.BuiltInParameter.RBS_PIPING_SYSTEM_TYPE_PARAM)
    if not isinstance(system_type, DB.Plumbing.PipingSystemType):
        return None
    return {
        "name": api.value_of(element.get_Parameter(DB.BuiltInParameter.RBS_SYSTEM_NAME_PARAM)) or "",
        "type": api.name_of(system_type),
        "classification": "{}".format(system_type.SystemClassification),
    }


def _end(end, place):
    # type: (DB.Connector, DB.Transform) -> dict
    origin = ends.origin_of(end)
    row = {"id": int(end.Id), "position": None if origin is None else _point(place.OfPoint(origin))}  # type: dict
    if ends.is_tap(end):
        row["tap"] = True
        return row
    facing = place.OfVector(end.CoordinateSystem.BasisZ)
    row["direction"] = [round(part, 9) for part in (facing.X, facing.Y, facing.Z)]
    row["diameter_m"] = _metres(ends.diameter_of(end))
    if isinstance(end.Owner, DB.FamilyInstance):
        row["classification"] = _classification(end)
    return row


def _classification(end):
    # type: (DB.Connector) -> str
    try:
        return "{}".format(end.PipeSystemType)
    except Exception:  # Revit may throw while nothing is connected.
        return ""


def _joints(element):
    # type: (DB.Element) -> list[tuple[str, int, str, int]]
    """Each joint is seen from both sides, and kept from one."""
    mates = [(ends.key_of(end), ends.mate_of(end)) for end in ends.ends_of(element)]
    return [key + ends.key_of(mate) for key, mate in mates if mate is not None and key < ends.key_of(mate)]


def _pipe(pipe):
    # type: (DB.Element) -> dict
    built_in = DB.BuiltInParameter
    points = list(pipe.Points) if isinstance(pipe, DB.Plumbing.FlexPipe) else [end.Origin for end in ends.tips_of(pipe)]
    return {
        "type": pipe.Document.GetElement(pipe.GetTypeId()).UniqueId,
        "material": pipe_types.material_of(pipe),
        "length_m": _metres(api.amount(pipe, built_in.CURVE_ELEM_LENGTH)),
        "path": [_point(point) for point in points],
        "nominal_m": _metres(pipe_types.nominal_of(pipe)),
        "inner_m": _metres(api.amount(pipe, built_in.RBS_PIPE_INNER_DIAM_PARAM)),
        "outer_m": _metres(api.amount(pipe, built_in.RBS_PIPE_OUTER_DIAMETER)),
        "insulation_m": _metres(api.amount(pipe, built_in.RBS_REFERENCE_INSULATION_THICKNESS)),
        "cut_from": parameters.read(pipe, "CutFrom"),
    }


def _pipe_type(pipe_type):
    # type: (DB.Element) -> dict
    sizes = [
        {
            "nominal_m": _metres(size.NominalDiameter),
            "inner_m": _metres(size.InnerDiameter),
            "outer_m": _metres(size.OuterDiameter),
        }
        for size in pipe_types.offered_sizes(pipe_type)
    ]
    return {"id": pipe_type.UniqueId, "name": api.name_of(pipe_type), "sizes": sizes}


def _fixture_units(fixture, symbol):
    # type: (DB.Element, DB.Element) -> dict
    """From the instance, else its type, else its connectors. Revit has zero where nobody has entered any."""
    units = {}
    for key, which, classification in (
        ("cold_units", DB.BuiltInParameter.RBS_PIPE_CWFU_PARAM, "DomesticColdWater"),
        ("hot_units", DB.BuiltInParameter.RBS_PIPE_HWFU_PARAM, "DomesticHotWater"),
    ):
        inlets = [end for end in ends.tips_of(fixture) if _classification(end) == classification]
        units[key] = api.amount(fixture, which) or api.amount(symbol, which) or sum(map(_assigned, inlets)) or None
    return units


def _assigned(end):
    # type: (DB.Connector) -> float
    try:
        return end.AssignedFixtureUnits
    except Exception:  # Revit may throw where the connector's flow is set in another way.
        return 0.0


def _device(element):
    # type: (DB.Element) -> dict | None
    device = {key: parameters.read(element, name) for key, name in DEVICE.items()}
    if device["kind"]:
        tanks.check_levels(element)
        return device
    # Only the kind says what the other inputs mean, and none of them may be passed over in silence.
    typed = sorted(parameters.PREFIX + DEVICE[key] for key in device if device[key])
    if typed:
        raise Refusal("device.no-kind", [element.UniqueId], names=", ".join(typed))
    return None


def _box(element, place):
    # type: (DB.Element, DB.Transform) -> list[list[float]] | None
    box = element.get_BoundingBox(None)  # type: ignore[arg-type]  # None stands for the model, in no view
    if box is None:
        return None
    corners = [
        _point(place.OfPoint(DB.XYZ(x, y, z)))
        for x in (box.Min.X, box.Max.X)
        for y in (box.Min.Y, box.Max.Y)
        for z in (box.Min.Z, box.Max.Z)
    ]
    return [[bound(axis) for axis in zip(*corners)] for bound in (min, max)]


def _point(point):
    # type: (DB.XYZ) -> list[float]
    return [round(part * api.FOOT, 7) for part in (point.X, point.Y, point.Z)]


def _metres(feet):
    # type: (float | None) -> float | None
    return None if feet is None else round(feet * api.FOOT, 7)
