"""The length that a pipe's properties state, where it has no geometry or the two disagree."""

from msgspec.structs import replace

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.network import Element, Network, Untyped
from ifc_plumbing.model.rulebook import DOUBTFUL_LENGTH
from ifc_plumbing.topology.graph import SUPPLY
from ifc_plumbing.topology.recognition.properties import Properties, parsed, unit_in

LONGEST_PIPE_M = 5000.0
LONGEST_INDOORS_M = 500.0
# A stated length may or may not count the sockets.
SLACK_M, SLACK = 0.1, 0.05

_GUESSED = Phrase('"{name}" has no geometry, and a length with no unit. It is taken as {length:length}.{others}')
_DISPUTED = Phrase(
    '"{name}" is drawn {drawn:length} long, and its properties say {stated:length}. It is taken as '
    "{length:length}.{others}"
)
_IN_PIECES = Phrase(
    '"{name}" is drawn in pieces that do not join up, so it may be longer than the {length:length} that it is '
    "taken as.{others}"
)
_EXPORT_IT = Phrase("Export the pipes with their geometry, or give each a length with [[pipe]].")
_CORRECT_IT = Phrase("Correct the model, or give the length with [[pipe]].")


def read_lengths(network: Network, properties: list[Properties]) -> None:
    """Settles each pipe's length from its geometry and its properties, and flags those that are in doubt.

    Geometry goes first. Two ports give only the straight line between them, so a longer stated length beats them.
    """
    # By message: each pipe, with its stated and its drawn length.
    doubts: dict[Phrase, list[tuple[Element, float, float]]] = {_GUESSED: [], _DISPUTED: [], _IN_PIECES: []}
    for element, own in zip(network.elements, properties, strict=True):
        if (pipe := element.pipe) is None or ("length" not in own and not pipe.partial):
            continue
        scale = network.files[element.stated.file].scales.get("LENGTHUNIT", 1.0) if network.files else 1.0
        stated = [length for name, value in own.get("length", ()) if (length := _metres(name, value, scale))]
        sure = [length for length in stated if not isinstance(length, Untyped)]
        if (drawn := pipe.length_m) is None and stated:
            element.pipe = replace(pipe, length_m=float((sure or stated)[0]))
            doubts[_GUESSED] += [] if sure else [(element, stated[0], stated[0])]
        elif drawn is not None and sure and all(abs(length - drawn) > max(SLACK_M, SLACK * drawn) for length in sure):
            element.pipe = replace(pipe, length_m=drawn if pipe.drawn_m and not pipe.partial else max(drawn, sure[0]))
            doubts[_DISPUTED].append((element, sure[0], drawn))
        elif drawn is not None and pipe.partial and not sure:
            doubts[_IN_PIECES].append((element, drawn, drawn))
    for message, found in doubts.items():
        rows = sorted((row for row in found if row[0].system in SUPPLY), key=lambda r: (-abs(r[1] - r[2]), r[0].id))
        for worst, stated_m, drawn_m in rows[:1]:
            worded = message.filled(stated=stated_m, drawn=drawn_m, length=worst.pipe and worst.pipe.length_m)
            remedy = _EXPORT_IT if message is _GUESSED else _CORRECT_IT
            network.notes.add(*DOUBTFUL_LENGTH.flag_alike((row[0] for row in rows), worded, remedy))


def _metres(name: str, value: str | float | bool, scale: float) -> float | None:
    """A stated length in metres. A bare number is in the unit of its name, or else the file's and stays Untyped.

    >>> _metres("Length", "350 cm", 1.0), _metres("Lengte (mm)", 6000.0, 1.0), _metres("Length", Untyped(2500), 1e-3)
    (3.5, 6.0, 2.5)
    """
    length = parsed(value, "length") if isinstance(value, str) else value
    if length is None or isinstance(length, bool):
        return None
    if isinstance(length, Untyped):
        length = length * unit if (unit := unit_in(name)) else Untyped(length * scale)
    elif length > LONGEST_INDOORS_M and (unit := unit_in(name)):
        length *= unit / scale
    return length if 0 < length < LONGEST_PIPE_M else None
