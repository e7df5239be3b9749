"""What a model's elements are, how they join, and which way the water runs.

A building's network has to be rebuilt from names, ports and geometry, while an EPANET file states the network of its
site mains. Each has its own two stages, and only this module chooses between them.
"""

from dataclasses import replace

from ifc_plumbing.model.as_read import Model
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.topology.graph import supply_elements
from ifc_plumbing.topology.interpretation import interpret_building
from ifc_plumbing.topology.layout import lay_out_building
from ifc_plumbing.topology.mains import interpret_mains, lay_out_mains

__all__ = ["interpret", "lay_out", "supply_elements"]


def interpret(model: Model, settings: Settings) -> Network:
    """What each element is taken to be and how they are joined, with the user's overrides. It needs no source."""
    stage = interpret_mains if model.mains else interpret_building
    return stage(model, settings)


def lay_out(network: Network, settings: Settings) -> Layout:
    """The supply oriented away from its sources. Where none is found, the layout has no links and a flag says so.

    `network` stays as it was. The layout's own network adds what only the direction of flow tells: whether a potable
    pipe is hot or cold, a tank's levels, a shut bypass, and the flags and assumptions of this stage.
    """
    stage = lay_out_mains if network.mains else lay_out_building
    return stage(replace(network, notes=network.notes.copy()), settings)
