"""Systems from what things are joined to."""

import math
from collections import Counter
from statistics import median

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.model.rulebook import UNKNOWN_SYSTEM
from ifc_plumbing.topology.graph import SUPPLY, Joined, pieces
from ifc_plumbing.topology.recognition.properties import measures, properties_by_role

BARRIERS = frozenset({"fixture", "heater", "tank", "other"})  # where systems meet without being one
DRAIN_M = 0.036  # no tap's supply is as large, and few wastes are smaller
FLUSH_PIPE_M = 0.062
SMALLEST_DRAIN_M = 0.03
FALLS = (0.004, 0.1)  # the slopes to which drains are laid


def spread_systems(network: Network, joined: Joined, fixed: set[int]) -> None:
    """Give a system to pipes that have none, and then to all that sits on pipes. `fixed` are the user's."""
    elements = network.elements
    found = pieces(network, joined, lambda e: e.kind not in BARRIERS and not (e.kind == "pipe" and e.system))
    unlabelled = [(piece, around) for piece, around in found if any(elements[i].kind == "pipe" for i in piece)]
    inferred: list[Element] = []
    # A piece that only meets a heater or a tank is known once the pipes on the other side are.
    for _ in range(3):
        for piece, around in unlabelled:
            pipes = [elements[i] for i in piece if elements[i].kind == "pipe"]
            if pipes[0].system is None and _is_supply(network, joined, piece, around):
                for pipe in pipes:
                    pipe.system, pipe.evidence = "potable", "what it is joined to"
                inferred += pipes
    if inferred:
        reason = Phrase(
            "The model gives no system for {count} {count:pipe|pipes}. {count:It feeds|They feed} fixtures or "
            "{count:joins|join} the supply, and {count:does not look like a drain|do not look like drains}."
        )
        network.notes.assume("system", Phrase("drinking water"), reason.filled(count=len(inferred)))
    _follow_pipes(network, joined, fixed)
    for piece, around in unlabelled:
        if any(elements[i].system == "other" and elements[i].kind == "pipe" for _, i in around):
            for index in piece:
                elements[index].system = elements[index].system or "other"
    _flag_unknown(network)


def _is_supply(network: Network, joined: Joined, piece: list[int], around: list[tuple[int, int]]) -> bool:
    elements = network.elements
    piped = {elements[other].system for _, other in around if elements[other].kind == "pipe"}
    ports = {
        elements[other].ends[far_end].system
        for index, other in around
        for _, neighbour, far_end in joined[index]
        if neighbour == other and elements[other].kind != "pipe" and far_end < len(elements[other].ends)
    }
    fixtures = {other for _, other in around if elements[other].kind == "fixture"}
    fixtures |= {index for index in piece if elements[index].subtype == "tap"}
    foreign = {other for _, other in around if elements[other].kind == "other"}
    if piped & SUPPLY:
        return bool(fixtures) or not ("other" in piped or foreign)
    if "other" in piped or len(foreign) > len(fixtures):
        return False
    if ports - {None}:
        return "other" not in ports
    if fixtures:
        return not _is_drainage(network, piece, [(i, other) for i, other in around if other in fixtures])
    vessels = Counter(other for _, other in set(around) if elements[other].kind in ("heater", "tank"))
    # What leaves a boiler and comes back to it, or runs between two, is its heating circuit.
    if sum(count for vessel, count in vessels.items() if elements[vessel].kind == "heater") > 1:
        return any(elements[index].kind == "meter" for index in piece)
    return any(
        elements[other].kind == "pipe" and elements[other].system in SUPPLY
        for vessel in vessels
        for near in {vessel, *(i for _, i, _ in joined[vessel])}
        for _, other, _ in joined[near]
    )


def _is_drainage(network: Network, piece: list[int], inlets: list[tuple[int, int]]) -> bool:
    """Whether a piece of pipework looks like a drain: large, falling gently, and with no valves."""
    elements = [network.elements[index] for index in piece]
    if any(element.kind in ("meter", "prv", "backflow", "mixer") for element in elements):
        return False
    sizes = sorted(size for element in elements if (size := _diameter(element)))
    slopes = [slope for element in elements if (slope := _slope(element)) is not None]
    falls = sum(slope >= FALLS[0] for slope in slopes) > len(slopes) / 2
    if not sizes:
        stated = any(measures(properties_by_role(element), "slope") for element in elements)
        return not any(element.kind == "valve" for element in elements) and (falls or stated)
    smallest = median(sizes[: max(len(inlets), 1)])
    flushed = all((fixture := network.elements[other].fixture) and fixture.flush_valve for _, other in inlets)
    if smallest >= (FLUSH_PIPE_M if flushed else DRAIN_M):
        return True
    return smallest >= SMALLEST_DRAIN_M and falls


def _diameter(element: Element) -> float | None:
    pipe = element.pipe
    return (pipe.outer_m or pipe.drawn_m or pipe.nominal_m) if pipe else None


def _slope(element: Element) -> float | None:
    """The slope of a pipe that is near to level; None for any other."""
    path = element.pipe.path if element.pipe else ()
    run = math.dist(path[0][:2], path[-1][:2]) if path else 0.0
    return slope if run and (slope := abs(path[0][2] - path[-1][2]) / run) <= FALLS[1] else None


def _follow_pipes(network: Network, joined: Joined, fixed: set[int]) -> None:
    elements = network.elements
    for piece, around in pieces(network, joined, lambda e: e.kind != "pipe" and e.kind not in BARRIERS):
        systems = {elements[other].system for _, other in around if elements[other].kind == "pipe"}
        supply = systems & SUPPLY
        for element in (elements[index] for index in piece if index not in fixed):
            if supply:
                element.system = next(s for s in ("hot", "cold", "return", "potable") if s in supply)
            elif "other" in systems:
                element.system = "other"
            elif element.kind in ("unknown", "mixer"):
                element.system = None
    for index, element in enumerate(elements):
        if element.kind in BARRIERS and index not in fixed:
            fed = any(elements[other].system in SUPPLY for _, other, _ in joined[index])
            if element.kind == "fixture" or (fed and element.kind != "other"):
                element.system = "potable"
            else:
                element.system = "other"


def _flag_unknown(network: Network) -> None:
    pipes = [element for element in network.elements if element.kind == "pipe"]
    if any(pipe.system in SUPPLY for pipe in pipes):
        unknown = sorted((p for p in pipes if not p.system and p.subtype != "duplicate"), key=lambda pipe: pipe.id)
        message = Phrase('Nothing shows "{name}" to be water supply, so it is left out.{others}')
        remedy = Phrase("If they carry drinking water, say so with [[system]] in the project file.")
        network.notes.add(*UNKNOWN_SYSTEM.flag_alike(unknown, message, remedy))
