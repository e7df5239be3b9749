"""issues.bcf: a BCF 2.1 topic for each finding, with a viewpoint that selects and frames its elements.

The same results give the same bytes, so topics carry a fixed date.
"""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from uuid import UUID, uuid5
from xml.etree import ElementTree
from xml.etree.ElementTree import Element as Node
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.geometry import Point, box_around, midway, moved
from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.model.results import Finding, Results

_AUTHOR = "ifc-plumbing"
_DATE = "2000-01-01T00:00:00Z"
_NAMESPACE = UUID("6f1d3c52-8a47-4b0e-9d15-c2e7a90b5f38")
_TYPES = {"error": ("Error", "High"), "warning": ("Warning", "Normal"), "info": ("Info", "Low")}
_MOST_SELECTED = 1000  # the standard's advice, since viewers slow down beyond it
_LONGEST_TITLE = 120
_FIELD_OF_VIEW_DEG = 60
_LEAST_RADIUS_M = 0.5
_LOOKING: Point = (2 / 3, 2 / 3, -1 / 3)  # from the south-west, and above
_UP: Point = (1 / math.sqrt(18), 1 / math.sqrt(18), 4 / math.sqrt(18))
_GLOBAL_ID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def write_bcf(results: Results, network: Network, translator: Translator, target: Path) -> None:
    """Writes a topic for each finding. Waived findings, and those fixed since the baseline, are closed."""
    elements = {element.id: element for element in network.elements}
    files = [_node("File", _node("Filename", file.path.name), isExternal="true") for file in network.files]
    standing = {finding.id for finding in results.findings}
    topics = [(finding, False) for finding in results.findings]
    topics += {each.id: (each, True) for each in results.fixed or () if each.id not in standing}.values()
    with ZipFile(target, "w") as archive:
        _store(archive, "bcf.version", _node("Version", _node("DetailedVersion", "2.1"), VersionId="2.1"))
        for number, (finding, fixed) in enumerate(topics, 1):
            guid = uuid5(_NAMESPACE, _plain(finding.id))
            topic = _topic(finding, guid, number, map(translator.say, _lines(finding, fixed)), fixed)
            markup = _node("Markup", _node("Header", *files), topic)
            if (view := _viewpoint(finding, elements, network, uuid5(guid, "viewpoint"))) is not None:
                markup.append(_node("Viewpoints", _node("Viewpoint", "viewpoint.bcfv"), Guid=view.attrib["Guid"]))
                _store(archive, f"{guid}/viewpoint.bcfv", view)
            _store(archive, f"{guid}/markup.bcf", markup)


def _plain(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def _node(tag: str, *content: Node | str, **attributes: str) -> Node:
    node = Node(tag, attributes)
    node.extend(each for each in content if not isinstance(each, str))
    node.text = _plain("".join(each for each in content if isinstance(each, str))) or None
    return node


def _store(archive: ZipFile, name: str, root: Node) -> None:
    entry = ZipInfo(name)
    entry.create_system, entry.external_attr = 3, 0o644 << 16
    ElementTree.indent(root)
    archive.writestr(entry, ElementTree.tostring(root, "UTF-8", xml_declaration=True), ZIP_DEFLATED)


def _topic(finding: Finding, guid: UUID, number: int, lines: Iterator[str], fixed: bool) -> Node:
    kind, priority = _TYPES[finding.severity]
    title = " ".join(_plain(f"{finding.rule}: {finding.message}").split())
    labels = (finding.rule, finding.storey, "fixed" if fixed else finding.change, finding.waived and "waived")
    return _node(
        "Topic",
        _node("Title", title if len(title) <= _LONGEST_TITLE else title[: _LONGEST_TITLE - 1] + "…"),
        _node("Priority", priority),
        _node("Index", str(number)),
        *(_node("Labels", label) for label in labels if label),
        _node("CreationDate", _DATE),
        _node("CreationAuthor", _AUTHOR),
        _node("Description", "\n".join(lines)),
        Guid=str(guid),
        TopicType=kind,
        TopicStatus="Closed" if fixed or finding.waived else "Open",
    )


def _lines(finding: Finding, fixed: bool) -> Iterator[Phrase | str]:
    if fixed:
        yield Phrase("Fixed since the baseline.")
    yield from filter(None, (finding.message, finding.remedy, finding.clause))
    if finding.waived:
        yield Phrase("Waived: {reason}", reason=finding.waived)
    if len(finding.elements) > _MOST_SELECTED:
        yield Phrase("The view selects the first {count:,}; results.json has all.", count=_MOST_SELECTED)
    yield finding.id


def _viewpoint(finding: Finding, elements: Mapping[str, Element], network: Network, guid: UUID) -> Node | None:
    selected = finding.elements[:_MOST_SELECTED]
    if not selected:
        return None
    components = _node(
        "Components",
        _node("Selection", *(_component(id_, elements.get(id_), network) for id_ in selected)),
        _node("Visibility", DefaultVisibility="true"),
    )
    points = [point for id_ in selected if id_ in elements for point in _outline(elements[id_])]
    return _node("VisualizationInfo", components, *([_camera(points)] if points else []), Guid=str(guid))


def _component(id_: str, element: Element | None, network: Network) -> Node:
    """An element to select: by its GlobalId in IFC, its element id in Revit, and its own id in EPANET."""
    kind = network.files[element.stated.file if element else 0].kind
    component = _node("Component")
    global_id = id_.partition("#")[0]  # a repeated GlobalId was told apart by its entity number
    if kind == "ifc" and _GLOBAL_ID.fullmatch(global_id):
        component.set("IfcGuid", global_id)
    else:
        component.append(_node("OriginatingSystem", {"revit": "Autodesk Revit", "epanet": "EPANET"}.get(kind, "IFC")))
    tag = element.stated.tag if element and kind != "epanet" else ""
    if tag or component.get("IfcGuid") is None:
        component.append(_node("AuthoringToolId", tag or id_))
    return component


def _outline(element: Element) -> list[Point]:
    points = [*(element.box or ()), *(element.pipe.path if element.pipe else ())]
    return points or [end.position for end in element.ends if end.position]


def _camera(points: list[Point]) -> Node:
    """A camera from as far as puts the sphere round the points just inside its view. Coordinates are metres."""
    low, high = box_around(points)
    radius_m = max(math.dist(low, high) / 2, _LEAST_RADIUS_M)
    distance_m = 1.1 * radius_m / math.sin(math.radians(_FIELD_OF_VIEW_DEG / 2))
    eye = moved(midway(low, high), _LOOKING, -distance_m)
    return _node(
        "PerspectiveCamera",
        _vector("CameraViewPoint", eye),
        _vector("CameraDirection", _LOOKING),
        _vector("CameraUpVector", _UP),
        _node("FieldOfView", str(_FIELD_OF_VIEW_DEG)),
    )


def _vector(tag: str, point: Point) -> Node:
    return _node(tag, *(_node(axis, f"{round(value, 5) + 0.0:.5f}") for axis, value in zip("XYZ", point, strict=True)))
