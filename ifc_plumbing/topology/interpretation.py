"""From a building as read to a network whose elements are recognised and joined."""

from msgspec.structs import replace

from ifc_plumbing.model.as_read import Model, Pipe
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.topology import overrides
from ifc_plumbing.topology.graph import joined_ends
from ifc_plumbing.topology.joining import join_ends
from ifc_plumbing.topology.recognition.diameters import with_diameters
from ifc_plumbing.topology.recognition.kinds import recognise_kind
from ifc_plumbing.topology.recognition.lengths import read_lengths
from ifc_plumbing.topology.recognition.materials import reconcile_pipes
from ifc_plumbing.topology.recognition.properties import Properties, properties_by_role
from ifc_plumbing.topology.recognition.ratings import read_ratings
from ifc_plumbing.topology.recognition.roles import attach_tank_parts, settle_roles
from ifc_plumbing.topology.recognition.spread import spread_systems
from ifc_plumbing.topology.recognition.systems import port_system, recognise_system
from ifc_plumbing.topology.recognition.words import Reading


def interpret(model: Model, settings: Settings) -> Network:
    """Recognises and joins a building's elements. Each step may rely on what the steps before it have settled."""
    network = Network.as_stated(model)
    overrides.drop_ignored(network, settings)
    shared = {id(element.stated.properties): element for element in network.elements}
    by_role = {key: properties_by_role(element) for key, element in shared.items()}
    properties = [by_role[id(element.stated.properties)] for element in network.elements]
    readings = [recognise_kind(element, own) for element, own in zip(network.elements, properties, strict=True)]
    fixed_kinds = overrides.override_kinds(network, settings)
    for element, own in zip(network.elements, properties, strict=True):
        _read_pipework(element, own)
    fixed_systems = overrides.override_systems(network, settings.system, properties)
    overrides.join_named(network, settings)
    join_ends(network, settings)
    overrides.cut_pairs(network, settings)
    joined = joined_ends(network)
    attach_tank_parts(network, joined, fixed_kinds)
    spread_systems(network, joined, fixed_systems)
    settle_roles(network, joined, readings, properties, fixed_kinds)
    if settings.use is None:
        _use_from_names(network, readings)
    read_ratings(network.elements, properties, network.notes)
    read_lengths(network, properties)
    overrides.override_pipes(network, settings)
    reconcile_pipes(network, properties)
    overrides.override_figures(network, settings)
    overrides.flag_unmatched_sources(network, settings)
    return network


def _use_from_names(network: Network, readings: list[Reading]) -> None:
    for element, reading in zip(network.elements, readings, strict=True):
        if element.fixture and reading.use and element.fixture.use is None:
            element.fixture = replace(element.fixture, use=reading.use)
            reason = Phrase("Some fixtures are named as public or private, and are loaded so.")
            network.notes.assume("fixture.use", Phrase("as named"), reason)


def _read_pipework(element: Element, properties: Properties) -> None:
    if element.kind == "pipe":
        element.pipe = with_diameters(element.pipe or Pipe(), element, properties)
    if element.kind in ("pipe", "fitting", "valve"):
        recognise_system(element, properties)
    else:
        element.ends = [replace(end, system=end.system or port_system(end.label)) for end in element.ends]
