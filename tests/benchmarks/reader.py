"""CPU seconds to read a model with our reader, and to get only its properties and ports from ifcopenshell.

python -m tests.benchmarks.reader [ELEMENTS]
"""

import sys
import tempfile
import time
from pathlib import Path

import ifcopenshell
from ifcopenshell.util import element, placement, system

from ifc_plumbing.readers.models import read_models
from sample_models.generator import Options, export
from sample_models.generator.buildings.blocks import block_of


def through_ifcopenshell(paths):
    file = ifcopenshell.open(paths[0])
    for one in file.by_type("IfcDistributionElement"):
        element.get_psets(one)
        for placed in (one, *system.get_ports(one)):
            placement.get_local_placement(placed.ObjectPlacement)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        models = export(block_of(int(sys.argv[1]) if sys.argv[1:] else 20_000), Path(folder, "block.ifc"), Options())
        for read in (read_models, through_ifcopenshell):
            start = time.process_time()
            read(models)
            print(f"{read.__name__}: {time.process_time() - start:.1f} s")
