"""Applies the user's last word. An entry that matches nothing is reported."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from msgspec import structs

from ifc_plumbing.catalog.materials import find_size, load_material
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.geometry import gap_between
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.network import Element, Fixture, Network, Pipe, Rating
from ifc_plumbing.model.rulebook import UNMATCHED_OVERRIDE
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.fields import Selector
from ifc_plumbing.model.settings.overrides import DeviceOverride, FixtureOverride, Pair, SystemOverride
from ifc_plumbing.readers.curves import read_curve
from ifc_plumbing.topology.graph import SUPPLY, centre
from ifc_plumbing.topology.joining import join_pairs
from ifc_plumbing.topology.recognition.kinds import redraw_as_pipe
from ifc_plumbing.topology.recognition.properties import Properties, texts

BY_USER = "project file"
MOST_PAIRS = 1_000_000
Entry = TypeVar("Entry", bound=Selector)


def _unmatched(network: Network, table: str, wanted: Iterable[str]) -> None:
    message = Phrase("[[{table}]] {wanted} matches nothing.", table=table, wanted=", ".join(f'"{w}"' for w in wanted))
    remedy = Phrase("`inspect` lists ids and names. A pattern must fit the whole name, so it may need a * at its ends.")
    network.notes.add(UNMATCHED_OVERRIDE.flag([], message, remedy))


def _report(network: Network, table: str, entry: Selector, found: list[Element]) -> None:
    ids = {element.id for element in found}
    missing = [wanted for wanted in entry.id if wanted not in ids]
    if missing or not found:
        _unmatched(network, table, missing or [entry.name or ""])


def _matches(
    network: Network, table: str, entries: tuple[Entry, ...], among: Iterable[int]
) -> Iterator[tuple[Entry, int]]:
    """Each entry with each element that it picks, in order, so that later entries win. Flags one that picks none."""
    elements = network.elements
    among = list(among) if entries else []
    by_id = grouped(among, lambda index: elements[index].id)
    for entry in entries:
        if entry.name is None:
            found = [index for wanted in entry.id for index in by_id.get(wanted, ())]
        else:
            found = [index for index in among if entry.matches(elements[index])]
        _report(network, table, entry, [elements[index] for index in found])
        yield from ((entry, index) for index in found)


def _pipes(network: Network, pipes: bool = True) -> Iterator[int]:
    return (index for index, element in enumerate(network.elements) if (element.kind == "pipe") == pipes)


def drop_ignored(network: Network, settings: Settings) -> None:
    ignored = {index for _, index in _matches(network, "ignore", settings.ignore, range(len(network.elements)))}
    if ignored:
        place = {old: new for new, old in enumerate(i for i in range(len(network.elements)) if i not in ignored)}
        network.elements = [network.elements[old] for old in place]
        network.joints = [
            structs.replace(joint, a=place[joint.a], b=place[joint.b])
            for joint in network.joints
            if joint.a in place and joint.b in place
        ]


def override_systems(network: Network, entries: tuple[SystemOverride, ...], properties: list[Properties]) -> set[int]:
    """Applies [[system]], and returns the elements that it names by id. What sits on its pipes follows those."""
    fixed = set()
    for entry in entries:
        found = []
        for index, element in enumerate(network.elements):
            names = [name for system in element.stated.systems for name in system]
            if element.id in entry.id:
                fixed.add(index)
            elif not (
                entry.matches_name(*names, element.stated.layer, *texts(properties[index], "system"))
                or entry.matches(element)
            ):
                continue
            found.append(element)
            if element.kind in ("pipe", "fitting", "valve") or index in fixed:
                element.system = entry.kind
            if element.kind == "pipe":
                element.evidence, element.doubtful = BY_USER, False
            element.ends = [structs.replace(end, system=None) for end in element.ends]
        _report(network, "system", entry, found)
    return fixed


def override_kinds(network: Network, settings: Settings) -> set[int]:
    """Applies the kinds of [[device]], [[fixture]] and [[source]], and returns the elements that they settle."""
    fixed = set()
    for device, index in _matches(network, "device", settings.device, range(len(network.elements))):
        element = network.elements[index]
        if device.kind == "pipe":
            if element.kind != "pipe" and not redraw_as_pipe(element):
                raise PlumbingError(
                    f'[[device]]: "{element.label}" is not drawn as a round tube, so it cannot be a pipe.'
                )
        elif device.kind and element.kind != "pipe":
            element.subtype = element.subtype if element.kind == device.kind else ""
            element.kind, element.evidence, element.doubtful = device.kind, BY_USER, False
            element.fixture = Fixture() if device.kind == "fixture" else None
            fixed.add(index)
        element.subtype = device.subtype or element.subtype
    for entry in settings.fixture:
        for index in _pipes(network, False):
            element = network.elements[index]
            # A pattern such as "*shower*" also fits the shower's valve, which must stay one.
            may_be = element.id in entry.id or element.kind in ("fixture", "unknown", "other")
            if entry.kind and may_be and element.kind != "junction" and entry.matches(element):
                element.kind, element.subtype = "fixture", ""
                element.fixture = structs.replace(element.fixture or Fixture(), kind=entry.kind)
                fixed.add(index)
    for index in _pipes(network, False) if settings.source else ():
        element = network.elements[index]
        unknown = element.kind in ("unknown", "other") or (element.fixture and element.fixture.kind == "unknown")
        if element.kind != "junction" and any(source.matches(element) for source in settings.source):
            fixed.add(index)
            if unknown:
                element.kind, element.subtype, element.fixture = "fitting", "entry", None
    return fixed


def override_figures(network: Network, settings: Settings) -> None:
    """Applies the user's loads, ratings and locked sizes, which go over all that the model says."""
    fixtures = (index for index, element in enumerate(network.elements) if element.fixture)
    for entry, index in _matches(network, "fixture", settings.fixture, fixtures):
        _set_fixture(network.elements[index], entry)
    for device in settings.device:
        for element in filter(device.matches, network.elements):
            _set_device(element, device)
    _lock_pipes(network, settings)


def _set_fixture(element: Element, entry: FixtureOverride) -> None:
    fixture = element.fixture or Fixture()
    if entry.kind:
        element.evidence, element.doubtful = BY_USER, False
    figures = _given(entry, "kind", "flush_valve", "use", "flow_m3_s", "min_pressure_pa", "hazard")
    if loads := _given(entry, "cold_load", "hot_load", total_load="load"):
        # The model's loads may be in other units than the user's, so the two are never mixed.
        dropped = dict.fromkeys(("total_load", "cold_load", "hot_load") if fixture.loads_from == "model" else ())
        figures |= dropped | loads | {"loads_from": "user"}
    element.fixture = structs.replace(fixture, **figures, **_given(entry, continuous_m3_s="continuous_flow_m3_s"))


def _set_device(element: Element, entry: DeviceOverride) -> None:
    if element.pipe:
        element.pipe = structs.replace(element.pipe, **_given(entry, "closed", minor_k="k"))
        return
    if element.kind == "pump" and entry.loss_pa is not None:
        raise PlumbingError(f'[[device]] "{element.label}": a pump takes no loss. Take it off its curve, or give k.')
    figures = _given(entry, "loss_pa", "k", "setting_pa", "low_level_m", "high_level_m", "volume_m3", "closed")
    figures |= {"curve": read_curve(entry.curve)} if entry.curve else {}
    rating = element.rating = replace(element.rating or Rating(), **figures)
    if rating.low_level_m is not None and rating.high_level_m is not None and rating.low_level_m > rating.high_level_m:
        raise PlumbingError(f'[[device]] "{element.label}": low_level is above high_level.')


def _given(entry: Selector, *fields: str, **renamed: str) -> dict[str, Any]:
    """The values that an entry gives, by field. `renamed` are the fields that the entry calls otherwise."""
    names = {field: field for field in fields} | renamed
    return {field: value for field, name in names.items() if (value := getattr(entry, name)) is not None}


def override_pipes(network: Network, settings: Settings) -> None:
    for entry, index in _matches(network, "pipe", settings.pipe, _pipes(network)):
        pipe = structs.replace(network.elements[index].pipe or Pipe(), **_given(entry, "length_m"))
        if entry.material:
            material = load_material(entry.material)
            size = pipe.size and (find_size(material, nominal_m=pipe.size.bore_class_m) or pipe.size)
            pipe = structs.replace(pipe, material=material, material_assumed=False, size=size)
        network.elements[index].pipe = pipe


def _lock_pipes(network: Network, settings: Settings) -> None:
    supply = (index for index in _pipes(network) if network.elements[index].system in SUPPLY)
    for entry, index in _matches(network, "lock", settings.lock, supply):
        element = network.elements[index]
        pipe = element.pipe or Pipe()
        if entry.size and pipe.material:
            if (size := find_size(pipe.material, text=entry.size)) is None:
                sizes = ", ".join(size.nominal for size in pipe.material.sizes)
                raise PlumbingError(f"[[lock]]: {pipe.material.name} has no size {entry.size}. It comes in {sizes}.")
            pipe = structs.replace(pipe, locked_size=size)
        elif pipe.size is None:
            raise PlumbingError(
                f'[[lock]]: the model gives "{element.label}" no size to keep. Add a size to the entry.'
            )
        element.pipe = structs.replace(pipe, locked=True)


def _sides(network: Network, table: str, pair: Pair) -> tuple[list[int], list[int]]:
    a, b = (
        [index for index, element in enumerate(network.elements) if element.id == side]
        or [index for index, element in enumerate(network.elements) if Selector(name=side).matches(element)]
        for side in (pair.a, pair.b)
    )
    if not a or not b:
        _unmatched(network, table, [side for side, found in ((pair.a, a), (pair.b, b)) if not found])
    return a, b


def join_named(network: Network, settings: Settings) -> None:
    """Applies [[join]]. Each element on the side whose pattern fits fewer is joined to its nearest on the other."""
    pairs = []
    for pair in settings.join:
        fewer, more = sorted(_sides(network, "join", pair), key=len)
        if len(fewer) * len(more) > MOST_PAIRS:
            raise PlumbingError(f'[[join]] "{pair.a}" and "{pair.b}" fit too many elements. Narrow the patterns.')
        for index in fewer:
            others = [
                (_gap(network, index, other), network.elements[other].id, other) for other in more if other != index
            ]
            if others:
                pairs.append((index, min(others)[2]))
    if pairs:
        join_pairs(network, pairs)


def _gap(network: Network, a: int, b: int) -> float:
    boxes = [
        e.box or ((point, point) if (point := centre(e)) else None) for e in (network.elements[a], network.elements[b])
    ]
    return gap_between(boxes[0], boxes[1]) if boxes[0] and boxes[1] else float("inf")


def cut_pairs(network: Network, settings: Settings) -> None:
    for pair in settings.cut:
        a, b = map(set, _sides(network, "cut", pair))
        kept = [j for j in network.joints if not ((j.a in a and j.b in b) or (j.a in b and j.b in a))]
        if a and b and len(kept) == len(network.joints):
            _unmatched(network, "cut", (pair.a, pair.b))
        network.joints = kept


def flag_unmatched_sources(network: Network, settings: Settings) -> None:
    """Flags each [[source]] pattern that fits nothing. An unknown id stops `lay_out`."""
    for source in settings.source:
        supply = (element for element in network.elements if element.system in SUPPLY and element.kind != "fixture")
        if not source.id and not any(map(source.matches, supply)):
            _unmatched(network, "source", [source.name or ""])
