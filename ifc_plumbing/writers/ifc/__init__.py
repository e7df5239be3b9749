"""Write results back into the IFC file that they came from.

The property sets are appended to a byte copy of the input. That leaves the client's entities exactly as they were, and
is many times faster than serialising a parsed model.
"""

from io import TextIOWrapper
from pathlib import Path

from ifc_plumbing.model.network import Network
from ifc_plumbing.model.results import Results
from ifc_plumbing.readers.ifc.container import step_bytes
from ifc_plumbing.writers.ifc.original import original_of
from ifc_plumbing.writers.ifc.properties import sets_of
from ifc_plumbing.writers.ifc.property_sets import PropertySets
from ifc_plumbing.writers.step import Entities


def write_ifc(results: Results, network: Network, file: int, target: Path) -> None:
    """Write `network.files[file]` to `target` with the results of its elements, in place of any earlier ones."""
    model = network.files[file]
    original = original_of(step_bytes(model), model)
    stated = [element.stated for element in network.elements]
    numbers = {element.id: element.entity for element in stated if element.file == file and element.entity}
    numbers |= {element.id: entity for element in stated for at, entity in element.copies if at == file}
    with target.open("wb") as output, TextIOWrapper(output, "ascii", newline="") as text:
        output.writelines(original.body)
        entities = Entities(text.write, original.last_number, original.newline)
        property_sets = PropertySets(entities, model, original.taken_ids)
        for element_id, name, properties in sets_of(results):
            if element_id in numbers:
                property_sets.add(name, properties, element_id, numbers[element_id])
        text.flush()
        output.write(original.ending)
