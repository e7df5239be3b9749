"""Which fixture a tap may belong to, and what that fixture learns from it."""

from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.topology.graph import Joined, joined_ends
from ifc_plumbing.topology.recognition.properties import Properties
from ifc_plumbing.topology.recognition.words import Reading

_TAPS = ("mixer", "valve")
_OWN_TAPS = ("clothes-washer", "dishwasher", "ice-maker", "water-closet", "urinal")
_DRAW_ROLES = ("cold-load", "hot-load", "total-load", "flow-pressure")


def may_serve(tap: Reading, element: Element) -> bool:
    """Whether a tap may be a fixture's. A washing machine's is not the basin's; other taps are named loosely."""
    kind = element.fixture.kind if element.fixture else "unknown"
    return tap.fixture not in _OWN_TAPS or kind in (tap.fixture, "unknown")


def part_taps_from_wrong_fixtures(network: Network, joined: Joined, readings: list[Reading]) -> None:
    """Undo what nearness alone has joined of a tap and a fixture that it does not serve."""
    elements = network.elements
    taps = {i for i, reading in enumerate(readings) if reading.fixture in _OWN_TAPS and elements[i].kind in _TAPS}

    def is_wrong(tap: int, other: int) -> bool:
        return tap in taps and not may_serve(readings[tap], elements[other])

    guessed = (joint for joint in network.joints if joint.evidence == "geometry") if taps else ()
    if wrong := {id(joint) for joint in guessed if is_wrong(joint.a, joint.b) or is_wrong(joint.b, joint.a)}:
        network.joints = [joint for joint in network.joints if id(joint) not in wrong]
        joined[:] = joined_ends(network)


def pass_on_figures(network: Network, joined: Joined, properties: list[Properties]) -> None:
    """Gives each fixture the loads and pressure that its tap states, where it states none itself."""
    for index, element in enumerate(network.elements):
        for _, other, _ in joined[index] if element.kind == "fixture" else ():
            if network.elements[other].kind in _TAPS:
                properties[index] = {
                    role: properties[other][role] for role in _DRAW_ROLES if role in properties[other]
                } | properties[index]
