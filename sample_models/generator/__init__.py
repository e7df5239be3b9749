"""Describe a building's water supply, and export it as IFC. Tests and benchmarks use this as well as the samples."""

from sample_models.generator.building import Building, Connector, Joint, Measure, Part, Size, Storey
from sample_models.generator.buildings.blocks import apartments, block, block_of, series
from sample_models.generator.buildings.lookout import lookout
from sample_models.generator.buildings.mixed import mixed_supply
from sample_models.generator.buildings.towers import tower
from sample_models.generator.ifc import export
from sample_models.generator.ifc.options import Options
from sample_models.generator.routing import Run, enter, leave, place
from sample_models.generator.space import DOWN, EAST, NORTH, SOUTH, UP, WEST

__all__ = [
    "DOWN", "EAST", "NORTH", "SOUTH", "UP", "WEST", "Building", "Connector", "Joint", "Measure", "Options", "Part",
    "Run", "Size", "Storey", "apartments", "block", "block_of", "enter", "export", "leave", "lookout", "mixed_supply",
    "place", "series", "tower",
]  # fmt: skip
