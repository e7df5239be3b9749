"""What a deliverable should say of each pipe, and does not."""

from collections.abc import Iterator

from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.network import Element
from ifc_plumbing.model.rulebook import MISSING_MATERIAL, MISSING_SIZE, MISSING_SYSTEM
from ifc_plumbing.rules.fault import for_worst

_FROM_NEIGHBOURS = "what it is joined to"  # the evidence that recognition gives for such a pipe's system


def idle_without_size(layout: Layout, told: set[str]) -> Iterator[Flag]:
    """Pipes that carry no water. `told` are those that do."""
    if pipes := [each for each in _pipes(layout) if each.pipe and each.pipe.size is None and each.id not in told]:
        message = Phrase("{name} has no size.")
        remedy = Phrase("Give it a size in the model, and export it with its body.")
        yield for_worst(MISSING_SIZE, pipes, message, remedy, severity="warning", cause="idle")


def missing_material(layout: Layout) -> Iterator[Flag]:
    pipes = [(each, each.pipe.material) for each in _pipes(layout) if each.pipe and each.pipe.material_assumed]
    if pipes and (material := pipes[0][1]):
        message = Phrase(
            "{name} names no material that is known here, and looks like {material:word}.", material=material.name
        )
        remedy = Phrase("Give the pipe type a material in the model, or give one with [[pipe]].")
        yield for_worst(MISSING_MATERIAL, [element for element, _ in pipes], message, remedy)


def missing_system(layout: Layout) -> Iterator[Flag]:
    if pipes := [pipe for pipe in _pipes(layout) if pipe.evidence == _FROM_NEIGHBOURS]:
        message = Phrase("{name} is in no system, and is taken as drinking water from what it is joined to.")
        remedy = Phrase("Assign it to a cold or hot water system, and export the systems.")
        yield for_worst(MISSING_SYSTEM, pipes, message, remedy)


def _pipes(layout: Layout) -> list[Element]:
    return [element for element in layout.supply if element.kind == "pipe"]
