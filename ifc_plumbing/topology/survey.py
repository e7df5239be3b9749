"""Gathers what was understood of a model."""

from collections import Counter
from collections.abc import Callable, Iterable

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.layout import Layout, OpenEnd
from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.model.settings.fields import Selector
from ifc_plumbing.model.survey import Group, Place, Survey
from ifc_plumbing.topology.graph import DEVICES, SUPPLY, pipe_length
from ifc_plumbing.topology.recognition.properties import without_serial
from ifc_plumbing.topology.recognition.systems import system_name

MOST_PATTERNS = 200  # each is tried on every name in the model
_LISTED = DEVICES | {"arrestor", "expansion-tank", "mixer"}


def survey_of(network: Network, layout: Layout | None) -> Survey:
    """What was understood of a model. `layout` is None where it has no supply pipes."""
    network = layout.network if layout else network
    elements = sorted(network.elements, key=lambda element: element.id)
    pipes = [element for element in elements if element.kind == "pipe"]
    supply = [element for element in elements if element.system in SUPPLY]
    reached = {id(outlet.fixture) for outlet in layout.outlets} if layout else set()
    systems = _groups(
        pipes, lambda e: Group(system_name(e), e.system or "unknown", e.evidence, e.doubtful or not e.system)
    )
    materials = _groups((element for element in supply if element.kind == "pipe"), _material)
    fixtures = _groups((element for element in supply if element.kind == "fixture"), _fixture, reached)
    listed = (e for e in supply if e.kind in _LISTED or (e.doubtful and not e.pipe and not e.fixture))
    devices = _groups(listed, _device)
    for group in systems:
        group.pattern = group.name or None
    _find_patterns(fixtures + devices + materials, elements)
    pairs = {(*sorted((joint.a, joint.b)),): joint.evidence for joint in network.joints}
    return Survey(
        files=[file.label for file in network.files],
        systems=systems,
        materials=materials,
        fixtures=fixtures,
        devices=devices,
        sources=_sources(layout) if layout else [],
        open_ends=sorted(map(_open_end, layout.open_ends if layout else ()), key=lambda p: (not p.doubtful, p.id)),
        joints=dict(sorted(Counter(map(str, pairs.values())).items())),
        flags=sorted(network.notes.flags, key=lambda flag: ("error", "warning", "info").index(flag.severity)),
    )


def _type_of(element: Element) -> str:
    name = without_serial(element.name)
    if element.type_name:
        # Revit's type is "Standard", and only the name before it says what of.
        return name if name.endswith(f":{element.type_name}") else element.type_name
    return name.rstrip("0123456789 -_:.#") or name


def _groups(
    elements: Iterable[Element], describe: Callable[[Element], Group], reached: set[int] | None = None
) -> list[Group]:
    groups: dict[tuple[str, str, bool, bool], Group] = {}
    for element in elements:
        own = describe(element)
        group = groups.setdefault((own.name, own.meaning, own.doubtful, own.flush_valve), own)
        group.ids.append(element.id)
        group.length_m += (pipe_length(element) or 0.0) if element.kind == "pipe" else 0.0
        group.connected += reached is not None and id(element) in reached
    return sorted(groups.values(), key=lambda group: (not group.doubtful, -len(group.ids), group.name))


def _material(element: Element) -> Group:
    pipe = element.pipe
    assumed = bool(pipe and pipe.material_assumed)
    key = pipe.material.key if pipe and pipe.material else "unknown"
    return Group(_type_of(element), key, "assumed" if assumed else element.stated.material_name, assumed)


def _fixture(element: Element) -> Group:
    kind, flush_valve = (element.fixture.kind, element.fixture.flush_valve) if element.fixture else ("unknown", False)
    return Group(_type_of(element), kind, element.evidence, element.doubtful, flush_valve=flush_valve)


def _device(element: Element) -> Group:
    evidence = element.evidence or f"class {element.stated.category}"
    return Group(_type_of(element), element.kind, evidence, element.doubtful)


def _find_patterns(groups: list[Group], elements: list[Element]) -> None:
    """Gives each group a name pattern, if one picks it and nothing else: a shower may be named like the pipes."""
    names = Counter((without_serial(element.name), element.type_name) for element in elements)
    for group in groups[:MOST_PATTERNS]:
        pattern = group.name + ("" if any(group.name == type_name for _, type_name in names) else "*")
        selector = Selector(name=pattern)
        if group.name and sum(count for pair, count in names.items() if selector.matches_name(*pair)) == len(group.ids):
            group.pattern = pattern


def _sources(layout: Layout) -> list[Place]:
    notes = layout.network.notes
    doubted = {flag.elements[0] for flag in notes.flags if flag.rule == "doubtful-source"}
    reasons = {value: reason for key, (value, reason) in notes.assumed.items() if key.partition(".")[0] == "source"}
    places = [
        Place(e.id, e.label, e.storey, link.position, e.id in doubted, reasons.get(e.id, Phrase("Named as a source.")))
        for link in layout.links
        if link.kind == "source" and (e := link.element)
    ]
    return sorted(places, key=lambda place: not place.doubtful)


def _open_end(end: OpenEnd) -> Place:
    if end.link is None:
        remark = Phrase("No source reaches it.")
    else:
        remark = Phrase("Capped or shut off.") if end.capped else Phrase("Open.")
    return Place(end.element.id, end.element.label, end.element.storey, end.position, not end.capped, remark)
