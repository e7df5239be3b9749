"""What a model's elements are, how they join, and which way the water runs.

A building's network has to be rebuilt from names, ports and geometry, by `interpret` and `lay_out`. An EPANET file
states the network of its site mains, and `mains` has the same two stages for it.
"""

from ifc_plumbing.topology.graph import supply_elements
from ifc_plumbing.topology.interpretation import interpret
from ifc_plumbing.topology.layout import lay_out

__all__ = ["interpret", "lay_out", "supply_elements"]
